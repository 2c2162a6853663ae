package dev.lara.it.contract;

import dev.lara.it.harness.StoreType;

/** UPDATE, DELETE and MERGE on the tables that Lara makes. */
class AccumuloChangeContractTest extends ChangeContract {
  AccumuloChangeContractTest() {
    super(StoreType.ACCUMULO);
  }

  /** Accumulo has no snapshots. {@code WritesTest} holds what a reader is promised instead. */
  @Override
  void aReaderSeesTheOldTableOrTheNewOne() {}
}
