package dev.lara.engine.prepare;

import dev.lara.adapter.Site;
import dev.lara.adapter.Store;
import dev.lara.adapter.Table;
import dev.lara.algebra.rows.Nodes;
import dev.lara.optimizer.PlacedPlan;
import dev.lara.optimizer.cost.CostModel;
import dev.lara.optimizer.place.Fragment;
import dev.lara.optimizer.place.Placement;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * A placed query in which each store that gets only one query, and a small one, is told so.
 *
 * @param checked the tables that those queries check for changes themselves
 */
record SoleQueries(PlacedPlan plan, Set<Table> checked) {
  static SoleQueries of(PlacedPlan plan) {
    List<Fragment> all = plan.placement().fragments();
    List<Fragment> fragments = new ArrayList<>();
    Set<Table> checked = new HashSet<>();
    for (Fragment fragment : all) {
      Optional<Site> quicker =
          plan.optimized()
                  && fragment.site() instanceof Store store
                  && isSmall(fragment)
                  && isSole(fragment, all)
              ? store.forSoleQuery(fragment.plan())
              : Optional.empty();
      fragments.add(quicker.map(fragment::at).orElse(fragment));
      if (quicker.isPresent() && !isSentTable(fragment)) {
        checked.addAll(Nodes.tables(fragment.plan()));
      }
    }
    return new SoleQueries(plan.with(new Placement(fragments, plan.placement().notes())), checked);
  }

  private static boolean isSmall(Fragment fragment) {
    return fragment.estimatedRows() <= CostModel.ROWS_OF_A_SMALL_QUERY
        && fragment.cost() <= CostModel.COST_OF_A_SMALL_QUERY;
  }

  /** A table may prove too large to send. The fragment is then placed again, and checks nothing. */
  private static boolean isSentTable(Fragment fragment) {
    return Plans.find(fragment.plan(), Plan.Input.class).stream()
        .anyMatch(input -> !fragment.keyLimits().containsKey(input.id()));
  }

  private static boolean isSole(Fragment fragment, List<Fragment> all) {
    String store = fragment.site().name();
    return all.stream()
            .filter(
                other ->
                    other.site().name().equals(store) || Nodes.stores(other.plan()).contains(store))
            .count()
        == 1;
  }
}
