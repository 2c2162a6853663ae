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
  static final int RUN = 1024;

  /** Arrays that lie a multiple of 4 kB apart make the processor's loads wait for its stores. */
  private static final int PADDING = 62;

  /** The values of one formula. */
  final class Register {
    final Formula formula;

    /** Whether it changes along the inner dimension. If not, only the first value is computed. */
    final boolean varies;

    private final double[] values;
    private final Register[] arguments;

    /** The last of the outer dimensions that it depends on, or -1. */
    private final int level;

    private final Address address;
    private final boolean careful;

    /** How often it has been computed. */
    long version;

    private boolean spread;

    private Register(Formula formula) {
      this.formula = formula;
      varies = formula.dimensions.contains(inner);
      values = newRun();
      arguments = formula.arguments.stream().map(Registers.this::of).toArray(Register[]::new);
      level = formula.dimensions.stream().mapToInt(outer::indexOf).max().orElse(-1);
      boolean loads = formula.operation == Operation.LOAD;
      address =
          new Address(
              loads ? arguments : new Register[0], loads ? formula.cells().strides : new int[0]);
      careful =
          !formula.bounds.isFinite()
              || !formula.arguments.stream().allMatch(argument -> argument.bounds.isFinite());
    }

    /** The value in the first cell of the run. */
    double first() {
      return values[0];
    }

    /** The value in each cell of the run. */
    double[] values() {
      if (!varies && !spread) {
        Arrays.fill(values, 0, Math.min(RUN, inner.size), values[0]);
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
      version++;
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
            values[i] =
                Double.isNaN(sought[i])
                    ? sought[i]
                    : Arrays.binarySearch(formula.cells().values, sought[i] + 0.0);
          }
        }
        default -> {
          if (careful || !withScalar(n)) {
            Loops.apply(
                formula.operation, careful, argument(0), argument(1), argument(2), values, n);
          }
        }
      }
    }

    /** Arithmetic with a value that is the same for the whole run, which is then not spread out. */
    private boolean withScalar(int n) {
      Operation operation = formula.operation;
      if ((operation != Operation.ADD
              && operation != Operation.SUBTRACT
              && operation != Operation.MULTIPLY)
          || arguments[0].varies == arguments[1].varies) {
        return false;
      }
      boolean scalarFirst = arguments[1].varies;
      double[] run = arguments[scalarFirst ? 1 : 0].values;
      double scalar = arguments[scalarFirst ? 0 : 1].first();
      if (operation == Operation.MULTIPLY) {
        Loops.scale(run, scalar, values, n);
      } else if (operation == Operation.SUBTRACT && scalarFirst) {
        Loops.subtractFrom(scalar, run, values, n);
      } else {
        Loops.shift(run, operation == Operation.ADD ? scalar : -scalar, values, n);
      }
      return true;
    }

    private void load(int n) {
      double[] from = formula.cells().values;
      int base = address.base();
      int stride = address.stride;
      if (stride != Address.IRREGULAR) {
        Sweep.copy(from, base + start * stride, stride, values, 0, 1, n);
      } else {
        int[] each = address.offsets(n);
        for (int i = 0; i < n; i++) {
          values[i] = from[base + each[i]];
        }
      }
    }
  }

  private final Dimension inner;
  private final List<Dimension> outer;
  private final Map<Formula, Register> known = new HashMap<>();

  /** Each after its arguments. */
  private final List<Register> registers = new ArrayList<>();

  private final int[] at;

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

  double[] newRun() {
    return new double[inner.size < RUN ? inner.size : RUN + PADDING];
  }
}
