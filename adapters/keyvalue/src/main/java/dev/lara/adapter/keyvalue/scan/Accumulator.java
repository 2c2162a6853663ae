package dev.lara.adapter.keyvalue.scan;

import static java.util.Objects.requireNonNull;

import dev.lara.adapter.scan.Restriction;
import dev.lara.data.Batch;
import dev.lara.data.DataType;
import dev.lara.data.DoubleVector;
import dev.lara.data.LongVector;
import dev.lara.data.TypeKind;
import dev.lara.data.ValueOrder;
import dev.lara.data.Vector;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.AggregateFunction;
import dev.lara.plan.Aggregation;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.ScalarFunction;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The state of one aggregate call over one group at a time. */
abstract class Accumulator {
  /** The column that is read, or -1 to count rows. */
  private final int column;

  private long count;

  private Accumulator(Aggregation call) {
    column = Exprs.columns(call.arguments()).nextSetBit(0);
  }

  static boolean supports(Aggregation call) {
    if (call.distinct()
        || !call.filter().equals(Exprs.TRUE)
        || !call.order().isEmpty()
        || call.arguments().size() > 1) {
      return false;
    } else if (call.arguments().isEmpty()) {
      return call.function() == AggregateFunction.COUNT && call.type().kind() == TypeKind.BIGINT;
    }
    Expr argument = call.arguments().get(0);
    TypeKind kind = argument.type().kind();
    return switch (call.function()) {
      case COUNT -> argument instanceof Expr.Ref && call.type().kind() == TypeKind.BIGINT;
      case MIN, MAX, BOOL_AND, BOOL_OR, ANY_VALUE ->
          argument instanceof Expr.Ref && argument.type().equals(call.type());
      case SUM ->
          isNumber(argument)
              && (kind.isExact()
                  ? call.type().kind().isExact() && call.type().scale() >= argument.type().scale()
                  : call.type().equals(DataType.DOUBLE));
      case AVG -> isNumber(argument);
      default -> false;
    };
  }

  /** Whether this is a numeric column, perhaps under a cast that can change no value. */
  private static boolean isNumber(Expr expr) {
    if (Exprs.is(expr, ScalarFunction.CAST) && expr.children().get(0) instanceof Expr.Ref column) {
      DataType from = column.type();
      DataType to = expr.type();
      return from.kind().isFloating()
          ? to.equals(DataType.DOUBLE)
          : from.kind().isExact()
              && to.kind().isExact()
              && to.scale() >= from.scale()
              && wholeDigits(to) > wholeDigits(from);
    }
    return expr instanceof Expr.Ref && expr.type().kind().isNumeric();
  }

  private static int wholeDigits(DataType type) {
    return switch (type.kind()) {
      case SMALLINT -> 5;
      case INTEGER -> 10;
      case BIGINT -> 19;
      default -> type.precision() - type.scale();
    };
  }

  /** The accumulator of a call that is supported. */
  static Accumulator of(Aggregation call) {
    return switch (call.function()) {
      case COUNT -> new Count(call);
      case SUM, AVG ->
          call.arguments().get(0).type().kind().isExact()
              ? new ExactSum(call)
              : new FloatingSum(call);
      case MAX, BOOL_OR -> new Extreme(call, 1);
      default -> new Extreme(call, -1);
    };
  }

  final void add(Batch batch, int row) {
    if (column < 0) {
      count++;
    } else if (!batch.vector(column).isNull(row)) {
      include(batch.vector(column), row, count++ == 0);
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
    Count(Aggregation call) {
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

    Extreme(Aggregation call, int direction) {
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

    FloatingSum(Aggregation call) {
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
    private final Aggregation call;
    private long unscaled;
    private int scale;
    private BigDecimal carried = BigDecimal.ZERO;

    ExactSum(Aggregation call) {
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
      if (first) {
        unscaled = 0;
        scale = vector.type().scale();
        carried = BigDecimal.ZERO;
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
