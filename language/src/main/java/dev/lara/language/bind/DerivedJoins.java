package dev.lara.language.bind;

import static java.util.Objects.requireNonNull;

import dev.lara.algebra.LaraJoin;
import dev.lara.algebra.LaraRel;
import dev.lara.algebra.Mask;
import dev.lara.algebra.Shape;
import dev.lara.algebra.scalar.Literals;
import dev.lara.data.DataType;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.language.bind.BuiltinOperation.Kind;
import dev.lara.language.program.Operators;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** Difference, outer join and division, each defined through union, join and ext. */
final class DerivedJoins {
  private final Context context;
  private final Joins joins;

  DerivedJoins(Context context) {
    this.context = context;
    this.joins = new Joins(context);
  }

  /**
   * A joined with a table on the common keys that is false where B has a row, and true by default.
   */
  LaraRel minus(Sides given) {
    Sides sides = given.conformed(context, Map.of());
    Shape shape = sides.left().shape();
    if (Leaves.isEmpty(sides.left()) || Leaves.isEmpty(sides.right())) {
      return sides.left();
    }
    String absent =
        Names.fresh("absent", Names.either(shape.names(), sides.right().shape().names()));
    LaraRel matched =
        Unions.onto(
            sides.commonKeys(),
            Ext.onKeysOf(sides.right()).onSupport().value(absent, Exprs.FALSE, Exprs.TRUE).build(),
            Map.of(absent, builtin(Kind.AND)));
    Ext mask = Ext.onKeysOf(matched);
    shape.valueNames().forEach(name -> mask.keepAs(absent, name));
    return new LaraJoin(
        sides.left(),
        mask.build(),
        shape.values().stream()
            .map(value -> new Mask(value.defaultValue(), true).product(value.name(), false))
            .toList());
  }

  /**
   * The union of each side, joined with all the combinations that the other has of its own keys.
   */
  LaraRel outerJoin(Sides given, Definitions definitions) {
    List<String> shared =
        Stream.of(given.commonValues(), given.clashes(), given.swapped().clashes())
            .flatMap(List::stream)
            .toList();
    if (!shared.isEmpty()) {
      throw new LaraException(
              ErrorKind.NAME_CLASH,
              "the sides of an outer join may share only keys, but both have "
                  + Names.quoted(shared))
          .withHint("rename the value on one side");
    } else if (Leaves.isScalar(given.left()) || Leaves.isScalar(given.right())) {
      return joins.join(given, Operators.NONE, definitions, false);
    }
    Sides sides =
        new Sides(context.shared("left", given.left()), context.shared("right", given.right()))
            .conformed(context, Map.of());
    return new Unions(context).union(new Sides(spread(sides), spread(sides.swapped())), Map.of());
  }

  private LaraRel spread(Sides sides) {
    String present =
        Names.fresh(
            "present", Names.either(sides.left().shape().names(), sides.right().shape().names()));
    LaraRel indicator =
        Ext.onKeysOf(sides.right()).onSupport().value(present, Exprs.TRUE, Exprs.FALSE).build();
    LaraRel combinations =
        Unions.onto(sides.swapped().ownKeys(), indicator, Map.of(present, builtin(Kind.OR)));
    return joins.multiply(
        new Sides(sides.left(), combinations), Map.of(), sides.left().shape().valueNames());
  }

  /**
   * The paper's counter column: the least quotient where all of B matched, else also the default.
   */
  LaraRel divide(Sides sides, Operators list, Definitions definitions) {
    if (!sides.swapped().ownKeys().isEmpty()) {
      throw new LaraException(
              ErrorKind.TYPE_MISMATCH,
              "the divisor has the key "
                  + Names.quoted(sides.swapped().ownKeys())
                  + ", which the dividend lacks")
          .withHint("rename it, or fold it away with union");
    }
    boolean byConstant = Leaves.isSingleValue(sides.right()) && !list.isEmpty();
    Map<String, Operation> inverses = new LinkedHashMap<>();
    List<String> values = byConstant ? sides.left().shape().valueNames() : sides.commonValues();
    Map<String, Operation> operators =
        byConstant
            ? Joins.required(definitions.operators(list, values), values)
            : Joins.operators(sides, list, definitions);
    values.forEach(name -> inverses.put(name, inverse(requireNonNull(operators.get(name)))));
    if (byConstant) {
      return new ScalarJoins(context).everyValue(sides.left(), sides.right(), inverses, false);
    } else if (inverses.isEmpty()) {
      throw new LaraException(
              ErrorKind.OPERATOR_MISSING,
              "divide needs a value in common, and the operator to undo")
          .withHint("write A divide[*] B");
    }
    return leastQuotients(
        new Sides(sides.left(), context.shared("divisor", sides.right())), inverses);
  }

  private static Operation inverse(Operation operator) {
    return (operator instanceof BuiltinOperation builtin
            ? builtin.inverse()
            : Optional.<Operation>empty())
        .orElseThrow(
            () ->
                new LaraException(ErrorKind.UNSUPPORTED, "divide cannot undo " + operator.symbol())
                    .withHint("it can undo * and +"));
  }

  private LaraRel leastQuotients(Sides sides, Map<String, Operation> inverses) {
    List<String> taken =
        new ArrayList<>(Names.either(sides.left().shape().names(), sides.right().shape().names()));
    UnaryOperator<String> fresh =
        name -> {
          taken.add(Names.fresh(name, taken));
          return taken.get(taken.size() - 1);
        };
    Map<String, String> renamed = new LinkedHashMap<>();
    sides.right().shape().valueNames().forEach(name -> renamed.put(name, fresh.apply(name)));
    Ext divisors = Ext.onKeysOf(sides.right());
    renamed.forEach(divisors::keepAs);
    Sides apart = new Sides(sides.left(), divisors.build());

    String counter = fresh.apply("matches");
    Ext quotients = counting(joins.multiply(apart, Map.of(), apart.allValues()), counter);
    Map<String, Operation> folds = new LinkedHashMap<>(Map.of(counter, builtin(Kind.PLUS)));
    inverses.forEach(
        (name, inverse) -> {
          Expr quotient =
              inverse.apply(quotients.ref(name), quotients.ref(requireNonNull(renamed.get(name))));
          quotients.value(name, quotient, Literals.nullOf(quotient.type()));
          folds.put(name, builtin(Kind.MIN));
        });
    Ext result = Ext.onKeysOf(Unions.onto(sides.ownKeys(), quotients.build(), folds));
    Expr size =
        context
            .intermediates()
            .row(
                "size of the divisor",
                Unions.onto(
                    List.of(),
                    counting(sides.right(), counter).build(),
                    Map.of(counter, builtin(Kind.PLUS))))
            .get(0);
    inverses.forEach(
        (name, inverse) -> {
          Expr least = result.ref(name);
          Expr absent =
              absentQuotient(sides.left().shape().value(name).orElseThrow(), inverse, least.type());
          result.value(
              name,
              context
                  .scalars()
                  .call(
                      "case",
                      context.scalars().call("=", result.ref(counter), size),
                      least,
                      context.scalars().call("least", least, absent)),
              absent);
        });
    return result.build();
  }

  private static Ext counting(LaraRel table, String counter) {
    return Ext.onKeysOf(table).onSupport().value(counter, Literals.bigint(1), Literals.bigint(0));
  }

  private Expr absentQuotient(Shape.Value value, Operation inverse, DataType type) {
    if (!(value.defaultValue() instanceof Expr.Literal)) {
      return Exprs.cast(value.defaultValue(), type);
    }
    return new Products(context)
        .annihilation(inverse, value.defaultValue(), true, type)
        .orElseThrow(
            () ->
                new LaraException(
                        ErrorKind.UNBOUNDED_SUPPORT,
                        "every absent entry would have a quotient, since the default of \""
                            + value.name()
                            + "\", "
                            + Values.text(value.defaultValue())
                            + ", does not annihilate "
                            + inverse.symbol())
                    .withHint(
                        "give the dividend the default 0 for divide[*], or an infinite one for divide[+]"));
  }

  private Operation builtin(Kind kind) {
    return new BuiltinOperation(kind, context.scalars());
  }
}
