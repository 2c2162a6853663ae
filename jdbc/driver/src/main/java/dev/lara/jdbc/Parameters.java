package dev.lara.jdbc;

import dev.lara.data.DataType;
import dev.lara.data.Interval;
import dev.lara.data.TypeKind;
import dev.lara.data.ValueText;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.Expr;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.net.URL;
import java.nio.charset.StandardCharsets;
import java.sql.Array;
import java.sql.Blob;
import java.sql.Clob;
import java.sql.Date;
import java.sql.SQLException;
import java.sql.Time;
import java.sql.Timestamp;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.Period;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.time.temporal.ChronoUnit;
import java.time.temporal.TemporalAccessor;
import java.util.ArrayList;
import java.util.Calendar;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Java's objects as Lara's values. */
public final class Parameters {
  private static final int HALF_MICROSECOND = 500;

  private Parameters() {}

  /**
   * The value and the type of an object.
   *
   * @param expected the parameter's own type, which a null takes
   */
  public static Expr.Literal of(@Nullable Object value, Optional<DataType> expected)
      throws SQLException {
    if (value == null) {
      return new Expr.Literal(null, expected.orElse(DataType.VARCHAR));
    } else if (value instanceof Number number) {
      return number(number);
    } else if (value instanceof Timestamp stamp
        && expected.equals(Optional.of(DataType.TIMESTAMPTZ))) {
      return of(stamp.toInstant(), expected);
    } else if (value instanceof LaraArray array) {
      return new Expr.Literal(array.values(), DataType.array(array.element()));
    } else if (value instanceof Array array) {
      return of(array.getArray(), expected);
    } else if (value instanceof Collection<?> items) {
      return array(new ArrayList<@Nullable Object>(items), expected.map(DataType::element));
    } else if (value.getClass().isArray() && !(value instanceof byte[])) {
      return array(itemsOf(value), expected.map(DataType::element));
    }
    Object plain = plain(value);
    for (TypeKind kind : TypeKind.values()) {
      if (kind.javaClass().isInstance(plain)) {
        return new Expr.Literal(plain, new DataType(kind, 0, 0, null));
      }
    }
    throw SqlErrors.unsupported("a parameter of the class " + value.getClass().getName());
  }

  /** As the other {@code of}, but converted to one of {@link Types}. */
  static Expr.Literal of(@Nullable Object value, int sqlType, Optional<DataType> expected)
      throws SQLException {
    Optional<DataType> target = JdbcTypes.fromCode(sqlType);
    Expr.Literal own =
        of(value, value == null ? expected.or(() -> target) : target.or(() -> expected));
    Object plain = own.value();
    if (plain == null || target.isEmpty() || target.get().kind() == own.type().kind()) {
      return own;
    } else if (target.get().kind() == TypeKind.DECIMAL) {
      return number(SqlErrors.call(() -> JdbcValues.decimal(plain, own.type())));
    } else if (target.get().equals(DataType.TIMESTAMP) && plain instanceof Instant) {
      // Libraries say TIMESTAMP for an instant too, and dropping its zone would move it.
      return own;
    }
    return new Expr.Literal(convert(own, target.get()), target.get());
  }

  private static @Nullable Object convert(Expr.Literal literal, DataType type) throws SQLException {
    Object value = literal.value();
    if (value == null || literal.type().equals(type)) {
      return value;
    }
    return SqlErrors.call(
        () ->
            ValueText.parse(
                type.kind().isWhole() && !literal.type().equals(DataType.VARCHAR)
                    ? JdbcValues.decimal(value, literal.type())
                        .setScale(0, RoundingMode.HALF_UP)
                        .toPlainString()
                    : JdbcValues.text(value, literal.type()),
                type));
  }

  /** The object as one of the classes that Lara's kinds have, where it has such a form. */
  private static Object plain(Object value) throws SQLException {
    Optional<Object> infinity = JdbcValues.asInfinity(value);
    if (infinity.isPresent()) {
      return infinity.get();
    } else if (value instanceof Timestamp stamp) {
      return plain(stamp.toLocalDateTime());
    } else if (value instanceof Date date) {
      return date.toLocalDate();
    } else if (value instanceof Time time) {
      return time.toLocalTime().plus(Math.floorMod(time.getTime(), 1000L), ChronoUnit.MILLIS);
    } else if (value instanceof java.util.Date date) {
      return date.toInstant();
    } else if (value instanceof Calendar calendar) {
      return calendar.toInstant();
    } else if (value instanceof OffsetDateTime
        || value instanceof ZonedDateTime
        || value instanceof Instant) {
      return Instant.from((TemporalAccessor) value)
          .plusNanos(HALF_MICROSECOND)
          .truncatedTo(ChronoUnit.MICROS);
    } else if (value instanceof LocalDateTime wall) {
      return wall.plusNanos(HALF_MICROSECOND).truncatedTo(ChronoUnit.MICROS);
    } else if (value instanceof LocalTime time) {
      return time.truncatedTo(ChronoUnit.MICROS);
    } else if (value instanceof Duration span) {
      return new Interval(0, 0, TimeUnit.MICROSECONDS.convert(span));
    } else if (value instanceof Period span) {
      return new Interval((int) span.toTotalMonths(), (int) span.get(ChronoUnit.DAYS), 0);
    } else if (value instanceof byte[] bytes) {
      return bytes.clone();
    } else if (value instanceof Blob blob) {
      return blob.length() == 0 ? new byte[0] : blob.getBytes(1, (int) blob.length());
    } else if (value instanceof Clob clob) {
      return clob.length() == 0 ? "" : clob.getSubString(1, (int) clob.length());
    } else if (value instanceof Enum<?> constant) {
      return constant.name();
    }
    return value instanceof CharSequence || value instanceof Character || value instanceof URL
        ? value.toString()
        : value;
  }

  private static Expr.Literal number(Number number) throws SQLException {
    if (number instanceof Byte || number instanceof Short) {
      return new Expr.Literal(number.longValue(), DataType.SMALLINT);
    } else if (number instanceof Integer) {
      return new Expr.Literal(number.longValue(), DataType.INTEGER);
    } else if (number instanceof Long) {
      return new Expr.Literal(number, DataType.BIGINT);
    } else if (number instanceof Float) {
      return new Expr.Literal(number.doubleValue(), DataType.REAL);
    } else if (number instanceof BigInteger whole) {
      return number(new BigDecimal(whole));
    } else if (number instanceof BigDecimal given) {
      BigDecimal decimal =
          digits(given) > DataType.MAX_PRECISION ? given.stripTrailingZeros() : given;
      if (digits(decimal) > DataType.MAX_PRECISION) {
        throw SqlErrors.of(
            ErrorKind.BAD_VALUE, decimal + " has more than " + DataType.MAX_PRECISION + " digits");
      }
      int scale = Math.max(0, decimal.scale());
      return new Expr.Literal(
          decimal.setScale(scale), DataType.decimal((int) digits(decimal), scale));
    }
    return new Expr.Literal(number.doubleValue(), DataType.DOUBLE);
  }

  private static long digits(BigDecimal decimal) {
    return Math.max(decimal.scale(), (long) decimal.precision() - Math.min(0, decimal.scale()));
  }

  private static Expr.Literal array(List<@Nullable Object> items, Optional<DataType> expected)
      throws SQLException {
    DataType element = expected.orElse(null);
    if (element == null) {
      element =
          of(items.stream().filter(Objects::nonNull).findFirst().orElse(null), Optional.empty())
              .type();
      element = element.kind() == TypeKind.DECIMAL ? decimalFor(items) : element;
    }
    return new Expr.Literal(elements(items, element), DataType.array(element));
  }

  /** A decimal that rounds none of an array's elements. */
  private static DataType decimalFor(List<@Nullable Object> items) {
    int places =
        items.stream()
            .mapToInt(
                item -> item instanceof BigDecimal number ? number.stripTrailingZeros().scale() : 0)
            .reduce(DataType.NUMERIC.scale(), Math::max);
    return DataType.decimal(DataType.MAX_PRECISION, Math.min(places, DataType.MAX_PRECISION));
  }

  static List<@Nullable Object> elements(List<@Nullable Object> items, DataType element)
      throws SQLException {
    List<@Nullable Object> values = new ArrayList<>();
    for (Object item : items) {
      values.add(convert(of(item, Optional.of(element)), element));
    }
    return Collections.unmodifiableList(values);
  }

  private static List<@Nullable Object> itemsOf(Object array) {
    List<@Nullable Object> items = new ArrayList<>();
    for (int i = 0; i < java.lang.reflect.Array.getLength(array); i++) {
      items.add(java.lang.reflect.Array.get(array, i));
    }
    return items;
  }

  /** The date or the time that clocks in a zone show at a moment. */
  @SuppressWarnings("JavaUtilDate") // JDBC's own classes extend it.
  static Object inZone(java.util.Date moment, ZoneId zone) {
    if (JdbcValues.asInfinity(moment).isPresent()) {
      return moment;
    }
    Instant instant =
        moment instanceof Timestamp stamp
            ? stamp.toInstant()
            : Instant.ofEpochMilli(moment.getTime());
    LocalDateTime wall = LocalDateTime.ofInstant(instant, zone);
    if (moment instanceof Date) {
      return wall.toLocalDate();
    }
    return moment instanceof Time ? wall.toLocalTime() : wall;
  }

  static byte @Nullable [] bytes(@Nullable InputStream stream, long length) throws SQLException {
    SqlErrors.checkNotNegative(length, "the length");
    try {
      return stream == null ? null : stream.readNBytes(StatementOptions.saturated(length));
    } catch (IOException e) {
      throw unreadable(e);
    }
  }

  static @Nullable String ascii(@Nullable InputStream stream, long length) throws SQLException {
    byte[] bytes = bytes(stream, length);
    return bytes == null ? null : new String(bytes, StandardCharsets.US_ASCII);
  }

  static @Nullable String text(@Nullable Reader reader, long length) throws SQLException {
    if (reader == null) {
      return null;
    }
    StringBuilder text = new StringBuilder();
    char[] chunk = new char[8192];
    try {
      for (int read = 0; read >= 0 && text.length() < length; ) {
        read = reader.read(chunk, 0, (int) Math.min(chunk.length, length - text.length()));
        text.append(chunk, 0, Math.max(0, read));
      }
    } catch (IOException e) {
      throw unreadable(e);
    }
    return text.toString();
  }

  private static SQLException unreadable(IOException cause) {
    return SqlErrors.of(
        new LaraException(ErrorKind.BAD_VALUE, "cannot read the parameter's stream", cause));
  }
}
