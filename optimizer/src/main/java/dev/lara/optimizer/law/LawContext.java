package dev.lara.optimizer.law;

import dev.lara.algebra.LaraRel;
import dev.lara.algebra.Lowering;
import dev.lara.algebra.rows.RuleLog;
import dev.lara.optimizer.cost.Estimator;
import dev.lara.optimizer.place.Sites;
import dev.lara.plan.Plan;
import java.util.function.ToDoubleFunction;

/**
 * What the laws weigh their choices by.
 *
 * @param planCost the cost of a plan once it has been optimized and placed
 */
public record LawContext(
    Sites sites, Estimator estimator, RuleLog log, ToDoubleFunction<Plan> planCost) {
  boolean isCheaper(LaraRel alternative, LaraRel original) {
    return planCost.applyAsDouble(Lowering.rows(alternative))
        < planCost.applyAsDouble(Lowering.rows(original));
  }
}
