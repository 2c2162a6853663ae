package dev.lara.optimizer.search;

import org.apache.calcite.plan.RelOptRule;
import org.apache.calcite.plan.RelOptRuleCall;

/** What a store computes can be had on the hub. */
final class ShipToHub extends RelOptRule {
  @SuppressWarnings("deprecation") // Its replacement needs a configuration class for each rule.
  ShipToHub() {
    super(operand(StoreQuery.class, none()));
  }

  @Override
  public void onMatch(RelOptRuleCall call) {
    StoreQuery query = call.rel(0);
    call.transformTo(new Ship(query.store, query));
  }
}
