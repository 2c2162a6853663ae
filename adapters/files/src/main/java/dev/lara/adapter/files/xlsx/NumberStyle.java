package dev.lara.adapter.files.xlsx;

import static java.util.Objects.requireNonNull;

import dev.lara.adapter.files.cells.Cell;
import dev.lara.data.Interval;
import dev.lara.data.ValueText;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.temporal.ChronoUnit;
import java.util.Locale;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/** What a cell's number format makes of the number: a workbook has no other kind of date. */
enum NumberStyle {
  NUMBER,
  /** A format such as 00000, which shows a postal code's leading zeros. */
  CODE,
  DATE,
  TIME,
  /** A format such as [h]:mm, whose hours go beyond 24. */
  DURATION,
  TIMESTAMP;

  private static final long MILLIS_PER_DAY = 86_400_000;
  private static final double DAYS_TO_YEAR_10000 = 2_958_466;

  /** Excel believes in 29 February 1900, so days count from this date only from March on. */
  private static final LocalDateTime EPOCH = LocalDate.of(1899, 12, 30).atStartOfDay();

  private static final int FIRST_TRUE_DAY = 61;
  private static final int DAYS_TO_1904 = 1462;

  /**
   * @param id the format's number. Those below 164 are built in, and some of them stand for the
   *     dates and times of East Asian and Thai locales
   * @param format its pattern, where the workbook gives one
   */
  static NumberStyle of(int id, @Nullable String format) {
    if (format == null) {
      if (id == 46 || id == 79) {
        return DURATION;
      } else if (id == 22 || id == 77) {
        return TIMESTAMP;
      } else if ((id >= 18 && id <= 21)
          || id == 32
          || id == 33
          || id == 45
          || id == 47
          || (id >= 75 && id <= 80)) {
        return TIME;
      }
      boolean date =
          (id >= 14 && id <= 17)
              || (id >= 27 && id <= 36)
              || (id >= 50 && id <= 58)
              || (id >= 71 && id <= 81);
      return date ? DATE : NUMBER;
    } else if (format.matches("00+")) {
      return CODE;
    }
    String codes =
        format
            .toLowerCase(Locale.ROOT)
            .replaceAll("\"[^\"]*\"|[\\\\_*].|\\[(?![hms]+\\])[^\\]]*\\]|general|am/pm|a/p", "");
    if (showsDigits(codes.split(";", -1)[0])) {
      return NUMBER;
    } else if (codes.matches(".*\\[[hms]+\\].*")) {
      return DURATION;
    }
    boolean time = codes.matches(".*[hs].*");
    if (codes.matches(".*[dy].*") || (!time && codes.contains("m"))) {
      return time ? TIMESTAMP : DATE;
    }
    return time ? TIME : NUMBER;
  }

  /** Programs write 0.00 CHF or 0 km without quotes, and mean no hours or months by the letters. */
  private static boolean showsDigits(String codes) {
    return codes.replaceAll("s\\]?[.,]0+", "s").matches("[^dmyhs]*0.*|.*(#|0\\.0).*");
  }

  /** The days since the epoch that stand for a moment, if a workbook can hold it exactly. */
  static OptionalDouble serial(LocalDateTime moment) {
    if (moment.getYear() > 9999
        || moment.getYear() < 1900
        || !moment.truncatedTo(ChronoUnit.MILLIS).equals(moment)) {
      return OptionalDouble.empty();
    }
    double days = (double) ChronoUnit.MILLIS.between(EPOCH, moment) / MILLIS_PER_DAY;
    return days < FIRST_TRUE_DAY ? OptionalDouble.empty() : OptionalDouble.of(days);
  }

  Cell read(BigDecimal number, @Nullable String format, boolean from1904) {
    double value = number.doubleValue();
    if (this == CODE && value >= 0 && value < 1e15 && value == Math.rint(value)) {
      String digits = Long.toString((long) value);
      int zeros = requireNonNull(format).length() - digits.length();
      return zeros > 0 ? Cell.text("0".repeat(zeros) + digits) : Cell.value(digits);
    } else if (this == DURATION && Math.abs(value) < DAYS_TO_YEAR_10000 / 10) {
      Interval span = new Interval(0, 0, Math.round(value * MILLIS_PER_DAY) * 1000);
      return new Cell(span.toString(), Cell.Mark.DURATION);
    } else if (this == NUMBER
        || this == DURATION
        || this == CODE
        || value < 0
        || value >= DAYS_TO_YEAR_10000) {
      return Cell.value(spell(number));
    }
    long millis = Math.round(value * MILLIS_PER_DAY);
    if (this == TIME) {
      return Cell.text(new Interval(0, 0, millis * 1000).toString());
    }
    LocalDateTime moment =
        EPOCH
            .plusDays(from1904 ? DAYS_TO_1904 : value < FIRST_TRUE_DAY - 1 ? 1 : 0)
            .plus(millis, ChronoUnit.MILLIS);
    boolean dayOnly = this == DATE && millis % MILLIS_PER_DAY == 0;
    return Cell.text(ValueText.format(dayOnly ? moment.toLocalDate() : moment));
  }

  /** Excel stores 0.1 as 0.10000000000000001, which stands for the double and for no more. */
  private static String spell(BigDecimal number) {
    if (number.scale() == 0) {
      return number.toString();
    }
    double value = number.doubleValue();
    return value == Math.rint(value) && Math.abs(value) < 1e15
        ? Long.toString((long) value)
        : Double.toString(value);
  }
}
