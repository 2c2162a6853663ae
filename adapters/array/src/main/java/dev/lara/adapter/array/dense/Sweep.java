package dev.lara.adapter.array.dense;

import dev.lara.adapter.array.columns.Cores;
import dev.lara.adapter.array.columns.Doubles;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * One pass over the cells of a grid, which folds a formula into an array. The cores share out the
 * longest dimension in fixed parts, so the same data give the same sums every time.
 */
final class Sweep {
  /** How a value is combined with what its place in the array holds. */
  enum Fold {
    SUM(0),
    MIN(Double.POSITIVE_INFINITY),
    /** For places that get one value each. */
    STORE(0);

    private final double identity;

    Fold(double identity) {
      this.identity = identity;
    }

    double[] newArray(int size) {
      double[] array = new double[size];
      if (identity != 0) {
        Arrays.fill(array, identity);
      }
      return array;
    }

    private double apply(double held, double value) {
      return this == SUM ? held + value : this == MIN ? Math.min(held, value) : value;
    }

    private void apply(double[] held, double[] values, int n) {
      if (this == SUM) {
        Doubles.add(held, values, held, n);
      } else if (this == MIN) {
        Loops.min(held, values, held, n);
      } else {
        System.arraycopy(values, 0, held, 0, n);
      }
    }
  }

  /** A cell of a sweep takes about this many times less than a row of the other kernels. */
  private static final int CELLS_PER_ROW = 4;

  private final Fold fold;
  private final Formula term;
  private final List<Formula> indices;
  private final int[] strides;
  private final Dimension inner;
  private final List<Dimension> outer;
  private final double cells;

  /**
   * Describes a sweep over the dimensions that the term and the indices depend on.
   *
   * @param indices with {@code strides}, each cell's place in the array
   */
  Sweep(Fold fold, Formula term, List<Formula> indices, int[] strides) {
    this.fold = fold;
    this.term = term;
    this.indices = indices;
    this.strides = strides;
    Set<Dimension> all = dimensions(term, indices);
    cells = Dimension.cells(all);
    inner =
        all.stream()
            .max(Comparator.comparing(dimension -> dimension.size))
            .orElseGet(() -> new Dimension(1));
    all.remove(inner);
    outer = List.copyOf(all);
  }

  /** Those of the indices come first, so that a place is finished before the next is begun. */
  static Set<Dimension> dimensions(Formula term, List<Formula> indices) {
    Set<Dimension> all = new LinkedHashSet<>();
    indices.forEach(index -> all.addAll(index.dimensions));
    all.addAll(term.dimensions);
    return all;
  }

  void into(double[] array, Resources resources) {
    // Cores write to places of their own only if the inner dimension is one of the array's axes.
    boolean apart = indices.contains(Formula.position(inner));
    int wanted = Math.min(inner.size, Cores.worthUsing((int) (cells / CELLS_PER_ROW)));
    boolean shares =
        apart
            || ((double) array.length * wanted <= cells
                && resources.tryReserve((long) Double.BYTES * array.length * (wanted - 1)));
    int parts = shares ? wanted : 1;
    double[][] targets = new double[parts][];
    Cores.runUntilFailure(
        parts,
        resources::checkCancelled,
        (part, checkpoint) -> {
          targets[part] = apart || part == 0 ? array : fold.newArray(array.length);
          new Worker(targets[part])
              .run(
                  Cores.start(inner.size, part, parts),
                  Cores.start(inner.size, part + 1, parts),
                  checkpoint);
        });
    for (int part = 1; !apart && part < parts; part++) {
      fold.apply(array, targets[part], array.length);
    }
  }

  private final class Worker {
    private final double[] target;
    private final Registers registers = new Registers(inner, outer);
    private final Address address =
        new Address(
            indices.stream().map(registers::of).toArray(Registers.Register[]::new), strides);

    /** The term is the product of these two, which a sum takes in the same pass as it adds. */
    private final Registers.Register values;

    private final Registers.Register factor;

    /** The run of places from {@link #pendingBase} on, while it is folded into. */
    private final double[] pending = registers.newRun();

    private int pendingBase = -1;

    Worker(double[] target) {
      this.target = target;
      boolean fuses =
          fold == Fold.SUM
              && term.operation == Operation.MULTIPLY
              && term.bounds.isFinite()
              && address.stride != Address.IRREGULAR;
      List<Registers.Register> factors =
          (fuses ? term.arguments : List.of(term, Formula.ONE))
              .stream()
                  .map(registers::of)
                  .sorted(Comparator.comparing(register -> !register.varies))
                  .toList();
      values = factors.get(0);
      factor = factors.get(1);
    }

    void run(int first, int end, Runnable checkpoint) {
      for (int start = first; start < end; start += Registers.RUN) {
        sweepRun(start, Math.min(Registers.RUN, end - start), checkpoint);
      }
    }

    private void sweepRun(int start, int n, Runnable checkpoint) {
      registers.begin(start, n);
      do {
        checkpoint.run();
        take(start, n);
      } while (registers.advance());
      flush(start, n);
    }

    private void take(int start, int n) {
      int base = address.base();
      double[] run = values.values();
      if (address.stride == Address.IRREGULAR) {
        scatter(run, base, address.offsets(n), n);
      } else if (address.stride == 0) {
        target[base] =
            fold.apply(
                target[base],
                fold == Fold.SUM ? Loops.dot(run, factor.values(), n) : Loops.least(run, n));
      } else {
        if (base != pendingBase) {
          flush(start, n);
          pendingBase = base;
          copy(target, base + start * address.stride, address.stride, pending, 0, 1, n);
        }
        if (fold != Fold.SUM) {
          fold.apply(pending, run, n);
        } else if (factor.varies) {
          Loops.addProducts(run, factor.values(), pending, n);
        } else {
          Loops.addScaled(run, factor.first(), pending, n);
        }
      }
    }

    private void scatter(double[] run, int base, int[] offsets, int n) {
      for (int i = 0; i < n; i++) {
        target[base + offsets[i]] = fold.apply(target[base + offsets[i]], run[i]);
      }
    }

    private void flush(int start, int n) {
      if (pendingBase >= 0) {
        copy(pending, 0, 1, target, pendingBase + start * address.stride, address.stride, n);
        pendingBase = -1;
      }
    }
  }

  static void copy(double[] from, int first, int step, double[] to, int place, int stride, int n) {
    if (step == 1 && stride == 1) {
      System.arraycopy(from, first, to, place, n);
      return;
    }
    for (int i = 0; i < n; i++) {
      to[place + i * stride] = from[first + i * step];
    }
  }
}
