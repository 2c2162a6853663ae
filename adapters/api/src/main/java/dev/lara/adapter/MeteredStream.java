package dev.lara.adapter;

import dev.lara.data.Batch;
import dev.lara.data.BatchStream;
import org.jspecify.annotations.Nullable;

/**
 * The rows of a {@link NativeQuery} whose site knows only once they are read how it got them. Lara
 * asks after closing the stream.
 */
public interface MeteredStream extends BatchStream {
  /**
   * For EXPLAIN ANALYZE, after the fragment's number, as in "was read in 2 parts". It is empty if
   * there is nothing to say.
   */
  String note();

  /** How many rows were moved, besides the stream's own and the query's inputs. */
  long moreRowsMoved();

  /** Rows that are made of this stream's, with its measures. Closing them must close this. */
  default MeteredStream passedOn(BatchStream rows) {
    MeteredStream source = this;
    return new MeteredStream() {
      @Override
      public String note() {
        return source.note();
      }

      @Override
      public long moreRowsMoved() {
        return source.moreRowsMoved();
      }

      @Override
      public @Nullable Batch next() {
        return rows.next();
      }

      @Override
      public void close() {
        rows.close();
      }
    };
  }
}
