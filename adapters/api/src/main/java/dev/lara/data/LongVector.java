package dev.lara.data;

import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import org.jspecify.annotations.Nullable;

/**
 * Values that fit a {@code long}: whole numbers, booleans as 0 and 1, decimals of up to 18 digits
 * unscaled, dates as days from 1970, times as microseconds from midnight, and timestamps as
 * microseconds from 1970. {@link Infinities} has the numbers for infinite ones.
 */
public sealed class LongVector extends Vector permits AxisVector {
  public static final int MAX_DECIMAL_PRECISION = 18;
  private static final long MICROS_PER_SECOND = 1_000_000;

  private final long[] values;

  public LongVector(DataType type, long[] values, boolean @Nullable [] nulls) {
    super(type, nulls);
    this.values = values;
  }

  /** Whether values of this type travel in a LongVector. */
  public static boolean holds(DataType type) {
    return switch (type.kind()) {
      case BOOLEAN, SMALLINT, INTEGER, BIGINT, DATE, TIME, TIMESTAMP, TIMESTAMPTZ -> true;
      case DECIMAL -> type.precision() <= MAX_DECIMAL_PRECISION;
      default -> false;
    };
  }

  public static long encode(Object value, DataType type) {
    int infinite = Infinities.sign(value);
    if (infinite != 0) {
      return infinite * Infinities.encoded(type);
    }
    return switch (type.kind()) {
      case BOOLEAN -> (Boolean) value ? 1 : 0;
      case DECIMAL -> ((BigDecimal) value).movePointRight(type.scale()).longValueExact();
      case DATE -> ((LocalDate) value).toEpochDay();
      case TIME -> ((LocalTime) value).toNanoOfDay() / 1000;
      case TIMESTAMP -> micros(((LocalDateTime) value).toInstant(ZoneOffset.UTC));
      case TIMESTAMPTZ -> micros((Instant) value);
      default -> (Long) value;
    };
  }

  public static Object decode(long value, DataType type) {
    if (type.kind().isMoment() && Math.abs(value) == Infinities.encoded(type)) {
      return Infinities.of(Long.signum(value), type);
    }
    return switch (type.kind()) {
      case BOOLEAN -> value != 0;
      case DECIMAL -> BigDecimal.valueOf(value, type.scale());
      case DATE -> LocalDate.ofEpochDay(value);
      case TIME -> LocalTime.ofNanoOfDay(value * 1000);
      case TIMESTAMP -> LocalDateTime.ofInstant(instant(value), ZoneOffset.UTC);
      case TIMESTAMPTZ -> instant(value);
      default -> value;
    };
  }

  private static long micros(Instant instant) {
    return Math.addExact(
        Math.multiplyExact(instant.getEpochSecond(), MICROS_PER_SECOND), instant.getNano() / 1000);
  }

  private static Instant instant(long micros) {
    return Instant.EPOCH.plus(micros, ChronoUnit.MICROS);
  }

  public long[] values() {
    return values;
  }

  @Override
  Object box(int row) {
    return decode(values[row], type());
  }

  @Override
  long bytes(int rows) {
    return (long) rows * Long.BYTES;
  }
}
