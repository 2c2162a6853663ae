package dev.lara.engine.exec;

import dev.lara.adapter.Execution;
import dev.lara.adapter.MemoryBudget;
import dev.lara.data.Batch;
import dev.lara.data.BatchStream;
import dev.lara.data.Header;
import dev.lara.data.Shipment;
import dev.lara.hub.HeldTable;
import dev.lara.hub.Hub;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * Rows that come from a compute site or go to one. They stay on the heap, so that a loop on that
 * site never passes through the hub.
 */
final class HeapTable implements HeldTable {
  private final Header header;
  private final MemoryBudget.Lease lease;
  private final List<Batch> batches = new ArrayList<>();

  private @Nullable HeldTable copyInHub;

  private HeapTable(Header header, MemoryBudget.Lease lease) {
    this.header = header;
    this.lease = lease;
  }

  /**
   * Reads a stream to its end and closes it. Rows that outgrow the budget go to the hub, all of
   * them.
   */
  static HeldTable hold(Header header, BatchStream rows, Executor executor, Execution execution) {
    HeapTable table = new HeapTable(header, executor.memory().lease());
    try (rows) {
      for (Batch batch = rows.next(); batch != null; batch = rows.next()) {
        table.batches.add(batch);
        if (!table.lease.tryAdd(batch.bytes())) {
          try (table) {
            return executor
                .hub()
                .hold(new Shipment.Streamed(header, () -> rows.after(table.batches)), execution);
          }
        }
      }
      return table;
    } catch (RuntimeException | Error e) {
      table.close();
      throw e;
    }
  }

  synchronized Shipment in(Hub hub, Execution execution) {
    if (copyInHub == null) {
      copyInHub = hub.hold(Shipment.of(header, batches), execution);
    }
    return copyInHub;
  }

  @Override
  public Header header() {
    return header;
  }

  @Override
  public OptionalLong rowCount() {
    return OptionalLong.of(batches.stream().mapToLong(Batch::rows).sum());
  }

  @Override
  public BatchStream open() {
    return BatchStream.of(batches);
  }

  @Override
  public synchronized void close() {
    lease.close();
    if (copyInHub != null) {
      copyInHub.close();
    }
  }
}
