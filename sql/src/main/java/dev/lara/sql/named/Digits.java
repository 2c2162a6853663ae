package dev.lara.sql.named;

import dev.lara.algebra.scalar.Erasure;
import dev.lara.algebra.scalar.Ratios;
import dev.lara.algebra.scalar.Types;
import dev.lara.data.DataType;
import dev.lara.plan.Aggregation;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import dev.lara.plan.SortKey;
import java.util.List;

/**
 * Decides whether a plan depends on the digits of a {@code numeric}. A quotient or an average of
 * narrow numbers that is only shown or sorted takes one division of doubles, which any site
 * computes quickly and which gives the nearest double. Every other {@code numeric} must be exact.
 */
final class Digits {
  private Digits() {}

  static boolean matter(Plan plan) {
    return matterTo(plan)
        || plan.exprs().stream().anyMatch(expr -> Exprs.contains(expr, Digits::matterTo))
        || Plans.children(plan).stream().anyMatch(Digits::matter);
  }

  private static boolean anyNumeric(List<Expr> exprs) {
    return Exprs.types(exprs).stream().anyMatch(Types::holdsNumerics);
  }

  private static boolean matterTo(Plan node) {
    if (node instanceof Plan.Scan) {
      return node.types().stream().anyMatch(Types::holdsNumerics);
    } else if (node instanceof Plan.Aggregate aggregate) {
      return anyNumeric(aggregate.keys()) || aggregate.calls().stream().anyMatch(Digits::matterTo);
    }
    return NamedPlans.comparesRows(node) && node.types().stream().anyMatch(Types::holdsNumerics);
  }

  private static boolean matterTo(Aggregation call) {
    return switch (call.function()) {
      case SUM -> anyNumeric(call.arguments());
      case AVG ->
          call.type().equals(Types.NUMERIC) && !isAveragedAsDouble(call.arguments().get(0).type());
      case STDDEV_POP, STDDEV_SAMP, VAR_POP, VAR_SAMP -> call.type().equals(Types.NUMERIC);
      default -> call.distinct() && anyNumeric(call.arguments());
    };
  }

  /**
   * The sum of a type that is wider than a bigint must be expected to outgrow a double's digits.
   */
  private static boolean isAveragedAsDouble(DataType type) {
    return type.kind().isExact()
        && Types.wholeDigits(type) + type.scale() <= Types.wholeDigits(DataType.BIGINT);
  }

  private static boolean matterTo(Expr expr) {
    if (expr instanceof Expr.Over over) {
      return anyNumeric(over.partition())
          || matterTo(over.call())
          || (NamedComparisons.measuresDistance(over.frame())
              && anyNumeric(over.order().stream().map(SortKey::expr).toList()));
    } else if (expr instanceof Expr.Subquery subquery) {
      return anyNumeric(subquery.operands());
    } else if (!(expr instanceof Expr.Call)
        || !(Types.holdsNumerics(expr.type()) || anyNumeric(expr.children()))) {
      return false;
    }
    Expr.Call call = (Expr.Call) expr;
    return switch (call.function()) {
      case CASE, COALESCE, IS_NULL, IS_NOT_NULL, ARRAY -> false;
      case CAST ->
          !Erasure.isFixed(call) && (call.type().isNamed() || !call.type().kind().isFloating());
      case EQUAL, NOT_EQUAL, LESS, LESS_OR_EQUAL, GREATER, GREATER_OR_EQUAL ->
          !Ratios.comparesExactly(call.argument(0), call.argument(1))
              && !Ratios.comparesExactly(call.argument(1), call.argument(0));
      default -> !Ratios.isRatio(call);
    };
  }
}
