package dev.lara.language.bind;

import dev.lara.algebra.LaraEmpty;
import dev.lara.algebra.LaraRel;
import dev.lara.algebra.LaraUnion;
import dev.lara.algebra.Operator;
import dev.lara.algebra.Shape;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.Expr;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Checks and builds unions. */
final class Unions {
  private final Context context;

  Unions(Context context) {
    this.context = context;
  }

  /** Folds a table's other keys away, without any check. */
  static LaraRel onto(List<String> keys, LaraRel table, Map<String, ? extends Operator> operators) {
    List<Column> kept =
        table.shape().keys().stream().filter(key -> keys.contains(key.name())).toList();
    return Leaves.isEmpty(table)
        ? Leaves.empty(new Shape(kept, table.shape().values(), false))
        : new LaraUnion(table, new LaraEmpty(kept), new LinkedHashMap<>(operators));
  }

  LaraRel union(Sides given, Map<String, Operation> operators) {
    Map<String, DataType> types = new HashMap<>();
    for (String name : given.allValues()) {
      types.put(name, check(name, given, operators.get(name)));
    }
    Sides sides = given.conformed(context, types);
    if (!(sides.right() instanceof LaraEmpty)) {
      return new LaraUnion(sides.left(), sides.right(), new LinkedHashMap<>(operators));
    }
    return sides.ownKeys().isEmpty()
        ? sides.left()
        : onto(sides.commonKeys(), sides.left(), operators);
  }

  /** Checks one value, and gives the type of its sum. */
  private DataType check(String name, Sides sides, @Nullable Operation operator) {
    List<Expr> defaults =
        Stream.of(sides.left(), sides.right())
            .flatMap(side -> side.shape().value(name).stream())
            .map(Shape.Value::defaultValue)
            .toList();
    Expr first = defaults.get(0);
    Expr last = defaults.get(defaults.size() - 1);
    if (operator == null) {
      List<String> dropped =
          (sides.left().shape().value(name).isPresent() ? sides : sides.swapped()).ownKeys();
      if (defaults.size() > 1 || !dropped.isEmpty()) {
        throw new LaraException(
                ErrorKind.OPERATOR_MISSING,
                "union needs an operator for \""
                    + name
                    + "\", "
                    + (defaults.size() > 1
                        ? "which both sides have"
                        : "since it drops the key " + Names.quoted(dropped)))
            .withHint("write union[+], or one for each value: union[" + name + ": +]");
      }
      return first.type();
    }
    DataType common = Values.common(name, first.type(), last.type());
    if (Values.differ(first, last)) {
      throw new LaraException(
              ErrorKind.DEFAULTS_DIFFER,
              "the default of \""
                  + name
                  + "\" is "
                  + Values.text(first)
                  + " on the left and "
                  + Values.text(last)
                  + " on the right")
          .withHint(
              "choose one with mapnz(...; "
                  + name
                  + " := "
                  + name
                  + " default "
                  + Values.text(last)
                  + "), or combine all entries with join");
    }
    DataType type = operator.sumType(common);
    defaults.forEach(defaultValue -> requireIdentity(name, defaultValue, operator, type));
    return type;
  }

  private void requireIdentity(String name, Expr defaultValue, Operation operator, DataType type) {
    operator
        .requiredDefault(type)
        .filter(identity -> Values.differ(identity, defaultValue))
        .map(Values::text)
        .ifPresent(
            identity -> {
              throw new LaraException(
                      ErrorKind.NOT_AN_IDENTITY,
                      "the default of \""
                          + name
                          + "\" is "
                          + Values.text(defaultValue)
                          + ", but the identity of "
                          + operator.symbol()
                          + " is "
                          + identity)
                  .withHint(
                      "to fold the support alone, use mapnz(...; "
                          + name
                          + " := "
                          + name
                          + " default "
                          + identity
                          + ") first");
            });
  }
}
