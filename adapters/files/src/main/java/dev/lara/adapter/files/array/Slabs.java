package dev.lara.adapter.files.array;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The cells of a box, in the order of the array's axes however it is chunked. A slab is as much of
 * the box as has to be put together for that: the chunks that lie side by side along the faster
 * axes.
 */
final class Slabs {
  private static final long MOST_CELLS =
      Math.min(128 << 20, Runtime.getRuntime().maxMemory() / 16) / Long.BYTES;

  private final ChunkGrid grid;
  private final Encoding encoding;
  private final List<Spans> box;

  /** The axes along which one slab follows another. A slab spans the box along the others. */
  private final List<Integer> outer;

  private final Odometer slabAt;
  private long[] cells = {};

  private Slabs(DenseArray array, List<Spans> box, List<Integer> outer) {
    this.grid = array.grid();
    this.encoding = array.encoding();
    this.box = box;
    this.outer = outer;
    this.slabAt =
        new Odometer(
            alongAxes(
                axis ->
                    outer.contains(axis)
                        ? box.get(axis).chunks(grid.chunk().get(axis))
                        : Spans.between(0, 0)),
            grid.order());
  }

  /** Nothing unless the wanted cells are one box, of which a slab is small enough to hold. */
  static Optional<Slabs> of(DenseArray array, List<Spans> wanted) {
    if (wanted.isEmpty() || !wanted.stream().allMatch(Spans::isOneRun)) {
      return Optional.empty();
    }
    List<Integer> outer = new ArrayList<>();
    double cells = 1;
    for (int axis : array.grid().order()) {
      long length = wanted.get(axis).count();
      if (cells == 1) {
        outer.add(axis);
        length = Math.min(length, array.grid().chunk().get(axis));
      }
      cells *= (double) length;
    }
    return cells <= MOST_CELLS ? Optional.of(new Slabs(array, wanted, outer)) : Optional.empty();
  }

  /** The bits of the next slab's cells, in an array that the call after it writes over. */
  long[] next(Chunks chunks, Runnable checkpoint) throws IOException {
    slabAt.advance();
    List<Spans> slab =
        alongAxes(
            axis -> outer.contains(axis) ? inChunk(box, axis, slabAt.at()[axis]) : box.get(axis));
    List<Long> lengths = slab.stream().map(Spans::count).toList();
    int size = (int) ChunkGrid.product(lengths);
    cells = cells.length == size ? cells : new long[size];
    long[] strides = grid.strides(lengths);
    Odometer chunkAt =
        new Odometer(
            alongAxes(axis -> slab.get(axis).chunks(grid.chunk().get(axis))), grid.order());
    while (chunkAt.advance()) {
      checkpoint.run();
      copy(chunks.read(chunkAt.at()), chunkAt.at(), slab, strides);
    }
    return cells;
  }

  /**
   * Puts a chunk's share into the slab, a line along the fastest axis at a time.
   *
   * @param bytes null for a chunk that was never written
   */
  private void copy(byte @Nullable [] bytes, long[] chunk, List<Spans> slab, long[] strides) {
    ElementType element = encoding.element();
    ByteBuffer data = bytes == null ? null : ByteBuffer.wrap(bytes).order(element.order());
    long[] chunkStrides = grid.strides(grid.chunk());
    int fastest = grid.order().get(box.size() - 1);
    List<Spans> share = new ArrayList<>(alongAxes(axis -> inChunk(slab, axis, chunk[axis])));
    int length = (int) share.get(fastest).count();
    share.set(fastest, Spans.between(share.get(fastest).first(), share.get(fastest).first()));
    for (Odometer line = new Odometer(share, grid.order()); line.advance(); ) {
      int from = 0;
      int to = 0;
      for (int axis = 0; axis < chunk.length; axis++) {
        from += (int) (line.at()[axis] % grid.chunk().get(axis) * chunkStrides[axis]);
        to += (int) ((line.at()[axis] - slab.get(axis).first()) * strides[axis]);
      }
      if (data == null) {
        Arrays.fill(cells, to, to + length, encoding.fill().orElse(0));
      } else {
        for (int i = 0; i < length; i++) {
          cells[to + i] = element.bits(data, from + i);
        }
      }
    }
  }

  /** The part of a box's run along an axis that lies in one chunk. */
  private Spans inChunk(List<Spans> runs, int axis, long chunk) {
    long start = chunk * grid.chunk().get(axis);
    Spans inside = runs.get(axis).within(start, grid.chunk().get(axis));
    return Spans.between(start + inside.first(), start + inside.first() + inside.count() - 1);
  }

  private List<Spans> alongAxes(IntFunction<Spans> spans) {
    return IntStream.range(0, box.size()).mapToObj(spans).toList();
  }
}
