package dev.lara.it.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lara.error.ErrorKind;
import dev.lara.it.harness.CaseFile;
import dev.lara.it.harness.StoreType;
import dev.lara.it.harness.TestLara;
import dev.lara.it.harness.TestStore;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** More ways in which work across stores goes wrong in the field. A case that writes runs once. */
class FieldCasesTest {
  private static final CaseFile CASES = CaseFile.read("field");

  @AutoClose private final TestLara lara = new TestLara();

  @Test
  void readsNumbersOfSqliteAsItsOwnFunctionsDo() {
    TestStore lite = lara.add("lite", StoreType.SQLITE);
    lite.executeNative(
        "CREATE TABLE t (at timestamp, day date, paid MONEY, n NUM, x REAL); INSERT INTO t VALUES (2460000.75, 1700006400, 9.5, 2, 1), (-1.5, 2460000.5, 100, 3, 2)");
    assertThat(
            lara.queryBothWays(
                    "SELECT at::text, day::text, paid > 10, n / 2 FROM lite.t ORDER BY x")
                .lines())
        .containsExactly(
            "2023-02-25 06:00:00,2023-11-15,false,1.0",
            "1969-12-31 23:59:58.5,2023-02-25,true,1.5");
    lite.executeNative("UPDATE t SET at = 1700000000000");
    lara.assertFails(ErrorKind.BAD_VALUE, "SELECT at FROM lite.t")
        .hasMessageContaining("1700000000000");
  }

  @Test
  @Tag("mariadb")
  void sortsAnEnumOfMysqlByItsMembers() {
    lara.add("my", StoreType.MYSQL)
        .executeNative(
            "CREATE TABLE t (p enum('low', 'it''s ok', 'high')); INSERT INTO t VALUES ('high'), ('low'), ('it''s ok')");
    assertThat(lara.queryBothWays("SELECT p FROM my.t WHERE p > 'low' ORDER BY p").lines())
        .containsExactly("it's ok", "high");
  }

  @TestFactory
  Stream<DynamicTest> cases() {
    setUp();
    return CASES.of(CaseFile.Kind.QUERY).stream()
        .map(
            query ->
                DynamicTest.dynamicTest(
                    query.name(),
                    () -> {
                      query.check(() -> lara.query(query.body()));
                      query.check(
                          () ->
                              lara.queryUnoptimized(
                                  query.body().substring(query.body().lastIndexOf(';') + 1)));
                    }));
  }

  /** The cases that only read, on copies of their tables. */
  @ParameterizedTest
  @EnumSource(names = {"POSTGRESQL", "DUCKDB", "SQLITE", "ROCKSDB"})
  void casesOnCopies(StoreType type) {
    setUp();
    lara.add("copy", type);
    for (CaseFile.Block query : CASES.of(CaseFile.Kind.QUERY)) {
      // SQLite has no real, but only doubles.
      if (query.body().contains(";")
          || (type == StoreType.SQLITE && query.name().equals("real-sum"))) {
        continue;
      }
      Matcher tables = Pattern.compile("\\b(?:pg|lite)\\.(\\w+)").matcher(query.body());
      String copied =
          tables.replaceAll(
              table -> {
                lara.execute(
                    "CREATE TABLE IF NOT EXISTS copy."
                        + table.group(1)
                        + " AS SELECT * FROM "
                        + table.group());
                return "copy.$1";
              });
      query.check(() -> lara.queryBothWays(copied));
    }
  }

  /** The cases that write, into tables that Lara has made in another store. */
  @ParameterizedTest
  @EnumSource(names = {"DUCKDB", "SQLITE", "ROCKSDB"})
  void writesOnCopies(StoreType type) {
    setUp();
    lara.add("copy", type);
    lara.execute(
        "CREATE TABLE copy.fx_copy (id int, rate numeric(20,12))",
        "CREATE TABLE copy.ticket (id int DEFAULT 1, seats int DEFAULT 2)");
    for (CaseFile.Block query : CASES.of(CaseFile.Kind.QUERY)) {
      if (Set.of("write-numeric", "insert-default", "declared-precision").contains(query.name())) {
        query.check(() -> lara.query(query.body().replaceAll("pg2\\.|pg\\.(?=ticket)", "copy.")));
      }
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"DUCKDB", "SQLITE", "ROCKSDB"})
  void declaredSizesHoldInAnyStore(StoreType type) {
    lara.add("s", type);
    lara.execute(
        "SET conventions = postgresql",
        "CREATE TABLE s.t (id int PRIMARY KEY, name varchar(3), at timestamp(1))",
        "RESET conventions",
        "INSERT INTO s.t VALUES (1, 'Zoë  ', NULL)",
        "ALTER TABLE s.t RENAME TO u");
    for (String sql :
        List.of(
            "INSERT INTO s.u VALUES (2, 'four', NULL)",
            "INSERT INTO s.u SELECT 2, name || '!', at FROM s.u",
            "UPDATE s.u SET name = name || '!'",
            "INSERT INTO s.u VALUES (1, 'a', NULL) ON CONFLICT (id) DO UPDATE SET name = 'four'")) {
      lara.assertFails(ErrorKind.BAD_VALUE, sql).hasMessageContaining("too long");
    }
    assertThat(
            lara.query("UPDATE s.u SET at = '2026-01-01 10:00:00.26' RETURNING name, at::text")
                .lines())
        .containsExactly("Zoë,2026-01-01 10:00:00.3");
    lara.execute("CREATE TABLE loose (name varchar(2)) AS SELECT name FROM s.u");
    lara.query("SELECT name FROM loose").assertIs("name\nZoë");
    lara.execute("SET conventions = postgresql");
    assertThatThrownBy(
            () -> lara.execute("CREATE TABLE s.v (name varchar(2)) AS SELECT name FROM s.u"))
        .hasMessageContaining("too long");
    lara.execute("RESET conventions");
  }

  private void setUp() {
    CASES
        .of(CaseFile.Kind.SETUP)
        .forEach(
            setup ->
                lara.add(
                        setup.name(),
                        setup.name().equals("lite") ? StoreType.SQLITE : StoreType.POSTGRESQL)
                    .executeNative(setup.body()));
  }
}
