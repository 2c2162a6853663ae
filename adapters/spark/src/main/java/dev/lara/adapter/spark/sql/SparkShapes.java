package dev.lara.adapter.spark.sql;

import dev.lara.data.TypeKind;
import dev.lara.plan.AggregateFunction;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Frame;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import dev.lara.plan.ScalarFunction;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Finds the parts of a plan that Spark would reject, or answer otherwise, however they are spelt.
 */
final class SparkShapes {
  /** Stands for an interval constant, and never reaches Spark. */
  static final String INTERVAL = "interval";

  private SparkShapes() {}

  /** What Spark cannot do, in words that follow "cannot". */
  static Optional<String> objection(Plan plan) {
    if (!plan.types().stream().allMatch(SparkTypes::holds)) {
      return Optional.of("hold an interval");
    }
    Stream<Optional<String>> own =
        plan instanceof Plan.Filter filter
            ? Exprs.conjuncts(filter.condition()).stream().map(SparkShapes::toTerm)
            : plan.exprs().stream().map(expr -> toExpr(expr, plan instanceof Plan.Project));
    return Stream.concat(own, Plans.children(plan).stream().map(SparkShapes::objection))
        .flatMap(Optional::stream)
        .findFirst();
  }

  /** Anywhere but in a term of a filter, Spark's IN of a subquery gives FALSE in place of NULL. */
  private static Optional<String> toTerm(Expr term) {
    Expr test = Exprs.is(term, ScalarFunction.NOT) ? term.children().get(0) : term;
    return test instanceof Expr.Subquery subquery
            && subquery.arguments().isEmpty()
            && subquery.operands().size() <= 1
        ? toAny(subquery.operands(), false)
        : toExpr(term, true);
  }

  private static Optional<String> toExpr(Expr expr, boolean takesSubquery) {
    if (expr instanceof Expr.Subquery subquery
        && !(takesSubquery
            && subquery.kind() == Expr.SubqueryKind.SCALAR
            && subquery.arguments().isEmpty())) {
      return Optional.of("run this subquery exactly");
    } else if (expr instanceof Expr.Over over && !isSupported(over)) {
      return Optional.of("run this window exactly");
    } else if (!SparkTypes.holds(expr.type())) {
      return Optional.of("hold an interval");
    } else if (Exprs.is(expr, ScalarFunction.ADD_INTERVAL)
        && expr.children().get(1) instanceof Expr.Literal) {
      return toExpr(expr.children().get(0), takesSubquery);
    }
    return toAny(expr.children(), takesSubquery && !(expr instanceof Expr.Over));
  }

  private static Optional<String> toAny(List<Expr> exprs, boolean takeSubquery) {
    return exprs.stream().flatMap(expr -> toExpr(expr, takeSubquery).stream()).findFirst();
  }

  private static boolean isSupported(Expr.Over over) {
    Frame frame = over.frame();

    boolean needsOrder =
        over.call().function().compareTo(AggregateFunction.ROW_NUMBER) >= 0
            || !frame.equals(Frame.DEFAULT);
    // Spark tells the two zeros apart when it looks for the end of a partition.
    return frame.isPlain()
        && over.partition().stream()
            .noneMatch(key -> key.type().kind().isFloating() || key.type().kind() == TypeKind.ARRAY)
        && !(needsOrder && over.order().isEmpty())
        && distance(frame.start()) <= distance(frame.end());
  }

  /**
   * How far a bound lies after the current row. NaN, which compares to nothing, if Spark lacks it.
   */
  private static double distance(Frame.Bound bound) {
    double offset =
        bound.offset() != null
                && bound.offset().value() instanceof Long rows
                && rows >= 0
                && rows < 1 << 30
            ? (double) rows
            : Double.NaN;
    return switch (bound.edge()) {
      case UNBOUNDED_PRECEDING -> Double.NEGATIVE_INFINITY;
      case PRECEDING -> -offset;
      case CURRENT_ROW -> 0;
      case FOLLOWING -> offset;
      case UNBOUNDED_FOLLOWING -> Double.POSITIVE_INFINITY;
    };
  }
}
