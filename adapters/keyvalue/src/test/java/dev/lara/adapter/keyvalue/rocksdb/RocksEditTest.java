package dev.lara.adapter.keyvalue.rocksdb;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.adapter.AtomicStore;
import dev.lara.adapter.Execution;
import dev.lara.adapter.Store;
import dev.lara.adapter.StoreConfig;
import dev.lara.adapter.Table;
import dev.lara.adapter.keyvalue.Fixtures;
import dev.lara.adapter.testkit.AtomicStoreContract;
import dev.lara.adapter.testkit.Edits;
import dev.lara.data.BatchStream;
import dev.lara.plan.Plan;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;
import org.rocksdb.RocksIterator;

class RocksEditTest extends AtomicStoreContract {
  @TempDir Path folder;

  @Override
  protected Store open(boolean readOnly) {
    return new RocksStoreFactory()
        .create(new StoreConfig("kv", folder, readOnly, Map.of("path", "."), Map.of()));
  }

  @Test
  void openScanKeepsItsRows() {
    Table table = put(KEYED, numbered(0, 20_000));
    try (Execution execution = new Execution()) {
      BatchStream scan = Fixtures.query(store, Plan.Scan.of(table)).open(execution, Map.of());
      int first = scan.next().rows();
      Edits.of(store, "t").delete(row -> value(row) > 5).run();
      assertThat(store.statistics(table).rows()).hasValue(6);
      put(KEYED, List.of());
      assertThat(first + scan.toRows().size()).isEqualTo(20_000);
    }
  }

  @Test
  void rowsThatAKilledReplaceLeftAreRemovedByTheNextWriter() throws RocksDBException {
    Table old = put(KEYED, numbered(0, 5));
    store.close();
    try (RocksDB db = RocksDB.open(folder.toString())) {
      db.delete(RocksKeys.descriptor(old.name()));
      db.put(DiscardedRows.note(old).key(), new byte[0]);
    }
    store = (AtomicStore) open(false);
    put(KEYED, numbered(0, 7));
    put(KEYED, numbered(0, 1));
    store.close();
    try (RocksDB db = RocksDB.openReadOnly(folder.toString());
        RocksIterator entries = db.newIterator()) {
      int count = 0;
      for (entries.seekToFirst(); entries.isValid(); entries.next()) {
        count++;
      }
      assertThat(count).as("the format, a descriptor, a count and a row").isEqualTo(4);
    }
  }
}
