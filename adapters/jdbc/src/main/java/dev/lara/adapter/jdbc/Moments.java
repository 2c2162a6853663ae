package dev.lara.adapter.jdbc;

import dev.lara.data.TypeKind;
import dev.lara.data.ValueText;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Time;
import java.sql.Timestamp;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoField;
import java.time.temporal.TemporalAccessor;
import java.util.GregorianCalendar;
import java.util.Locale;
import java.util.TimeZone;
import org.jspecify.annotations.Nullable;

/**
 * Passes dates and times to and from one statement. It uses the classes of {@code java.time} where
 * the driver knows them. The older ones stand for an instant, so they go with a calendar that has
 * neither summer time nor Julian dates.
 */
@SuppressWarnings("JavaUtilDate") // Some drivers know no other.
final class Moments {
  /** From this day on, all drivers count days alike. */
  static final LocalDate FIRST_GREGORIAN = LocalDate.of(1583, 1, 1);

  private final GregorianCalendar calendar =
      new GregorianCalendar(TimeZone.getTimeZone(ZoneOffset.UTC), Locale.ROOT);
  private boolean oldDriver;

  Moments() {
    calendar.setGregorianChange(new java.util.Date(Long.MIN_VALUE));
  }

  /** A value of the kind's Java class, perhaps with digits finer than a microsecond. */
  @Nullable Object get(ResultSet row, int position, TypeKind kind) throws SQLException {
    if (kind == TypeKind.TIMESTAMPTZ) {
      OffsetDateTime moment = row.getObject(position, OffsetDateTime.class);
      return moment == null ? null : moment.toInstant();
    } else if (!oldDriver) {
      try {
        return row.getObject(position, kind.javaClass());
      } catch (SQLException | AbstractMethodError e) {
        // If the value itself is at fault, the other getter fails too.
        oldDriver = true;
      }
    }
    java.util.Date value =
        switch (kind) {
          case DATE -> row.getDate(position, calendar);
          case TIME -> row.getTime(position, calendar);
          default -> row.getTimestamp(position, calendar);
        };
    if (value == null) {
      return null;
    }
    LocalDateTime wall =
        LocalDateTime.ofInstant(
            value instanceof Timestamp stamp
                ? stamp.toInstant()
                : Instant.ofEpochMilli(value.getTime()),
            ZoneOffset.UTC);
    return switch (kind) {
      case DATE -> wall.toLocalDate();
      case TIME -> wall.toLocalTime();
      default -> wall;
    };
  }

  void set(PreparedStatement statement, int position, Object value) throws SQLException {
    if (isJulian(value)) {
      // Drivers shift such a date by some days, but take its text as it is.
      statement.setString(position, ValueText.format(value).replaceFirst("\\+00$", "+00:00"));
      return;
    } else if (value instanceof Instant instant) {
      statement.setObject(position, instant.atOffset(ZoneOffset.UTC));
      return;
    } else if (!oldDriver) {
      try {
        statement.setObject(position, value);
        return;
      } catch (SQLException e) {
        oldDriver = true;
      }
    }
    if (value instanceof LocalDate date) {
      statement.setDate(
          position, new java.sql.Date(instant(date.atStartOfDay()).toEpochMilli()), calendar);
    } else if (value instanceof LocalTime time) {
      statement.setTime(
          position, new Time(instant(time.atDate(LocalDate.EPOCH)).toEpochMilli()), calendar);
    } else {
      statement.setTimestamp(position, Timestamp.from(instant((LocalDateTime) value)), calendar);
    }
  }

  /**
   * Whether the JVM's own calendar lacks a value, as it does the hour that summer time skips. Derby
   * passes the rows of a batch through that calendar, whichever it was given.
   */
  static boolean isSkipped(@Nullable Object value) {
    Object wall = value instanceof LocalDate date ? date.atTime(LocalTime.NOON) : value;
    return wall instanceof LocalDateTime moment
        && !Timestamp.valueOf(moment).toLocalDateTime().equals(moment);
  }

  private static boolean isJulian(Object value) {
    TemporalAccessor wall = wall(value);
    return wall.isSupported(ChronoField.YEAR)
        && wall.get(ChronoField.YEAR) < FIRST_GREGORIAN.getYear();
  }

  /** A finite date or time with its fields, which an instant has in UTC. */
  static TemporalAccessor wall(Object value) {
    return value instanceof Instant instant
        ? instant.atOffset(ZoneOffset.UTC)
        : (TemporalAccessor) value;
  }

  private static Instant instant(LocalDateTime wall) {
    return wall.toInstant(ZoneOffset.UTC);
  }

  /** The nanoseconds after a value's whole second. */
  static int nanos(Object value) {
    return value instanceof TemporalAccessor moment
            && moment.isSupported(ChronoField.NANO_OF_SECOND)
        ? moment.get(ChronoField.NANO_OF_SECOND)
        : 0;
  }
}
