package dev.lara.optimizer.search;

import static java.util.Objects.requireNonNull;

import dev.lara.adapter.Site;
import dev.lara.algebra.LaraEmpty;
import dev.lara.algebra.LaraRel;
import dev.lara.algebra.rows.RuleLog;
import dev.lara.error.LaraException;
import dev.lara.optimizer.cost.Estimator;
import dev.lara.optimizer.law.Derivations;
import dev.lara.optimizer.law.Law;
import dev.lara.optimizer.law.LawContext;
import dev.lara.optimizer.reuse.MaterializedView;
import dev.lara.optimizer.site.Offers;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.calcite.plan.ConventionTraitDef;
import org.apache.calcite.plan.RelOptCluster;
import org.apache.calcite.plan.RelOptRule;
import org.apache.calcite.plan.hep.HepMatchOrder;
import org.apache.calcite.plan.hep.HepPlanner;
import org.apache.calcite.plan.hep.HepProgram;
import org.apache.calcite.plan.volcano.RelSubset;
import org.apache.calcite.plan.volcano.VolcanoPlanner;
import org.apache.calcite.rel.RelNode;

/** The equal expressions that Volcano has found for a query, each with its sites and its cost. */
public final class Memo {
  /**
   * One way to compute the query.
   *
   * @param expression the algebra, whole
   * @param onHub the same, with a shipped table in the place of each store's query
   */
  public record Choice(LaraRel expression, LaraRel onHub, List<String> laws) {}

  /**
   * Another way to compute one part of the cheapest plan.
   *
   * @param cost of the whole plan with this part, in nanoseconds
   * @param isWorthPlacing whether sending keys or tables might make it the cheapest after all
   */
  public record Alternative(
      RelSubset set, RelNode node, List<String> laws, double cost, boolean isWorthPlacing) {
    /** Whether Volcano found it the cheapest of its set. */
    public boolean isCheapest() {
      return node.equals(set.getBest());
    }

    public String site(Site hub) {
      return node instanceof StoreQuery query
          ? query.store.name()
          : node instanceof Ship ship ? ship.from.name() : hub.name();
    }
  }

  private final VolcanoPlanner planner = new VolcanoPlanner();
  private final LawContext context;
  private final RelSubset root;

  /** Applies the laws that always pay, and then searches the others. */
  public Memo(
      LaraRel query,
      Offers offers,
      Estimator estimator,
      List<MaterializedView> views,
      RuleLog log) {
    context = new LawContext(offers, estimator, log, new Derivations(), views);
    planner.addRelTraitDef(ConventionTraitDef.INSTANCE);
    planner.addRelTraitDef(Location.DEFINITION);
    planner.setNoneConventionHasInfiniteCost(false);
    RelOptCluster cluster = LaraRel.newCluster(planner);
    Map<RelNode, Double> costs = new HashMap<>();
    cluster.setMetadataQuerySupplier(() -> new Metadata(context, costs));
    cluster.invalidateMetadataQuery();

    try {
      root = search(simplify(query.copyTo(cluster)));
    } catch (RuntimeException e) {
      // Volcano wraps what a rule throws, which may be a cancellation or a store's error.
      throw e.getCause() instanceof LaraException cause ? cause : e;
    }
  }

  private RelSubset search(LaraRel simplified) {
    Law.exploring(context).forEach(planner::addRule);
    planner.addRule(new ChooseSite(context));
    planner.addRule(new AbsorbIntoStore(context));
    planner.addRule(new ShipToHub());
    context.derivations().start(simplified);
    planner.setRoot(planner.changeTraits(simplified, Location.HUB.traits(simplified.getCluster())));
    planner.findBestExp();
    return (RelSubset) requireNonNull(planner.getRoot());
  }

  private LaraRel simplify(LaraRel query) {
    if (!hasAssociativeTable(query)) {
      return query;
    }
    LawContext own =
        new LawContext(context.offers(), context.estimator(), context.log(), new Derivations());
    HepPlanner hep =
        new HepPlanner(
            HepProgram.builder()
                .addMatchOrder(HepMatchOrder.TOP_DOWN)
                .addRuleCollection(List.<RelOptRule>copyOf(Law.simplifying(own)))
                .build());
    hep.setRoot(query);
    LaraRel simplified = (LaraRel) hep.findBestExp();
    own.derivations().applied().forEach(context.log()::record);
    return simplified;
  }

  /** SQL's front end has already moved its own filters and dropped its unused columns. */
  private static boolean hasAssociativeTable(LaraRel node) {
    return !(node.shape().bag() || node instanceof LaraEmpty)
        || node.operands().stream().anyMatch(Memo::hasAssociativeTable);
  }

  /** The cheapest plan, but for these parts. */
  public Choice choose(List<Alternative> parts) {
    Map<RelSubset, RelNode> picked = new HashMap<>();
    parts.forEach(part -> picked.put(part.set, part.node));
    return choose(root, picked);
  }

  /** The expression of an alternative, over the cheapest of each of its inputs. */
  public LaraRel expression(Alternative alternative) {
    return choose(alternative.set, new HashMap<>(Map.of(alternative.set, alternative.node)))
        .expression;
  }

  private Choice choose(RelSubset set, Map<RelSubset, RelNode> picked) {
    // A set can lie below its own dearer members, so a pick holds only where it is first met.
    RelNode pick = picked.remove(set);
    RelNode node = pick != null ? pick : requireNonNull(set.getBest());
    Choice choice;
    if (node instanceof StoreQuery query) {
      choice = new Choice(query.expression, Ship.table(query), query.laws);
    } else if (node instanceof Ship ship) {
      choice = choose((RelSubset) ship.getInput(), picked);
    } else {
      LaraRel step = ((HubStep) node).expression;
      List<Choice> inputs =
          node.getInputs().stream().map(input -> choose((RelSubset) input, picked)).toList();
      choice =
          new Choice(
              step.withOperands(inputs.stream().map(Choice::expression).toList()),
              step.withOperands(inputs.stream().map(Choice::onHub).toList()),
              Stream.concat(laws(node).stream(), inputs.stream().flatMap(it -> it.laws.stream()))
                  .distinct()
                  .toList());
    }
    if (pick != null) {
      picked.put(set, pick);
    }
    return choice;
  }

  private List<String> laws(RelNode node) {
    return node instanceof StoreQuery query
        ? query.laws
        : node instanceof HubStep step
            ? context.derivations().laws(step.expression)
            : laws(requireNonNull(((RelSubset) node.getInput(0)).getBest()));
  }

  /** The members of each set that the cheapest plan passes through and that has a choice. */
  public List<Alternative> alternatives() {
    List<Alternative> found = new ArrayList<>();
    collect(root, new HashSet<>(), found);
    return found;
  }

  private void collect(RelSubset set, Set<RelSubset> seen, List<Alternative> found) {
    if (!seen.add(set)) {
      return;
    }
    RelNode best = requireNonNull(set.getBest());
    List<RelNode> members =
        set.getRelList().stream()
            .filter(node -> Double.isFinite(cost(node)))
            .sorted(Comparator.comparingDouble(this::cost))
            .toList();
    for (RelNode node : members.size() > 1 ? members : List.<RelNode>of()) {
      found.add(
          new Alternative(
              set, node, laws(node), cost() - cost(best) + cost(node), isWorthPlacing(node, best)));
    }
    best.getInputs().forEach(input -> collect((RelSubset) input, seen, found));
  }

  /**
   * The memo prices no sent keys or tables. These bear on any change of shape, and can favour an
   * order that the order search preferred to the written one.
   */
  private boolean isWorthPlacing(RelNode node, RelNode best) {
    List<String> own = laws(node);
    List<String> cheapest = laws(best);
    boolean differsInShape = !reshaping(own).equals(reshaping(cheapest));
    return node instanceof StoreQuery
        ? differsInShape && own.size() > cheapest.size()
        : differsInShape || own.size() > cheapest.size();
  }

  /** The laws among these that do more than pick an order. */
  public static List<String> reshaping(List<String> laws) {
    return laws.stream().filter(law -> !Law.onlyOrders(law)).toList();
  }

  /** Of the cheapest plan, in nanoseconds. */
  public double cost() {
    return cost(root);
  }

  private double cost(RelNode node) {
    return requireNonNull(planner.getCost(node, node.getCluster().getMetadataQuery())).getRows();
  }
}
