package dev.lara.adapter.gremlin.schema;

import static java.util.Objects.requireNonNull;

import dev.lara.adapter.Table;
import dev.lara.adapter.scan.Restriction;
import dev.lara.data.DataType;
import dev.lara.data.Infinities;
import dev.lara.data.Interval;
import dev.lara.data.TypeKind;
import dev.lara.data.ValueText;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.Period;
import java.time.ZonedDateTime;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Date;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import org.apache.tinkerpop.shaded.jackson.databind.ObjectMapper;
import org.jspecify.annotations.Nullable;

/** Values as a graph holds them, and as Lara does. */
public final class GraphValues {
  static final Set<Class<?>> WHOLE = Set.of(Byte.class, Short.class, Integer.class, Long.class);

  private static final ObjectMapper JSON = new ObjectMapper();
  private static final int SHOWN_CHARACTERS = 60;

  private GraphValues() {}

  /** The class by which values are told apart, which leaves out how a list or a buffer is made. */
  static Class<?> classOf(Object value) {
    if (value instanceof Collection<?>) {
      return List.class;
    }
    return value instanceof ByteBuffer
        ? ByteBuffer.class
        : value instanceof Date ? Date.class : value.getClass();
  }

  /** Whether a server compares a value of this class with constants as Lara does in this type. */
  static boolean isComparable(Class<?> stored, DataType type) {
    return switch (type.kind()) {
      case SMALLINT, INTEGER, BIGINT -> WHOLE.contains(stored);
      case DECIMAL ->
          WHOLE.contains(stored) || stored == BigDecimal.class || stored == BigInteger.class;
      case REAL -> stored == Float.class;
      case DOUBLE -> WHOLE.contains(stored) || stored == Float.class || stored == Double.class;
      case TIMESTAMPTZ -> stored == Instant.class || stored == Date.class;
      case BOOLEAN, VARCHAR, DATE, TIMESTAMP, UUID -> stored == type.kind().javaClass();
      case BINARY, TIME, INTERVAL, ARRAY -> false;
    };
  }

  /**
   * A column's value, from what {@link Field#modulate} gave.
   *
   * @throws LaraException TYPE_MISMATCH if it is not as the survey of its table found the values
   */
  public static @Nullable Object read(@Nullable Object stored, Field field, Table table) {
    Object value = stored;
    if (field.is(Field.Trait.MULTI_VALUED) && stored instanceof List<?> all) {
      boolean isOne =
          all.size() == 1
              && (field.type().element() == null || all.get(0) instanceof Collection<?>);
      value = all.isEmpty() ? null : isOne ? all.get(0) : all;
    }
    if (value == null) {
      return null;
    }
    boolean isStrict = field.is(Field.Trait.COMPARABLE);
    Object exact =
        isStrict && !isComparable(classOf(value), field.type())
            ? null
            : exactly(value, field.type());
    if (exact != null) {
      return exact;
    } else if (isStrict || !field.is(Field.Trait.DECLARED)) {
      throw misfit(ErrorKind.TYPE_MISMATCH, value, field, table);
    }
    try {
      return cast(value, field.type());
    } catch (LaraException e) {
      throw misfit(ErrorKind.BAD_VALUE, value, field, table);
    }
  }

  private static LaraException misfit(ErrorKind kind, Object value, Field field, Table table) {
    String text = text(value);
    return new LaraException(
        kind,
        "column \""
            + field.name()
            + "\" of "
            + table
            + " is "
            + field.type()
            + ", but the graph holds the "
            + classOf(value).getSimpleName()
            + " "
            + (text.length() > SHOWN_CHARACTERS
                ? text.substring(0, SHOWN_CHARACTERS) + "..."
                : text));
  }

  private static Object cast(Object value, DataType type) {
    DataType element = type.element();
    if (element == null) {
      return ValueText.parse(text(value), type);
    }
    List<@Nullable Object> elements = new ArrayList<>();
    for (Object each : value instanceof Collection<?> many ? many : List.of(value)) {
      Object exact = each == null ? null : exactly(each, element);
      elements.add(each == null || exact != null ? exact : cast(each, element));
    }
    return elements;
  }

  /** The same value in a type, or null if that cannot hold it. Times keep microseconds. */
  static @Nullable Object exactly(Object value, DataType type) {
    return switch (type.kind()) {
      case VARCHAR -> text(value);
      case SMALLINT, INTEGER, BIGINT, DECIMAL -> exactNumber(value, type);
      case REAL -> value instanceof Float single ? (Object) single.doubleValue() : null;
      case DOUBLE -> value instanceof Number number ? exactDouble(number) : null;
      case ARRAY ->
          value instanceof Collection<?> many ? array(many, requireNonNull(type.element())) : null;
      default -> {
        Object plain = plain(value);
        yield type.kind().javaClass().isInstance(plain) ? plain : null;
      }
    };
  }

  private static @Nullable Object exactNumber(Object value, DataType type) {
    if (value instanceof Long && type.kind() == TypeKind.BIGINT) {
      return value;
    } else if (value instanceof Number number && WHOLE.contains(value.getClass())) {
      return type.kind() == TypeKind.BIGINT
          ? (Object) number.longValue()
          : Restriction.asType(number.longValue(), type).orElse(null);
    }
    return value instanceof BigDecimal || value instanceof BigInteger
        ? Restriction.asType(new BigDecimal(value.toString()), type).orElse(null)
        : null;
  }

  /** A decimal counts as exact if the double is written with the same digits. */
  static @Nullable Double exactDouble(Number number) {
    double near = number.doubleValue();
    if (number instanceof Double || number instanceof Float || number instanceof Integer) {
      return near;
    }
    BigDecimal exact = new BigDecimal(number.toString());
    boolean isExact =
        Double.isFinite(near)
            && (new BigDecimal(near).compareTo(exact) == 0
                || (exact.scale() > 0 && BigDecimal.valueOf(near).compareTo(exact) == 0));
    return isExact ? near : null;
  }

  private static @Nullable Object array(Collection<?> values, DataType element) {
    List<@Nullable Object> elements = new ArrayList<>();
    for (Object value : values) {
      Object exact = value == null ? null : exactly(value, element);
      if (exact == null && value != null) {
        return null;
      }
      elements.add(exact);
    }
    return elements;
  }

  /** The value in the class that Lara has for its kind, if it is a time or binary. */
  static Object plain(Object value) {
    if (Infinities.sign(value) != 0) {
      return value;
    } else if (value instanceof Date date) {
      return date.toInstant();
    } else if (value instanceof Instant instant) {
      return instant.truncatedTo(ChronoUnit.MICROS);
    } else if (value instanceof OffsetDateTime moment) {
      return plain(moment.toInstant());
    } else if (value instanceof ZonedDateTime moment) {
      return plain(moment.toInstant());
    } else if (value instanceof LocalDateTime wall) {
      return wall.truncatedTo(ChronoUnit.MICROS);
    } else if (value instanceof LocalTime time) {
      return time.truncatedTo(ChronoUnit.MICROS);
    } else if (value instanceof Duration span) {
      return new Interval(0, 0, TimeUnit.MICROSECONDS.convert(span));
    } else if (value instanceof Period span) {
      return new Interval(span.getYears() * 12 + span.getMonths(), span.getDays(), 0);
    } else if (value instanceof ByteBuffer buffer) {
      byte[] bytes = new byte[buffer.remaining()];
      buffer.duplicate().get(bytes);
      return bytes;
    }
    return value;
  }

  /** Any value as text. Lists and maps are written as JSON. */
  static String text(Object value) {
    if (value instanceof String text) {
      return text;
    }
    return value instanceof Collection<?> || value instanceof Map<?, ?>
        ? JSON.valueToTree(forJson(value)).toString()
        : ValueText.format(plain(value));
  }

  private static @Nullable Object forJson(@Nullable Object value) {
    if (value instanceof Collection<?> many) {
      List<@Nullable Object> elements = new ArrayList<>();
      many.forEach(element -> elements.add(forJson(element)));
      return elements;
    } else if (value instanceof Map<?, ?> map) {
      Map<String, @Nullable Object> members = new LinkedHashMap<>();
      map.forEach((key, member) -> members.put(key == null ? "null" : text(key), forJson(member)));
      return members;
    }
    return value == null || value instanceof Number || value instanceof Boolean
        ? value
        : text(value);
  }

  /** A value of a type as the graph is to hold it: in the class {@code stored}, if that can. */
  public static Object write(Object value, DataType type, Class<?> stored) {
    DataType element = type.element();
    if (element != null) {
      List<@Nullable Object> elements = new ArrayList<>();
      ((List<?>) value)
          .forEach(each -> elements.add(each == null ? null : write(each, element, stored)));
      return elements;
    } else if (stored == String.class) {
      return ValueText.format(value);
    } else if (value instanceof Long whole) {
      return writeWhole(
          whole,
          stored != Object.class
              ? stored
              : type.kind() == TypeKind.BIGINT ? Long.class : Integer.class);
    } else if (value instanceof Double number) {
      return type.kind() == TypeKind.REAL ? (Object) number.floatValue() : number;
    } else if (value instanceof Instant instant && stored == Date.class) {
      if (Infinities.sign(instant) != 0
          || !instant.truncatedTo(ChronoUnit.MILLIS).equals(instant)) {
        throw new LaraException(
                ErrorKind.BAD_VALUE,
                ValueText.format(instant)
                    + " does not fit a property of Dates, which count whole milliseconds")
            .withHint("round it with date_trunc('milliseconds', ...)");
      }
      return Date.from(instant);
    } else if (value instanceof Interval span) {
      return writeInterval(span, stored);
    }
    return value instanceof byte[] bytes ? ByteBuffer.wrap(bytes) : value;
  }

  private static Object writeWhole(long whole, Class<?> stored) {
    if (stored == Integer.class && (int) whole == whole) {
      return (int) whole;
    } else if (stored == Short.class && (short) whole == whole) {
      return (short) whole;
    } else if (stored == Byte.class && (byte) whole == whole) {
      return (byte) whole;
    }
    return whole;
  }

  /** No class of TinkerPop's holds both months and hours. */
  private static Object writeInterval(Interval span, Class<?> stored) {
    if (stored == Object.class) {
      return span.toString();
    } else if (span.months() == 0 && span.days() == 0) {
      return Duration.of(span.micros(), ChronoUnit.MICROS);
    } else if (span.micros() == 0) {
      return Period.of(0, span.months(), span.days());
    }
    throw new LaraException(
        ErrorKind.BAD_VALUE,
        "the interval " + span + " is neither a Duration nor a Period, which its property holds");
  }
}
