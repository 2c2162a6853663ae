package dev.lara.adapter.files.csv;

import dev.lara.data.DataType;
import dk.brics.automaton.RegExp;
import dk.brics.automaton.RunAutomaton;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/**
 * The fields that DuckDB and Lara's own reader take in the same way, as regular expressions.
 *
 * @param quotesLineEnds whether a field in quotes may hold a line end
 */
record PlainFields(CsvDialect dialect, boolean quotesLineEnds) {
  private static final String DAY =
      "(0[1-9]|1[0-2])-(0[1-9]|1[0-9]|2[0-8])|(0[13-9]|1[0-2])-(29|30)|(0[13578]|1[02])-31";
  private static final String LEAP_YEAR = "[12][0-9](0[48]|[2468][048]|[13579][26])|2000";
  private static final String DATE = "([12][0-9]{3}-(" + DAY + ")|(" + LEAP_YEAR + ")-02-29)";
  private static final String TIMESTAMP =
      DATE + "[ T]([01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9](\\.[0-9]{1,6})?";

  /** The commonest of the markers of a missing value, none of which DuckDB casts to anything. */
  private static final String MARKERS = "NA|N/A|n/a|#N/A|\\\\N|NULL|null|None|-";

  /** The commonest labels of a total, which exports that were joined have between their rows. */
  private static final String TOTAL = ".*([Tt]otal|TOTAL|[Ss]umme|[Gg]esamt)([^a-z].*)?";

  private static final int MOST_COMPILED = 256;
  private static final Map<String, RunAutomaton> COMPILED = new ConcurrentHashMap<>();

  /**
   * The values of a type that DuckDB casts as Lara does, if there are any.
   *
   * @param point whether the column's decimal mark is a point, beyond doubt
   */
  static Optional<String> spelling(DataType type, boolean point) {
    return Optional.ofNullable(
        switch (type.kind()) {
          case SMALLINT -> whole(4);
          case INTEGER -> whole(9);
          case BIGINT -> whole(18);
          case DOUBLE ->
              point
                  ? whole(15)
                      + "|"
                      + whole(11)
                      + "(\\.[0-9]{1,24})?((e[-+]?|E[-+])[0-9]{1,2})?|NaN|nan"
                  : null;
          case DECIMAL ->
              point && type.precision() > type.scale()
                  ? whole(type.precision() - type.scale())
                      + (type.scale() == 0 ? "" : "(\\.[0-9]{1," + type.scale() + "})?")
                  : null;
          case BOOLEAN -> "true|false|TRUE|FALSE|True|False";
          case DATE -> DATE;
          case TIMESTAMP -> TIMESTAMP;
          case TIMESTAMPTZ -> TIMESTAMP + "(Z|[-+](0[0-9]|1[0-3])(:[03]0)?)";
          default -> null;
        });
  }

  private static String whole(int digits) {
    return "-?(0|[1-9][0-9]{0," + (digits - 1) + "})";
  }

  /** A value, or else nothing at all. */
  String value(String spelling, boolean mayBeMarker) {
    String value = "(" + spelling + (mayBeMarker ? "|" + MARKERS : "") + ")";
    return dialect.quotes()
        ? "(" + value + "|\\\"" + value + (mayBeMarker ? "?" : "") + "\\\")?"
        : value + "?";
  }

  /**
   * Any text, but with quotes only around it, and without an apostrophe that Lara would take off.
   */
  String text() {
    String bare = "[^\r\n\\" + dialect.delimiter() + (dialect.quotes() ? "\\\"" : "") + "]*";
    String quoted = "\\\"([^\\\"" + (quotesLineEnds ? "" : "\r\n") + "]|\\\"\\\")*\\\"";
    String text = dialect.quotes() ? "(" + bare + "|" + quoted + ")" : bare;
    return dialect.escaped() ? text + "&~(\\\"?'.*)" : text;
  }

  /** Such a field at the start of a row, which is then no gap, comment, total or second header. */
  static String leading(String field, String name) {
    String literal =
        new String(name.getBytes(StandardCharsets.UTF_8), StandardCharsets.ISO_8859_1)
            .replaceAll("(?s).", "\\\\$0");
    return "("
        + field
        + ")&(\\\"?[\\&-\u00FF].*)&~("
        + TOTAL
        + ")"
        + (name.isEmpty() ? "" : "&~(\\\"?" + literal + "\\\"?)");
  }

  static RunAutomaton compile(String field) {
    if (COMPILED.size() > MOST_COMPILED) {
      COMPILED.clear();
    }
    return COMPILED.computeIfAbsent(
        field,
        text ->
            new RunAutomaton(
                new RegExp(text, RegExp.INTERSECTION | RegExp.COMPLEMENT).toAutomaton(), false));
  }
}
