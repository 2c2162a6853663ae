package dev.lara.adapter.relational.mysql;

import dev.lara.adapter.relational.sql.Precedence;
import dev.lara.adapter.relational.sql.Sql;
import dev.lara.adapter.relational.sql.StoredColumn;
import dev.lara.data.DataType;
import dev.lara.data.ValueText;
import dev.lara.plan.ScalarFunction;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/**
 * The server's TIMESTAMP and TIME. A TIMESTAMP is an instant, but is shown and compared as a wall
 * time in the session's zone, which belongs to the server's views, defaults and triggers. Lara
 * computes in UTC. A TIME may be any duration, even a negative one.
 */
final class MysqlTimes {
  /**
   * Reads a TIMESTAMP in UTC. Its count of seconds is exact, even in an hour that the clocks
   * repeat.
   */
  static final String IN_UTC =
      "(TIMESTAMP '1970-01-01 00:00:00' + INTERVAL unix_timestamp($0) SECOND)";

  /** The server has no way to raise an error in a query but to overflow. */
  private static final String OVERFLOW_IF = "9223372036854775806 + 2 * (";

  /** Reads a TIME, and fails unless it is a time of day. */
  static final String TIME_OF_DAY =
      "IF(" + OVERFLOW_IF + "$0 NOT BETWEEN TIME '00:00:00' AND TIME '23:59:59.999999'), $0, NULL)";

  static final String OUTSIDE_DAY =
      "a time column holds a value outside the day; read it as an interval, with the catalog's columns setting";

  private static final long DAY = Duration.ofDays(1).toSeconds();

  private MysqlTimes() {}

  static boolean isOutsideDay(String message) {
    return message.contains("out of range in '") && message.contains(OVERFLOW_IF);
  }

  static boolean isInstant(StoredColumn column) {
    return column.declaredType().equals("timestamp");
  }

  /** The seconds since 1970 of an instant, or of a date or a wall time in UTC. */
  static BigDecimal seconds(Object moment) {
    Instant instant =
        moment instanceof Instant own
            ? own
            : (Instant) ValueText.parse(ValueText.format(moment), DataType.TIMESTAMPTZ);
    return BigDecimal.valueOf(instant.getEpochSecond())
        .add(BigDecimal.valueOf(instant.getNano() / 1000, 6));
  }

  /**
   * A condition on a bare TIMESTAMP column that an index can serve, and that holds wherever this
   * comparison with constants does. It is exact, except within a day of a change of the clocks.
   */
  static Optional<Sql> indexHint(ScalarFunction function, Sql bare, List<Sql> constants) {
    List<BigDecimal> moments =
        constants.stream()
            .flatMap(constant -> constant.constant(Object.class).stream())
            .map(MysqlTimes::seconds)
            .sorted()
            .toList();
    // Outside these years the server may not convert them.
    if (moments.isEmpty()
        || moments.get(0).longValue() < 2 * DAY
        || moments.get(moments.size() - 1).longValue() > Integer.MAX_VALUE - 2 * DAY) {
      return Optional.empty();
    }
    Sql from = Sql.compare(bare, ">=", wallTime("least", moments.get(0), DAY));
    Sql to = Sql.compare(bare, "<=", wallTime("greatest", moments.get(moments.size() - 1), -DAY));
    return Optional.of(
        switch (function) {
          case GREATER, GREATER_OR_EQUAL -> from;
          case LESS, LESS_OR_EQUAL -> to;
          default -> Sql.connect(Precedence.AND, List.of(from, to));
        });
  }

  /** An instant's wall time under its own offset or that of a nearby time, whichever is chosen. */
  private static Sql wallTime(String choice, BigDecimal seconds, long nearby) {
    return Sql.verbatim(
        DataType.TIMESTAMP,
        "%s(from_unixtime(%s), from_unixtime(%s) - INTERVAL %s SECOND)"
            .formatted(
                choice,
                seconds.toPlainString(),
                seconds.add(BigDecimal.valueOf(nearby)).toPlainString(),
                nearby));
  }
}
