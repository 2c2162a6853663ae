package dev.lara.adapter.accumulo.iterator;

import static java.util.Objects.requireNonNull;

import dev.lara.adapter.accumulo.layout.RowReader;
import dev.lara.adapter.keyvalue.scan.Groups;
import dev.lara.adapter.scan.RowFilter;
import dev.lara.data.Batch;
import dev.lara.data.BatchBuilder;
import dev.lara.error.LaraException;
import dev.lara.plan.Plan;
import java.io.IOException;
import java.util.Collection;
import java.util.Map;
import java.util.Optional;
import org.apache.accumulo.core.data.ByteSequence;
import org.apache.accumulo.core.data.Key;
import org.apache.accumulo.core.data.PartialKey;
import org.apache.accumulo.core.data.Range;
import org.apache.accumulo.core.data.Value;
import org.apache.accumulo.core.iterators.IteratorEnvironment;
import org.apache.accumulo.core.iterators.SortedKeyValueIterator;
import org.jspecify.annotations.Nullable;

/**
 * Does a {@link TabletWork} in a tablet server. It gives one entry for each chunk of cells, under
 * the key of the chunk's last cell. A server may tear a scan down after any entry and resume it
 * behind that entry's key, which is then exactly where the next chunk starts.
 *
 * <p>Lara finds out by this class's name whether a server has it. So a release that changes its
 * options, its chunks or a layout must give it another name.
 */
public final class ScanIteratorV1 implements SortedKeyValueIterator<Key, Value> {
  private static final int CHUNK_CELLS = 1 << 16;

  private @Nullable SortedKeyValueIterator<Key, Value> source;
  private @Nullable TabletWork work;
  private @Nullable RowFilter filter;
  private @Nullable RowReader reader;
  private @Nullable Key topKey;
  private @Nullable Value topValue;
  private boolean failed;

  @Override
  public void init(
      SortedKeyValueIterator<Key, Value> cells,
      Map<String, String> options,
      IteratorEnvironment environment) {
    prepare(cells, TabletWork.of(options));
  }

  private void prepare(SortedKeyValueIterator<Key, Value> cells, TabletWork given) {
    source = cells;
    work = given;
    filter = new RowFilter(given.request(), Map.of());
    reader = new RowReader(given.request().table(), given.layout(), filter.columns());
  }

  @Override
  public void seek(Range range, Collection<ByteSequence> families, boolean inclusive)
      throws IOException {
    requireNonNull(source).seek(range, families, inclusive);
    next();
  }

  @Override
  public void next() throws IOException {
    SortedKeyValueIterator<Key, Value> cells = requireNonNull(source);
    topKey = null;
    if (failed || !cells.hasTop()) {
      return;
    }
    try {
      topValue = new Value(Chunks.of(chunk(cells, requireNonNull(reader))), false);
    } catch (LaraException e) {
      failed = true;
      topValue = new Value(Chunks.of(e), false);
    }
  }

  private Batch chunk(SortedKeyValueIterator<Key, Value> cells, RowReader rows) throws IOException {
    Optional<Groups> groups = requireNonNull(work).aggregate().map(Groups::partial);
    int count = 0;
    long bytes = 0;
    boolean goesOn;
    do {
      // The source may reuse its key.
      Key key = new Key(cells.getTopKey());
      byte[] value = cells.getTopValue().get();
      topKey = key;
      rows.add(key, value);
      bytes += key.getSize() + value.length;
      cells.next();
      // Cells that differ only in their visibilities are compared, and so stay in one chunk.
      goesOn =
          cells.hasTop()
              && ((++count < CHUNK_CELLS && bytes < BatchBuilder.FULL_BYTES)
                  || key.equals(cells.getTopKey(), PartialKey.ROW_COLFAM_COLQUAL));
    } while (goesOn);
    Batch kept = requireNonNull(filter).apply(rows.build(), Plan.Sort.NO_LIMIT);
    groups.ifPresent(open -> open.add(kept));
    return groups.map(Groups::finish).orElse(kept);
  }

  @Override
  public boolean hasTop() {
    return topKey != null;
  }

  @Override
  public Key getTopKey() {
    return requireNonNull(topKey);
  }

  @Override
  public Value getTopValue() {
    return requireNonNull(topValue);
  }

  @Override
  public SortedKeyValueIterator<Key, Value> deepCopy(IteratorEnvironment environment) {
    ScanIteratorV1 copy = new ScanIteratorV1();
    copy.prepare(requireNonNull(source).deepCopy(environment), requireNonNull(work));
    return copy;
  }
}
