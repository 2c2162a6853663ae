package dev.lara.adapter.keyvalue.scan;

import static java.util.Objects.requireNonNull;

import dev.lara.adapter.scan.Restriction;
import dev.lara.data.Batch;
import dev.lara.data.DataType;
import dev.lara.data.DoubleVector;
import dev.lara.data.LongVector;
import dev.lara.data.ValueOrder;
import dev.lara.data.Vector;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.AggregateFunction;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The state of one aggregate call over one group at a time. */
abstract class Accumulator {
  private final Fold.Call call;
  private long count;

  private Accumulator(Fold.Call call) {
    this.call = call;
  }

  static Accumulator of(Fold.Call call) {
    return switch (call.function()) {
      case COUNT -> new Count(call);
      case SUM, AVG ->
          call.operand().type().kind().isExact() ? new ExactSum(call) : new FloatingSum(call);
      case MAX, BOOL_OR -> new Extreme(call, 1);
      default -> new Extreme(call, -1);
    };
  }

  /** What {@link #add} takes of a batch. A sum reads numbers of any width. */
  final Vector operands(Batch batch) {
    return call.operand().values(batch, !(this instanceof Extreme));
  }

  final void add(Vector operands, int row) {
    if (!operands.isNull(row)) {
      include(operands, row, count++ == 0);
    }
  }

  /** The result for the rows so far, after which the next group starts. */
  final @Nullable Object finish() {
    long values = count;
    count = 0;
    return result(values);
  }

  /** As {@link #finish}, but adds the count of values and the state to a partial row. */
  final void finishPart(List<@Nullable Object> row) {
    row.add(count);
    row.add(count == 0 ? null : state());
    count = 0;
  }

  /** Takes in what another accumulator's {@link #finishPart} gave. */
  final void merge(Vector counts, Vector states, int row) {
    if (!states.isNull(row)) {
      includeState(states, row, count == 0);
    }
    count += (Long) requireNonNull(counts.get(row));
  }

  abstract DataType stateType();

  /** What stands for the values so far, of which there is at least one. */
  abstract @Nullable Object state();

  void includeState(Vector states, int row, boolean first) {
    include(states, row, first);
  }

  abstract void include(Vector vector, int row, boolean first);

  abstract @Nullable Object result(long values);

  private static LaraException overflow(DataType type) {
    return new LaraException(ErrorKind.BAD_VALUE, "a sum is out of range for " + type);
  }

  private static final class Count extends Accumulator {
    Count(Fold.Call call) {
      super(call);
    }

    @Override
    void include(Vector vector, int row, boolean first) {}

    @Override
    DataType stateType() {
      return DataType.BOOLEAN;
    }

    @Override
    @Nullable Object state() {
      return null;
    }

    @Override
    Object result(long values) {
      return values;
    }
  }

  private static final class Extreme extends Accumulator {
    private final int direction;
    private final DataType type;
    private @Nullable Object best;

    Extreme(Fold.Call call, int direction) {
      super(call);
      this.direction = direction;
      this.type = call.type();
    }

    @Override
    DataType stateType() {
      return type;
    }

    @Override
    @Nullable Object state() {
      return best;
    }

    @Override
    void include(Vector vector, int row, boolean first) {
      Object value = vector.get(row);
      if (first || Integer.signum(ValueOrder.compare(value, best)) == direction) {
        best = value;
      }
    }

    @Override
    @Nullable Object result(long values) {
      return values == 0 ? null : best;
    }
  }

  private static final class FloatingSum extends Accumulator {
    private final boolean average;
    private double sum;

    FloatingSum(Fold.Call call) {
      super(call);
      average = call.function() == AggregateFunction.AVG;
    }

    @Override
    DataType stateType() {
      return DataType.DOUBLE;
    }

    @Override
    Object state() {
      return sum;
    }

    @Override
    void include(Vector vector, int row, boolean first) {
      double value = ((DoubleVector) vector).values()[row];
      double next = first ? value : sum + value;
      if (!first && Double.isInfinite(next) && Double.isFinite(sum) && Double.isFinite(value)) {
        throw overflow(DataType.DOUBLE);
      }
      sum = next;
    }

    @Override
    @Nullable Object result(long values) {
      return values == 0 ? null : average ? sum / (double) values : sum;
    }
  }

  /** Adds in a {@code long} while it can, so that only the final sum can be out of range. */
  private static final class ExactSum extends Accumulator {
    private final Fold.Call call;
    private long unscaled;
    private int scale;
    private BigDecimal carried = BigDecimal.ZERO;

    ExactSum(Fold.Call call) {
      super(call);
      this.call = call;
    }

    /** Text holds a sum of any size. */
    @Override
    DataType stateType() {
      return DataType.VARCHAR;
    }

    @Override
    Object state() {
      return total().toString();
    }

    @Override
    void includeState(Vector states, int row, boolean first) {
      BigDecimal part = new BigDecimal((String) requireNonNull(states.get(row)));
      carried = first ? part : total().add(part);
      unscaled = 0;
    }

    private BigDecimal total() {
      return carried.add(BigDecimal.valueOf(unscaled, scale));
    }

    @Override
    void include(Vector vector, int row, boolean first) {
      if (first || scale != vector.type().scale()) {
        carried = first ? BigDecimal.ZERO : total();
        unscaled = 0;
        scale = vector.type().scale();
      }
      if (vector instanceof LongVector longs) {
        long value = longs.values()[row];
        long next = unscaled + value;
        if (((unscaled ^ next) & (value ^ next)) < 0) {
          carried = carried.add(BigDecimal.valueOf(value, scale));
        } else {
          unscaled = next;
        }
      } else {
        carried = carried.add((BigDecimal) requireNonNull(vector.get(row)));
      }
    }

    @Override
    @Nullable Object result(long values) {
      if (values == 0) {
        return null;
      }
      BigDecimal sum = total();
      if (call.function() == AggregateFunction.AVG) {
        return sum.divide(BigDecimal.valueOf(values), MathContext.DECIMAL128).doubleValue();
      }
      return Restriction.asType(sum, call.type()).orElseThrow(() -> overflow(call.type()));
    }
  }
}
