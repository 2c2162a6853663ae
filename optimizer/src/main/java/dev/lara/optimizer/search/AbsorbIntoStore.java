package dev.lara.optimizer.search;

import dev.lara.algebra.LaraRel;
import dev.lara.algebra.rows.Nodes;
import dev.lara.optimizer.law.LawContext;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.apache.calcite.plan.RelOptRule;
import org.apache.calcite.plan.RelOptRuleCall;
import org.apache.calcite.plan.volcano.RelSubset;
import org.apache.calcite.plan.volcano.VolcanoPlanner;

/**
 * Once a law has found a cheaper query for an input of a node, the store is offered the node on top
 * of that query. This is how a choice deep inside a store's query reaches the query as a whole.
 */
final class AbsorbIntoStore extends RelOptRule {
  private final LawContext context;
  private final Set<List<LaraRel>> offered = new HashSet<>();

  @SuppressWarnings("deprecation") // Its replacement needs a configuration class for each rule.
  AbsorbIntoStore(LawContext context) {
    super(operand(LaraRel.class, unordered(operand(StoreQuery.class, none()))));
    this.context = context;
  }

  @Override
  public boolean matches(RelOptRuleCall call) {
    LaraRel node = call.<LaraRel>rel(0).expression();
    StoreQuery input = call.rel(1);
    return context.offers().stores(node).size() == 1 && !node.operands().contains(input.expression);
  }

  @Override
  public void onMatch(RelOptRuleCall call) {
    context.log().checkCancelled();
    LaraRel node = call.rel(0);
    StoreQuery trigger = call.rel(1);
    List<LaraRel> operands = new ArrayList<>(node.operands());
    Set<String> laws = new LinkedHashSet<>(context.derivations().laws(node.expression()));
    VolcanoPlanner planner = (VolcanoPlanner) call.getPlanner();
    for (int i = 0; i < operands.size(); i++) {
      RelSubset atStore = planner.getSubset(node.getInput(i), trigger.getTraitSet());
      if (atStore != null && atStore.getBest() instanceof StoreQuery best) {
        operands.set(i, best.expression);
        laws.addAll(best.laws);
      }
    }
    if (!operands.equals(node.operands()) && offered.add(Nodes.concat(List.of(node), operands))) {
      LaraRel whole = node.withOperands(operands);
      context
          .offers()
          .home(whole)
          .ifPresent(store -> call.transformTo(new StoreQuery(store, whole, List.copyOf(laws))));
    }
  }
}
