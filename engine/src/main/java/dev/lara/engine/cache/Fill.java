package dev.lara.engine.cache;

import dev.lara.adapter.Execution;
import dev.lara.data.Batch;
import dev.lara.data.BatchStream;
import dev.lara.data.Header;
import dev.lara.data.Shipment;
import dev.lara.hub.Hub;
import dev.lara.plan.Plan;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads a store's rows to their end, for an entry. */
final class Fill implements BatchStream {
  /** Fewer rows stay in the heap, since making a table in the hub takes longer than a look-up. */
  private static final int MOST_HEAP_ROWS = 1000;

  /** In bytes: an entry's plan, and the least that the hub takes for a column. */
  private static final int PER_ENTRY = 4 << 10;

  private static final int PER_HUB_COLUMN = 16 << 10;

  /** The rows take more than the cache holds. */
  static final class TooLarge extends RuntimeException {
    private static final long serialVersionUID = 1;

    private TooLarge() {
      super(null, null, false, false);
    }
  }

  private final BatchStream source;
  private final long mostBytes;
  private long rows;
  private long bytes = PER_ENTRY;

  Fill(BatchStream source, long mostBytes) {
    this.source = source;
    this.mostBytes = mostBytes;
  }

  /** The rows. A table goes to the hub however small it is, since the hub is to read it. */
  Shipment read(Plan plan, Hub hub, Execution execution) {
    Header header = Header.numbered(plan.types());
    List<Batch> first = new ArrayList<>();
    for (Batch batch = next(); batch != null; batch = next()) {
      first.add(batch);
      if (rows > MOST_HEAP_ROWS) {
        break;
      }
    }
    if (rows <= MOST_HEAP_ROWS && bytes <= PER_HUB_COLUMN * 16L && !(plan instanceof Plan.Scan)) {
      return Shipment.of(header, first);
    }
    add((long) PER_HUB_COLUMN * plan.types().size());
    BatchStream all = rows > MOST_HEAP_ROWS ? after(first) : BatchStream.of(first);
    return hub.hold(new Shipment.Streamed(header, () -> all), execution);
  }

  long bytes() {
    return bytes;
  }

  private void add(long more) {
    bytes += more;
    if (bytes > mostBytes) {
      throw new TooLarge();
    }
  }

  @Override
  public @Nullable Batch next() {
    Batch batch = source.next();
    if (batch != null) {
      rows += batch.rows();
      add(batch.bytes());
    }
    return batch;
  }

  @Override
  public void close() {
    source.close();
  }
}
