package dev.lara.adapter.array.dense;

import java.util.Arrays;
import java.util.stream.IntStream;

/** Where each cell of a run lies in an array. */
final class Address {
  /** The {@link #stride} of indices that must be looked at one by one. */
  static final int IRREGULAR = -1;

  /** How far the offset moves with each step along the inner dimension. */
  final int stride;

  private final Registers.Register[] indices;
  private final int[] strides;
  private final int[] offsets;
  private long versions = -1;

  Address(Registers.Register[] indices, int[] strides) {
    this.indices = indices;
    this.strides = strides;
    int[] varying =
        IntStream.range(0, indices.length).filter(axis -> indices[axis].varies).toArray();
    boolean regular =
        Arrays.stream(varying)
            .allMatch(axis -> indices[axis].formula.operation == Operation.POSITION);
    stride = regular ? Arrays.stream(varying).map(axis -> strides[axis]).sum() : IRREGULAR;
    offsets = new int[regular ? 0 : Registers.RUN];
  }

  /** The part of the offset that is the same for the whole run. */
  int base() {
    int base = 0;
    for (int axis = 0; axis < indices.length; axis++) {
      base += indices[axis].varies ? 0 : ((int) indices[axis].first()) * strides[axis];
    }
    return base;
  }

  /** The rest of an irregular offset, for each of the run's cells. */
  int[] offsets(int n) {
    long current = 0;
    for (Registers.Register index : indices) {
      current += index.varies ? index.version : 0;
    }
    if (current != versions) {
      versions = current;
      Arrays.fill(offsets, 0, n, 0);
      for (int axis = 0; axis < indices.length; axis++) {
        if (indices[axis].varies) {
          add(indices[axis].values(), strides[axis], n);
        }
      }
    }
    return offsets;
  }

  private void add(double[] index, int step, int n) {
    for (int i = 0; i < n; i++) {
      offsets[i] += ((int) index[i]) * step;
    }
  }
}
