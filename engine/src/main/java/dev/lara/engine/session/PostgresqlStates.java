package dev.lara.engine.session;

import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * PostgreSQL's SQLStates, of which several fall under one {@link ErrorKind}. An error may come from
 * any store, and all that it brings is its reason, so that decides. An error that no entry fits
 * keeps the state of its kind, which is of the same class.
 */
final class PostgresqlStates {
  private record Entry(ErrorKind kind, String state, Pattern reason) {}

  /** What a user has written stands in quotes, and only its digits say anything of the error. */
  private static final Pattern QUOTED = Pattern.compile("\"[^\"]*+\"");

  /** The first entry that fits counts. */
  private static final List<Entry> ENTRIES =
      List.of(
          entry(ErrorKind.SYNTAX, "42P20", "window function|frame"),
          entry(ErrorKind.SYNTAX, "42803", "GROUP BY|aggregate"),
          entry(ErrorKind.SYNTAX, "42P10", "DISTINCT.*ORDER BY|ORDER BY.*DISTINCT"),
          entry(ErrorKind.SYNTAX, "42P19", "recursi|read itself"),
          entry(ErrorKind.UNKNOWN_NAME, "42P10", "there is no column \\d"),
          entry(ErrorKind.UNKNOWN_NAME, "42703", "no column"),
          entry(ErrorKind.UNKNOWN_NAME, "42P01", "no (table|view)"),
          entry(ErrorKind.UNKNOWN_NAME, "3F000", "no (store|schema)"),
          entry(ErrorKind.UNKNOWN_NAME, "42883", "no (aggregate|function)"),
          entry(ErrorKind.AMBIGUOUS_NAME, "42701", "two columns"),
          entry(ErrorKind.AMBIGUOUS_NAME, "42712", "twice|two tables"),
          entry(ErrorKind.ALREADY_EXISTS, "42P07", "table|view|relation"),
          entry(ErrorKind.TYPE_MISMATCH, "42846", "cannot cast"),
          entry(ErrorKind.TYPE_MISMATCH, "42601", "\\d+ columns|one column|\\d+ values"),
          entry(ErrorKind.TYPE_MISMATCH, "42883", "operator|function|does not take|cannot take"),
          entry(ErrorKind.BAD_VALUE, "22012", "division by zero"),
          entry(ErrorKind.BAD_VALUE, "23502", "NOT NULL|not-null|cannot be NULL"),
          entry(ErrorKind.BAD_VALUE, "23503", "foreign key"),
          entry(ErrorKind.BAD_VALUE, "23514", "check constraint"),
          entry(ErrorKind.BAD_VALUE, "21000", "more than one row|a second time"),
          entry(ErrorKind.BAD_VALUE, "22001", "too long"),
          entry(ErrorKind.BAD_VALUE, "2201B", "regular expression"),
          entry(ErrorKind.BAD_VALUE, "2201E", "logarithm"),
          entry(ErrorKind.BAD_VALUE, "2201F", "square root|power"),
          entry(ErrorKind.BAD_VALUE, "2201W", "LIMIT"),
          entry(ErrorKind.BAD_VALUE, "22011", "substring"),
          entry(
              ErrorKind.BAD_VALUE, "22008", "(date|time).*out of range|out of range.*(date|time)"),
          entry(
              ErrorKind.BAD_VALUE,
              "22008",
              "\"\\d+([-:]\\d+){2}[^\"]*\" is not a valid (date|time)"),
          entry(
              ErrorKind.BAD_VALUE,
              "22003",
              "\"-?\\d+\" is not a valid (smallint|integer|bigint|decimal)"),
          entry(ErrorKind.BAD_VALUE, "22003", "out of range|overflow|does not fit"),
          entry(ErrorKind.BAD_VALUE, "22007", "(not a valid|invalid).* (date|time|interval)"),
          entry(
              ErrorKind.BAD_VALUE,
              "22P02",
              "not a valid|not valid|invalid input|could not convert"),
          entry(ErrorKind.BAD_VALUE, "22023", "step|is on or off|no time zone|only a JSON object"),
          entry(
              ErrorKind.DENIED,
              "25006",
              "read-only (connection|transaction)|transaction is read-only"),
          entry(ErrorKind.TRANSACTION_STATE, "25P02", "until ROLLBACK"),
          entry(ErrorKind.TRANSACTION_STATE, "25001", "inside a transaction"),
          entry(ErrorKind.ARITY, "42P02", "parameter"),
          entry(ErrorKind.ARITY, "42601", "columns|values"));

  private PostgresqlStates() {}

  private static Entry entry(ErrorKind kind, String state, String reason) {
    return new Entry(kind, state, Pattern.compile(reason, Pattern.CASE_INSENSITIVE));
  }

  static Optional<String> of(LaraException error) {
    if (!error.sqlState().equals(error.kind().sqlState())) {
      return Optional.empty();
    }
    String words =
        Faults.abridged(
            QUOTED
                .matcher(error.reason())
                .replaceAll(text -> text.group().replaceAll("[^-\\d:\" ]", "_")));
    return ENTRIES.stream()
        .filter(entry -> entry.kind == error.kind() && entry.reason.matcher(words).find())
        .map(Entry::state)
        .findFirst();
  }
}
