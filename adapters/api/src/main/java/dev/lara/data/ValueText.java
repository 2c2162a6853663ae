package dev.lara.data;

import static java.util.stream.Collectors.joining;

import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.nio.charset.StandardCharsets;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Values as text, in PostgreSQL's spelling and independent of the JVM's locale and zone. */
public final class ValueText {
  private static final long MICROS_PER_SECOND = 1_000_000;
  private static final Pattern DECIMAL =
      Pattern.compile("[+-]?(\\d+\\.?\\d*|\\.\\d+)([eE][+-]?\\d{1,4})?");
  private static final Pattern MOMENT =
      Pattern.compile(
          "(\\d{4,6})[-/](\\d\\d?)[-/](\\d\\d?)(?:[ T](\\d\\d?:\\d\\d(?::\\d\\d(?:\\.\\d+)?)?))? ?(Z|UTC|[A-Za-z]+/[\\w/+-]+|[+-]\\d\\d?(?::?\\d\\d)?)?");
  private static final Pattern COMPACT_DATE = Pattern.compile("^(\\d{4})(\\d\\d)(\\d\\d)(?!\\d)");
  private static final Pattern CLOCK =
      Pattern.compile("([+-])?(\\d+):(\\d\\d)(?::(\\d\\d(?:\\.\\d+)?))?");

  private ValueText() {}

  /** As {@link #format(Object, ZoneId)}, in UTC. */
  public static String format(@Nullable Object value) {
    return format(value, ZoneOffset.UTC);
  }

  /** A TIMESTAMPTZ is shown as the clocks of {@code zone} show it, with their offset. */
  public static String format(@Nullable Object value, ZoneId zone) {
    if (value instanceof BigDecimal decimal) {
      return decimal.toPlainString();
    } else if (Infinities.sign(value) != 0) {
      return Infinities.sign(value) > 0 ? "infinity" : "-infinity";
    } else if (value instanceof byte[] bytes) {
      return "\\x" + HexFormat.of().formatHex(bytes);
    } else if (value instanceof LocalTime time) {
      return clock(time.toNanoOfDay() / 1000);
    } else if (value instanceof LocalDateTime wall) {
      return wall.toLocalDate() + " " + format(wall.toLocalTime());
    } else if (value instanceof Instant instant) {
      ZoneOffset offset = zone.getRules().getOffset(instant);
      return format(LocalDateTime.ofInstant(instant, offset))
          + (offset.equals(ZoneOffset.UTC) ? "+00" : offset.getId().replaceFirst(":00$", ""));
    } else if (value instanceof List<?> elements) {
      return elements.stream()
          .map(element -> formatElement(element, zone))
          .collect(joining(",", "{", "}"));
    }
    return value == null ? "NULL" : value.toString();
  }

  private static String formatElement(@Nullable Object element, ZoneId zone) {
    String text = format(element, zone);
    boolean bare =
        element == null
            || element instanceof List<?>
            || (text.matches("[^{},\"\\\\\\s]+") && !text.equalsIgnoreCase("null"));
    return bare ? text : '"' + text.replace("\\", "\\\\").replace("\"", "\\\"") + '"';
  }

  static String clock(long micros) {
    long seconds = micros / MICROS_PER_SECOND;
    String text =
        String.format(
            Locale.ROOT,
            "%02d:%02d:%02d.%06d",
            seconds / 3600,
            seconds / 60 % 60,
            seconds % 60,
            micros % MICROS_PER_SECOND);
    return text.replaceFirst("\\.?0{0,6}$", "");
  }

  /** As {@link #parse(String, DataType, ZoneId)}, in UTC. */
  public static Object parse(String text, DataType type) {
    return parse(text, type, ZoneOffset.UTC);
  }

  /**
   * Reads a value as a cast from text does: a decimal is rounded to its scale, and a TIMESTAMPTZ
   * without an offset lies in {@code zone}.
   *
   * @throws LaraException BAD_VALUE if the text is no value of the type
   */
  public static Object parse(String text, DataType type, ZoneId zone) {
    String trimmed = text.strip();
    if (type.kind().isMoment()
        && (trimmed.equalsIgnoreCase("infinity") || trimmed.equalsIgnoreCase("-infinity"))) {
      return Infinities.of(trimmed.startsWith("-") ? -1 : 1, type);
    }
    try {
      return switch (type.kind()) {
        case VARCHAR -> text;
        case BOOLEAN -> parseBoolean(trimmed);
        case SMALLINT -> (long) Short.parseShort(trimmed);
        case INTEGER -> (long) Integer.parseInt(trimmed);
        case BIGINT -> Long.parseLong(trimmed);
        case DECIMAL -> parseDecimal(trimmed, type);
        case REAL, DOUBLE -> parseFloating(trimmed, type.kind() == TypeKind.REAL);
        case BINARY ->
            text.startsWith("\\x")
                ? HexFormat.of().parseHex(text.substring(2))
                : text.getBytes(StandardCharsets.UTF_8);
        case DATE -> wallTime(moment(trimmed)).toLocalDate();
        case TIME -> LocalTime.ofNanoOfDay(parseClock(trimmed) * 1000);
        case TIMESTAMP -> wallTime(moment(trimmed));
        case TIMESTAMPTZ -> instant(moment(trimmed), zone);
        case INTERVAL -> IntervalText.parse(trimmed.toLowerCase(Locale.ROOT));
        case UUID -> parseUuid(trimmed);
        case ARRAY -> ArrayText.parse(trimmed, type, zone);
      };
    } catch (IllegalArgumentException | ArithmeticException | DateTimeException e) {
      throw new LaraException(ErrorKind.BAD_VALUE, "\"" + text + "\" is not a valid " + type, e);
    }
  }

  private static Matcher match(Pattern pattern, String text) {
    Matcher matcher = pattern.matcher(text);
    if (!matcher.matches()) {
      throw new IllegalArgumentException(text);
    }
    return matcher;
  }

  private static boolean parseBoolean(String text) {
    return switch (text.toLowerCase(Locale.ROOT)) {
      case "true", "t", "yes", "y", "on", "1" -> true;
      case "false", "f", "no", "n", "off", "0" -> false;
      default -> throw new IllegalArgumentException(text);
    };
  }

  private static BigDecimal parseDecimal(String text, DataType type) {
    BigDecimal value =
        new BigDecimal(match(DECIMAL, text).group()).setScale(type.scale(), RoundingMode.HALF_UP);
    if (value.signum() != 0 && value.precision() > type.precision()) {
      throw new ArithmeticException(text);
    }
    return value;
  }

  private static double parseFloating(String text, boolean single) {
    return switch (text.toLowerCase(Locale.ROOT)) {
      case "nan" -> Double.NaN;
      case "inf", "+inf", "infinity", "+infinity" -> Double.POSITIVE_INFINITY;
      case "-inf", "-infinity" -> Double.NEGATIVE_INFINITY;
      default -> {
        String digits = match(DECIMAL, text).group();
        double value = single ? Float.parseFloat(digits) : Double.parseDouble(digits);
        if (Double.isInfinite(value) || (value == 0 && new BigDecimal(digits).signum() != 0)) {
          throw new ArithmeticException(text);
        }
        yield value;
      }
    };
  }

  static long parseClock(String text) {
    Matcher clock = match(CLOCK, text);
    long minutes = Long.parseLong(clock.group(3));
    long seconds = clock.group(4) == null ? 0 : scaled(clock.group(4), MICROS_PER_SECOND);
    if (minutes > 59 || seconds > 60 * MICROS_PER_SECOND) {
      throw new IllegalArgumentException(text);
    }
    long micros =
        Math.addExact(
            scaled(clock.group(2), 3600 * MICROS_PER_SECOND),
            minutes * 60 * MICROS_PER_SECOND + seconds);
    return "-".equals(clock.group(1)) ? -micros : micros;
  }

  static long scaled(String number, long unit) {
    return new BigDecimal(number)
        .multiply(BigDecimal.valueOf(unit))
        .setScale(0, RoundingMode.HALF_EVEN)
        .longValueExact();
  }

  private static Matcher moment(String text) {
    return match(MOMENT, COMPACT_DATE.matcher(text).replaceFirst("$1-$2-$3"));
  }

  private static LocalDateTime wallTime(Matcher moment) {
    LocalDate date =
        LocalDate.of(
            Integer.parseInt(moment.group(1)),
            Integer.parseInt(moment.group(2)),
            Integer.parseInt(moment.group(3)));
    long micros = moment.group(4) == null ? 0 : parseClock(moment.group(4));
    if (micros > 86_400 * MICROS_PER_SECOND) {
      throw new IllegalArgumentException(moment.group());
    }
    return date.atStartOfDay().plus(micros, ChronoUnit.MICROS);
  }

  private static Instant instant(Matcher moment, ZoneId zone) {
    // Of a wall time that occurs twice, PostgreSQL takes the later one.
    return wallTime(moment)
        .atZone(moment.group(5) == null ? zone : ZoneId.of(moment.group(5)))
        .withLaterOffsetAtOverlap()
        .toInstant();
  }

  private static UUID parseUuid(String text) {
    String digits = text.replaceAll("[-{}]", "");
    if (digits.length() != 32) {
      throw new IllegalArgumentException(text);
    }
    return new UUID(
        HexFormat.fromHexDigitsToLong(digits, 0, 16),
        HexFormat.fromHexDigitsToLong(digits, 16, 32));
  }
}
