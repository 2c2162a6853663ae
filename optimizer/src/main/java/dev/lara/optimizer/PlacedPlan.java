package dev.lara.optimizer;

import dev.lara.optimizer.cost.Estimate;
import dev.lara.optimizer.explain.Explanation;
import dev.lara.optimizer.explain.Weighed;
import dev.lara.optimizer.place.Placement;
import dev.lara.plan.Plan;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;

/**
 * A plan that is ready to run, with how it came about.
 *
 * @param fallback places one fragment's plan afresh, without sending rows to any store. It is for
 *     when a store declines the values that a parameter turns out to have, or an input turns out
 *     too large to send. It takes estimates of the plan's inputs
 */
public record PlacedPlan(
    Placement placement,
    boolean optimized,
    List<Explanation.Expression> expressions,
    List<Weighed> alternatives,
    List<String> rules,
    Duration planningTime,
    BiFunction<Plan, Map<Integer, Estimate>, PlacedPlan> fallback) {
  public PlacedPlan with(Placement other) {
    return new PlacedPlan(
        other, optimized, expressions, alternatives, rules, planningTime, fallback);
  }

  /** The same plan, with a planning time that also counts what came before the optimizer. */
  public PlacedPlan plannedIn(Duration time) {
    return new PlacedPlan(placement, optimized, expressions, alternatives, rules, time, fallback);
  }
}
