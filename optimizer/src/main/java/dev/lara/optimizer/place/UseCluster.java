package dev.lara.optimizer.place;

import com.google.common.base.Suppliers;
import dev.lara.adapter.Cluster;
import dev.lara.adapter.SiteKind;
import dev.lara.algebra.rows.RuleLog;
import dev.lara.optimizer.cost.CostModel;
import dev.lara.plan.Plan;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/**
 * The hub's work moves to a cluster, which fetches the tables of other stores by itself where it
 * can.
 *
 * <pre>hub: Sum(Join(a: A, b: B))  →  cluster: Sum(Join(read of A, read of B))</pre>
 *
 * <p>It declines unless that halves the cost, or spares the hub more bytes than the cluster's local
 * limit.
 */
final class UseCluster {
  private final Optional<String> forced;
  private final RuleLog log;
  private final Set<String> notes = new LinkedHashSet<>();

  UseCluster(Optional<String> forced, RuleLog log) {
    this.forced = forced;
    this.log = log;
  }

  /**
   * The drafts with a cluster in them, if that is better.
   *
   * @param locally the later steps of placement, for a plan without one
   */
  Optional<Drafts> apply(Drafts split, UnaryOperator<Drafts> locally) {
    Supplier<Drafts> local = Suppliers.memoize(() -> locally.apply(split.copy()));
    Optional<Drafts> best = Optional.empty();
    for (Cluster cluster :
        log.allows(Placer.USE_CLUSTER) ? split.sites().clusters().get() : List.<Cluster>of()) {
      if (!forced.orElse(cluster.name()).equals(cluster.name())
          || (forced.isEmpty() && isSmall(split, cluster))) {
        continue;
      }
      Drafts moved = split.copy();
      ClusterMove move =
          new ClusterMove(moved, ClusterSite.of(cluster, split.sites()), forced.isPresent());
      if (move.apply()
          && (forced.isPresent() || pays(moved, local.get(), cluster))
          && best.filter(other -> other.cost() <= moved.cost()).isEmpty()) {
        best = Optional.of(moved);
        notes.addAll(move.notes());
      } else if (forced.isPresent()) {
        notes.addAll(move.notes());
      }
    }
    best.ifPresent(
        moved -> {
          log.record(Placer.USE_CLUSTER);
          new SendKeys(moved, log).apply();
        });
    return best;
  }

  /** Why work went to a cluster, or stayed off it. */
  List<String> notes() {
    return List.copyOf(notes);
  }

  /** Most plans take less time than a cluster needs to start, and are not worth weighing. */
  private static boolean isSmall(Drafts drafts, Cluster cluster) {
    return drafts.cost() < CostModel.of(SiteKind.CLUSTER).perFragment()
        && bytesFetched(drafts) <= cluster.localLimit();
  }

  private boolean pays(Drafts moved, Drafts local, Cluster cluster) {
    if (bytesFetched(local) > cluster.localLimit() && bytesFetched(moved) < bytesFetched(local)) {
      notes.add("the hub would have to hold more than the localLimit of " + cluster.name());
      return true;
    }
    return moved.cost() < CostModel.SHARE_TO_USE_CLUSTER * local.cost();
  }

  /** What Lara would have to hold. The result only streams through it. */
  private static double bytesFetched(Drafts drafts) {
    Plan root = drafts.get(drafts.root()).plan();
    return drafts.live().stream()
        .filter(id -> !(root instanceof Plan.Input result && result.id() == id))
        .map(drafts::get)
        .filter(draft -> !drafts.sites().isHub(draft.site()))
        .map(draft -> drafts.estimator().of(draft.plan()))
        .mapToDouble(rows -> rows.rows() * rows.rowBytes())
        .sum();
  }
}
