package dev.lara.optimizer.site;

import dev.lara.adapter.Site;
import dev.lara.algebra.JavaCalls;
import dev.lara.algebra.LaraRel;
import dev.lara.algebra.LaraTable;
import dev.lara.algebra.rows.Nodes;
import dev.lara.algebra.rows.RuleLog;
import dev.lara.algebra.rows.Tidying;
import dev.lara.plan.Plan;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.Optional;
import java.util.Set;

/** Offers expressions of the algebra to the stores that hold their tables, each only once. */
public final class Offers {
  private final Sites sites;
  private final Tidying tidying;

  private final IdentityHashMap<LaraRel, Set<String>> stores = new IdentityHashMap<>();
  private final IdentityHashMap<LaraRel, Optional<Site>> homes = new IdentityHashMap<>();

  public Offers(Sites sites, RuleLog log) {
    this.sites = sites;
    // What fires on a piece that is only weighed is no part of the plan.
    this.tidying = new Tidying(log.fork());
  }

  /** The plan that a site is offered. Plans of expressions that share an operand share its plan. */
  public Plan plan(LaraRel expression) {
    return tidying.tidy(JavaCalls.separate(expression.plan()));
  }

  /** The stores that an expression reads, with an empty name for tables that the hub holds. */
  public Set<String> stores(LaraRel expression) {
    Set<String> names = stores.get(expression);
    if (names == null) {
      names = new LinkedHashSet<>();
      if (expression instanceof LaraTable table) {
        names.addAll(Nodes.stores(table.source()));
      }
      for (LaraRel operand : expression.operands()) {
        names.addAll(stores(operand));
      }
      stores.put(expression, names);
    }
    return names;
  }

  /** The store that holds all of an expression's tables, if it can also compute the expression. */
  public Optional<Site> home(LaraRel expression) {
    return homes.computeIfAbsent(
        expression,
        unused ->
            stores(expression).size() == 1 && !stores(expression).contains("")
                ? homeOf(plan(expression))
                : Optional.empty());
  }

  /** A store may decline only for a column that nothing reads. */
  private Optional<Site> homeOf(Plan plan) {
    return sites.homeOf(plan).or(() -> sites.homeOf(tidying.prune(plan)));
  }
}
