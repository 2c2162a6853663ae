package dev.lara.it.sql;

import static java.util.stream.Collectors.joining;

import dev.lara.it.harness.Sql;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A table whose rows combine edge values at random, with a column for each pool and position. */
final class EdgeValues {
  static final int POSITIONS = 7;
  private static final int ONE_NULL_IN = 16;
  private static final Pattern COLUMN = Pattern.compile("\\b[a-z0-9]+_\\d\\b");

  /** For the functions that match, the pool of each argument that needs more than its type's. */
  private static final Map<String, String> POOLS_BY_FUNCTION =
      Map.ofEntries(
          Map.entry("!?~\\*?", "subject pattern"),
          Map.entry("regexp_(like|match|matches|split_.*)", "subject pattern flags"),
          Map.entry("regexp_replace", "subject pattern replacement flags|small small flags"),
          Map.entry(
              "regexp_(count|instr|substr)",
              "subject pattern flags|small flags|small flags|small flags|small small"),
          Map.entry("!?~~\\*?", "- like"),
          Map.entry("substring", "subject pattern escape"),
          Map.entry(
              "repeat|right|lpad|rpad|round|trunc|[gs]et_b.*|trim_array|<<|>>", "- small small"),
          Map.entry("factorial", "small"),
          Map.entry("generate_series", "small|few|near|close small|few|near|close small|few|step"),
          Map.entry("format", "format"),
          Map.entry("encode|decode", "encoded encoding"),
          Map.entry("convert.*", "- charset charset"),
          Map.entry("normalize|is_normalized", "- form"),
          Map.entry("extract|date_part|date_trunc", "field - zone"),
          Map.entry("timezone", "zone"),
          Map.entry("make_date|make_timestamp(tz)?", "year small small small small - zone"),
          Map.entry("make_time|make_interval", "small small small small small small"),
          Map.entry("to_number", "figures digits"),
          Map.entry("to_date|to_timestamp", "written layout"),
          Map.entry("->>?|\\?|-|jsonb?_extract_path.*", "- key"));

  private record Pool(String type, List<String> values) {}

  private final Map<String, Pool> pools = new LinkedHashMap<>();
  private final List<Map<String, String>> rows = new ArrayList<>();

  EdgeValues(Stream<String> lines, int count, long seed) {
    lines
        .map(line -> line.split(": ", 2))
        .forEach(
            parts ->
                pools.put(
                    parts[0].split(" ", 2)[0],
                    new Pool(
                        parts[0].split(" ", 2)[1],
                        List.of(parts[1].replace('⏎', '\n').split(" \\|( |$)", -1)))));
    Random random = new Random(seed);
    for (int n = 0; n < count; n++) {
      Map<String, String> row = new LinkedHashMap<>();
      pools.forEach(
          (name, pool) -> {
            for (int position = 0; position < POSITIONS; position++) {
              String value = pool.values.get(random.nextInt(pool.values.size()));
              row.put(
                  name + "_" + position,
                  (random.nextInt(ONE_NULL_IN) == 0 ? "NULL" : Sql.text(value)) + "::" + pool.type);
            }
          });
      rows.add(row);
    }
  }

  String createTable() {
    return IntStream.range(0, rows.size())
        .mapToObj(n -> "(" + n + ", " + String.join(", ", rows.get(n).values()) + ")")
        .collect(
            joining(
                ", ",
                "CREATE TABLE pool (n, " + String.join(", ", rows.get(0).keySet()) + ") AS VALUES ",
                ""));
  }

  /** The column for an argument of a type as pg_type names it, if there are values of that type. */
  Optional<String> column(String function, List<String> types, int position) {
    String own =
        switch (types.get(position)) {
          case "anyarray", "anycompatiblearray", "_int4" -> "ints";
          case "anyelement", "anycompatible", "anynonarray" -> "int4";
          case "any" -> "text";
          case "_text" -> "texts";
          default -> types.get(position);
        };
    String wanted =
        function.equals("to_char")
            ? (types.get(0).matches("timestamp.*|interval") ? "- moment" : "amount digits")
            // The hub has dates from before PostgreSQL's first.
            : types.contains("date") && types.contains("int4")
                ? "amount amount"
                : POOLS_BY_FUNCTION.entrySet().stream()
                    .filter(entry -> function.matches(entry.getKey()))
                    .map(Map.Entry::getValue)
                    .findFirst()
                    .orElse("");
    Predicate<Pool> fits =
        pool ->
            pool.type.matches(own + "(\\(.*)?") || (own.equals("int8") && pool.type.equals("int4"));
    return Stream.of(wanted.split(" ", -1))
        .skip(position)
        .limit(1)
        .flatMap(choices -> Stream.of(choices.split("\\|", -1)))
        .filter(name -> pools.containsKey(name) && fits.test(pools.get(name)))
        .findFirst()
        .or(() -> Optional.of(own).filter(pools::containsKey))
        .map(name -> name + "_" + position);
  }

  static Stream<String> columnsOf(String expression) {
    return COLUMN.matcher(expression).results().map(column -> column.group()).distinct();
  }

  /** An expression over the columns, with the constants of one row in their place. */
  String withConstants(String expression, int row) {
    return COLUMN
        .matcher(expression)
        .replaceAll(
            column -> Matcher.quoteReplacement("(" + rows.get(row).get(column.group()) + ")"));
  }
}
