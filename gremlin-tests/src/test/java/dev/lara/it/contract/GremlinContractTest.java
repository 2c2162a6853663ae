package dev.lara.it.contract;

import dev.lara.it.harness.StoreType;
import java.util.Set;

/** The adapter contract on a graph without transactions. */
class GremlinContractTest extends AdapterContract {
  GremlinContractTest() {
    super(StoreType.GREMLIN, pushdowns());
  }

  private static Set<Pushdown> pushdowns() {
    Set<Pushdown> pushdowns = Pushdown.scans();
    pushdowns.addAll(Set.of(Pushdown.GROUPS, Pushdown.DISTINCT));
    return pushdowns;
  }
}
