package dev.lara.adapter.relational.duckdb;

import static dev.lara.adapter.relational.duckdb.DuckDbTypes.cast;

import dev.lara.adapter.relational.function.BuiltinCalls;
import dev.lara.adapter.relational.sql.Precedence;
import dev.lara.adapter.relational.sql.Sql;
import dev.lara.builtin.common.Letters;
import dev.lara.data.DataType;
import dev.lara.data.TypeKind;
import dev.lara.plan.ScalarFunction;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** Functions of text in DuckDB. */
final class DuckDbTexts {
  private DuckDbTexts() {}

  static Optional<Sql> call(ScalarFunction function, List<Sql> arguments, DataType type) {
    Sql[] operands = arguments.toArray(Sql[]::new);
    return Optional.ofNullable(
        switch (function) {
          case CONCAT -> Sql.infix(Precedence.CONCATENATION, type, operands[0], "||", operands[1]);
          case LENGTH, OCTET_LENGTH ->
              cast(Sql.call(type, length(function, operands[0]), arguments), type);
          case UPPER, LOWER -> changeCase(function, operands[0]);
          case SUBSTRING -> substring(arguments);
          case STRPOS, ASCII -> cast(named(function, arguments, type), type);
          case BTRIM -> Sql.call(type, "trim", arguments);
          case LTRIM, RTRIM, REPLACE, TRANSLATE, LEFT, RIGHT, REPEAT, STARTS_WITH, MD5 ->
              named(function, arguments, type);

          case SPLIT_PART ->
              !operands[1].constant(String.class).orElse("").isEmpty()
                      && operands[2].constant(Long.class).orElse(0L) != 0
                  ? named(function, arguments, type)
                  : DuckDbBuiltins.call(function, arguments, type);
          case LIKE -> like(operands[0], operands[1]);
          case ILIKE ->
              like(
                  changeCase(ScalarFunction.LOWER, operands[0]),
                  changeCase(ScalarFunction.LOWER, operands[1]));
          case REGEXP_LIKE -> DuckDbBuiltins.call(function, arguments, type);
          case WORDS -> Sql.atom(type, "regexp_extract_all($0, '[^ \\t\\n\\v\\f\\r]+')", operands);
          default -> null;
        });
  }

  private static Sql named(ScalarFunction function, List<Sql> arguments, DataType type) {
    return Sql.call(type, function.name().toLowerCase(Locale.ROOT), arguments);
  }

  private static String length(ScalarFunction function, Sql value) {
    if (value.kind() == TypeKind.BINARY) {
      return "octet_length";
    }
    return function == ScalarFunction.LENGTH ? "length" : "strlen";
  }

  /** DuckDB's own functions serve for ASCII. Beyond it they differ, as for ß. */
  private static Sql changeCase(ScalarFunction function, Sql text) {
    Optional<String> constant = text.constant(String.class);
    if (constant.isPresent()) {
      return DuckDbDialect.INSTANCE.literal(
          function == ScalarFunction.UPPER
              ? Letters.upper(constant.get())
              : Letters.lower(constant.get()),
          text.type());
    }
    Sql inJava = DuckDbBuiltins.call(function, List.of(text), text.type());
    return DuckDbMacros.canRepeat(text)
        ? Sql.atom(
            text.type(),
            "CASE WHEN strlen($0) = length($0) THEN $1 ELSE $2 END",
            text,
            named(function, List.of(text), text.type()),
            inJava)
        : inJava;
  }

  /** DuckDB counts a negative start from the end, and a negative count backwards. */
  private static Sql substring(List<Sql> arguments) {
    return BuiltinCalls.isPlainSubstring(arguments)
        ? Sql.call(DataType.VARCHAR, "substring", arguments)
        : DuckDbBuiltins.call(ScalarFunction.SUBSTRING, arguments, DataType.VARCHAR);
  }

  /** Without an escape, DuckDB turns simple patterns into faster tests. */
  private static Sql like(Sql text, Sql pattern) {
    boolean escapes = pattern.constant(String.class).orElse("\\").contains("\\");
    return Sql.test(escapes ? "#0 LIKE #1 ESCAPE '\\'" : "#0 LIKE #1", text, pattern);
  }
}
