package dev.lara.server.postgres;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.io.NumberOutput;
import dev.lara.builtin.Casts;
import dev.lara.data.BytesVector;
import dev.lara.data.DataType;
import dev.lara.data.DoubleVector;
import dev.lara.data.LongVector;
import dev.lara.data.TypeKind;
import dev.lara.data.Vector;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.time.zone.ZoneRules;

/**
 * Writes values as PostgreSQL's output functions do. {@link Casts#output} defines that text. The
 * common values take a shorter way to it, straight from a vector's arrays.
 */
final class TextWriter {
  private static final long MICROS_PER_SECOND = 1_000_000;
  private static final long MICROS_PER_DAY = 86_400 * MICROS_PER_SECOND;
  private static final int MICRO_DIGITS = 6;

  /** Between these days a year has four digits and no era, in any time zone. */
  private static final long FIRST_DAY = LocalDate.of(1, 1, 3).toEpochDay();

  private static final long LAST_DAY = LocalDate.of(9999, 12, 29).toEpochDay();

  private final ZoneId zone;
  private final ZoneRules rules;

  TextWriter(ZoneId zone) {
    this.zone = zone;
    this.rules = zone.getRules();
  }

  /** Writes a value that is not NULL. */
  void write(Vector vector, int row, Bytes out) {
    DataType type = vector.type();
    if (vector instanceof BytesVector texts && type.kind() == TypeKind.VARCHAR) {
      out.add(texts.data(), texts.start(row), texts.length(row));
    } else if (!(vector instanceof LongVector longs && wrote(longs.values()[row], type, out))
        && !(vector instanceof DoubleVector doubles && wrote(doubles.values()[row], type, out))) {
      out.text(Casts.output(requireNonNull(vector.get(row)), type, zone));
    }
  }

  private boolean wrote(long value, DataType type, Bytes out) {
    TypeKind kind = type.kind();
    long day = kind == TypeKind.DATE ? value : Math.floorDiv(value, MICROS_PER_DAY);
    if (kind.isExact() && value != Long.MIN_VALUE) {
      decimal(value, type.scale(), out);
    } else if (kind == TypeKind.BOOLEAN) {
      out.int8(value == 0 ? 'f' : 't');
    } else if (kind.isExact() || kind == TypeKind.TIME || day < FIRST_DAY || day > LAST_DAY) {
      return false;
    } else if (kind == TypeKind.DATE) {
      date(day, out);
    } else if (kind == TypeKind.TIMESTAMP) {
      timestamp(value, out);
    } else {
      instant(value, out);
    }
    return true;
  }

  private static void decimal(long unscaled, int scale, Bytes out) {
    if (unscaled < 0) {
      out.int8('-');
    }
    if (scale == 0) {
      out.digits(Math.abs(unscaled), 1);
      return;
    }
    long unit = 1;
    for (int i = 0; i < scale; i++) {
      unit *= 10;
    }
    out.digits(Math.abs(unscaled) / unit, 1);
    out.int8('.');
    out.digits(Math.abs(unscaled) % unit, scale);
  }

  private static void date(long day, Bytes out) {
    LocalDate date = LocalDate.ofEpochDay(day);
    out.digits(date.getYear(), 4);
    out.int8('-');
    out.twoDigits(date.getMonthValue());
    out.int8('-');
    out.twoDigits(date.getDayOfMonth());
  }

  private static void timestamp(long micros, Bytes out) {
    date(Math.floorDiv(micros, MICROS_PER_DAY), out);
    int seconds = (int) (Math.floorMod(micros, MICROS_PER_DAY) / MICROS_PER_SECOND);
    out.int8(' ');
    out.twoDigits(seconds / 3600);
    out.int8(':');
    out.twoDigits(seconds / 60 % 60);
    out.int8(':');
    out.twoDigits(seconds % 60);
    long fraction = Math.floorMod(micros, MICROS_PER_SECOND);
    if (fraction != 0) {
      int width = MICRO_DIGITS;
      for (; fraction % 10 == 0; fraction /= 10) {
        width--;
      }
      out.int8('.');
      out.digits(fraction, width);
    }
  }

  private void instant(long micros, Bytes out) {
    int offset =
        rules
            .getOffset(Instant.ofEpochSecond(Math.floorDiv(micros, MICROS_PER_SECOND)))
            .getTotalSeconds();
    timestamp(micros + offset * MICROS_PER_SECOND, out);
    out.int8(offset < 0 ? '-' : '+');
    int seconds = Math.abs(offset);
    out.twoDigits(seconds / 3600);
    if (seconds % 3600 != 0) {
      out.int8(':');
      out.twoDigits(seconds / 60 % 60);
    }
    if (seconds % 60 != 0) {
      out.int8(':');
      out.twoDigits(seconds % 60);
    }
  }

  /** Takes the numbers that have no exponent. Unlike Java 17, Jackson finds the fewest digits. */
  private static boolean wrote(double value, DataType type, Bytes out) {
    boolean single = type.kind() == TypeKind.REAL;
    double size = Math.abs(value);
    if (value != 0 && !(size >= 1e-4 && size < (single ? 1e6 : 1e15))) {
      return false;
    }
    String digits =
        single ? NumberOutput.toString((float) value, true) : NumberOutput.toString(value, true);
    if (digits.indexOf('E') >= 0) {
      out.text(new BigDecimal(digits).stripTrailingZeros().toPlainString());
    } else {
      out.text(digits);
      out.truncate(out.size() - (digits.endsWith(".0") ? 2 : 0));
    }
    return true;
  }
}
