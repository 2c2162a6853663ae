package dev.lara.language.bind;

import static java.util.Objects.requireNonNull;

import dev.lara.algebra.LaraRel;
import dev.lara.algebra.Shape;
import dev.lara.algebra.scalar.Coercions;
import dev.lara.data.DataType;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.ScalarFunction;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;

/**
 * A join with a scalar, which is always in the support: it is computed first, and then is an ext.
 */
final class ScalarJoins {
  private final Context context;

  ScalarJoins(Context context) {
    this.context = context;
  }

  /** Applies a scalar's single value to every value of a table. */
  LaraRel everyValue(
      LaraRel table, LaraRel scalar, Map<String, Operation> operators, boolean onLeft) {
    Expr constant = context.intermediates().row("scalar", scalar).get(0);
    Expr defaultValue = scalar.shape().values().get(0).defaultValue();
    List<String> names = table.shape().valueNames();
    Shape spread =
        new Shape(
            List.of(),
            names.stream().map(name -> new Shape.Value(name, defaultValue)).toList(),
            false);
    return byName(
        table,
        Leaves.ofConstants(spread, Collections.nCopies(names.size(), constant)),
        operators,
        names,
        onLeft);
  }

  /**
   * Joins a table with a scalar by the names of their values.
   *
   * @param values those of the result
   */
  LaraRel byName(
      LaraRel table,
      LaraRel scalar,
      Map<String, Operation> operators,
      List<String> values,
      boolean onLeft) {
    Map<String, Expr> constants = row(scalar);
    if (Leaves.isScalar(table) && !values.isEmpty()) {
      return ofScalars(
          onLeft ? new Sides(scalar, table) : new Sides(table, scalar),
          onLeft ? constants : row(table),
          onLeft ? row(table) : constants,
          operators,
          values);
    }
    Ext ext = Ext.onKeysOf(table).onSupport();
    for (String name : values) {
      Operation operator = operators.get(name);
      Expr constant = constants.get(name);
      if (constant == null) {
        ext.keep(List.of(name));
      } else if (operator == null) {
        ext.value(name, constant, defaultOf(scalar, name));
      } else {
        multiply(ext, name, operator, constant, onLeft);
      }
    }
    return ext.build();
  }

  private void multiply(Ext ext, String name, Operation operator, Expr given, boolean onLeft) {
    Expr value = ext.ref(name);
    Expr constant =
        given instanceof Expr.Parameter && Coercions.isUntyped(given)
            ? context.coercions().cast(given, value.type())
            : given;
    UnaryOperator<Expr> times =
        operand -> onLeft ? operator.apply(constant, operand) : operator.apply(operand, constant);
    DataType type =
        onLeft
            ? operator.productType(constant.type(), value.type())
            : operator.productType(value.type(), constant.type());
    Expr old = ext.inputShape().value(name).orElseThrow().defaultValue();
    Optional<Expr> annihilated = new Products(context).annihilation(operator, old, !onLeft, type);
    Expr product = Exprs.cast(times.apply(value), type);
    if (annihilated.isPresent() && ext.inputShape().values().size() > 1) {
      product =
          Exprs.call(
              ScalarFunction.CASE,
              type,
              Exprs.test(ScalarFunction.EQUAL, value, old),
              annihilated.get(),
              product);
    }
    ext.value(
        name, product, annihilated.orElseGet(() -> Values.cast(context, times.apply(old), type)));
  }

  private LaraRel ofScalars(
      Sides sides,
      Map<String, Expr> left,
      Map<String, Expr> right,
      Map<String, Operation> operators,
      List<String> names) {
    List<Shape.Value> values = new ArrayList<>();
    List<Expr> row = new ArrayList<>();
    for (String name : names) {
      Operation operator = operators.get(name);
      Expr a = left.get(name);
      Expr b = right.get(name);
      if (operator != null && a != null && b != null) {
        DataType type = operator.productType(a.type(), b.type());
        row.add(context.intermediates().constant(name, Exprs.cast(operator.apply(a, b), type)));
        values.add(
            new Shape.Value(
                name,
                Defaults.orZero(
                    context,
                    Exprs.cast(
                        operator.apply(
                            defaultOf(sides.left(), name), defaultOf(sides.right(), name)),
                        type))));
      } else {
        row.add(a != null ? a : requireNonNull(b));
        values.add(
            new Shape.Value(name, defaultOf(a != null ? sides.left() : sides.right(), name)));
      }
    }
    return Leaves.ofConstants(new Shape(List.of(), values, false), row);
  }

  private Map<String, Expr> row(LaraRel scalar) {
    Iterator<Expr> values = context.intermediates().row("scalar", scalar).iterator();
    Map<String, Expr> row = new HashMap<>();
    scalar.shape().valueNames().forEach(name -> row.put(name, values.next()));
    return row;
  }

  private static Expr defaultOf(LaraRel table, String name) {
    return table.shape().value(name).orElseThrow().defaultValue();
  }
}
