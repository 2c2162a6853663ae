package dev.lara.optimizer.search;

import static java.util.Objects.requireNonNull;

import dev.lara.adapter.SiteKind;
import dev.lara.algebra.LaraJoin;
import dev.lara.algebra.LaraRel;
import dev.lara.algebra.LaraUnion;
import dev.lara.algebra.RelationalOperator;
import dev.lara.algebra.scalar.JoinKeys;
import dev.lara.optimizer.cost.CostModel;
import dev.lara.optimizer.cost.Estimate;
import dev.lara.optimizer.law.LawContext;
import dev.lara.plan.Plan;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.apache.calcite.plan.RelOptCost;
import org.apache.calcite.plan.RelOptCostFactory;
import org.apache.calcite.plan.volcano.RelSubset;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.metadata.RelMetadataQuery;

/**
 * Lara's estimates and costs, as Calcite asks for them. Overriding the two questions that Volcano
 * has spares the second that Calcite takes to generate its own handlers.
 */
final class Metadata extends RelMetadataQuery {
  private final LawContext context;
  private final Map<RelNode, Double> costs;

  /** Calcite makes a new query after each rule, so the costs are kept outside it. */
  Metadata(LawContext context, Map<RelNode, Double> costs) {
    this.context = context;
    this.costs = costs;
  }

  @Override
  public Double getRowCount(RelNode node) {
    return estimate(node).rows();
  }

  /** Equal expressions share one estimate, so that none wins merely by being underestimated. */
  private Estimate estimate(RelNode node) {
    if (node instanceof RelSubset set) {
      return estimate(requireNonNull(set.getOriginal()));
    } else if (node instanceof Ship ship) {
      return estimate(ship.getInput());
    }
    LaraRel expression =
        node instanceof StoreQuery query
            ? query.expression
            : node instanceof HubStep step ? step.expression : (LaraRel) node;
    return context.estimator().of(expression.plan());
  }

  @Override
  public RelOptCost getNonCumulativeCost(RelNode node) {
    RelOptCostFactory factory = node.getCluster().getPlanner().getCostFactory();
    return node instanceof StoreQuery || node instanceof HubStep || node instanceof Ship
        ? factory.makeCost(costs.computeIfAbsent(node, this::nanos), 0, 0)
        : factory.makeInfiniteCost();
  }

  private double nanos(RelNode node) {
    if (node instanceof StoreQuery query) {
      SiteKind kind = query.store.kind();
      return CostModel.of(kind).perFragment()
          + CostModel.work(kind, context.offers().plan(query.expression), context.estimator());
    } else if (node instanceof Ship ship) {
      return CostModel.fetch(ship.from.kind(), estimate(ship));
    }
    LaraRel step = ((HubStep) node).expression;
    List<Double> read = node.getInputs().stream().map(this::getRowCount).toList();
    if (step instanceof LaraJoin join) {
      boolean byKeys =
          !Collections.disjoint(join.left().shape().keys(), join.right().shape().keys());
      return CostModel.join(
          SiteKind.COLUMNAR,
          read.get(0),
          read.get(1),
          byKeys || !JoinKeys.of(joinOf(join.plan())).left().isEmpty(),
          getRowCount(node));
    }
    boolean computes = step instanceof LaraUnion || step instanceof RelationalOperator;
    return computes
        ? CostModel.pass(
            SiteKind.COLUMNAR, read.stream().mapToDouble(rows -> rows).sum(), getRowCount(node))
        : 0;
  }

  private static Plan.Join joinOf(Plan plan) {
    return plan instanceof Plan.Join join ? join : joinOf(plan.inputs().get(0));
  }
}
