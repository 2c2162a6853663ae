package dev.lara.adapter.relational.sqlite;

import dev.lara.adapter.relational.jdbc.Unholdable;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.data.TypeKind;
import dev.lara.data.ValueText;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.util.UUID;

/**
 * Values in SQLite, which come in two forms. The stored form is whatever a table holds. The working
 * form, which queries compute with, has one spelling for each value and sorts in the right order:
 *
 * <ul>
 *   <li>A decimal is its unscaled integer, or the text of that if it exceeds 64 bits.
 *   <li>NaN, which SQLite would turn into NULL, is the text {@code NaN}, and so above all numbers.
 *   <li>Dates, times and UUIDs are texts of a fixed layout.
 * </ul>
 */
final class SqliteValues {
  static final String NAN = "NaN";

  /** A double keeps this many decimal digits, and those after them are noise. */
  static final MathContext DOUBLE_DIGITS = new MathContext(15);

  /** Beyond this, a double lacks some whole numbers. */
  static final long GREATEST_WHOLE_DOUBLE = 1L << 53;

  private static final double JULIAN_DAY_OF_1970 = 2_440_587.5;
  private static final double END_OF_JULIAN_DAYS = 5_373_484.5;
  private static final double MILLIS_PER_DAY = 86_400_000;

  private SqliteValues() {}

  /** Whether the type has a working form. */
  static boolean computes(DataType type) {
    return type.kind() != TypeKind.INTERVAL && type.kind() != TypeKind.ARRAY;
  }

  /** Reads a stored value, which is {@link Unholdable} if it is no value of the type. */
  static Object fromStored(Object stored, DataType type) {
    Object value = stored instanceof Integer small ? Long.valueOf(small) : stored;
    if (value instanceof Long whole && type.kind() == TypeKind.BIGINT) {
      return whole;
    } else if (value instanceof byte[] bytes) {
      if (type.kind() == TypeKind.UUID && bytes.length == 2 * Long.BYTES) {
        ByteBuffer halves = ByteBuffer.wrap(bytes);
        return new UUID(halves.getLong(), halves.getLong());
      } else if (type.kind() != TypeKind.BINARY) {
        throw new Unholdable("a blob");
      }
      return bytes;
    }
    try {
      return value instanceof String text ? fromText(text, type) : fromNumber((Number) value, type);
    } catch (LaraException | ArithmeticException | NumberFormatException e) {
      throw new Unholdable(value instanceof String ? "\"" + value + "\"" : value.toString());
    }
  }

  private static Object fromText(String text, DataType type) {
    return switch (type.kind()) {
      case BINARY -> text.getBytes(StandardCharsets.UTF_8);
      case DECIMAL -> {
        ValueText.parse(text, type);
        yield Unholdable.fit(new BigDecimal(text.strip()), type);
      }
      // SQLite's own functions also move a time with an offset to UTC.
      case TIMESTAMP ->
          LocalDateTime.ofInstant(
              (Instant) ValueText.parse(text, DataType.TIMESTAMPTZ), ZoneOffset.UTC);
      case DATE -> {
        LocalDateTime moment = (LocalDateTime) fromText(text, DataType.TIMESTAMP);
        if (!moment.toLocalTime().equals(LocalTime.MIDNIGHT)) {
          throw new ArithmeticException("a date with a time");
        }
        yield moment.toLocalDate();
      }
      default -> ValueText.parse(text, type);
    };
  }

  private static Object fromNumber(Number number, DataType type) {
    return switch (type.kind()) {
      case DOUBLE -> {
        if (number instanceof Long whole
            && new BigDecimal(whole.doubleValue()).compareTo(exact(whole)) != 0) {
          throw new ArithmeticException("a whole number that no double equals");
        }
        yield number.doubleValue();
      }
      case DATE, TIMESTAMP, TIMESTAMPTZ ->
          fromText(ValueText.format(moment(number.doubleValue())), type);
      case REAL -> (double) number.floatValue();
      case DECIMAL -> decimal(number, type);
      case SMALLINT -> (long) exact(number).shortValueExact();
      case INTEGER -> (long) exact(number).intValueExact();
      case BIGINT -> exact(number).longValueExact();
      case BOOLEAN -> ValueText.parse(exact(number).toBigIntegerExact().toString(), type);

      default -> throw new ArithmeticException("a number");
    };
  }

  /**
   * As under SQLite's modifier {@code auto}, a small number counts Julian days, and any other
   * seconds from 1970.
   */
  private static Instant moment(double number) {
    Instant moment =
        Instant.ofEpochMilli(
            Math.round(
                number >= 0 && number < END_OF_JULIAN_DAYS
                    ? (number - JULIAN_DAY_OF_1970) * MILLIS_PER_DAY
                    : number * 1000));
    if (!inRange(moment)) {
      throw new ArithmeticException("a time outside the years 0 to 9999");
    }
    return moment;
  }

  private static BigDecimal exact(Number number) {
    return number instanceof Long whole
        ? BigDecimal.valueOf(whole)
        : new BigDecimal(number.doubleValue());
  }

  private static BigDecimal decimal(Number number, DataType type) {
    if (number instanceof Double real && type.scale() < DOUBLE_DIGITS.getPrecision()) {
      double unit = Math.pow(10, type.scale());
      double unscaled = Math.rint(real * unit);
      if (Math.abs(unscaled) < 1e15 && unscaled / unit == real) {
        return Unholdable.fit(BigDecimal.valueOf((long) unscaled, type.scale()), type);
      }
    }
    return Unholdable.fit(
        number instanceof Double ? exact(number).round(DOUBLE_DIGITS) : exact(number), type);
  }

  static Object fromWorking(Object working, DataType type) {
    return type.kind() == TypeKind.DECIMAL
        ? Unholdable.fit(new BigDecimal(integer(working), type.scale()), type)
        : fromStored(working, type);
  }

  static Object toWorking(Object value, DataType type) {
    if (value instanceof BigDecimal decimal) {
      return working(decimal.setScale(type.scale()).unscaledValue());
    } else if (value instanceof Boolean truth) {
      return truth ? 1L : 0L;
    } else if (value instanceof Double real) {
      return real.isNaN() ? NAN : real;
    } else if (value instanceof Long || value instanceof String || value instanceof byte[]) {
      return value;
    } else if (!inRange(value)) {
      throw new LaraException(
          ErrorKind.BAD_VALUE,
          "SQLite holds only the years 0 to 9999, not " + ValueText.format(value));
    }
    return ValueText.format(value);
  }

  /** Whether a value that is a moment has a year of four digits. */
  static boolean inRange(Object value) {
    boolean moment =
        value instanceof LocalDate || value instanceof LocalDateTime || value instanceof Instant;
    return !moment || Character.isDigit(ValueText.format(value).charAt(0));
  }

  /** The form in which other programs expect a value in a column with this declaration. */
  static Object toStored(Object value, Column column, String declared) {
    DataType type = column.type();
    if (value instanceof Instant) {
      return toWorking(value, type) + ":00";
    }
    if (!(value instanceof BigDecimal decimal)) {
      return toWorking(value, type);
    } else if (SqliteTypes.keepsText(declared)) {
      return decimal.toPlainString();
    }
    BigDecimal significant = decimal.stripTrailingZeros();
    if (significant.scale() <= 0 && significant.toBigInteger().bitLength() < Long.SIZE) {
      return significant.longValue();
    } else if (significant.precision() > DOUBLE_DIGITS.getPrecision()) {
      throw new LaraException(
          ErrorKind.BAD_VALUE,
          "SQLite keeps 15 digits in column \"%s\", too few for %s"
              .formatted(column.name(), decimal.toPlainString()));
    }
    return Double.parseDouble(significant.toString());
  }

  /** An exact number in its working form, unscaled. */
  static BigInteger integer(Object working) {
    return working instanceof Number number
        ? BigInteger.valueOf(number.longValue())
        : new BigInteger((String) working);
  }

  static Object working(BigInteger unscaled) {
    return unscaled.bitLength() < Long.SIZE ? (Object) unscaled.longValue() : unscaled.toString();
  }

  /** A floating number in its working form. */
  static double real(Object working) {
    return working instanceof Number number ? number.doubleValue() : Double.NaN;
  }
}
