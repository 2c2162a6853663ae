package dev.lara.language.bind;

import dev.lara.algebra.LaraEmpty;
import dev.lara.algebra.LaraJoin;
import dev.lara.algebra.LaraRel;
import dev.lara.algebra.Mask;
import dev.lara.algebra.Shape;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.language.program.Operators;
import dev.lara.plan.Exprs;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The strict join, and the relaxed join that is defined through it. */
final class Joins {
  private final Context context;
  private final Products products;

  Joins(Context context) {
    this.context = context;
    this.products = new Products(context);
  }

  LaraRel join(Sides sides, Operators list, Definitions definitions, boolean strict) {
    ScalarJoins scalars = new ScalarJoins(context);
    for (boolean onLeft : List.of(false, true)) {
      Sides turned = onLeft ? sides.swapped() : sides;
      if (!list.isEmpty()
          && Leaves.isSingleValue(turned.right())
          && !(turned.left() instanceof LaraEmpty)) {
        List<String> values = turned.left().shape().valueNames();
        return scalars.everyValue(
            turned.left(),
            turned.right(),
            required(definitions.operators(list, values), values),
            onLeft);
      }
    }
    List<String> clashes = Names.either(sides.clashes(), sides.swapped().clashes());
    if (strict && !clashes.isEmpty()) {
      throw new LaraException(
              ErrorKind.NAME_CLASH,
              Names.quoted(clashes) + " is a key on one side and a value on the other")
          .withHint("rename one, or use join, which promotes the value to a key");
    }
    Map<String, Operation> operators = operators(sides, list, definitions);
    List<String> values = strict ? sides.commonValues() : Names.except(sides.allValues(), clashes);
    if (Leaves.isScalar(sides.right()) && sides.swapped().clashes().isEmpty()) {
      return scalars.byName(sides.left(), sides.right(), operators, values, false);
    } else if (Leaves.isScalar(sides.left()) && sides.clashes().isEmpty()) {
      return scalars.byName(sides.right(), sides.left(), operators, values, true);
    }
    return multiply(new Sides(promoted(sides), promoted(sides.swapped())), operators, values);
  }

  /** The operator for each value in common. */
  static Map<String, Operation> operators(Sides sides, Operators list, Definitions definitions) {
    List<String> common = sides.commonValues();
    Map<String, Operation> operators =
        new LinkedHashMap<>(definitions.operators(list, sides.allValues()));
    boolean oneForAll = list.entries().stream().anyMatch(entry -> entry.value() == null);
    List<String> unused = Names.except(List.copyOf(operators.keySet()), common);
    if (oneForAll ? common.isEmpty() : !unused.isEmpty()) {
      throw new LaraException(
              ErrorKind.OPERATOR_UNUSED,
              "there is nothing to multiply: "
                  + (oneForAll
                      ? "the sides have no value in common"
                      : "only one side has " + Names.quoted(unused)))
          .withHint(
              "give the values one name, as in A(i, k; v) join[*] B(k, j; v), or leave the operator out");
    }
    operators.keySet().retainAll(common);
    return required(operators, common);
  }

  static Map<String, Operation> required(Map<String, Operation> operators, List<String> values) {
    List<String> missing = Names.except(values, operators.keySet());
    if (!missing.isEmpty()) {
      throw new LaraException(
              ErrorKind.OPERATOR_MISSING,
              "an operator is needed to multiply " + Names.quoted(missing))
          .withHint("name one, as in join[*], or rename the value on one side to keep both");
    }
    return operators;
  }

  /** The left side, with those of its values made keys that are keys on the right. */
  private LaraRel promoted(Sides sides) {
    LaraRel table = sides.left();
    List<String> taken = Names.either(table.shape().names(), sides.right().shape().names());
    return sides.clashes().isEmpty()
        ? table
        : Exts.promotedForJoin(context, table, sides.clashes(), Names.fresh("ind", taken));
  }

  /**
   * The strict join of the sides, once each has an indicator of its support under the name of every
   * value that only the other has.
   *
   * @param values those of the result
   */
  LaraRel multiply(Sides given, Map<String, Operation> operators, List<String> values) {
    Sides sides = given.conformed(context, Map.of());
    List<LaraJoin.Product> all = new ArrayList<>();
    for (String name : values) {
      Operation operator = operators.get(name);
      Optional<Shape.Value> onLeft = sides.left().shape().value(name);
      all.add(
          operator != null
              ? products.of(name, operator, sides)
              : new Mask(
                      onLeft
                          .or(() -> sides.right().shape().value(name))
                          .orElseThrow()
                          .defaultValue(),
                      onLeft.isPresent())
                  .product(name, true));
    }
    if (values.isEmpty()
        || sides.left() instanceof LaraEmpty
        || sides.right() instanceof LaraEmpty) {
      return Leaves.empty(
          new Shape(
              LaraJoin.keysOf(sides.left().shape(), sides.right().shape()),
              all.stream()
                  .map(product -> new Shape.Value(product.name(), product.defaultValue()))
                  .toList(),
              false));
    }
    return new LaraJoin(indicated(sides.left(), values), indicated(sides.right(), values), all);
  }

  private static LaraRel indicated(LaraRel table, List<String> values) {
    List<String> lacking = Names.except(values, table.shape().valueNames());
    Ext ext = Ext.onKeysOf(table).keep(Names.common(table.shape().valueNames(), values));
    lacking.forEach(name -> ext.value(name, Exprs.TRUE, Exprs.FALSE));
    return (lacking.isEmpty() ? ext : ext.onSupport()).build();
  }
}
