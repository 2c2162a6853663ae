package dev.lara.it.language;

import static java.util.stream.Collectors.joining;

import dev.lara.error.LaraException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * Writes a program one operator at a time, over negative values, sums that cancel, several values a
 * table and defaults other than zero. Numbers stay exactly representable, so that the order of a
 * sum cannot matter. A few programs end in an error that the definitions call for.
 */
final class RandomProgram {
  private static final List<String> KEYS = List.of("i", "j", "k");
  private static final List<String> NUMBERS = List.of("v", "v", "v", "w");
  private static final String OPERATORS =
      """
      operator digits(a, b) := if a = 0 then b else if b = 0 then a else 2 * a + b is identity 0;
      operator either(a, b) := a + b - a * b is associative, commutative, identity 0;
      operator keep(a, b) := if a = 0 then b else a is associative, idempotent, identity 0;
      operator twice(a, b) := 2 * a * b is commutative, annihilator 0, distributes over +;
      """;

  /** A term that later ones may use, and its value. */
  private record Piece(String text, PlainTable table) {}

  /** A program, and the literals of the tables that it reads, by name. */
  record Written(Map<String, String> tables, String body) {
    String standalone() {
      return tables.entrySet().stream()
              .map(it -> it.getKey() + " := " + it.getValue() + ";\n")
              .collect(joining())
          + body;
    }

    @Override
    public String toString() {
      return standalone();
    }
  }

  private final Random random;
  private final boolean withFunctions;
  private final Map<String, String> tables = new LinkedHashMap<>();
  private final List<Piece> pieces = new ArrayList<>();
  private final StringBuilder statements = new StringBuilder(OPERATORS);

  private RandomProgram(Random random, boolean withFunctions) {
    this.random = random;
    this.withFunctions = withFunctions;
  }

  static Written write(Random random) {
    return new RandomProgram(random, false).program();
  }

  /** One that also has functions over tables, if blocks, rankings, ranges and SQL's aggregates. */
  static Written writeWithFunctions(Random random) {
    return new RandomProgram(random, true).program();
  }

  private Written program() {
    for (String name : List.of("A", "B", "C")) {
      tables.put(name, literal());
      pieces.add(new Piece(name, exactValue(name).orElseThrow()));
    }
    boolean wantsError = random.nextInt(8) == 0;
    for (int size = 5 + random.nextInt(5); pieces.size() < size; ) {
      String term =
          withFunctions ? callOrRanking(recent(), any(pieces)) : term(recent(), any(pieces));
      try {
        if (pieces.stream().noneMatch(piece -> piece.text.equals(term))) {
          add(term);
        }
      } catch (LaraException refused) {
        if (wantsError) {
          return new Written(tables, statements + term);
        }
      }
    }
    return new Written(tables, statements + last().text);
  }

  /** Keeps a term if it is exact, and mostly if it has rows: inline, in a variable or in a loop. */
  private void add(String term) {
    String name = "X" + pieces.size();
    String counter = "n" + pieces.size();
    Piece start = last();
    String statement =
        switch (term.contains("$")
            ? 1 + random.nextInt(3)
            : term.contains(start.text) ? random.nextInt(2) * 4 : 4) {
          case 0 -> "";
          case 1 ->
              "%s := %s; for %s in 1 .. %d { %1$s := %s; }\n"
                  .formatted(
                      name,
                      start.text,
                      counter,
                      random.nextInt(4),
                      term.replace("$", name).replace("#", counter));
          case 2 ->
              "%s := %s; %s := 0; do { %1$s := %s; %3$s := %3$s + 1; } while %3$s < 2;\n"
                  .formatted(
                      name, start.text, counter, term.replace("$", name).replace("#", counter));
          case 3 ->
              "%s := %s; %1$s[%s] := %s;\n"
                  .formatted(name, start.text, each(start.table.keys(), key -> small()), small());
          default -> name + " := " + term + ";\n";
        };
    String text = statement.isEmpty() ? "(" + term + ")" : name;
    exactValue(statement + text)
        .filter(
            table ->
                !table.values().isEmpty()
                    && table.keys().size() < 5
                    && (!table.support().isEmpty() || random.nextInt(6) == 0))
        .ifPresent(
            table -> {
              statements.append(statement);
              pieces.add(new Piece(text, table));
            });
  }

  private Optional<PlainTable> exactValue(String ending) {
    List<Object> cells = new ArrayList<>();
    List<PlainTable> outputs =
        PlainEvaluator.run(
            new Written(tables, statements + ending).standalone(),
            table -> {
              cells.addAll(table.defaults().values());
              table.rows().forEach(cells::addAll);
            });
    boolean exact =
        cells.stream()
            .allMatch(
                cell ->
                    !(cell instanceof Double x)
                        || x.isInfinite()
                        || (Math.abs(x) < 1e5 && x * 64 == Math.rint(x * 64)));
    return Optional.of(outputs.get(0)).filter(unused -> exact);
  }

  private String literal() {
    List<String> keys = some(KEYS, 1, 2);
    List<String> values =
        some(random.nextInt(5) == 0 ? List.of("v", "w", "s", "b") : NUMBERS, 1, 2);
    String point = any("", ".0");
    List<String> defaults =
        values.stream()
            .map(
                value ->
                    value.equals("s")
                        ? any("''", "''", "'a'")
                        : value.equals("b")
                            ? any("false", "true")
                            : random.nextInt(4) > 0
                                ? "0" + point
                                : any("1" + point, "2" + point, "inf", "inf", "-inf"))
            .toList();
    Map<String, String> rows = new LinkedHashMap<>();
    for (int count = 2 + random.nextInt(6); count > 0; count--) {
      rows.put(
          each(keys, key -> String.valueOf(1 + random.nextInt(3))),
          each(
              values,
              value ->
                  value.equals("s")
                      ? any("''", "'a'", "'b'", "'c'")
                      : value.equals("b") ? any("false", "true") : small() + point));
    }
    return "[%s] as (%s; %s)"
        .formatted(
            each(rows.keySet(), key -> "(" + key + ", " + rows.get(key) + ")"),
            String.join(", ", keys),
            each(values, value -> value + " = " + defaults.get(values.indexOf(value))));
  }

  private String callOrRanking(Piece a, Piece b) {
    List<String> keys = a.table.keys();
    int form = random.nextInt(8);
    if (form < 2 && !keys.isEmpty()) {
      return any("top(%s, 1%s)", "top(%s, 2%s)", "bottom(%s, 2%s)", "argmax(%s%s)", "argmin(%s%s)")
          .formatted(
              a.text,
              some(keys, 0, keys.size() - 1).stream().map(key -> ", " + key).collect(joining()));
    } else if (form == 2) {
      String range = "range(%s, 3)".formatted(small());
      return term(a, new Piece(range, exactValue(range).orElseThrow()));
    }
    return form == 3 ? comprehension(a, b) : call(a, b);
  }

  /** Defines a function whose names are those of the caller's variables and of attributes. */
  private String call(Piece a, Piece b) {
    Piece first = new Piece("B", a.table);
    Piece second = new Piece("A", b.table);
    Supplier<String> term =
        () ->
            Stream.generate(() -> term(first, second))
                .filter(it -> !it.contains("$"))
                .findFirst()
                .orElseThrow();
    String test =
        "{ ; v := count() | B(%s; %s) } > v"
            .formatted(each(a.table.keys(), key -> "_"), each(a.table.values(), value -> "_"));
    String one = term.get();
    String other = term.get();
    // The product checks a branch even if it does not run, so each term must be right by itself.
    String before = "function alone(B, A) { %s; } alone(%s, %s)";
    try {
      if (!Stream.of(one, other)
          .map(it -> exactValue(before.formatted(it, a.text, b.text)))
          .allMatch(table -> table.isPresent() && !table.get().values().isEmpty())) {
        return a.text;
      }
    } catch (LaraException refused) {
      return a.text;
    }
    String body =
        switch (random.nextInt(4)) {
          case 0 -> one;
          case 1 -> "C := " + one + "; A := C; A";
          case 2 -> "if %s { %s } else { %s }".formatted(test, one, other);
          default ->
              "for i in 1 .. 2 { if %s { C := %s; } else { C := B; } v := v + i; } C"
                  .formatted(test, one);
        };
    String name = "f" + statements.length();
    statements.append("function %s(B, A, v) { %s }\n".formatted(name, body));
    return "%s(%s, %s, %s)".formatted(name, a.text, b.text, small());
  }

  /** A term over two pieces. In one for a loop, $ is the carried table and # the counter. */
  private String term(Piece a, Piece b) {
    PlainTable table = a.table;
    List<String> numbers = numbers(table.values());
    List<String> common = PlainTable.both(table.values(), b.table.values());
    int form = random.nextInt(20);
    if (form < 4) {
      return a.text
          + " union"
          + operators(table.values(), this::sum)
          + " E("
          + String.join(", ", some(table.keys(), 0, 2))
          + ")";
    } else if (form < 6) {
      return a.text
          + " union"
          + operators(PlainTable.either(table.values(), b.table.values()), this::sum)
          + " "
          + b.text;
    } else if (form < 10) {
      return a.text
          + any(" join", " join", " strict join")
          + (common.isEmpty() ? "" : operators(common, this::product))
          + " "
          + b.text;
    } else if (form == 10 || numbers.isEmpty()) {
      return a.text + any(" minus ", " outer join ") + b.text;
    }
    return form < 14 ? onNumbers(a, b, any(numbers)) : onRows(a, any(numbers));
  }

  private String onNumbers(Piece a, Piece b, String value) {
    boolean plain =
        Stream.of(a, b)
            .flatMap(it -> it.table.defaults().values().stream())
            .allMatch(zero -> zero.equals(0.0));
    boolean single =
        b.table.values().equals(numbers(b.table.values())) && b.table.values().size() == 1;
    String lookup =
        b.table.keys().isEmpty()
            ? b.text
            : b.text + "[" + each(b.table.keys(), key -> operand(a.table)) + "]";
    return switch (random.nextInt(6)) {
      case 0 ->
          plain && a.table.keys().containsAll(b.table.keys())
              ? a.text + " divide[*] " + b.text
              : a.text;
      case 1 -> single ? "mapnz(%s; %s := %2$s + %s)".formatted(a.text, value, lookup) : a.text;
      case 2 ->
          "map(%s; %s) join[%s] (map(%s; v := %s) union[max] E())"
              .formatted(a.text, value, product(value), a.text, value);
      case 3 ->
          last().table.attributes().equals(PlainTable.either(last().table.keys(), List.of("v")))
                  && !last().table.keys().isEmpty()
              ? any(
                  "map($; v := v + #)",
                  "mapnz($; v := v * # - 1)",
                  "$ union[max] filter($; v > #)",
                  "$ join[+] " + last().text)
              : a.text;
      default -> comprehension(a, b);
    };
  }

  private String onRows(Piece a, String value) {
    String other = any(numbers(a.table.values()));
    String first = operand(a.table);
    String second = operand(a.table);
    // Only algebra that the language does not promise would see that k - k is a constant.
    String expression = first + (first.equals(second) ? " + " : any(" + ", " - ", " * ")) + second;
    List<String> unused = PlainTable.only(List.of("i", "j", "k", "m"), a.table.attributes());
    String fresh = unused.isEmpty() ? "z" + pieces.size() : any(unused);
    return switch (random.nextInt(8)) {
      case 0 -> "filter(%s; %s)".formatted(a.text, condition(a.table));
      case 1 ->
          "map(%s; %s)"
              .formatted(
                  a.text,
                  any(
                      value,
                      "v := " + value + " + " + small(),
                      "v := " + value + " * " + other + ", w := " + value,
                      "v := if " + value + " = 0 then 0 else " + expression));
      case 2 ->
          "mapnz(%s; %s := %s%s)"
              .formatted(
                  a.text,
                  any(NUMBERS),
                  expression,
                  any("", "", " default 0", " default 1", " default inf"));
      case 3 -> "ext(%s; %s := %s; %s)".formatted(a.text, fresh, expression, value);
      case 4 -> "promote(%s; %s)".formatted(a.text, value);
      case 5 ->
          "rename(%s; %s -> %s)"
              .formatted(a.text, any(PlainTable.either(a.table.keys(), List.of(value))), fresh);
      default ->
          "%s(%s; %s)"
              .formatted(
                  a.text,
                  each(a.table.keys(), key -> any(KEYS)),
                  each(
                      a.table.values(),
                      name -> name.equals(value) ? any("v", "w", "1") : any(name, "_")));
    };
  }

  private String comprehension(Piece a, Piece b) {
    List<String> bound = new ArrayList<>();
    List<String> generators = new ArrayList<>();
    for (Piece piece : List.of(a, b)) {
      String name = "x" + generators.size();
      List<String> keys = piece.table.keys().stream().map(key -> any("i", "j", "k", "_")).toList();
      List<String> values =
          piece.table.values().stream().map(value -> value.equals("v") ? name : "_").toList();
      bound.addAll(PlainTable.only(PlainTable.either(keys, values), List.of("_")));
      generators.add(
          "%s(%s; %s)".formatted(piece.text, String.join(", ", keys), String.join(", ", values)));
    }
    List<String> keys = some(PlainTable.both(KEYS, bound), 0, 2);
    bound.add("1");
    String aggregate =
        (withFunctions
                ? any(
                        "count(distinct $)",
                        "sum($) filter (where # > 1)",
                        "min($) filter (where # < 2)",
                        "percentile_disc($, 0.5)",
                        "argmin(#, $)")
                    .replace("#", any(bound))
                : any(
                    "count()",
                    "sum($)",
                    "sum($)",
                    "min($)",
                    "max($)",
                    "max($) default 0",
                    "avg($)"))
            .replace("$", any(bound) + " * " + any(bound));
    return "{ %s; v := %s | %s%s }"
        .formatted(
            String.join(", ", keys),
            aggregate,
            String.join(", ", generators),
            any("", ", " + any(bound) + " < " + any(bound)));
  }

  private String condition(PlainTable table) {
    String test = operand(table) + any(" < ", " > ", " = ", " <> ") + operand(table);
    return random.nextInt(4) > 0 ? test : test + any(" and ", " or ") + condition(table);
  }

  private String operand(PlainTable table) {
    return random.nextInt(4) == 0 ? small() : any(numbers(table.attributes()));
  }

  private String operators(List<String> values, UnaryOperator<String> choose) {
    return random.nextInt(12) == 0
        ? ""
        : "[" + each(values, value -> value + ": " + choose.apply(value)) + "]";
  }

  private String sum(String value) {
    return value.equals("s")
        ? any("concat", "concat", "max", "first")
        : value.equals("b")
            ? any("or", "and", "last")
            : any(
                "+", "+", "+", "+", "min", "max", "min", "max", "*", "avg", "first", "last",
                "digits", "either", "keep");
  }

  private String product(String value) {
    return value.equals("s")
        ? any("min", "max")
        : value.equals("b")
            ? any("and", "or")
            : any("*", "*", "*", "*", "+", "+", "-", "/", "min", "max", "twice");
  }

  private static List<String> numbers(List<String> names) {
    return PlainTable.only(names, List.of("s", "b"));
  }

  private String small() {
    return String.valueOf(random.nextInt(6) - 2);
  }

  private Piece last() {
    return pieces.get(pieces.size() - 1);
  }

  private Piece recent() {
    return random.nextInt(8) == 0 ? any(pieces) : last();
  }

  private <T> T any(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  private String any(String... choices) {
    return any(List.of(choices));
  }

  private List<String> some(List<String> choices, int fewest, int most) {
    List<String> shuffled = new ArrayList<>(choices);
    Collections.shuffle(shuffled, random);
    return shuffled.stream()
        .distinct()
        .limit(fewest + (long) random.nextInt(most - fewest + 1))
        .toList();
  }

  private static String each(Collection<String> items, UnaryOperator<String> text) {
    return items.stream().map(text).collect(joining(", "));
  }
}
