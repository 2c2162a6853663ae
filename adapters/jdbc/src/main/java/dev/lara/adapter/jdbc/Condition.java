package dev.lara.adapter.jdbc;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.lara.adapter.scan.Domain;
import dev.lara.adapter.scan.Range;
import dev.lara.data.ValueOrder;
import dev.lara.data.ValueText;
import java.sql.Types;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;

/**
 * SQL that keeps at least the rows whose column is in a domain. It keeps more where an exact
 * condition would be too long, or might mean something else to the database.
 *
 * @param parameters the dates and texts for its question marks. Whole numbers are written out
 */
record Condition(String sql, List<Object> parameters) {
  /** Some databases refuse longer lists, or more than 2,000 parameters in all. */
  static final int LONGEST_LIST = 500;

  private static final int MOST_RANGES = 20;

  /** Drivers disagree about Julian dates, and few databases have years of five digits. */
  private static final LocalDate FIRST_DATE = Moments.FIRST_GREGORIAN;

  private static final LocalDate LAST_DATE = LocalDate.of(9999, 12, 31);

  /** Whether the database can do the work of picking a domain's rows. */
  static boolean narrows(JdbcColumn column, Domain domain) {
    return switch (column.comparison()) {
      case ORDER -> true;
      case EQUALITY -> domain.isPoints() || domain.equals(Domain.ALL);
      case NONE -> domain.equals(Domain.ALL);
    };
  }

  /**
   * @param longest the most values that it may list
   */
  static Condition of(JdbcColumn column, Domain domain, int longest) {
    String name = column.identifier();
    List<Range> ranges = domain.ranges();
    if (ranges.isEmpty()) {
      return new Condition("1 = 0", List.of());
    }
    List<Object> parameters = new ArrayList<>();
    if (ranges.size() <= longest && isListable(column, domain)) {
      String values =
          ranges.stream()
              .map(range -> value(requireNonNull(range.low()), parameters))
              .collect(joining(", "));
      return new Condition(
          name + (ranges.size() == 1 ? " = " + values : " IN (" + values + ")"), parameters);
    } else if (column.comparison() != JdbcColumn.Comparison.ORDER) {
      return new Condition(name + " IS NOT NULL", List.of());
    } else if (ranges.size() > MOST_RANGES) {
      Range first = ranges.get(0);
      Range last = ranges.get(ranges.size() - 1);
      ranges =
          List.of(new Range(first.low(), first.lowIncluded(), last.high(), last.highIncluded()));
    }
    String either =
        ranges.stream().map(range -> between(column, range, parameters)).collect(joining(" OR "));
    return new Condition(ranges.size() == 1 ? either : "(" + either + ")", parameters);
  }

  /** Whether a domain is some values, each of which the database can be given. */
  static boolean isListable(JdbcColumn column, Domain domain) {
    return column.comparison() != JdbcColumn.Comparison.NONE
        && domain.isPoints()
        && domain.ranges().stream()
            .allMatch(range -> canBeSent(requireNonNull(range.low()), column));
  }

  private static boolean canBeSent(Object value, JdbcColumn column) {
    if (value instanceof String text) {
      // A parameter that is longer than its column may be an error.
      return text.indexOf(0) < 0 && (column.size() <= 0 || text.length() <= column.size());
    }
    return clamped(value, column).equals(value);
  }

  /** The nearest value that is safe to compare with the column. */
  private static Object clamped(Object bound, JdbcColumn column) {
    if (bound instanceof LocalDate date) {
      return date.isBefore(FIRST_DATE) ? FIRST_DATE : date.isAfter(LAST_DATE) ? LAST_DATE : date;
    } else if (bound instanceof Long whole && column.code() == Types.TINYINT) {
      // H2 refuses a listed value that the column could not hold, and not every TINYINT has a sign.
      return Math.max(0, Math.min(whole, Byte.MAX_VALUE));
    }
    return bound;
  }

  private static String between(JdbcColumn column, Range range, List<Object> parameters) {
    String name = column.identifier();
    List<String> bounds = new ArrayList<>();
    Object low = range.low();
    if (low != null && ValueOrder.compare(clamped(low, column), low) <= 0) {
      boolean included = range.lowIncluded() || !clamped(low, column).equals(low);
      bounds.add(name + (included ? " >= " : " > ") + value(clamped(low, column), parameters));
    }
    Object high = range.high();
    if (high != null && ValueOrder.compare(clamped(high, column), high) >= 0) {
      bounds.add(
          name
              + (range.highIncluded() ? " <= " : " < ")
              + value(clamped(high, column), parameters));
    }
    return bounds.isEmpty() ? name + " IS NOT NULL" : String.join(" AND ", bounds);
  }

  private static String value(Object value, List<Object> parameters) {
    if (value instanceof Number) {
      return ValueText.format(value);
    }
    parameters.add(value);
    return "?";
  }
}
