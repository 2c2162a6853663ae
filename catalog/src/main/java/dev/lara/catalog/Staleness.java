package dev.lara.catalog;

import dev.lara.data.DataType;
import dev.lara.data.Interval;
import dev.lara.data.ValueText;
import dev.lara.error.LaraException;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Optional;

/** How old a copy of a table may be, as users write it. */
public final class Staleness {
  private static final int DAYS_IN_A_MONTH = 30;

  private Staleness() {}

  /** Reads an interval such as {@code 1 hour}, unless the text is none, or a negative one. */
  public static Optional<Duration> parse(String text) {
    try {
      Interval span = (Interval) ValueText.parse(text, DataType.INTERVAL);
      return Optional.of(
              Duration.ofDays((long) span.months() * DAYS_IN_A_MONTH + span.days())
                  .plus(span.micros(), ChronoUnit.MICROS))
          .filter(length -> !length.isNegative());
    } catch (LaraException e) {
      return Optional.empty();
    }
  }

  /** Whether rows that were read at one time may stand for those at another. */
  public static boolean allows(Duration most, Instant read, Instant wanted) {
    // Rows from the future mean that the clock was set back, and then their age is unknown.
    return Duration.between(read, wanted).compareTo(most) <= 0 && !read.isAfter(Instant.now());
  }
}
