package dev.lara.optimizer.site;

import dev.lara.adapter.Cluster;
import dev.lara.adapter.NativeQuery;
import dev.lara.adapter.Site;
import dev.lara.adapter.Translation;
import dev.lara.algebra.rows.Nodes;
import dev.lara.algebra.scalar.Facts;
import dev.lara.plan.Expr;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;

/** The sites that one statement can use. */
public record Sites(
    Site hub, List<Site> compute, Function<String, Site> stores, Supplier<List<Cluster>> clusters) {
  /** The one store that holds all of a plan's tables, if the plan reads nothing else. */
  public Optional<Site> storeOf(Plan plan) {
    Set<String> names = Nodes.stores(plan);
    return names.size() == 1 && !names.contains("")
        ? Optional.of(stores.apply(names.iterator().next()))
        : Optional.empty();
  }

  /** That store, if it can also run the whole plan. */
  public Optional<Site> homeOf(Plan plan) {
    return storeOf(plan).filter(store -> accepts(store, plan));
  }

  public static boolean accepts(Site site, Plan plan) {
    return !Facts.isCorrelated(plan) && offer(site, plan) instanceof NativeQuery;
  }

  /** An adapter that knows no GROUPS and EXCLUDE would overlook them, so they stay on the hub. */
  public static Translation offer(Site site, Plan plan) {
    return Plans.containsExpr(
            plan, expr -> expr instanceof Expr.Over over && !over.frame().isPlain())
        ? new Translation.Declined("a frame with GROUPS or EXCLUDE is computed on the hub")
        : site.translate(plan);
  }

  public boolean isHub(Site site) {
    return site.equals(hub);
  }
}
