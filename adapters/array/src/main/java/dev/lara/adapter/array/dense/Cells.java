package dev.lara.adapter.array.dense;

import dev.lara.adapter.array.columns.Cores;
import dev.lara.adapter.array.columns.Exact;
import dev.lara.data.DoubleVector;
import dev.lara.data.LongVector;
import dev.lara.data.Vector;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** The values of a dense array in memory, which never change. */
final class Cells {
  final double[] values;

  /** For each axis, how far apart two neighbours lie. */
  final int[] strides;

  final Bounds bounds;

  Cells(double[] values, int... strides) {
    this.values = values;
    this.strides = strides;
    Bounds[] parts = new Bounds[Cores.worthUsing(values.length / 4)];
    Cores.run(
        parts.length,
        part ->
            parts[part] =
                Bounds.of(
                    values,
                    Cores.start(values.length, part, parts.length),
                    Cores.start(values.length, part + 1, parts.length)));
    bounds = Arrays.stream(parts).reduce(Bounds::or).orElseThrow();
  }

  /** The longest axis lies innermost, since that is the one along which a sweep runs. */
  static int[] strides(List<Integer> sizes) {
    int[] strides = new int[sizes.size()];
    int stride = 1;
    for (int axis :
        IntStream.range(0, strides.length)
            .boxed()
            .sorted(Comparator.comparing(axis -> -sizes.get(axis)))
            .toList()) {
      strides[axis] = stride;
      stride *= sizes.get(axis);
    }
    return strides;
  }

  /** Whether {@link #numbers} can read a vector. */
  static boolean holdsNumbers(Vector vector) {
    return vector instanceof DoubleVector || vector instanceof LongVector;
  }

  /** A vector's values, unscaled. One that a double would round becomes NaN. */
  static double[] numbers(Vector vector, int rows) {
    if (vector instanceof DoubleVector doubles) {
      return doubles.values().length == rows
          ? doubles.values()
          : Arrays.copyOf(doubles.values(), rows);
    }
    long[] longs = ((LongVector) vector).values();
    double[] numbers = new double[rows];
    for (int row = 0; row < rows; row++) {
      double number = (double) longs[row];
      numbers[row] = Math.abs(number) <= Exact.MAX_IN_DOUBLE ? number : Double.NaN;
    }
    return numbers;
  }
}
