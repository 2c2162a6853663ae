package dev.lara.sql.named;

import dev.lara.algebra.scalar.Arithmetic;
import dev.lara.algebra.scalar.Erasure;
import dev.lara.algebra.scalar.Literals;
import dev.lara.algebra.scalar.Overloads;
import dev.lara.algebra.scalar.Padding;
import dev.lara.algebra.scalar.Types;
import dev.lara.builtin.Builtins;
import dev.lara.builtin.Invocation;
import dev.lara.data.DataType;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Frame;
import dev.lara.plan.ScalarFunction;
import dev.lara.plan.SortKey;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Spells out what an expression does with named types, other than to pass them to a function. */
final class NamedComparisons {
  /**
   * A column of this scale can still be counted in whole units if it has 14 digits before the
   * point.
   */
  private static final int GREATEST_BOUND_SCALE = 12;

  /** The functions that compare the elements of arrays, which they do by their text. */
  private static final Set<String> OF_EQUAL_ELEMENTS =
      Set.of(
          "@>",
          "<@",
          "&&",
          "array_position",
          "array_positions",
          "array_remove",
          "array_replace",
          "$mode");

  /** Holds every digit of a quotient from 0.0001 to 10^18. */
  private static final DataType MEASURED = DataType.decimal(DataType.MAX_PRECISION, 20);

  private NamedComparisons() {}

  /** Rewrites the top of an expression whose parts are rewritten already. */
  static Expr spellOut(Expr expr) {
    if (expr instanceof Expr.Over over) {
      List<Expr> partition = over.partition().stream().map(Keys::equality).toList();
      List<SortKey> order =
          over.order().stream()
              .map(key -> measuresDistance(over.frame()) ? measurable(key) : Keys.order(key))
              .toList();
      if (NamedAggregates.needsFirstRows(over.call())) {
        throw Keys.incomparable(over.call().arguments().get(0).type(), "find a window's distinct");
      }
      return NamedAggregates.expand(
          over.call(), part -> new Expr.Over(part, partition, order, over.frame()));
    } else if (expr instanceof Expr.Subquery subquery && subquery.kind() == Expr.SubqueryKind.IN) {
      return new Expr.Subquery(
          subquery.kind(),
          subquery.operands().stream().map(Keys::equality).toList(),
          NamedPlans.mapColumns(subquery.plan(), Keys::equality),
          subquery.scope(),
          subquery.arguments());
    } else if (!(expr instanceof Expr.Call)
        || expr.children().stream().noneMatch(argument -> argument.type().isNamed())) {
      return expr;
    }
    Expr.Call call = (Expr.Call) expr;
    Optional<Expr> ofDoubles =
        call.function().isComparison()
            ? Ratios.compare(call.function(), call.argument(0), call.argument(1))
            : Optional.empty();
    if (ofDoubles.isPresent()) {
      return ofDoubles.get();
    }
    return switch (call.function()) {
      case EQUAL, NOT_EQUAL, IS_DISTINCT, IS_NOT_DISTINCT, IN ->
          ofDecimals(call.function(), call.arguments())
              .orElseGet(
                  () ->
                      comparesWithConstant(call)
                          ? compared(call.function(), call.argument(0), call.argument(1))
                          : call.mapChildren(Keys::equality));
      case LESS, LESS_OR_EQUAL, GREATER, GREATER_OR_EQUAL ->
          ordered(call.function(), call.argument(0), call.argument(1));
      case GREATEST, LEAST ->
          extreme(
              call.function() == ScalarFunction.GREATEST
                  ? ScalarFunction.GREATER
                  : ScalarFunction.LESS,
              call.arguments());
      case BUILTIN -> checked(call);
      default -> call;
    };
  }

  /** Whether a frame's bound is a distance between values of the sort key. */
  private static boolean measuresDistance(Frame frame) {
    return !frame.rows()
        && !frame.groups()
        && (frame.start().offset() != null || frame.end().offset() != null);
  }

  private static SortKey measurable(SortKey key) {
    return key.expr().type().equals(Types.NUMERIC)
        ? key.with(
            Scaled.of(key.expr())
                .map(Scaled::number)
                .orElseGet(() -> Exprs.cast(key.expr(), MEASURED)))
        : Keys.order(key);
  }

  /** The call on decimals, if they hold the values of all its arguments. */
  private static Optional<Expr> ofDecimals(ScalarFunction comparison, List<Expr> arguments) {
    List<Expr> numbers =
        arguments.stream()
            .flatMap(argument -> Scaled.of(argument).stream())
            .map(Scaled::number)
            .toList();
    return numbers.size() == arguments.size()
        ? Optional.of(new Expr.Call(comparison, numbers, DataType.BOOLEAN))
        : Optional.empty();
  }

  private static Expr checked(Expr.Call call) {
    String name = Invocation.of(call).orElseThrow().name();
    DataType array =
        Exprs.types(call.arguments()).stream()
            .filter(type -> type.element() != null)
            .findFirst()
            .orElse(DataType.VARCHAR);
    if (Padding.carriesBlanks(array)
        && (OF_EQUAL_ELEMENTS.contains(name) || name.equals("width_bucket"))) {
      // A function that gives elements back has a form that leaves them their blanks.
      return Padding.carriesBlanks(call.type())
          ? Builtins.named("$padded_" + name.replace("$", ""))
              .get(0)
              .call(Invocation.operands(call.function(), call.arguments()), call.type())
          : call.mapChildren(Padding::trimmed);
    } else if ((OF_EQUAL_ELEMENTS.contains(name)
            && !Keys.equalsAsCarried(array)
            && !Types.NUMERIC.equals(array.element()))
        || (name.equals("width_bucket")
            && !Keys.sortsAsCarried(array)
            && !Types.NUMERIC.equals(array.element()))) {
      throw Keys.incomparable(array, "compare");
    }
    return call;
  }

  private static Expr ordered(ScalarFunction comparison, Expr left, Expr right) {
    if (!left.type().equals(Types.NUMERIC)) {
      return Exprs.test(comparison, Keys.order(left), Keys.order(right));
    }
    Optional<Expr> plain = ofDecimals(comparison, List.of(left, right));
    if (plain.isPresent()) {
      return plain.get();
    } else if (isFixedColumn(left)) {
      Expr fixed = left.children().get(0);
      boolean below =
          comparison == ScalarFunction.GREATER || comparison == ScalarFunction.LESS_OR_EQUAL;
      Expr units = Literals.decimal(BigDecimal.TEN.pow(fixed.type().scale()));
      return Exprs.test(
          comparison,
          fixed.type().scale() == 0
              ? fixed
              : Arithmetic.apply(ScalarFunction.MULTIPLY, fixed, units),
          bound(right, below ? "$below" : "$above", units));
    }
    return isFixedColumn(right)
        ? ordered(comparison.mirrored(), right, left)
        : compared(comparison, left, right);
  }

  private static Expr compared(ScalarFunction comparison, Expr left, Expr right) {
    return Exprs.test(comparison, Overloads.exactly("$compare", left, right), Literals.integer(0));
  }

  /** No join needs a key for such an equality of numbers, and a comparison is faster. */
  private static boolean comparesWithConstant(Expr.Call call) {
    return (call.function() == ScalarFunction.EQUAL || call.function() == ScalarFunction.NOT_EQUAL)
        && call.argument(0).type().equals(Types.NUMERIC)
        && call.arguments().stream()
            .anyMatch(side -> Erasure.isFixed(side) && Literals.isConstant(side.children().get(0)));
  }

  private static boolean isFixedColumn(Expr numeric) {
    return Erasure.isFixed(numeric)
        && !Literals.isConstant(numeric.children().get(0))
        && numeric.children().get(0).type().scale() <= GREATEST_BOUND_SCALE;
  }

  /**
   * Counted in the units of its last digit a column is whole, so a whole neighbour of the number
   * can stand in for that, and any site can compare the two. A subquery is rounded once, inside.
   */
  private static Expr bound(Expr number, String side, Expr units) {
    return number instanceof Expr.Subquery subquery
        ? subquery.with(
            NamedPlans.mapColumns(subquery.plan(), column -> bound(column, side, units)))
        : Overloads.exactly(side, Overloads.exactly("*", number, Exprs.cast(units, Types.NUMERIC)));
  }

  /** The first value that is not NULL and that no later one beats. */
  private static Expr extreme(ScalarFunction beats, List<Expr> values) {
    List<Expr> cases = new ArrayList<>();
    for (int i = 0; i + 1 < values.size(); i++) {
      Expr value = values.get(i);
      List<Expr> tests = new ArrayList<>(List.of(Exprs.test(ScalarFunction.IS_NOT_NULL, value)));
      values
          .subList(i + 1, values.size())
          .forEach(
              later ->
                  tests.add(Exprs.test(ScalarFunction.IS_NOT_TRUE, ordered(beats, later, value))));
      cases.addAll(List.of(Exprs.and(tests), value));
    }
    cases.add(values.get(values.size() - 1));
    return new Expr.Call(ScalarFunction.CASE, cases, values.get(0).type());
  }
}
