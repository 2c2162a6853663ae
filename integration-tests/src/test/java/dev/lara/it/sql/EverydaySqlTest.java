package dev.lara.it.sql;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lara.adapter.testkit.TestPostgres;
import dev.lara.data.Interval;
import dev.lara.error.ErrorKind;
import dev.lara.it.harness.RowComparer;
import dev.lara.it.harness.Rows;
import dev.lara.it.harness.Sql;
import dev.lara.it.harness.StoreType;
import dev.lara.it.harness.TestLara;
import dev.lara.it.harness.TestStore;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.postgresql.util.PGInterval;

/**
 * Runs each line of the files under {@code everyday/} on PostgreSQL and on Lara, whose copies of
 * the tables lie in different stores. Names of columns, rows and kinds of error must agree.
 */
class EverydaySqlTest {
  private static TestLara lara;
  private static Connection postgres;

  @BeforeAll
  static void load() throws SQLException {
    lara = new TestLara();
    TestStore source = lara.add(unicodeStore("source"));
    source.executeNative(lines("tables").collect(joining(";")));
    postgres = source.connect();
    lara.add("duck", StoreType.DUCKDB);
    lara.add("lite", StoreType.SQLITE);
    lara.execute(
        "CREATE TABLE lite.dept AS SELECT * FROM source.dept",
        "CREATE TABLE duck.event AS SELECT * FROM source.event",
        "SET search_path = lite, duck, source");
  }

  @AfterAll
  static void close() throws SQLException {
    postgres.close();
    lara.close();
  }

  /** A database that sorts by code point but knows the case of all letters, as Lara does. */
  static TestStore unicodeStore(String name) {
    return new TestStore(
        name,
        StoreType.POSTGRESQL,
        Map.of("url", TestPostgres.shared().newDatabase("LC_CTYPE 'C.UTF-8'")));
  }

  private static Stream<String> lines(String file) {
    return resource(file + ".sql");
  }

  static Stream<String> resource(String file) {
    try (InputStream in = EverydaySqlTest.class.getResourceAsStream("/everyday/" + file)) {
      return new String(in.readAllBytes(), StandardCharsets.UTF_8)
          .lines()
          .filter(line -> !line.startsWith("--"));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static Stream<String> queries() {
    return Stream.of("expressions", "times", "queries").flatMap(EverydaySqlTest::lines);
  }

  static Stream<String> times() {
    return lines("times");
  }

  static Stream<String> errors() {
    return lines("errors");
  }

  @ParameterizedTest
  @MethodSource("queries")
  void answersAsPostgresDoes(String sql) throws SQLException {
    compare(sql, "UTC");
  }

  @ParameterizedTest
  @MethodSource("times")
  void answersAsPostgresDoesInAnotherTimeZone(String sql) throws SQLException {
    compare(sql, "Europe/Berlin");
  }

  @ParameterizedTest
  @MethodSource("errors")
  void failsWherePostgresDoes(String line) {
    String[] kindAndQuery = line.split(": ", 2);
    assertThatThrownBy(() -> reference(kindAndQuery[1], "UTC")).isInstanceOf(SQLException.class);
    lara.assertFails(ErrorKind.valueOf(kindAndQuery[0]), kindAndQuery[1]);
  }

  private static void compare(String sql, String zone) throws SQLException {
    Rows expected = reference(sql, zone);
    lara.execute("SET time_zone = '" + zone + "'");
    Rows actual = lara.queryBothWays(sql);
    assertThat(actual.names()).isEqualTo(expected.names());
    RowComparer.assertSame(expected.values(), actual.values(), Sql.isOrdered(sql));
  }

  private static Rows reference(String sql, String zone) throws SQLException {
    try (Statement statement = postgres.createStatement()) {
      statement.setEscapeProcessing(false);
      statement.execute("SET TIME ZONE '" + zone + "'");
      Rows rows = Rows.read(statement.executeQuery(sql));
      rows.values()
          .forEach(
              row ->
                  row.replaceAll(
                      value -> value instanceof PGInterval span ? interval(span) : value));
      return rows;
    }
  }

  private static Interval interval(PGInterval span) {
    long seconds = (span.getHours() * 60L + span.getMinutes()) * 60;
    return new Interval(
        span.getYears() * 12 + span.getMonths(),
        span.getDays(),
        seconds * 1_000_000 + Math.round(span.getSeconds() * 1e6));
  }
}
