package dev.lara.adapter.relational.jdbc;

import dev.lara.adapter.Execution;
import dev.lara.data.Shipment;
import java.sql.SQLException;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Gathers rows into the VALUES lists of INSERTs, each of a bounded length. */
public final class MultiRowInsert {
  private final long length;
  private final Function<List<@Nullable Object>, String> writer;
  private final Session.Question<String, Long> sender;
  private final StringBuilder values = new StringBuilder();
  private long stored;

  /**
   * Makes a writer for one shipment.
   *
   * @param length which only a list of one row exceeds
   * @param writer gives a row's literals in parentheses
   * @param sender runs the INSERT of one list, and returns the server's count of rows
   */
  public MultiRowInsert(
      long length,
      Function<List<@Nullable Object>, String> writer,
      Session.Question<String, Long> sender) {
    this.length = length;
    this.writer = writer;
    this.sender = sender;
  }

  /** Writes every batch that passes {@code check}, and returns the number of rows stored. */
  public long write(Shipment rows, Execution execution, Shipments.Sink check) throws SQLException {
    Shipments.drain(
        rows,
        execution,
        batch -> {
          check.accept(batch);
          for (int row = 0; row < batch.rows(); row++) {
            String written = writer.apply(batch.row(row));
            if (values.length() + written.length() > length) {
              flush();
            }
            values.append(values.isEmpty() ? "" : ",").append(written);
          }
        });
    flush();
    return stored;
  }

  private void flush() throws SQLException {
    if (!values.isEmpty()) {
      stored += sender.ask(values.toString());
      values.setLength(0);
    }
  }
}
