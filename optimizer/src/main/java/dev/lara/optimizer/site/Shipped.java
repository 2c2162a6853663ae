package dev.lara.optimizer.site;

import dev.lara.algebra.DerivedTable;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;

/** What a derived table stands for whose rows a store computes and sends to the hub. */
public final class Shipped {
  private final Plan rows;

  public Shipped(Plan rows) {
    this.rows = rows;
  }

  public static boolean isScan(Plan plan) {
    return DerivedTable.handle(plan, Shipped.class).isPresent();
  }

  public static boolean occursIn(Plan plan) {
    return isScan(plan) || Plans.children(plan).stream().anyMatch(Shipped::occursIn);
  }

  /** The plan with the store's own query in the place of each shipped table. */
  public static Plan inline(Plan plan) {
    return Plans.rewrite(
        plan,
        node ->
            DerivedTable.handle(node, Shipped.class)
                .map(shipped -> DerivedTable.columnsOf(shipped.rows, node))
                .orElse(node));
  }
}
