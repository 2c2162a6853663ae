package dev.lara.adapter;

import dev.lara.data.Batch;
import dev.lara.data.Shipment;
import java.util.Optional;
import java.util.function.Consumer;

/** A write in a store's own terms, ready to run. */
public interface NativeWrite {
  /** What the store will be asked, for EXPLAIN. */
  String text();

  /**
   * Makes all the changes or none.
   *
   * @param input the rows of the write's {@link Plan.Input}, if it has one. Their count is known
   * @param returned takes the columns of {@link Write#returning}, of each row that was changed
   * @return the number of rows that were changed
   */
  long run(Execution execution, Optional<Shipment> input, Consumer<Batch> returned);
}
