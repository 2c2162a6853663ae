package dev.lara.adapter.keyvalue.rocksdb;

import dev.lara.adapter.Execution;
import dev.lara.adapter.keyvalue.scan.KeyRange;
import dev.lara.adapter.keyvalue.scan.PageSize;
import dev.lara.data.Batch;
import dev.lara.data.BatchBuilder;
import dev.lara.data.BatchStream;
import java.util.Iterator;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.rocksdb.RocksDBException;
import org.rocksdb.RocksIterator;

/** Reads the entries of one column family in key order, a batch at a time, and decodes them. */
final class RocksCursor {
  private static final int KEYS_PER_GET = 1024;
  private static final int USUAL_VALUE_BYTES = 1024;

  /** Makes the row of an entry, if it has one. */
  interface Decoder {
    /** The key is copied only on demand. The value is the start of a buffer that is used again. */
    void accept(Supplier<byte[]> key, byte[] buffer, int length);
  }

  private final RocksView view;
  private final String family;
  private final Execution execution;
  private final int pageRows;
  private final BatchBuilder rows;
  private final Decoder decoder;

  /** The decoder adds its rows to {@code rows}. */
  RocksCursor(
      RocksView view,
      String family,
      Execution execution,
      int pageRows,
      BatchBuilder rows,
      Decoder decoder) {
    this.view = view;
    this.family = family;
    this.execution = execution;
    this.pageRows = pageRows;
    this.rows = rows;
    this.decoder = decoder;
  }

  /** The rows at these ascending keys. */
  BatchStream lookUp(List<byte[]> keys) {
    return new BatchStream() {
      private final PageSize pageSize = new PageSize(Math.min(pageRows, KEYS_PER_GET));
      private int done;

      @Override
      public @Nullable Batch next() {
        if (done == keys.size()) {
          return null;
        }
        execution.checkCancelled();
        List<byte[]> page = keys.subList(done, Math.min(keys.size(), done + pageSize.get()));
        List<byte @Nullable []> values = view.get(family, page);
        pageSize.<byte @Nullable []>note(values, value -> value == null ? 0 : value.length);
        for (int i = 0; i < page.size(); i++) {
          byte[] value = values.get(i);
          if (value != null) {
            byte[] key = page.get(i);
            decoder.accept(() -> key, value, value.length);
          }
        }
        done += page.size();
        return rows.build();
      }

      @Override
      public void close() {}
    };
  }

  /** The rows in these ascending ranges, which do not overlap. */
  BatchStream seek(Iterator<KeyRange> ranges) {
    return new Seeks(ranges);
  }

  private final class Seeks implements BatchStream {
    private final Iterator<KeyRange> ranges;
    private final byte[] buffer = new byte[USUAL_VALUE_BYTES];

    /** What the last batch left of its last range. */
    private @Nullable KeyRange rest;

    private int steps;

    Seeks(Iterator<KeyRange> ranges) {
      this.ranges = ranges;
    }

    @Override
    public @Nullable Batch next() {
      if (rest == null && !ranges.hasNext()) {
        return null;
      }
      execution.checkCancelled();
      steps = 0;
      KeyRange first = rest == null ? ranges.next() : rest;
      // RocksDB itself can end the last range, which spares a copy of every key.
      boolean isLast = !ranges.hasNext();
      // A range that outlasts a batch would only push the blocks of look-ups out of the cache.
      boolean caches = rest == null;
      return view.walk(
          family,
          isLast ? first.end() : null,
          caches,
          iterator -> {
            rest = read(iterator, first, isLast);
            while (rest == null && ranges.hasNext() && ++steps < pageRows) {
              rest = read(iterator, ranges.next(), false);
            }
            return rows.build();
          });
    }

    /** Returns the part of the range for which the batch has no room. */
    private @Nullable KeyRange read(RocksIterator iterator, KeyRange range, boolean endsByItself)
        throws RocksDBException {
      Supplier<byte[]> key = iterator::key;
      for (iterator.seek(range.start()); iterator.isValid(); iterator.next()) {
        if (!endsByItself && range.endsBefore(key.get())) {
          return null;
        } else if (steps++ >= pageRows || rows.isFull()) {
          return new KeyRange(key.get(), range.end());
        }
        int length = iterator.value(buffer);
        decoder.accept(key, length <= buffer.length ? buffer : iterator.value(), length);
      }
      // The next seek would clear a fault.
      iterator.status();
      return null;
    }

    @Override
    public void close() {}
  }
}
