package dev.lara.adapter;

import dev.lara.data.Batch;
import dev.lara.data.BatchStream;
import org.jspecify.annotations.Nullable;

/**
 * The rows of a {@link NativeQuery} that its site ran in another way than its text says.
 *
 * @param note for EXPLAIN ANALYZE, after the fragment's number, as in "was read in 2 parts"
 * @param moreRowsMoved how many rows that moved, besides these and the query's inputs
 */
public record NotedStream(BatchStream rows, String note, long moreRowsMoved)
    implements MeteredStream {
  @Override
  public @Nullable Batch next() {
    return rows.next();
  }

  @Override
  public void close() {
    rows.close();
  }
}
