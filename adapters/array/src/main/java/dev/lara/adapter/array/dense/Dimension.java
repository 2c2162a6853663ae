package dev.lara.adapter.array.dense;

import java.util.Collection;

/** A loop variable, which counts from 0. Two are the same only if they are the same object. */
final class Dimension {
  final int size;

  Dimension(int size) {
    this.size = size;
  }

  /** As a double, since a join of a few large tables can have more cells than a long counts. */
  static double cells(Collection<Dimension> dimensions) {
    return dimensions.stream().mapToDouble(dimension -> dimension.size).reduce(1, (a, b) -> a * b);
  }
}
