package dev.lara.engine.prepare;

import dev.lara.adapter.Execution;
import dev.lara.data.Batch;
import dev.lara.data.BatchStream;
import dev.lara.data.Shipment;
import java.util.List;

/** Starts a query's rows before anyone reads them. */
public final class Streams {
  private Streams() {}

  /** The same rows, of which the first batch has been computed already. */
  public static Shipment started(Shipment source, Execution execution) {
    BatchStream rows = source.open();
    execution.share(rows, Execution.Resource.class, () -> rows::close);
    Batch first = rows.next();
    if (first == null) {
      rows.close();
    }
    return new Shipment.Streamed(
        source.header(),
        () -> first == null ? BatchStream.of(List.of()) : rows.after(List.of(first)));
  }
}
