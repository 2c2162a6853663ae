package dev.lara.it.sql;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.it.harness.Failure;
import dev.lara.it.harness.Rows;
import dev.lara.it.harness.Sql;
import dev.lara.it.harness.TestLara;
import dev.lara.it.harness.TestStore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/**
 * Lists PostgreSQL's functions and operators from its catalog, and calls each on seeded edge values
 * in both systems: on the hub, pushed to the server, and folded from constants. Lara may refuse a
 * call, but not give another answer. {@code -Dedge.rows} and {@code -Dedge.seed} try more values.
 */
class FunctionCatalogTest {
  private static final int ROWS = Integer.getInteger("edge.rows", 24);

  /** How many rows are also tried one by one, as constants or for their error. */
  private static final int SINGLE_ROWS = ROWS / 24;

  private static final double LEAST_SHARE_ANSWERED = 0.9;
  private static final int FEWEST_FORMS = 700;
  private static final int SAMPLE = 13;

  /**
   * Everything with a name of its own, less what only implements an operator, a cast or an
   * aggregate.
   */
  private static final String CATALOG =
      """
      SELECT name, prefix, folds, (SELECT typname::text FROM pg_type WHERE oid = result),
        ARRAY(SELECT typname::text FROM unnest(types) WITH ORDINALITY a(type, place) JOIN pg_type t ON t.oid = a.type ORDER BY place)
      FROM (
        SELECT oprname::text, oprleft = 0, false, oprresult, array_remove(ARRAY[oprleft, oprright], 0::oid) FROM pg_operator
        UNION ALL
        SELECT proname::text, NULL, prokind = 'a', prorettype,
          CASE WHEN provariadic = 0 THEN proargtypes::oid[] ELSE (proargtypes::oid[])[:pronargs - 2] || provariadic || provariadic END
        FROM pg_proc p
        WHERE (prokind = 'f' OR oid IN (SELECT aggfnoid FROM pg_aggregate WHERE aggkind = 'n')) AND provolatile <> 'v' AND pronargs > 0 AND pronamespace = 'pg_catalog'::regnamespace
          AND (prokind = 'a' OR obj_description(oid, 'pg_proc') !~* 'implementation of|deprecated|I/O|^hash|less-equal-greater|^convert .* to [a-z0-9 ]*$|aggregate|support|larger of|smaller of|^adjust')
          AND oid NOT IN (SELECT castfunc FROM pg_cast UNION SELECT amproc FROM pg_amproc)
      ) f(name, prefix, folds, result, types)
      WHERE name !~ '^(pg_|has_|_|ts_|to_reg|to_ts|jsonb_path|xml|row_security|current_setting|col_|obj_|shobj_|format_type|in_range|int[48](inc|dec)|numeric_|current_schemas)|_subdiff$|^(d(exp|log10?|round|trunc)|textlen|(not)?like)$|^~[<>]|tsquery|tsvector|^@[@?]'
      ORDER BY 1, 5""";

  /** Runs a query for each row on its own, so that one row's error spares the others. */
  private static final String ANSWERS =
      """
      CREATE FUNCTION answers(query text, count int) RETURNS TABLE (n int, failed bool, answer text[]) AS '
      BEGIN
        FOR i IN 0 .. count - 1 LOOP
          n := i;
          BEGIN
            EXECUTE ''SELECT ARRAY('' || query || '' WHERE n = $1)'' INTO answer USING i;
            failed := false;
          EXCEPTION WHEN OTHERS THEN failed := true;
          END;
          RETURN NEXT;
        END LOOP;
      END' LANGUAGE plpgsql""";

  private final EdgeValues edges =
      new EdgeValues(EverydaySqlTest.resource("edges.txt"), ROWS, Long.getLong("edge.seed", 1));
  private final List<String> faults = Collections.synchronizedList(new ArrayList<>());

  /** A form of a function, applied to the columns of the table {@code edge}. */
  private record Call(String name, List<String> types, String result, String expression) {
    String select() {
      return "(" + expression + ")::text";
    }

    @Override
    public String toString() {
      return name + types;
    }
  }

  @Test
  void sampleAnswersAsPostgresDoesOrNotAtAll() throws IOException {
    check(compareEvery(SAMPLE, 0), SAMPLE);
  }

  @Test
  @Tag("slow")
  void allAnswerAsPostgresDoesOrNotAtAll() throws IOException {
    check(
        IntStream.range(0, 2)
            .parallel()
            .mapToObj(half -> compareEvery(2, half))
            .flatMap(List::stream)
            .toList(),
        1);
  }

  /** Returns the calls that Lara does not answer. */
  private List<Call> compareEvery(int step, int first) {
    try (TestLara lara = new TestLara()) {
      TestStore store = lara.add(EverydaySqlTest.unicodeStore("pg"));
      store.executeNative(edges.createTable() + ";" + ANSWERS);
      lara.execute("SET search_path = pg");
      List<Call> calls =
          store.queryNative(CATALOG).values().stream().flatMap(row -> call(row).stream()).toList();
      assertThat(calls).hasSizeGreaterThan(FEWEST_FORMS);
      List<Call> unanswered = new ArrayList<>();
      try (Connection postgres = store.connect()) {
        postgres.createStatement().execute("SET TIME ZONE 'UTC'");
        for (int i = first; i < calls.size(); i += step) {
          postgres.createStatement().execute(narrowed(calls.get(i)));
          if (!compare(calls.get(i), reference(postgres, calls.get(i)), lara)) {
            unanswered.add(calls.get(i));
          }
        }
      } catch (SQLException e) {
        throw new IllegalStateException(e);
      }

      return unanswered;
    }
  }

  private void check(List<Call> unanswered, int step) throws IOException {
    assertThat(faults).isEmpty();
    assertThat(unanswered)
        .hasSizeLessThan((int) (FEWEST_FORMS * (1 - LEAST_SHARE_ANSWERED) / step));
    String manual = Files.readString(Path.of(System.getProperty("lara.root"), "docs/sql.md"));
    String missing = manual.substring(manual.indexOf("## What is missing"));
    assertThat(unanswered)
        .as("the manual lists what is not answered")
        .allMatch(call -> missing.contains("`" + call.name + "`"));
  }

  private Optional<Call> call(List<Object> row) {
    String name = (String) row.get(0);
    List<String> types = ((List<?>) row.get(4)).stream().map(String::valueOf).toList();
    List<String> columns =
        IntStream.range(0, Math.min(types.size(), EdgeValues.POSITIONS))
            .mapToObj(
                i ->
                    edges
                        .column(name, types, i)
                        .map(column -> types.get(i).equals("int8") ? column + "::int8" : column))
            .flatMap(Optional::stream)
            .toList();
    String result = (String) row.get(3);
    if (columns.size() < types.size()
        || result.matches("record|.*range|xml|timetz|point|reg.*|oid|name|cstring|void")) {
      return Optional.empty();
    }
    String sign = name.replace("?", "??");
    if ((Boolean) row.get(2)) {
      // The manual names these two departures: arrays of arrays, and statistics beyond the range of
      // doubles.
      String modest =
          types.get(0).startsWith("float") && !name.matches("min|max")
              ? columns.stream()
                  .map(column -> " AND coalesce(abs(" + column + "), 0) < 1e30")
                  .collect(joining())
              : "";
      return Optional.of(
              new Call(
                  name,
                  types,
                  result,
                  "SELECT %s(%s ORDER BY e.n) FROM edge e WHERE e.n BETWEEN edge.n - 2 AND edge.n%s"
                      .formatted(name, String.join(", ", columns), modest)))
          .filter(call -> !(name.equals("array_agg") && types.contains("anyarray")));
    }
    Object[] arguments = columns.toArray();
    String expression =
        switch (name) {
          case "position" -> "position(%2$s IN %1$s)".formatted(arguments);
          case "overlaps" -> "(%s, %s) OVERLAPS (%s, %s)".formatted(arguments);
          default ->
              row.get(1) == null
                  ? "pg_catalog.\"" + name + "\"(" + String.join(", ", columns) + ")"
                  : (Boolean) row.get(1)
                      ? sign + " " + columns.get(0)
                      : String.join(" " + sign + " ", columns);
        };
    return Optional.of(new Call(name, types, result, expression));
  }

  /**
   * With the optimizer off the hub loads whole tables, so each call gets one of only its own
   * columns.
   */
  private static String narrowed(Call call) {
    return Stream.concat(Stream.of("n"), EdgeValues.columnsOf(call.expression))
        .collect(
            joining(", ", "DROP TABLE IF EXISTS edge; CREATE TABLE edge AS SELECT ", " FROM pool"));
  }

  /** For each row its values, of which only a function that gives rows has other than one. */
  private static List<Optional<List<?>>> reference(Connection postgres, Call call)
      throws SQLException {
    String query = "SELECT " + call.select().replace("??", "?") + " FROM edge";
    try (Statement statement = postgres.createStatement()) {
      return Rows.read(
              statement.executeQuery(
                  "SELECT * FROM answers(" + Sql.text(query) + ", " + ROWS + ")"))
          .values()
          .stream()
          .map(
              row ->
                  (Boolean) row.get(1)
                      ? Optional.<List<?>>empty()
                      : Optional.<List<?>>of((List<?>) row.get(2)))
          .toList();
    }
  }

  /** Notes the differences, and tells whether Lara answers for most values that PostgreSQL does. */
  private boolean compare(Call call, List<Optional<List<?>>> expected, TestLara lara) {
    List<Integer> valid =
        IntStream.range(0, ROWS).filter(n -> expected.get(n).isPresent()).boxed().toList();
    // Otherwise so few rows would be computed as constants are, and not by the hub.
    lara.execute("SET optimizer = off");
    List<Integer> answered = answered(call, call.select(), valid, expected, lara);
    if (answered.size() * 2 < valid.size()) {
      return false;
    }
    List<Integer> invalid =
        IntStream.range(0, ROWS)
            .filter(n -> expected.get(n).isEmpty())
            .limit(SINGLE_ROWS)
            .boxed()
            .toList();
    invalid.forEach(n -> answered(call, call.select(), List.of(n), expected, lara));
    lara.execute("RESET optimizer");
    answered(call, call.select(), answered, expected, lara);
    answered.stream()
        .limit(call.expression.startsWith("SELECT") ? 0 : SINGLE_ROWS)
        .forEach(
            n -> answered(call, edges.withConstants(call.select(), n), List.of(n), expected, lara));
    return true;
  }

  /** Compares some rows, and returns those that Lara answers. */
  private List<Integer> answered(
      Call call,
      String select,
      List<Integer> rows,
      List<Optional<List<?>>> expected,
      TestLara lara) {
    if (rows.isEmpty()) {
      return rows;
    }
    try {
      Rows actual =
          lara.query(
              "SELECT n, "
                  + select
                  + " FROM edge WHERE n IN ("
                  + rows.stream().map(String::valueOf).collect(joining(", "))
                  + ")");
      for (int n : rows) {
        List<Object> values =
            actual.values().stream()
                .filter(row -> row.get(0).equals((long) n))
                .map(row -> row.get(1))
                .toList();
        if (expected.get(n).filter(wanted -> agree(call, wanted, values)).isEmpty()) {
          faults.add(
              edges.withConstants(call.expression, n)
                  + " is "
                  + values
                  + ", not "
                  + expected.get(n).map(String::valueOf).orElse("an error"));
        }
      }
      return rows;
    } catch (Failure failure) {
      String message = failure.error().getMessage();
      if (!message.matches(
          "(?s)(BAD_VALUE|UNSUPPORTED|UNKNOWN_NAME|TYPE_MISMATCH|LIMIT_EXCEEDED):.*")) {
        faults.add(call + " fails with " + message);
      } else if (rows.size() > 1
          && message.matches("(?s)(BAD_VALUE|UNSUPPORTED|LIMIT_EXCEEDED):.*")) {
        return Stream.of(
                rows.subList(0, rows.size() / 2), rows.subList(rows.size() / 2, rows.size()))
            .flatMap(half -> answered(call, select, half, expected, lara).stream())
            .toList();
      }
      return List.of();
    }
  }

  private static boolean agree(Call call, List<?> expected, List<?> actual) {
    return expected.size() == actual.size()
        && IntStream.range(0, actual.size())
            .allMatch(i -> agree(call, (String) expected.get(i), (String) actual.get(i)));
  }

  /** The last digits of a floating function depend on the machine's library. */
  private static boolean agree(Call call, String expected, String actual) {
    if (expected == null || actual == null || expected.equals(actual)) {
      return Objects.equals(expected, actual);
    } else if (call.result.startsWith("float")) {
      double wanted = Double.parseDouble(expected);
      return Math.abs(wanted - Double.parseDouble(actual))
          <= Math.abs(wanted)
              * (call.name.equals("sum") && call.result.equals("float4") ? 1e-6 : 1e-13);
    }
    return false;
  }
}
