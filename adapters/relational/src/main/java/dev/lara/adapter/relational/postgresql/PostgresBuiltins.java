package dev.lara.adapter.relational.postgresql;

import dev.lara.adapter.relational.function.BuiltinCalls;
import dev.lara.adapter.relational.sql.AggregateCall;
import dev.lara.adapter.relational.sql.Lists;
import dev.lara.adapter.relational.sql.Origin;
import dev.lara.adapter.relational.sql.Precedence;
import dev.lara.adapter.relational.sql.Quoting;
import dev.lara.adapter.relational.sql.Sql;
import dev.lara.builtin.Invocation;
import dev.lara.builtin.Signature;
import dev.lara.data.DataType;
import dev.lara.data.TypeKind;
import dev.lara.plan.ScalarFunction;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The functions with a definition in Java that the server computes itself. Left out are those that
 * depend on its locale or time zone, and those that are newer than version 13.
 */
final class PostgresBuiltins {
  /** These are written under their own names or signs. */
  private static final Set<String> SAME =
      Set.of(
          """
          + - * / % mod div abs sign ceil ceiling floor round trunc scale min_scale trim_scale gcd lcm
          sqrt exp ln log log10
          width_bucket md5 sha224 sha256 sha384 sha512 encode to_hex make_date make_time
          -> ->> #> #>> #- || @> <@ && << >> <<= >>= host masklen family isempty isfinite
          json_typeof json_array_length json_extract_path json_extract_path_text
          jsonb_typeof jsonb_array_length jsonb_extract_path jsonb_extract_path_text
          jsonb_exists jsonb_exists_any jsonb_exists_all jsonb_set jsonb_insert jsonb_strip_nulls"""
              .split("\\s+", -1));

  /** These too, once their text has a collation that knows all letters. */
  private static final Set<String> OF_LETTERS = Set.of("regexp_match", "regexp_split_to_array");

  private static final Map<String, String> TEMPLATES =
      Map.ofEntries(
          Map.entry("$compare", "sign(#0 - #1)::int4"),
          Map.entry("$mean", "(#0 / #1)"),
          Map.entry("$below", "floor($0)"),
          Map.entry("$above", "ceil($0)"),
          Map.entry("$from_digits", "round(#0 + #1 * 1e-28 + #2 * 1e-56, $3)"),
          Map.entry("$sum_of_squares", "((#0 * #3 + 2 * #1) * #3 + #2)"),
          Map.entry(
              "$variance",
              "CASE WHEN #0 > #3 THEN coalesce(nullif(#0 * #2 - #1 * #1, 0) / (#0 * (#0 - #3)), 0) END"),
          Map.entry("$numeric", "#0::numeric"),
          Map.entry("$random_uuid", "gen_random_uuid()"),
          Map.entry("$significant", "#0::numeric"),
          Map.entry(
              "$numeric_order",
"""
CASE WHEN #0 IN ('NaN', 'Infinity') THEN 'q' || #0 WHEN #0 = '-Infinity' THEN 'm' \
WHEN starts_with($0, '-') THEN 'n' || translate((99999 + length(split_part($0, '.', 1)))::text \
|| trim_scale(-(#0::numeric))::text, '0123456789', '9876543210') || '~' \
ELSE 'p' || (100000 + length(split_part($0, '.', 1)))::text || trim_scale(#0::numeric)::text END"""),
          Map.entry("$json", "#0::json"),
          Map.entry("$jsonb", "#0::jsonb"),
          Map.entry("$jsonb_number", "#0::numeric"),
          Map.entry("$jsonb_boolean", "#0::bool"));

  /** For each part of {@code $digits}. A number of more than 56 places fails the cast to int2. */
  private static final List<String> DIGITS =
      List.of(
          "(trunc($0) + 0 * (scale($0) * 585)::int2)",
          "trunc(#0 % 1 * 1e28)",
          "trunc(#0 * 1e28 % 1 * 1e28)");

  /** A text that was made of a value of the server's own type, which can be used in its place. */
  private record Native(Sql value, String type) implements Origin {}

  /** The result of {@code $compare} or {@code trim_scale}, with the numbers that it is of. */
  private record OfNumbers(List<Sql> numbers) implements Origin {}

  /** One of the {@code $digits} of a number. */
  private record Digits(Sql number, String template) implements Origin {}

  /** A text that sorts as a number does. */
  private record Key(Sql number) implements Origin {}

  private PostgresBuiltins() {}

  /**
   * Notes the exact number that a text was made of, so that it need not be read from that again.
   */
  static Sql textOf(Sql number) {
    Sql numeric = number.kind().isWhole() ? Sql.atom(number.type(), "#0::numeric", number) : number;
    return PostgresDialect.cast(number, DataType.VARCHAR).from(new Native(numeric, "numeric"));
  }

  /** The {@code numeric} that a text was made of. */
  static Optional<Sql> numberOf(Sql text) {
    return text.origin() instanceof Native own && own.type.equals("numeric")
        ? Optional.of(own.value.as(DataType.NUMERIC))
        : Optional.empty();
  }

  /** The number in place of a text that sorts as it does. */
  static Sql sorted(Sql key) {
    return key.origin() instanceof Key own ? own.number : key;
  }

  /**
   * The sums of a number's three runs of digits are only ever put together again. So the runs of
   * the server's own sum do as well, and it computes that once for all three.
   */
  static Optional<Sql> sum(AggregateCall call) {
    return call.argument(0).origin() instanceof Digits digits && !call.distinct()
        ? Optional.of(Sql.atom(call.type(), digits.template, call.apply("sum", digits.number)))
        : Optional.empty();
  }

  /** Compares two numerics themselves, and not what stands for them, so that an index can serve. */
  static Optional<Sql> comparison(
      ScalarFunction function, List<Sql> sides, PostgresDialect dialect) {
    List<Sql> numbers =
        sides.stream()
            .flatMap(
                side ->
                    side.origin() instanceof OfNumbers own ? own.numbers.stream() : Stream.empty())
            .toList();
    boolean signed = sides.get(1).constant(Long.class).equals(Optional.of(0L));
    return numbers.size() == 2
            && (signed
                || (function == ScalarFunction.EQUAL && sides.get(0).kind() == TypeKind.VARCHAR))
        ? Optional.of(
            dialect.call(
                function,
                Lists.map(numbers, number -> number.as(DataType.NUMERIC)),
                DataType.BOOLEAN))
        : Optional.empty();
  }

  static Optional<Sql> call(List<Sql> arguments, DataType type, PostgresDialect dialect) {
    Invocation call = BuiltinCalls.definition(ScalarFunction.BUILTIN, arguments, type);
    List<Sql> operands =
        IntStream.range(0, call.types().size())
            .mapToObj(i -> typed(arguments.get(i + 1), call.types().get(i)))
            .toList();
    return Optional.ofNullable(write(call, operands, type, dialect))
        .map(value -> noted(value, call, operands));
  }

  /** The result in its plain type, with a note of what may stand in for it. */
  private static Sql noted(Sql value, Invocation call, List<Sql> operands) {
    return switch (call.name()) {
      case "$compare" -> value.from(new OfNumbers(operands));
      case "trim_scale" -> PostgresDialect.cast(value, value.type()).from(new OfNumbers(operands));
      case "$digits" -> value.from(new Digits(operands.get(0), digits(operands)));
      case "$numeric_order" ->
          numberOf(operands.get(0)).map(number -> value.from(new Key(number))).orElse(value);
      default ->
          call.result().isNamed()
              ? PostgresDialect.cast(value, value.type())
                  .from(new Native(value, call.result().toString()))
              : value;
    };
  }

  private static String digits(List<Sql> operands) {
    return DIGITS.get(operands.get(1).constant(Long.class).orElseThrow().intValue());
  }

  private static @Nullable Sql write(
      Invocation call, List<Sql> operands, DataType type, PostgresDialect dialect) {
    String name = call.name();
    if (name.equals("$sum_of_reals")) {
      return PostgresAggregates.sumOf(operands.get(0), type);
    } else if (name.equals("$spelt_by_store")) {
      return operands
          .get(1)
          .constant(String.class)
          .map(
              own ->
                  Sql.verbatim(
                      type,
                      operands.get(0).within(Precedence.ATOM)
                          + "::"
                          + Quoting.name(own)
                          + "::text"))
          .orElse(null);
    }
    String template = name.equals("$digits") ? digits(operands) : TEMPLATES.get(name);
    // The arrays of a polymorphic function could be of a type that the server cannot compare.
    boolean polymorphic =
        call.function().signature().types().contains(DataType.array(Signature.ELEMENT));
    if (template != null) {
      return Sql.atom(type, template, operands.toArray(Sql[]::new));
    } else if (OF_LETTERS.contains(name)
        || ((name.equals("regexp_replace") || (name.equals("substring") && operands.size() == 2))
            && call.types().stream().allMatch(DataType.VARCHAR::equals))) {
      return dialect.withLetters(operands, lettered -> Sql.call(type, name, lettered));
    } else if (!SAME.contains(name) || polymorphic || call.types().contains(Signature.ZONE)) {
      return null;
    } else if (Character.isLetter(name.charAt(0))) {
      return Sql.call(type, name, operands);
    }
    String right = operands.get(operands.size() - 1).within(Precedence.ATOM);
    return Sql.verbatim(
        type,
        "("
            + (operands.size() == 1 ? "" : operands.get(0).within(Precedence.ATOM) + " ")
            + name
            + " "
            + right
            + ")");
  }

  /** An operand in the server's own type. A column stays bare, so that its index serves. */
  private static Sql typed(Sql operand, DataType type) {
    String name = type.toString();
    if (!type.isNamed()) {
      return operand;
    } else if (operand.origin() instanceof Native own && own.type.equals(name)) {
      return own.value;
    }
    return operand
        .stored()
        .filter(stored -> stored.column().declaredType().equals(name))
        .map(Origin.Stored::bare)
        .map(bare -> Sql.verbatim(operand.type(), bare))
        .orElseGet(() -> Sql.atom(operand.type(), "#0::" + name, operand));
  }
}
