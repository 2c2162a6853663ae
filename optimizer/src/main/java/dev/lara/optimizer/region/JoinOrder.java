package dev.lara.optimizer.region;

import dev.lara.algebra.LaraExt;
import dev.lara.algebra.LaraRel;
import dev.lara.algebra.rows.RuleLog;
import dev.lara.optimizer.cost.Estimator;
import dev.lara.optimizer.site.Offers;
import dev.lara.plan.Expr;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** A region without regard to any union above it: its joins in their cheapest order. */
public final class JoinOrder {
  /** The most tables for which every order is weighed. */
  public static final int MOST_ENUMERATED = OrderSearch.MOST_ENUMERATED;

  private JoinOrder() {}

  /** The table at the top of a region, unless it is best computed as it was written. */
  public static Optional<LaraRel> best(
      LaraRel top, JoinGraph graph, Offers offers, Estimator estimator, RuleLog log) {
    Factors factors = new Factors(graph);
    List<Expr> outputs =
        graph.outputs().stream().map(output -> factors.overKeys(output, false)).toList();
    if (graph.leaves().size() == 2 && !factors.filtersComputedFactor()) {
      return Optional.empty();
    }
    OrderSteps steps =
        new OrderSteps(factors.region(), factors.keptKeys(), Optional.empty(), offers, estimator);
    PartialOrder best = new OrderSearch(steps, log).best();
    if (Set.copyOf(best.joins()).equals(graph.joins()) && !factors.filtersComputedFactor()) {
      return Optional.empty();
    }
    LaraRel joined = best.build().get();
    return Optional.of(
        LaraExt.as(
            joined,
            outputs.stream().map(output -> factors.bind(output, joined.shape())).toList(),
            top.shape()));
  }
}
