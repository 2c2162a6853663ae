package dev.lara.jdbc;

import static java.util.Objects.requireNonNull;

import dev.lara.data.DataType;
import dev.lara.data.Infinities;
import dev.lara.data.Interval;
import dev.lara.data.TypeKind;
import dev.lara.data.ValueText;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.charset.StandardCharsets;
import java.sql.Array;
import java.sql.Date;
import java.sql.Time;
import java.sql.Timestamp;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.Period;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Lara's values as the objects that a caller asks for. Nothing is cut to fit. */
public final class JdbcValues {
  private static final long LATEST_MILLIS = 9_223_372_036_825_200_000L;
  private static final long EARLIEST_MILLIS = -9_223_372_036_832_400_000L;

  private JdbcValues() {}

  /** The value as text: a REAL with its own digits, not those of the double that carries it. */
  public static String text(Object value, DataType type) {
    return type.kind() == TypeKind.REAL
        ? Float.toString(((Double) value).floatValue())
        : ValueText.format(value);
  }

  /**
   * Converts a value that is not null.
   *
   * @param zone where the clocks are for a {@code java.sql} date or time; null for the JVM's own
   *     zone, which JDBC prescribes
   */
  static Object as(Class<?> wanted, Object value, DataType type, @Nullable ZoneId zone) {
    Class<?> target = wanted == Object.class ? JdbcTypes.javaClass(type) : wanted;
    if (target == String.class) {
      return text(value, type);
    } else if (target.isInstance(value) && type.element() == null) {
      return value;
    } else if (Number.class.isAssignableFrom(target)) {
      return number(target, value, type);
    } else if (target == Boolean.class) {
      return value instanceof Number number
          ? number.doubleValue() != 0
          : parsed(value, type, DataType.BOOLEAN, target);
    } else if (target == byte[].class) {
      return text(value, type).getBytes(StandardCharsets.UTF_8);
    } else if (target == UUID.class) {
      return parsed(value, type, DataType.UUID, target);
    } else if (type.element() != null) {
      return array(target, (List<?>) value, type);
    } else if (value instanceof Interval span) {
      return span(target, span);
    } else if (Infinities.sign(value) != 0) {
      return infinity(target, value, type);
    } else if (target == LocalTime.class || target == Time.class) {
      LocalTime time = time(value, type, zone, target);
      return target == LocalTime.class
          ? time
          : new Time(millis(time.atDate(LocalDate.EPOCH), zone));
    }
    return moment(target, value, type, zone);
  }

  private static Number number(Class<?> target, Object value, DataType type) {
    if (target == Double.class || target == Float.class) {
      double number = floating(value, type, target);
      if (target == Double.class) {
        return number;
      } else if (Double.isFinite(number) && Float.isInfinite((float) number)) {
        throw outOfRange(value, type, target);
      }
      return (float) number;
    } else if (target == BigDecimal.class) {
      return decimal(value, type);
    }
    BigInteger whole = decimal(value, type).toBigInteger();
    try {
      if (target == Long.class) {
        return whole.longValueExact();
      } else if (target == Integer.class) {
        return whole.intValueExact();
      } else if (target == Short.class) {
        return whole.shortValueExact();
      } else if (target == Byte.class) {
        return whole.byteValueExact();
      } else if (target == BigInteger.class) {
        return whole;
      }
    } catch (ArithmeticException e) {
      throw outOfRange(value, type, target);
    }
    throw mismatch(type, target);
  }

  private static double floating(Object value, DataType type, Class<?> target) {
    if (value instanceof Boolean flag) {
      return flag ? 1 : 0;
    }
    return ((Number)
            (value instanceof Number ? value : parsed(value, type, DataType.DOUBLE, target)))
        .doubleValue();
  }

  static BigDecimal decimal(Object value, DataType type) {
    if (value instanceof Long whole) {
      return BigDecimal.valueOf(whole);
    } else if (value instanceof Boolean flag) {
      return flag ? BigDecimal.ONE : BigDecimal.ZERO;
    } else if (!Double.isFinite(floating(value, type, BigDecimal.class))) {
      throw outOfRange(value, type, BigDecimal.class);
    }
    return new BigDecimal(text(value, type).strip());
  }

  private static Object array(Class<?> target, List<?> values, DataType type) {
    LaraArray array = new LaraArray(requireNonNull(type.element()), values);
    if (target == Array.class) {
      return array;
    } else if (target == List.class) {
      return Arrays.asList(array.toArray(Object.class));
    } else if (target.isArray() && !target.getComponentType().isPrimitive()) {
      return array.toArray(target.getComponentType());
    }
    throw mismatch(type, target);
  }

  private static Object span(Class<?> target, Interval span) {
    if (target == Duration.class && span.months() == 0) {
      return Duration.ofDays(span.days()).plus(span.micros(), ChronoUnit.MICROS);
    } else if (target == Period.class && span.micros() == 0) {
      return Period.of(0, span.months(), span.days()).normalized();
    }
    throw outOfRange(span, DataType.INTERVAL, target);
  }

  /** The values by which PostgreSQL's own driver shows an infinite date or timestamp. */
  private static Object infinity(Class<?> target, Object value, DataType type) {
    int sign = Infinities.sign(value);
    long millis = sign > 0 ? LATEST_MILLIS : EARLIEST_MILLIS;
    return Stream.of(
            Infinities.of(sign, DataType.DATE),
            Infinities.of(sign, DataType.TIMESTAMP),
            Infinities.of(sign, DataType.TIMESTAMPTZ),
            sign > 0 ? OffsetDateTime.MAX : OffsetDateTime.MIN,
            new Timestamp(millis),
            new Date(millis))
        .filter(target::isInstance)
        .findFirst()
        .orElseThrow(() -> outOfRange(value, type, target));
  }

  /** The infinity that a parameter stands for, if it is one of those values. */
  @SuppressWarnings("JavaUtilDate") // JDBC's own dates are of this class.
  static Optional<Object> asInfinity(Object value) {
    if (value.equals(OffsetDateTime.MAX) || value.equals(OffsetDateTime.MIN)) {
      return Optional.of(value.equals(OffsetDateTime.MAX) ? Instant.MAX : Instant.MIN);
    } else if (value instanceof java.util.Date date
        && (date.getTime() == LATEST_MILLIS || date.getTime() == EARLIEST_MILLIS)) {
      return Optional.of(
          Infinities.of(
              Long.signum(date.getTime()),
              value instanceof Date ? DataType.DATE : DataType.TIMESTAMP));
    }
    return Optional.of(value).filter(own -> Infinities.sign(own) != 0);
  }

  private static LocalTime time(
      Object value, DataType type, @Nullable ZoneId zone, Class<?> target) {
    if (value instanceof LocalTime time) {
      return time;
    }
    return value instanceof String text && !text.contains("-")
        ? (LocalTime) ValueText.parse(text, DataType.TIME)
        : wall(value, type, zone, target).toLocalTime();
  }

  private static Object moment(
      Class<?> target, Object value, DataType type, @Nullable ZoneId zone) {
    if (target == Instant.class
        || target == OffsetDateTime.class
        || target == ZonedDateTime.class) {
      Instant instant =
          value instanceof String text
              ? (Instant) ValueText.parse(text, DataType.TIMESTAMPTZ)
              : wall(value, type, ZoneOffset.UTC, target).toInstant(ZoneOffset.UTC);
      if (target == Instant.class) {
        return instant;
      }
      return target == OffsetDateTime.class
          ? instant.atOffset(ZoneOffset.UTC)
          : instant.atZone(ZoneOffset.UTC);
    } else if (target == Timestamp.class || target == java.util.Date.class) {
      if (value instanceof Instant instant) {
        return Timestamp.from(instant);
      }
      LocalDateTime wall = wall(value, type, zone, target);
      return zone == null ? Timestamp.valueOf(wall) : Timestamp.from(wall.atZone(zone).toInstant());
    } else if (target == Date.class) {
      LocalDate date = wall(value, type, zone, target).toLocalDate();
      return zone == null ? Date.valueOf(date) : new Date(millis(date.atStartOfDay(), zone));
    } else if (target == LocalDateTime.class || target == LocalDate.class) {
      LocalDateTime wall = wall(value, type, ZoneOffset.UTC, target);
      return target == LocalDate.class ? wall.toLocalDate() : wall;
    }
    throw mismatch(type, target);
  }

  private static LocalDateTime wall(
      Object value, DataType type, @Nullable ZoneId zone, Class<?> target) {
    if (value instanceof LocalDateTime wall) {
      return wall;
    } else if (value instanceof LocalDate date) {
      return date.atStartOfDay();
    } else if (value instanceof LocalTime time) {
      return time.atDate(LocalDate.EPOCH);
    } else if (value instanceof Instant instant) {
      return LocalDateTime.ofInstant(instant, zone == null ? ZoneId.systemDefault() : zone);
    }
    return (LocalDateTime) parsed(value, type, DataType.TIMESTAMP, target);
  }

  private static long millis(LocalDateTime wall, @Nullable ZoneId zone) {
    return wall.atZone(zone == null ? ZoneId.systemDefault() : zone).toInstant().toEpochMilli();
  }

  private static Object parsed(Object value, DataType type, DataType as, Class<?> target) {
    if (value instanceof String text) {
      return ValueText.parse(text, as);
    }
    throw mismatch(type, target);
  }

  private static LaraException mismatch(DataType type, Class<?> target) {
    return new LaraException(
        ErrorKind.TYPE_MISMATCH, "a " + type + " cannot be read as " + target.getName());
  }

  private static LaraException outOfRange(Object value, DataType type, Class<?> target) {
    return new LaraException(
        ErrorKind.BAD_VALUE, text(value, type) + " does not fit " + target.getName());
  }
}
