package dev.lara.adapter.files.array;

import dev.lara.adapter.files.format.Source;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * How an array is cut into chunks of one shape. Those at its edges reach beyond it.
 *
 * @param order the axes from the slowest to the fastest, as a chunk's elements follow each other
 */
public record ChunkGrid(List<Long> shape, List<Long> chunk, List<Integer> order) {
  private static final int MOST_AXES = 64;

  /** The most elements in a chunk of an array that its file does not cut up. */
  private static final int RUN = 1 << 16;

  /** Checks what a file's header says. A chunk must fit in the heap several times. */
  public static ChunkGrid of(
      Source source, List<Long> shape, List<Long> chunk, List<Integer> order, ElementType element) {
    if (shape.size() > MOST_AXES
        || chunk.size() != shape.size()
        || !order.stream().sorted().toList().equals(order(shape.size(), false))
        || shape.stream().anyMatch(length -> length < 0 || length == Long.MAX_VALUE)
        || chunk.stream().anyMatch(length -> length < 1)) {
      throw source.fault(
          "its header gives the impossible shape " + shape + " in chunks of " + chunk);
    }
    long limit = Math.min(1 << 30, Runtime.getRuntime().maxMemory() / 6);
    if (product(chunk) * element.bytes() > limit) {
      throw new LaraException(
              ErrorKind.LIMIT_EXCEEDED,
              source
                  + ": a chunk of "
                  + chunk
                  + " values is more than the "
                  + (limit >> 20)
                  + " MB that one may take")
          .withHint("save the array with smaller chunks, or give Java a larger heap");
    }
    return new ChunkGrid(shape, chunk, order);
  }

  /** For an array in one piece: chunks that are each a run of its bytes. */
  public static ChunkGrid ofRuns(
      Source source, List<Long> shape, boolean fortran, ElementType element) {
    List<Integer> order = order(shape.size(), fortran);
    List<Long> chunk = new ArrayList<>(shape);
    long room = RUN;
    for (int i = order.size() - 1; i >= 0; i--) {
      long length = Math.max(1, shape.get(order.get(i)));
      chunk.set(order.get(i), Math.max(1, Math.min(length, room)));
      room /= length;
    }
    return of(source, shape, chunk, order, element);
  }

  /** In C's order the last axis is the fastest, and in Fortran's the first. */
  public static List<Integer> order(int axes, boolean fortran) {
    return IntStream.range(0, axes).map(axis -> fortran ? axes - 1 - axis : axis).boxed().toList();
  }

  /** A double, since a header can claim more than a long holds. */
  public static double product(List<Long> lengths) {
    return lengths.stream().mapToDouble(Long::doubleValue).reduce(1, (a, b) -> a * b);
  }

  public int chunkElements() {
    return (int) product(chunk);
  }

  /** For each axis, how many elements lie between neighbours along it in a box of these lengths. */
  long[] strides(List<Long> lengths) {
    long[] strides = new long[order.size()];
    long stride = 1;
    for (int i = order.size() - 1; i >= 0; i--) {
      strides[order.get(i)] = stride;
      stride *= lengths.get(order.get(i));
    }
    return strides;
  }
}
