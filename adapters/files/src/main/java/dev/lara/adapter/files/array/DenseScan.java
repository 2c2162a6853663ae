package dev.lara.adapter.files.array;

import dev.lara.adapter.files.format.Batches;
import dev.lara.adapter.files.format.Selection;
import dev.lara.adapter.files.format.Source;
import dev.lara.data.BatchBuilder;
import dev.lara.data.BatchStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads any wanted cells, a chunk at a time. It takes the scans that a {@link BoxScan} cannot. */
final class DenseScan implements Batches.RowSource {
  private static final int CELLS_A_STEP = 1024;

  private final ChunkGrid grid;
  private final Encoding encoding;
  private final List<Spans> wanted;
  private final Runnable checkpoint;
  private final long base;
  private final int[] columns;
  private final BatchBuilder batch;
  private final long[] strides;
  private final long[] origin;
  private final Odometer chunkAt;
  private final Chunks chunks;
  private @Nullable Odometer cellAt;

  /** Null in a chunk that was never written. */
  private @Nullable ByteBuffer data;

  /**
   * @param wanted the indexes along each axis
   */
  DenseScan(Source source, DenseArray array, Selection selection, List<Spans> wanted)
      throws IOException {
    this.grid = array.grid();
    this.encoding = array.encoding();
    this.wanted = wanted;
    this.checkpoint = selection.checkpoint();
    this.base = ArrayHeader.base(source);
    this.columns = selection.columns().stream().mapToInt(Integer::intValue).toArray();
    this.batch = new BatchBuilder(selection.types());
    this.strides = grid.strides(grid.chunk());
    this.origin = new long[wanted.size()];
    this.chunkAt =
        new Odometer(
            alongAxes(axis -> wanted.get(axis).chunks(grid.chunk().get(axis))), grid.order());
    this.chunks = array.chunks().open();
  }

  BatchStream open() {
    return Batches.filling(batch, chunks, this);
  }

  private List<Spans> alongAxes(IntFunction<Spans> spans) {
    return IntStream.range(0, wanted.size()).mapToObj(spans).toList();
  }

  @Override
  public boolean advance() throws IOException {
    checkpoint.run();
    Odometer cells = cellAt;
    for (int step = 0; step < CELLS_A_STEP && batch.rows() < BatchBuilder.FULL_ROWS; step++) {
      if (cells == null || !cells.advance()) {
        return nextChunk();
      }
      addCell(cells.at());
    }
    return true;
  }

  private boolean nextChunk() throws IOException {
    if (!chunkAt.advance()) {
      return false;
    }
    byte[] bytes = chunks.read(chunkAt.at());
    data = bytes == null ? null : ByteBuffer.wrap(bytes).order(encoding.element().order());
    Arrays.setAll(origin, axis -> chunkAt.at()[axis] * grid.chunk().get(axis));
    cellAt =
        bytes == null && encoding.isMissing(encoding.fill().orElse(0))
            ? null
            : new Odometer(
                alongAxes(axis -> wanted.get(axis).within(origin[axis], grid.chunk().get(axis))),
                grid.order());
    return true;
  }

  private void addCell(long[] at) {
    long index = 0;
    for (int axis = 0; axis < at.length; axis++) {
      index += at[axis] * strides[axis];
    }
    long bits =
        data == null ? encoding.fill().orElse(0) : encoding.element().bits(data, (int) index);
    if (encoding.isMissing(bits)) {
      return;
    }
    for (int i = 0; i < columns.length; i++) {
      int axis = columns[i];
      if (axis < at.length) {
        batch.column(i).appendLong(base + origin[axis] + at[axis]);
      } else {
        encoding.append(bits, batch.column(i));
      }
    }
    batch.endRow();
  }
}
