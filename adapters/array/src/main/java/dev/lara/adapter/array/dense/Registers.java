package dev.lara.adapter.array.dense;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * One thread's values of some formulas for a run of cells along the inner dimension. They are few
 * enough to stay in the processor's first cache, so a chain of steps never writes to memory. A
 * formula is computed again only when a dimension that it depends on has moved.
 */
final class Registers {
  static final int RUN = 512;

  /** The values of one formula. */
  final class Register {
    final Formula formula;

    /** Whether it changes along the inner dimension. If not, only the first value is computed. */
    final boolean varies;

    private final double[] values;
    private final Register[] arguments;

    /** The last of the outer dimensions that it depends on, or -1. */
    private final int level;

    private boolean spread;

    private Register(Formula formula) {
      this.formula = formula;
      varies = formula.dimensions.contains(inner);
      values = new double[Math.min(RUN, inner.size)];
      arguments = formula.arguments.stream().map(Registers.this::of).toArray(Register[]::new);
      level = formula.dimensions.stream().mapToInt(outer::indexOf).max().orElse(-1);
    }

    /** The value in the first cell of the run. */
    double first() {
      return values[0];
    }

    /** The value in each cell of the run. */
    double[] values() {
      if (!varies && !spread) {
        Arrays.fill(values, values[0]);
        spread = true;
      }
      return values;
    }

    private double[] argument(int index) {
      Register argument = arguments[Math.min(index, arguments.length - 1)];
      return varies ? argument.values() : argument.values;
    }

    private void compute(int n) {
      spread = false;
      switch (formula.operation) {
        case CONSTANT -> values[0] = formula.value();
        case POSITION -> {
          for (int i = 0, from = varies ? start : at[level]; i < n; i++) {
            values[i] = from + i;
          }
        }
        case LOAD -> load(n);
        case FIND -> {
          double[] sought = argument(0);
          for (int i = 0; i < n; i++) {
            values[i] = Double.isNaN(sought[i]) ? sought[i] : Arrays.binarySearch(formula.cells().values, sought[i] + 0.0);
          }
        }
        default -> Loops.apply(formula.operation, formula.bounds.mayFail(), argument(0), argument(1), argument(2), values, n);
      }
    }

    private void load(int n) {
      Cells cells = formula.cells();
      double[] from = cells.values;
      int base = base(arguments, cells.strides);
      int stride = stride(arguments, cells.strides);
      if (stride == 1) {
        System.arraycopy(from, base + start, values, 0, n);
      } else if (stride != IRREGULAR) {
        for (int i = 0; i < n; i++) {
          values[i] = from[base + (start + i) * stride];
        }
      } else {
        int[] each = offsets(arguments, cells.strides);
        for (int i = 0; i < n; i++) {
          values[i] = from[base + each[i]];
        }
      }
    }
  }

  /** What {@link #stride} gives where the indices must be looked at one by one. */
  static final int IRREGULAR = -1;

  private final Dimension inner;
  private final List<Dimension> outer;
  private final Map<Formula, Register> known = new HashMap<>();

  /** Each after its arguments. */
  private final List<Register> registers = new ArrayList<>();

  private final int[] at;
  private final int[] offsets = new int[RUN];
  private int start;
  private int length;

  Registers(Dimension inner, List<Dimension> outer) {
    this.inner = inner;
    this.outer = outer;
    this.at = new int[outer.size()];
  }

  Register of(Formula formula) {
    Register register = known.get(formula);
    if (register == null) {
      register = new Register(formula);
      known.put(formula, register);
      registers.add(register);
    }
    return register;
  }

  /** Goes to a run of the inner dimension, at the start of all outer ones. */
  void begin(int first, int cells) {
    start = first;
    length = cells;
    Arrays.fill(at, 0);
    compute(-1);
  }

  /** Goes to the next position along the outer dimensions, the last one first. False at the end. */
  boolean advance() {
    for (int level = at.length - 1; level >= 0; level--) {
      if (++at[level] < outer.get(level).size) {
        compute(level);
        return true;
      }
      at[level] = 0;
    }
    return false;
  }

  private void compute(int movedLevel) {
    for (int i = 0; i < registers.size(); i++) {
      Register register = registers.get(i);
      if (register.level >= movedLevel) {
        register.compute(register.varies ? length : 1);
      }
    }
  }

  /** The part of an offset in an array that is the same for the whole run. */
  static int base(Register[] indices, int[] strides) {
    int base = 0;
    for (int axis = 0; axis < indices.length; axis++) {
      base += indices[axis].varies ? 0 : (int) indices[axis].first() * strides[axis];
    }
    return base;
  }

  /** How far that offset moves with each step along the inner dimension, or {@link #IRREGULAR}. */
  static int stride(Register[] indices, int[] strides) {
    int stride = 0;
    for (int axis = 0; axis < indices.length; axis++) {
      if (indices[axis].varies && indices[axis].formula.operation != Operation.POSITION) {
        return IRREGULAR;
      }
      stride += indices[axis].varies ? strides[axis] : 0;
    }
    return stride;
  }

  /** The rest of the offset, for each cell of the run. It is valid until the next call. */
  int[] offsets(Register[] indices, int[] strides) {
    Arrays.fill(offsets, 0);
    for (int axis = 0; axis < indices.length; axis++) {
      if (indices[axis].varies) {
        double[] values = indices[axis].values;
        int stride = strides[axis];
        for (int i = 0; i < length; i++) {
          offsets[i] += (int) values[i] * stride;
        }
      }
    }
    return offsets;
  }
}
