package dev.lara.adapter.files;

import static java.util.Objects.requireNonNull;

import dev.lara.adapter.Change;
import dev.lara.adapter.files.format.Batches;
import dev.lara.data.Batch;
import dev.lara.data.BatchBuilder;
import dev.lara.data.BatchStream;
import dev.lara.data.Header;
import dev.lara.data.LongVector;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A statement's changes to a file, by the positions of its rows. */
final class RowPatch {
  /** Updates come in any order, and are sorted about so many bytes at a time. */
  private static final long WINDOW_BYTES = 32 << 20;

  private static final int BOXED_VALUE_BYTES = 32;

  /** A row's new values, of which those in some columns were assigned. */
  record Update(List<@Nullable Object> values, List<Integer> assigned) {}

  private final Header header;
  private final List<Change> changes;
  private final boolean deletesAll;
  private final BitSet deleted = new BitSet();
  private final BitSet updated = new BitSet();
  private long updatedBytes;

  private RowPatch(Header header, List<Change> changes, boolean deletesAll) {
    this.header = header;
    this.changes = changes;
    this.deletesAll = deletesAll;
    forEachBatch(Change.Delete.class, (change, batch) -> positions(batch).forEach(deleted::set));
    forEachBatch(
        Change.Update.class,
        (change, batch) -> {
          positions(batch).forEach(updated::set);
          updatedBytes +=
              batch.bytes() + (long) batch.rows() * batch.vectors().size() * BOXED_VALUE_BYTES;
        });
  }

  static RowPatch of(Header header, List<Change> changes) {
    return new RowPatch(header, changes, false);
  }

  static RowPatch deletingAll(Header header) {
    return new RowPatch(header, List.of(), true);
  }

  boolean onlyInserts() {
    return !deletesAll && deleted.isEmpty() && updated.isEmpty();
  }

  boolean isEmpty() {
    return !deletesAll
        && changes.stream().allMatch(change -> change.rows().rowCount().orElseThrow() == 0);
  }

  boolean deletes(int position) {
    return deletesAll || deleted.get(position);
  }

  boolean updates(int position) {
    return updated.get(position);
  }

  /** The updates in the order of their rows. */
  Iterator<Update> updates() {
    long perWindow = Math.max(1, updated.cardinality() / (updatedBytes / WINDOW_BYTES + 1));
    return new Iterator<>() {
      private final TreeMap<Integer, Update> window = new TreeMap<>();
      private int next = updated.nextSetBit(0);

      @Override
      public boolean hasNext() {
        return next >= 0;
      }

      @Override
      public Update next() {
        if (window.isEmpty()) {
          int last = next;
          for (long count = 1; count < perWindow && updated.nextSetBit(last + 1) >= 0; count++) {
            last = updated.nextSetBit(last + 1);
          }
          load(next, last, window);
        }
        Update update = requireNonNull(window.remove(next));
        next = updated.nextSetBit(next + 1);
        return update;
      }
    };
  }

  private void load(int first, int last, Map<Integer, Update> window) {
    forEachBatch(
        Change.Update.class,
        (change, batch) -> {
          List<Integer> assigned = change.assigned().stream().map(header::indexOf).toList();
          int[] positions = positions(batch).toArray();
          for (int row = 0; row < batch.rows(); row++) {
            if (positions[row] >= first && positions[row] <= last) {
              window.put(
                  positions[row],
                  new Update(batch.row(row).subList(1, batch.vectors().size()), assigned));
            }
          }
        });
  }

  /** The new rows. */
  BatchStream inserts() {
    return changes.stream()
        .filter(Change.Insert.class::isInstance)
        .map(change -> change.rows().open())
        .reduce(Batches::concat)
        .orElseGet(() -> BatchStream.of(List.of()));
  }

  /** All rows as they are to be: the old ones in their places, and then the new. */
  BatchStream appliedTo(BatchStream old) {
    Iterator<Update> updates = updates();
    AtomicInteger positions = new AtomicInteger();
    BatchBuilder rows = new BatchBuilder(header.types());
    BatchStream kept =
        Batches.map(
            old,
            batch -> {
              for (int row = 0; row < batch.rows(); row++) {
                int position = positions.getAndIncrement();
                if (!deletes(position)) {
                  rows.addRow(updates(position) ? updates.next().values() : batch.row(row));
                }
              }
              return rows.build();
            });
    return Batches.concat(kept, inserts());
  }

  private static IntStream positions(Batch batch) {
    return Arrays.stream(((LongVector) batch.vector(0)).values(), 0, batch.rows())
        .mapToInt(Math::toIntExact);
  }

  private <C extends Change> void forEachBatch(Class<C> kind, BiConsumer<C, Batch> action) {
    for (C change : changes.stream().filter(kind::isInstance).map(kind::cast).toList()) {
      try (BatchStream stream = change.rows().open()) {
        for (Batch batch = stream.next(); batch != null; batch = stream.next()) {
          action.accept(change, batch);
        }
      }
    }
  }
}
