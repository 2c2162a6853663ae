package dev.lara.adapter.files.array;

import dev.lara.adapter.files.format.Selection;
import dev.lara.data.AxisVector;
import dev.lara.data.Batch;
import dev.lara.data.BatchBuilder;
import dev.lara.data.BatchStream;
import dev.lara.data.Vector;
import dev.lara.data.VectorBuilder;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Reads a whole array, or a box of it, as its values alone. The keys go along as a rule that gives
 * them, which lets the kernels take the values as the matrix that they are.
 */
final class BoxScan implements BatchStream {
  private final Encoding encoding;
  private final Selection selection;
  private final Slabs slabs;
  private final List<AxisVector.Keys> keys;
  private final long cells;
  private final VectorBuilder values;
  private final Chunks chunks;
  private long[] slab = {};
  private int used;
  private long given;

  /**
   * @param base the key of the first index along each axis
   */
  BoxScan(DenseArray array, Selection selection, List<Spans> box, Slabs slabs, long base)
      throws IOException {
    List<Long> lengths = box.stream().map(Spans::count).toList();
    long[] strides = array.grid().strides(lengths);
    int value = selection.columns().indexOf(box.size());
    this.encoding = array.encoding();
    this.selection = selection;
    this.slabs = slabs;
    this.keys =
        IntStream.range(0, box.size())
            .mapToObj(
                axis ->
                    new AxisVector.Keys(
                        base + box.get(axis).first(), lengths.get(axis), strides[axis]))
            .toList();
    this.cells = lengths.stream().reduce(1L, Math::multiplyExact);
    this.values = new VectorBuilder(value < 0 ? encoding.type() : selection.types().get(value));
    this.chunks = array.chunks().open();
  }

  @Override
  public @Nullable Batch next() {
    int rows = (int) Math.min(BatchBuilder.FULL_ROWS, cells - given);
    if (rows == 0) {
      return null;
    }
    BitSet missing = new BitSet();
    for (int row = 0; row < rows; row++) {
      long bits = nextCell();
      if (encoding.isMissing(bits)) {
        missing.set(row);
      } else {
        encoding.append(bits, values);
      }
    }
    Vector read = values.build();
    List<Vector> vectors =
        selection.columns().stream()
            .map(axis -> axis == keys.size() ? read : key(axis, rows, missing))
            .toList();
    given += rows;
    return new Batch(rows - missing.cardinality(), vectors);
  }

  private long nextCell() {
    if (used == slab.length) {
      try {
        slab = slabs.next(chunks, selection.checkpoint());
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
      used = 0;
    }
    return slab[used++];
  }

  /** No rule gives the keys of cells among which some are missing. */
  private Vector key(int axis, int rows, BitSet missing) {
    AxisVector all = new AxisVector(keys.get(axis), given, rows);
    if (missing.isEmpty()) {
      return all;
    }
    VectorBuilder kept = new VectorBuilder(all.type());
    for (int row = missing.nextClearBit(0); row < rows; row = missing.nextClearBit(row + 1)) {
      kept.appendFrom(all, row);
    }
    return kept.build();
  }

  @Override
  public void close() {
    try {
      chunks.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
