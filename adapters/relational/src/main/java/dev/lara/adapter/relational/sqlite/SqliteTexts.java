package dev.lara.adapter.relational.sqlite;

import dev.lara.adapter.relational.function.BuiltinCalls;
import dev.lara.adapter.relational.sql.Lists;
import dev.lara.adapter.relational.sql.Precedence;
import dev.lara.adapter.relational.sql.Quoting;
import dev.lara.adapter.relational.sql.Sql;
import dev.lara.builtin.Invocation;
import dev.lara.builtin.common.Letters;
import dev.lara.data.DataType;
import dev.lara.data.TypeKind;
import dev.lara.plan.ScalarFunction;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Functions of text in SQLite, and of the dates and times that it holds as text. */
final class SqliteTexts {
  /** SQLite refuses a longer pattern. */
  private static final int LONGEST_PATTERN = 4000;

  private static final int REPEATABLE_LENGTH = 200;

  /** Where each field lies in {@code 2024-02-29 13:45}: its start and its length. */
  private static final Map<String, String> FIELDS =
      Map.of("year", "1, 4", "month", "6, 2", "day", "9, 2", "hour", "12, 2", "minute", "15, 2");

  /** How to cut a timestamp down to each unit. */
  private static final Map<String, String> TRUNCATIONS =
      Map.of(
          "year", "substr($0, 1, 4) || '-01-01 00:00:00'",
          "month", "substr($0, 1, 7) || '-01 00:00:00'",
          "day", "substr($0, 1, 10) || ' 00:00:00'",
          "hour", "substr($0, 1, 13) || ':00:00'",
          "minute", "substr($0, 1, 16) || ':00'");

  private SqliteTexts() {}

  static Optional<Sql> call(ScalarFunction function, List<Sql> arguments, DataType type) {
    Sql[] operands = arguments.toArray(Sql[]::new);
    return Optional.ofNullable(
        switch (function) {
          case CONCAT ->
              type.kind() == TypeKind.VARCHAR
                  ? Sql.of(Precedence.CONCATENATION, type, "#0 || #1", operands)
                  : null;
          case LENGTH -> Sql.call(type, "length", withoutNul(arguments, 0));
          case OCTET_LENGTH -> Sql.call(type, "octet_length", arguments);
          case UPPER, LOWER -> changeCase(function, operands[0]);
          case LTRIM, RTRIM ->
              Sql.call(type, function.name().toLowerCase(Locale.ROOT), withoutNul(arguments, 1));
          case BTRIM -> Sql.call(type, "trim", withoutNul(arguments, 1));
          // With nothing to find, SQLite ignores a NULL replacement.
          case REPLACE ->
              operands[2].constant(String.class).isPresent()
                  ? Sql.call(type, "replace", withoutNul(arguments, 1))
                  : null;
          case STRPOS -> Sql.call(type, "instr", arguments);
          case STARTS_WITH -> Sql.test("instr($0, $1) = 1", operands);
          case SUBSTRING ->
              BuiltinCalls.isPlainSubstring(arguments)
                  ? Sql.call(type, "substr", withoutNul(arguments, 0))
                  : inJava(function, arguments, type);
          case LEFT ->
              operands[1].constant(Long.class).orElse(-1L) >= 0
                  ? Sql.atom(type, "substr($0, 1, $1)", withoutNul(operands[0]), operands[1])
                  : null;
          case RIGHT ->
              operands[1].constant(Long.class).orElse(0L) > 0
                  ? Sql.atom(type, "substr($0, -$1)", withoutNul(operands[0]), operands[1])
                  : null;
          case LPAD, RPAD, REVERSE, SPLIT_PART, CHR -> inJava(function, arguments, type);
          case BUILTIN ->
              isCallable(BuiltinCalls.definition(function, arguments, type))
                  ? inJava(function, arguments, type)
                  : null;
          case LIKE -> glob(operands[0], operands[1].constant(String.class));
          case ILIKE ->
              glob(
                  changeCase(ScalarFunction.LOWER, operands[0]),
                  operands[1].constant(String.class).map(Letters::lower));
          case EXTRACT ->
              operands[1].kind() == TypeKind.TIME
                  ? null
                  : operands[0]
                      .constant(String.class)
                      .map(FIELDS::get)
                      .map(place -> Sql.atom(type, "(substr($1, " + place + ") + 0)", operands))
                      .orElse(null);
          case DATE_TRUNC ->
              operands[0]
                  .constant(String.class)
                  .map(TRUNCATIONS::get)
                  .map(template -> Sql.of(Precedence.CONCATENATION, type, template, operands[1]))
                  .orElse(null);
          default -> null;
        });
  }

  /** SQLite's own functions know only ASCII. */
  private static Sql changeCase(ScalarFunction function, Sql text) {
    Sql inJava = inJava(function, List.of(text), text.type());
    Sql own = Sql.call(text.type(), function.name().toLowerCase(Locale.ROOT), List.of(text));
    return text.text().length() > REPEATABLE_LENGTH || text.text().contains("random(")
        ? inJava
        : Sql.atom(text.type(), "iif(length($0) = octet_length($0), $1, $2)", text, own, inJava);
  }

  /**
   * The callback passes NULL on by itself, and knows only the plainest working forms. It cannot be
   * interrupted, so it takes no regular expression.
   */
  private static boolean isCallable(Invocation call) {
    Predicate<DataType> simple =
        type -> type.kind().isWhole() || type.plain().equals(DataType.VARCHAR);
    return call.function().strict()
        && !call.function().signature().variadic()
        && !call.name().matches("regexp_.*|substring")
        && call.types().stream().allMatch(simple)
        && (simple.test(call.result()) || call.result().kind() == TypeKind.DECIMAL);
  }

  private static Sql inJava(ScalarFunction function, List<Sql> arguments, DataType type) {
    Sql key =
        Sql.verbatim(
            DataType.VARCHAR,
            Quoting.text(BuiltinCalls.definition(function, arguments, type).key()));
    return Sql.call(
        type,
        SqliteFunctions.BUILTIN,
        Lists.concat(List.of(key), Invocation.operands(function, arguments)));
  }

  private static List<Sql> withoutNul(List<Sql> arguments, int position) {
    List<Sql> checked = new ArrayList<>(arguments);
    checked.set(position, withoutNul(arguments.get(position)));
    return checked;
  }

  /**
   * An operand that SQLite would read only up to its first U+0000. Java is called only where it
   * must be.
   */
  private static Sql withoutNul(Sql text) {
    if (text.isConstant() || text.kind() != TypeKind.VARCHAR) {
      return text;
    }
    String check = SqliteFunctions.WITHOUT_NUL + "($0)";
    return Sql.atom(
        text.type(),
        text.text().length() > REPEATABLE_LENGTH
            ? check
            : "iif(instr($0, char(0)), " + check + ", $0)",
        text);
  }

  /** SQLite's LIKE ignores case, so a constant pattern is written for GLOB, which heeds it. */
  private static @Nullable Sql glob(Sql text, Optional<String> like) {
    String pattern = like.orElse("\\");
    StringBuilder glob = new StringBuilder();
    for (int i = 0; i < pattern.length(); i++) {
      char mark = pattern.charAt(i);
      if (mark == '%' || mark == '_') {
        glob.append(mark == '%' ? '*' : '?');
      } else if (mark == '\\' && ++i == pattern.length()) {
        return null;
      } else {
        char plain = pattern.charAt(i);
        glob.append("*?[".indexOf(plain) >= 0 ? "[" + plain + "]" : String.valueOf(plain));
      }
    }
    // What follows a prefix does not matter, and the bare column lets an index find it.
    boolean prefix = pattern.matches("[^%_\\\\]*%");
    return glob.length() > LONGEST_PATTERN
        ? null
        : Sql.test(
            "#0 GLOB #1",
            prefix ? text : withoutNul(text),
            SqliteDialect.SQLITE.literal(glob.toString(), DataType.VARCHAR));
  }
}
