package dev.lara.adapter.relational.duckdb;

import dev.lara.adapter.relational.sql.Sql;
import dev.lara.builtin.regex.Regex;
import dev.lara.data.DataType;
import dev.lara.error.LaraException;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** The regular expressions that DuckDB's own engine, RE2, matches as PostgreSQL does. */
final class DuckDbPatterns {
  private static final Pattern PLAIN_REPLACEMENT = Pattern.compile("(?:[^\\\\]|\\\\[1-9])*+");

  private DuckDbPatterns() {}

  /** Nothing if the call is of another function, or must be left to Java. */
  static Optional<Sql> call(String name, List<Sql> operands, DataType type) {
    List<String> constants =
        operands.stream()
            .skip(1)
            .flatMap(operand -> operand.constant(String.class).stream())
            .toList();
    if (constants.isEmpty() || constants.size() != operands.size() - 1) {
      return Optional.empty();
    }
    Sql text = operands.get(0);
    try {
      return switch (name + constants.size()) {
        case "regexp_like1" ->
            Regex.of(constants.get(0))
                .forRe2()
                .map(
                    pattern ->
                        Sql.atom(
                            type, "regexp_matches($0, $1)", text, DuckDbDialect.text(pattern)));
        case "substring1" -> substring(text, Regex.of(constants.get(0)));
        case "regexp_replace3" ->
            replace(text, constants.get(0), constants.get(1), constants.get(2));
        default -> Optional.empty();
      };
    } catch (LaraException invalid) {
      // In Java it fails only if a row reaches it.
      return Optional.empty();
    }
  }

  private static Optional<Sql> substring(Sql text, Regex regex) {
    return regex
        .forRe2Matches()
        .filter(unused -> DuckDbMacros.canRepeat(text))
        .map(
            pattern ->
                Sql.atom(
                    DataType.VARCHAR,
                    "CASE WHEN regexp_matches($0, $1) THEN regexp_extract($0, $1, "
                        + Math.min(1, regex.groups())
                        + ") END",
                    text,
                    DuckDbDialect.text(pattern)));
  }

  private static Optional<Sql> replace(Sql text, String pattern, String replacement, String flags) {
    Regex regex = Regex.of(Regex.withFlags(pattern, flags.replace("g", "")));
    boolean plain =
        PLAIN_REPLACEMENT.matcher(replacement).matches()
            && IntStream.rangeClosed(regex.groups() + 1, 9)
                .noneMatch(group -> replacement.contains("\\" + group));
    return regex
        .forRe2Matches()
        .filter(unused -> plain)
        .map(
            own ->
                Sql.atom(
                    DataType.VARCHAR,
                    flags.contains("g")
                        ? "regexp_replace($0, $1, $2, 'g')"
                        : "regexp_replace($0, $1, $2)",
                    text,
                    DuckDbDialect.text(own),
                    DuckDbDialect.text(replacement)));
  }
}
