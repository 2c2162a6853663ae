package dev.lara.sql.named;

import dev.lara.algebra.scalar.Erasure;
import dev.lara.algebra.scalar.Powers;
import dev.lara.algebra.scalar.Ratios;
import dev.lara.algebra.scalar.Types;
import dev.lara.data.DataType;
import dev.lara.plan.Aggregation;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import java.util.List;

/**
 * Decides whether a plan depends on the digits of a {@code numeric}. A quotient or an average that
 * is only shown, sorted or summed is a double to the client anyway, and any site computes that
 * quickly. One that is rounded, compared, written as text or computed with must be exact.
 */
final class Digits {
  private Digits() {}

  static boolean matter(Plan plan) {
    return matterTo(plan)
        || plan.exprs().stream().anyMatch(expr -> Exprs.contains(expr, Digits::matterTo))
        || Plans.children(plan).stream().anyMatch(Digits::matter);
  }

  static boolean isNumeric(DataType type) {
    return type.element() == null ? type.equals(Types.NUMERIC) : isNumeric(type.element());
  }

  private static boolean anyNumeric(List<Expr> exprs) {
    return Exprs.types(exprs).stream().anyMatch(Digits::isNumeric);
  }

  private static boolean matterTo(Plan node) {
    if (node instanceof Plan.Scan) {
      return node.types().stream().anyMatch(Digits::isNumeric);
    } else if (node instanceof Plan.Aggregate aggregate) {
      return anyNumeric(aggregate.keys()) || aggregate.calls().stream().anyMatch(Digits::matterTo);
    }
    return NamedPlans.comparesRows(node) && node.types().stream().anyMatch(Digits::isNumeric);
  }

  private static boolean matterTo(Aggregation call) {
    // A variance of doubles can lose every digit to cancellation.
    return (call.distinct() && anyNumeric(call.arguments()))
        || NamedAggregates.isSpreadOfSums(call);
  }

  private static boolean matterTo(Expr expr) {
    if (expr instanceof Expr.Over over) {
      return anyNumeric(over.partition()) || matterTo(over.call());
    } else if (expr instanceof Expr.Subquery subquery) {
      return anyNumeric(subquery.operands());
    } else if (!(expr instanceof Expr.Call)
        || !(isNumeric(expr.type()) || anyNumeric(expr.children()))) {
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
      default -> !Ratios.isRatio(call) && !Powers.isPower(call);
    };
  }
}
