package dev.lara.optimizer.search;

import static java.util.Objects.requireNonNull;

import dev.lara.adapter.Site;
import dev.lara.algebra.LaraExt;
import dev.lara.algebra.LaraJoin;
import dev.lara.algebra.LaraRel;
import dev.lara.algebra.RelationalOperator;
import dev.lara.optimizer.cost.CostModel;
import dev.lara.optimizer.law.LawContext;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.apache.calcite.plan.RelOptRule;
import org.apache.calcite.plan.RelOptRuleCall;
import org.apache.calcite.plan.volcano.RelSubset;
import org.apache.calcite.plan.volcano.VolcanoPlanner;
import org.apache.calcite.rel.RelNode;

/**
 * Gives a node of the algebra its sites. The store that holds its tables is offered the whole
 * expression. The hub takes the node if that store declines, if there is no such store, or as a
 * second choice if the node is a join that gives far more rows than it reads.
 *
 * <p>Asking a store takes as long as the expression is large. So a node inside a query that the
 * store accepts whole gets no site of its own, unless a law has given it a rival to be compared
 * with.
 */
final class ChooseSite extends RelOptRule {
  private final LawContext context;
  private final Set<RelNode> placed = Collections.newSetFromMap(new IdentityHashMap<>());

  @SuppressWarnings("deprecation") // Its replacement needs a configuration class for each rule.
  ChooseSite(LawContext context) {
    super(operand(LaraRel.class, any()));
    this.context = context;
  }

  @Override
  public void onMatch(RelOptRuleCall call) {
    VolcanoPlanner planner = (VolcanoPlanner) call.getPlanner();
    LaraRel node = call.rel(0);
    RelSubset equals = requireNonNull(planner.getSubset(node));
    boolean hubNeedsIt = planner.getSubset(equals, Location.HUB.traits(node.getCluster())) != null;
    if (hubNeedsIt || expressions(equals).size() > 1) {
      placeAll(equals, planner);
    }
  }

  private static List<LaraRel> expressions(RelSubset set) {
    return set.getRelList().stream()
        .filter(LaraRel.class::isInstance)
        .map(LaraRel.class::cast)
        .toList();
  }

  private void placeAll(RelSubset set, VolcanoPlanner planner) {
    for (LaraRel node : expressions(set)) {
      if (placed.add(node)) {
        context.log().checkCancelled();
        forms(node, planner).forEach(form -> planner.ensureRegistered(form, node));
      }
    }
  }

  private List<RelNode> forms(LaraRel node, VolcanoPlanner planner) {
    LaraRel expression = node.expression();
    Optional<Site> home = context.offers().home(expression);
    List<RelNode> forms = new ArrayList<>();
    home.ifPresent(
        store ->
            forms.add(new StoreQuery(store, expression, context.derivations().laws(expression))));
    if (home.isEmpty() || grows(expression) || mayReadView(expression)) {
      List<RelNode> inputs = List.copyOf(node.getInputs());
      inputs.forEach(input -> placeAll((RelSubset) input, planner));
      forms.add(
          new HubStep(
              expression, inputs.stream().map(input -> convert(input, Location.HUB)).toList()));
    }
    if (home.isEmpty() && context.offers().stores(expression).size() == 1) {
      inTwoSteps(expression)
          .ifPresent(
              steps -> {
                context.derivations().restate(steps, expression);
                forms.add(steps);
              });
    }
    return forms;
  }

  /**
   * A view may lie in another store than its tables, and then the hub must take what is above it.
   */
  private boolean mayReadView(LaraRel node) {
    return context.views().stream()
        .anyMatch(view -> node.operands().stream().anyMatch(view::mayServe));
  }

  private boolean grows(LaraRel node) {
    if (node instanceof LaraExt ext) {
      return grows(ext.input());
    }
    return (node instanceof LaraJoin
            || (node instanceof RelationalOperator it && it.step() instanceof Plan.Join))
        && context.rows(node)
            > CostModel.MOST_GROWTH_SHIPPED
                * node.operands().stream().mapToDouble(context::rows).sum();
  }

  /** A store that declines a node may still take its filter, or its join without the condition. */
  private Optional<LaraRel> inTwoSteps(LaraRel node) {
    if (node instanceof LaraJoin join && join.isInner() && !join.condition().equals(Exprs.TRUE)) {
      return Optional.<LaraRel>of(new LaraJoin(join.left(), join.right(), join.products()))
          .filter(matches -> context.offers().home(matches).isPresent())
          .map(matches -> LaraExt.filter(matches, join.condition()));
    } else if (node instanceof LaraExt ext
        && ext.isPlain()
        && !ext.condition().equals(Exprs.TRUE)) {
      return Optional.of(LaraExt.filter(ext.input(), ext.condition()))
          .filter(rows -> context.offers().home(rows).isPresent())
          .map(
              rows ->
                  new LaraExt(
                      rows, List.of(), Exprs.TRUE, Optional.empty(), ext.columns(), ext.shape()));
    }
    return Optional.empty();
  }
}
