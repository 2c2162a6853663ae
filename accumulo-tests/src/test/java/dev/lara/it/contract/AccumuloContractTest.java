package dev.lara.it.contract;

import dev.lara.it.harness.StoreType;
import java.util.EnumSet;

/** The adapter contract on a cluster that has only Accumulo's own iterators. */
class AccumuloContractTest extends AdapterContract {
  AccumuloContractTest() {
    super(StoreType.ACCUMULO, EnumSet.range(Pushdown.WHOLE_KEY, Pushdown.FIRST_BY_KEY));
  }

  @Override
  boolean refusesName(String name) {
    return !name.matches("\\w+");
  }
}
