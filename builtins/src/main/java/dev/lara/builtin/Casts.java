package dev.lara.builtin;

import static dev.lara.builtin.common.Faults.badValue;
import static java.util.Objects.requireNonNull;

import dev.lara.data.DataType;
import dev.lara.data.Infinities;
import dev.lara.data.TypeKind;
import dev.lara.data.ValueText;
import dev.lara.error.LaraException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** PostgreSQL's casts. */
public final class Casts {
  private static final int REAL_DIGITS = 6;
  private static final int DOUBLE_DIGITS = 15;
  private static final int SMALLEST_PLAIN_EXPONENT = -4;

  private Casts() {}

  /** Whether {@link #cast} knows the way between two types. */
  public static boolean supports(DataType from, DataType to) {
    TypeKind a = from.kind();
    TypeKind b = to.kind();
    return a == TypeKind.VARCHAR
        || b == TypeKind.VARCHAR
        || (a.isNumeric() && b.isNumeric())
        || (a.isMoment() && b.isMoment());
  }

  public static Object cast(Object value, DataType from, DataType to) {
    if (to.kind() == TypeKind.VARCHAR) {
      return toText(value, from);
    } else if (value instanceof Number number && to.kind().isExact()) {
      BigDecimal rounded = toDecimal(number, from, to).setScale(to.scale(), RoundingMode.HALF_UP);
      checkRange(rounded, to);
      return to.kind().isWhole() ? (Object) rounded.longValue() : rounded;
    } else if (value instanceof Double real && to.kind() == TypeKind.REAL) {
      if (Double.isFinite(real) && Float.isInfinite(real.floatValue())) {
        throw badValue(real + " is out of range for " + to);
      }
      return (double) real.floatValue();
    }
    if (value instanceof String text) {
      return fromText(text, to, ZoneOffset.UTC);
    }
    // Moments and exact numbers lose nothing as text, and reading it rounds them properly.
    return value instanceof Double ? value : ValueText.parse(ValueText.format(value), to);
  }

  /**
   * A floating number goes to the even whole number, but to a decimal by its significant digits.
   */
  private static BigDecimal toDecimal(Number number, DataType from, DataType to) {
    if (!(number instanceof Double real)) {
      return number instanceof BigDecimal decimal
          ? decimal
          : BigDecimal.valueOf(number.longValue());
    } else if (!Double.isFinite(real)) {
      throw badValue(real + " is out of range for " + to);
    }
    return to.kind().isWhole() ? new BigDecimal(Math.rint(real)) : significant(real, from);
  }

  /** A finite number of a floating type, rounded to its {@linkplain #digits significant digits}. */
  public static BigDecimal significant(double value, DataType type) {
    return new BigDecimal(value).round(new MathContext(digits(type), RoundingMode.HALF_EVEN));
  }

  /** Fails unless an exact type holds a value that has its scale. */
  public static void checkRange(BigDecimal value, DataType type) {
    boolean fits =
        switch (type.kind()) {
          case SMALLINT -> value.unscaledValue().bitLength() < Short.SIZE;
          case INTEGER -> value.unscaledValue().bitLength() < Integer.SIZE;
          case BIGINT -> value.unscaledValue().bitLength() < Long.SIZE;
          default -> value.precision() <= type.precision();
        };
    if (!fits) {
      throw badValue(value.toPlainString() + " is out of range for " + type);
    }
  }

  /** Reads a value in any spelling that SQL takes, which are more than a file's or a store's. */
  public static Object fromText(String text, DataType type, ZoneId zone) {
    if (type.kind() == TypeKind.BINARY && !text.startsWith("\\x")) {
      return BinaryFunctions.decode(text, "escape");
    }
    try {
      return Moments.checked(ValueText.parse(text, type, zone));
    } catch (LaraException e) {
      boolean timed = type.kind().isMoment() || type.kind() == TypeKind.TIME;
      return (timed ? Moments.parse(text, type, zone) : Optional.empty())
          .map(Moments::checked)
          .orElseThrow(() -> e);
    }
  }

  public static String toText(Object value, DataType type) {
    return toText(value, type, ZoneOffset.UTC);
  }

  static String toText(Object value, DataType type, ZoneId zone) {
    return ValueText.format(spelt(value, type, zone));
  }

  /** As a cast to text, but for booleans, which are t and f wherever a function writes them. */
  public static String output(Object value, DataType type, ZoneId zone) {
    return value instanceof Boolean truth ? (truth ? "t" : "f") : toText(value, type, zone);
  }

  /** The significant digits that a cast to a decimal keeps of a floating type. */
  public static int digits(DataType type) {
    return type.kind() == TypeKind.REAL ? REAL_DIGITS : DOUBLE_DIGITS;
  }

  private static Object spelt(Object value, DataType type, ZoneId zone) {
    if (type.kind().isMoment() && Infinities.sign(value) == 0) {
      return Moments.respellYear(ValueText.format(value, zone));
    } else if (value instanceof Double number) {
      return floatText(number, type);
    } else if (value instanceof BigDecimal decimal && type.equals(DataType.NUMERIC)) {
      // Such a value has no scale of its own, so the zeros that pad it say nothing.
      return decimal.stripTrailingZeros();
    } else if (value instanceof List<?> elements) {
      List<@Nullable Object> spelt = new ArrayList<>();
      for (Object element : elements) {
        if (element instanceof Boolean truth) {
          spelt.add(truth ? "t" : "f");
        } else {
          spelt.add(element == null ? null : spelt(element, requireNonNull(type.element()), zone));
        }
      }
      return spelt;
    }
    return value;
  }

  private static String floatText(double value, DataType type) {
    if (!Double.isFinite(value)) {
      return Double.toString(value);
    } else if (value == 0) {
      return 1 / value < 0 ? "-0" : "0";
    }
    BigDecimal shortest = shortest(value, type.kind() == TypeKind.REAL).stripTrailingZeros();
    int exponent = shortest.precision() - shortest.scale() - 1;
    if (exponent >= SMALLEST_PLAIN_EXPONENT && exponent < digits(type)) {
      return shortest.toPlainString();
    }
    return String.format(
        Locale.ROOT, "%se%+03d", shortest.scaleByPowerOfTen(-exponent).toPlainString(), exponent);
  }

  /** The fewest digits that read back as the value. Java 17's own text sometimes has more. */
  private static BigDecimal shortest(double value, boolean single) {
    BigDecimal exact = new BigDecimal(value);
    boolean subnormal = Math.abs(value) < (single ? Float.MIN_NORMAL : Double.MIN_NORMAL);
    for (int digits = subnormal ? 1 : single ? REAL_DIGITS : DOUBLE_DIGITS; ; digits++) {
      BigDecimal rounded = exact.round(new MathContext(digits, RoundingMode.HALF_EVEN));
      String text = rounded.toString();
      if ((single ? Float.parseFloat(text) : Double.parseDouble(text)) == value
          && !isHalfway(rounded, value, single)) {
        return rounded;
      }
    }
  }

  /** PostgreSQL writes no digits that only the rule for ties would read back as the value. */
  private static boolean isHalfway(BigDecimal digits, double value, boolean single) {
    double size = Math.abs(value);
    double below = single ? size - Math.nextDown((float) size) : size - Math.nextDown(size);
    double above = single ? Math.ulp((float) size) : Math.ulp(size);
    // A halfway point that is no whole number has more digits than the value itself.
    if (above <= 1) {
      return false;
    }
    BigDecimal error = digits.abs().subtract(new BigDecimal(size));
    return error.compareTo(new BigDecimal(error.signum() > 0 ? above / 2 : -below / 2)) == 0;
  }
}
