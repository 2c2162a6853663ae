package dev.lara.optimizer.region;

import dev.lara.adapter.Site;
import dev.lara.adapter.SiteKind;
import dev.lara.algebra.LaraRel;
import dev.lara.optimizer.cost.CostModel;
import dev.lara.optimizer.cost.Estimate;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * Some factors of a region, joined in one order and perhaps partly summed, with what that is
 * expected to give and to cost. The nodes themselves are built only for the winner.
 *
 * @param keys the region's keys that are still needed, as the columns of the estimate
 * @param store where the rows lie; empty for the hub
 * @param joins the factors under each of its joins
 * @param sums whether a union has been placed anywhere in it
 */
record PartialOrder(
    BitSet factors,
    BitSet conditions,
    List<Integer> keys,
    Estimate estimate,
    Optional<Site> store,
    double cost,
    List<BitSet> joins,
    boolean sums,
    Supplier<LaraRel> build) {
  double rows() {
    return estimate.rows();
  }

  SiteKind kind() {
    return store.map(Site::kind).orElse(SiteKind.COLUMNAR);
  }

  /** The cost with that of bringing the rows to the hub. */
  double costOnHub() {
    return cost + (store.isPresent() ? CostModel.fetch(kind(), estimate) : 0);
  }

  boolean canJoinInStore(PartialOrder other) {
    return store.isPresent() && store.equals(other.store) && CostModel.speaksSql(kind());
  }
}
