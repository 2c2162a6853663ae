package dev.lara.it.sql;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lara.error.ErrorKind;
import dev.lara.it.harness.RowComparer;
import dev.lara.it.harness.Rows;
import dev.lara.it.harness.Sql;
import dev.lara.it.harness.StoreType;
import dev.lara.it.harness.TestLara;
import dev.lara.it.harness.TestStore;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Exact quotients, and the types that travel as text without being text. Each line of {@code
 * everyday/named.sql} must give PostgreSQL's rows on the hub and where the optimizer puts it.
 */
class NamedTypesTest {
  private static TestLara lara;
  private static TestStore postgres;

  @BeforeAll
  static void load() {
    lara = new TestLara();
    postgres = lara.add(EverydaySqlTest.unicodeStore("pg"));
    postgres.executeNative(EverydaySqlTest.resource("named-tables.sql").collect(joining(";")));
    TestStore duck = TestStore.fresh("duck", StoreType.DUCKDB, lara.folder());
    duck.executeNative(
        "CREATE TABLE task (p ENUM('low', 'it''s ok', 'high'), s STRUCT(a int)); INSERT INTO task VALUES ('high', {a: 10}), ('low', {a: 9}), ('it''s ok', NULL)");
    lara.add(duck);
    lara.add("lite", StoreType.SQLITE);
    lara.execute("SET search_path = pg");
  }

  @AfterAll
  static void close() {
    lara.close();
  }

  static Stream<String> queries() {
    return EverydaySqlTest.resource("named.sql");
  }

  @ParameterizedTest
  @MethodSource("queries")
  void answersAsPostgresDoes(String sql) {
    RowComparer.assertSame(
        postgres.queryNative(sql.replace("??", "?")).values(),
        lara.queryBothWays(sql).values(),
        Sql.isOrdered(sql));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SELECT id FROM gadget ORDER BY opens",
        "SELECT DISTINCT spot FROM gadget",
        "SELECT max(g) FROM gadget g",
        "WITH RECURSIVE r AS (SELECT mail FROM film UNION SELECT mail FROM r) SELECT * FROM r",
        "SELECT p FROM duck.task ORDER BY s"
      })
  void refusesToCompareAsText(String sql) {
    lara.assertFails(ErrorKind.UNSUPPORTED, sql).hasMessageContaining("values of the type");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "rating > 'X'",
        "doc = '{'",
        "ip = 'localhost'",
        "owed > 'much'",
        "'294276-12-31'::timestamp IS NULL"
      })
  void rejectsALiteralThatIsNoValueOfItsType(String condition) {
    lara.assertFails(ErrorKind.BAD_VALUE, "SELECT id FROM film WHERE " + condition);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SELECT ARRAY[ARRAY[1, 2], ARRAY[3]]",
        "SELECT ARRAY[ARRAY[id], NULL] FROM film",
        "SELECT ARRAY[ARRAY[id]] || ARRAY[ARRAY[1, 2]] FROM film",
        "SELECT array_agg(array_fill(0, ARRAY[id])) FROM film",
        "SELECT ARRAY(SELECT array_fill(id, ARRAY[0]) FROM film)",
        "SELECT sum(1e308::float8 + id) FROM film"
      })
  void failsWherePostgresDoes(String sql) {
    assertThatThrownBy(() -> postgres.queryNative(sql)).isNotNull();
    lara.assertFails(ErrorKind.BAD_VALUE, sql);
    assertThatThrownBy(() -> lara.queryUnoptimized(sql))
        .hasMessageFindingMatch("arrays|out of range");
  }

  @Test
  void leavesALiteralOfAnUnmodelledTypeToItsStore() {
    String sql = "SELECT id FROM gadget WHERE mac = '08-00-2B-01-02-03' OR bits IN ('101')";
    assertThat(lara.query(sql + " ORDER BY id").lines()).containsExactly("1", "2", "3");
    assertThatThrownBy(() -> lara.queryUnoptimized(sql)).hasMessageContaining("only its own store");
  }

  @Test
  void returnsChangedRowsWithTheirTypes() {
    assertThat(
            lara.query(
                    "UPDATE film SET copies = copies WHERE id = 1 RETURNING rating > 'NC-17', mail = 'ZOE@EXAMPLE.COM', ip::text")
                .lines())
        .containsExactly("false,true,10.0.0.9/32");
    assertThat(lara.update("UPDATE gadget g SET spot = o.spot FROM gadget o WHERE o.id = g.id"))
        .isEqualTo(3);
  }

  @Test
  void writesTheBlanksOfABpcharWithoutALength() {
    postgres.executeNative(
        "CREATE TABLE ours (k bpchar PRIMARY KEY, v bpchar, t text); CREATE TABLE theirs (LIKE ours INCLUDING ALL)");
    for (String change :
        List.of(
            "INSERT INTO %s VALUES ('k  ', 'v'::char(3))",
            "INSERT INTO %s SELECT id::char(3), mark FROM shelf",
            "UPDATE %s SET t = concat(k, v, '|')",
            "UPDATE %s SET v = k WHERE t LIKE '1%%'",
            "UPDATE %s o SET v = f.code FROM film f WHERE f.id::text = o.k::text AND f.id = 2",
            "INSERT INTO %s SELECT 'k', mark FROM shelf WHERE id = 3 ON CONFLICT (k) DO UPDATE SET v = excluded.v",
            "DELETE FROM %s WHERE k LIKE '4__'")) {
      lara.execute(change.formatted("ours"));
      postgres.executeNative(change.formatted("theirs"));
      assertThat(storedRows("ours")).as(change).isEqualTo(storedRows("theirs"));
    }
    assertThat(
            lara.query("DELETE FROM ours WHERE k = '3' RETURNING concat(k, '|'), k = '3', v")
                .lines())
        .containsExactly("3  |,true,c");
    lara.execute("CREATE TABLE shelf_copy AS SELECT * FROM shelf");
    assertThat(storedRows("shelf_copy")).isEqualTo(storedRows("shelf"));
  }

  private static List<String> storedRows(String table) {
    return postgres.queryNative("SELECT r::text FROM " + table + " r ORDER BY 1").lines();
  }

  @Test
  void showsBlanksOnlyUnderPostgresConventions() {
    String sql =
        "SELECT mark, coalesce(nullif(id::char(2), '1'), 'x  '), marks[1] FROM shelf WHERE id = 1";
    assertThat(lara.queryBothWays(sql).lines()).containsExactly("ab,x,a");
    lara.execute("SET conventions = postgresql");
    try {
      assertThat(lara.query(sql).lines()).containsExactly("ab ,x  ,a  ");
      assertThat(lara.query("SELECT mark FROM shelf WHERE id = 1").single()).isEqualTo("ab ");
    } finally {
      lara.execute("SET conventions = lara");
    }
  }

  @Test
  void findsAnAddressInItsCopy() {
    lara.execute("CREATE TABLE lite.host AS SELECT ip FROM film");
    assertThat(lara.queryBothWays("SELECT ip FROM film EXCEPT SELECT ip FROM lite.host").lines())
        .isEmpty();
  }

  @Test
  void drawsASample() {
    String sql =
        "SELECT count(*) FROM (SELECT generate_series(1, 2000)) n TABLESAMPLE BERNOULLI (%s)";
    assertThat((Long) lara.query(sql.formatted("12.5")).single()).isBetween(100L, 400L);
    assertThat(lara.query(sql.formatted("0")).single()).isEqualTo(0L);
    assertThat(lara.query("SELECT count(f.id) FROM film f TABLESAMPLE SYSTEM (100)").single())
        .isEqualTo(6L);
  }

  @Test
  void sortsAnEnumOfDuckDbByItsLabels() {
    assertThat(lara.queryBothWays("SELECT p FROM duck.task WHERE p > 'low' ORDER BY p").lines())
        .containsExactly("it's ok", "high");
  }

  @Test
  void showsClientsTextsAndDoubles() {
    assertThat(
            lara.query(
                    "SELECT rating, doc->'n', ip, price / 0.01, avg(copies) OVER () FROM film WHERE id = 1")
                .values())
        .containsExactly(Rows.row("R", "1.0", "10.0.0.9", 115.0, 2.0));
    assertThat(
            lara.query(
                    "SELECT lower(rating), coalesce(rating, 'none'), length(doc), '{\"a\": 1}'::text->>'a' FROM film WHERE id = 4")
                .lines())
        .containsExactly("pg-13,PG-13,8,1");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SELECT count(*) FROM film WHERE rating >= 'PG-13' AND title ILIKE '%É%' AND mail = 'A' AND doc @> '{}' AND doc->>'n' = '1'",
        "SELECT round(avg(price), 2), round(sum(price / 3), 2) FROM film WHERE price / 3 > 1"
      })
  void leavesTheWorkToPostgres(String sql) {
    assertThat((String) lara.query("EXPLAIN " + sql).single())
        .containsOnlyOnce("(expects")
        .contains(" pg  (expects");
  }

  @Test
  void computesTheSameOnSqlite() {
    lara.execute("CREATE TABLE lite.film AS SELECT id, title, price FROM film");
    String sql =
        "SELECT id, upper(title), (price / 3)::text FROM %s WHERE title ILIKE '%%É%%' OR price / 0.01 = 115";
    RowComparer.assertSame(
        postgres.queryNative(sql.formatted("film")).values(),
        lara.queryBothWays(sql.formatted("lite.film")).values(),
        false);
  }

  @Test
  void cancelsARegularExpressionThatBacktracks() throws SQLException {
    try (Statement statement = lara.connection().createStatement()) {
      statement.setQueryTimeout(1);
      assertThatThrownBy(
              () ->
                  Rows.read(
                      statement.executeQuery(
                          "SELECT repeat('a', 5001) ~ '^(a*)(a*)(a*)(a*)\\1\\2\\3\\4$'")))
          .hasMessageStartingWith("CANCELLED");
    }
  }
}
