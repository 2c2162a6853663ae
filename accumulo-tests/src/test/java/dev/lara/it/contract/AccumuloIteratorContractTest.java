package dev.lara.it.contract;

import dev.lara.it.accumulo.TestAccumulo;
import dev.lara.it.harness.TestStore;

/** The adapter contract on tablet servers that have Lara's iterator. */
class AccumuloIteratorContractTest extends AccumuloContractTest {
  @Override
  void prepare(TestStore store) {
    TestAccumulo.shared().installIterator(store.options().get("namespace"));
  }
}
