package dev.lara.it.sql;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.error.ErrorKind;
import dev.lara.it.harness.RowComparer;
import dev.lara.it.harness.Rows;
import dev.lara.it.harness.Sql;
import dev.lara.it.harness.StoreType;
import dev.lara.it.harness.TestLara;
import dev.lara.it.harness.TestStore;
import java.math.BigDecimal;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A {@code numeric} without a precision, and the copies that keep PostgreSQL's types. */
class OwnDigitsTest {
  private static TestLara lara;
  private static TestStore postgres;
  private static TestStore other;

  @BeforeAll
  static void load() {
    lara = new TestLara();
    postgres = lara.add("pg", StoreType.POSTGRESQL);
    other = lara.add("other", StoreType.POSTGRESQL);
    postgres.executeNative(
"""
CREATE TABLE rate (id numeric PRIMARY KEY, plain numeric, fine numeric, written text);
INSERT INTO rate VALUES (1, 1.50, 1 / 3.0, '1.50'), (2, 20, 0.0000000004, '1e30'), (3, 1.5, 1e31, NULL), (4, NULL, NULL, '0');
CREATE TYPE "Mood" AS ENUM ('sad', 'it''s, ok', 'glad');
CREATE TABLE kinds (m "Mood", ms "Mood"[], doc jsonb, ip inet, code char(3), name varchar(5), at timestamp(0), span int4range, bits bit(2), owed money, n numeric);
INSERT INTO kinds VALUES ('glad', '{sad}', '{"a": 1}', '10.0.0.1', 'a', 'abc', '2026-01-01', '[1,3)', '01', 5, 1 / 7.0);
CREATE TABLE amount AS SELECT id, (id * 137.13)::numeric(9,2) AS a, (id * 7.077)::numeric(6,3) AS b, nullif(id % 2 * 7.2, 0)::numeric(5,2) AS rare,
          (id * 1234567890123456.789)::numeric(24,4) AS wide, id / 7000::float8 AS tiny, (id / 7.0)::text AS written, ARRAY[id / 3.0, 1.50] AS quotients FROM generate_series(1, 6) id;
        CREATE TABLE parent (id int); CREATE TABLE child () INHERITS (parent);
ANALYZE""");
    lara.execute("SET search_path = pg");
  }

  @AfterAll
  static void close() {
    lara.close();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SELECT id, fine, plain FROM rate WHERE fine > 0 ORDER BY fine",
        "SELECT id, plain::text, (plain * 2)::text, scale(plain), to_json(plain)::text, written::numeric::text FROM rate WHERE id IN (1, 2, 3)",
        "SELECT sum(plain)::text, avg(plain)::text, sum(fine), max(fine), count(DISTINCT plain) FROM rate",
        "SELECT a.id, b.id, a.fine * b.fine FROM rate a JOIN rate b ON a.plain = b.plain AND a.id <= b.id WHERE a.plain = 1.5",
        "SELECT id, written::numeric + 1 FROM rate",
        "SELECT id, fine FROM rate WHERE fine <> 4 AND plain IN (1.5, 20) AND id BETWEEN 1 AND 2.5",
        "WITH r AS (SELECT id, fine FROM rate) SELECT a.fine FROM r a JOIN r b USING (id)",
        "SELECT id, fine, sum(fine) OVER (ORDER BY id), round(fine, 3), fine::float8, coalesce(plain, 0)::text FROM rate WHERE id <> 3"
      })
  void answersAsPostgresDoes(String sql) {
    RowComparer.assertSame(
        postgres.queryNative(sql).values(), lara.queryBothWays(sql).values(), Sql.isOrdered(sql));
  }

  static Stream<String> digits() {
    return EverydaySqlTest.resource("digits.sql");
  }

  @ParameterizedTest
  @MethodSource("digits")
  void givesEveryDigit(String sql) {
    List<List<Object>> exact = postgres.queryNative(sql).values();
    for (Rows found : List.of(lara.query(sql), lara.queryUnoptimized(sql))) {
      assertThat(found.values()).hasSameSizeAs(exact);
      for (int row = 0; row < exact.size(); row++) {
        assertThat(found.values().get(row))
            .zipSatisfy(exact.get(row), OwnDigitsTest::assertNearest);
      }
    }
    lara.execute("SET conventions = postgresql");
    try {
      assertThat(lara.query(sql).values()).isEqualTo(exact);
      assertThat(lara.queryUnoptimized(sql).values()).isEqualTo(exact);
    } finally {
      lara.execute("SET conventions = lara");
    }
  }

  private static void assertNearest(Object found, Object exact) {
    if (found instanceof BigDecimal decimal) {
      assertThat(decimal).isEqualByComparingTo((BigDecimal) exact);
    } else {
      assertThat(found)
          .isEqualTo(found instanceof Double ? Double.valueOf(exact.toString()) : exact);
    }
  }

  @Test
  void aLargeSumOfRealsIsNotCollected() {
    lara.add("duck", StoreType.DUCKDB)
        .executeNative(
            "CREATE TABLE drops AS SELECT g AS id, 0.5::float AS ml FROM range(1100000) t(g)");
    String sql = "SELECT sum(ml)::text FROM duck.drops";
    assertThat(lara.queryBothWays(sql).single()).isEqualTo("550000");
    assertThat((String) lara.query("EXPLAIN " + sql).single()).doesNotContain("array_agg");
    assertThat((String) lara.query("EXPLAIN " + sql + " WHERE id = 5").single())
        .contains("array_agg");
  }

  @Test
  void aLongWindowOfRealsIsExactInPostgres() {
    postgres.executeNative(
        "CREATE TABLE sips AS SELECT g AS id, 0.1::real AS ml FROM generate_series(1, 3000) g; ANALYZE sips");
    String sql =
        "SELECT max(s)::text, max(d)::text FROM (SELECT sum(ml) OVER (ORDER BY id) AS s, sum(ml::float8) OVER (ORDER BY id) AS d FROM sips) w";
    assertThat(lara.query(sql).values()).isEqualTo(postgres.queryNative(sql).values());
  }

  @Test
  void returnsAndPassesOnEveryDigit() {
    assertThat(
            lara.query("UPDATE rate SET written = written WHERE id = 1 RETURNING fine, plain::text")
                .lines())
        .containsExactly("0.33333333333333333333,1.50");
    assertThat(
            lara.query("UPDATE rate SET written = written WHERE id = 1 RETURNING plain").single())
        .isEqualTo(new BigDecimal("1.500000000"));
    assertThat(lara.query("SELECT * FROM pg.query('SELECT 2 / 3.0 AS n')").lines())
        .containsExactly("0.66666666666666666667");
  }

  @Test
  void aNewTableKeepsEveryDigitWhereItCan() {
    String query = " AS SELECT (tiny / 1000)::numeric AS x FROM amount WHERE id = 1";
    lara.execute(
        "CREATE TABLE other.fine" + query,
        "CREATE TABLE temp.fine AS SELECT (id / 8::float8)::numeric AS x, id / 3.0 AS third FROM amount WHERE id = 1");
    assertThat(other.queryNative("SELECT x::text FROM fine").single())
        .isEqualTo("0.000000142857142857143");
    assertThat(lara.query("SELECT x, third FROM temp.fine").values())
        .containsExactly(Rows.row(new BigDecimal("0.1250000000000000"), 1 / 3.0));
    lara.assertFails(ErrorKind.BAD_VALUE, "CREATE TABLE temp.finer" + query)
        .hasMessageContaining("16 places");
    lara.execute("SET conventions = postgresql");
    try {
      lara.execute(
          "CREATE TABLE temp.eighths AS SELECT id / 8.0 AS x FROM amount",
          "CREATE TABLE other.third AS SELECT 1 / 3.0 AS x");
      lara.assertFails(
              ErrorKind.BAD_VALUE, "CREATE TABLE temp.thirds AS SELECT id / 3.0 AS x FROM amount")
          .hasMessageContaining("would round");
      lara.execute("CREATE TABLE other.mean AS SELECT avg(a / 7) AS x FROM amount");
      assertThat(other.queryNative("SELECT x FROM mean").single())
          .isEqualTo(postgres.queryNative("SELECT avg(a / 7) FROM amount").single());
    } finally {
      lara.execute("SET conventions = lara");
    }
  }

  @Test
  void aQueryInsideAProgramLeavesTheDigitsOfTheOuterOne() {
    assertThat(
            lara.query(
                    "SELECT x::text FROM (SELECT coalesce(rare, 0) AS x FROM amount WHERE id = 2) s, LARA { sql('SELECT 1 AS one') as (one; ) } p")
                .lines())
        .containsExactly("0");
  }

  @Test
  void keepsTheDigitsOfALoopsResult() {
    String sql =
        "SELECT v::numeric FROM LARA { D := [(1, 1.0)] as (k; v = 0.0); for i in 1 .. 3 { D := D union[+] D; } D } p";
    assertThat((BigDecimal) lara.query(sql).single()).isEqualByComparingTo("8");
  }

  @Test
  void aDeclaredPrecisionRoundsHalvesAsPostgresDoes() {
    for (String store : List.of("temp", "other")) {
      lara.execute(
          "CREATE TABLE " + store + ".seen (t timestamp(0))",
          "INSERT INTO "
              + store
              + ".seen VALUES ('1999-12-31 23:59:59.5'), ('2000-01-01 00:00:00.5')");
      assertThat(lara.query("SELECT t::text FROM " + store + ".seen ORDER BY 1").lines())
          .containsExactly("1999-12-31 23:59:59", "2000-01-01 00:00:01");
    }
  }

  @Test
  void staysADecimalWhereThatIsExact() {
    assertThat(lara.query("SELECT plain, plain::text FROM rate WHERE id = 1").values())
        .containsExactly(Rows.row(new BigDecimal("1.500000000"), "1.50"));
    assertThat((String) lara.query("EXPLAIN SELECT sum(plain) FROM rate").single())
        .doesNotContain("::text");
    assertThat((String) lara.query("EXPLAIN SELECT plain::text FROM rate WHERE id = 1").single())
        .containsPattern("WHERE r\\.id = ");
  }

  @Test
  void writesEveryDigit() {
    other.executeNative("CREATE TABLE sink (n numeric)");
    lara.execute(
        "INSERT INTO other.sink VALUES (1 / 3.0), (0.1::float8 + 0.2::float8), (1.10)",
        "INSERT INTO other.sink SELECT fine FROM rate WHERE id = 2",
        "UPDATE other.sink SET n = n / 7 WHERE n = 1.1");
    other.executeNative("CREATE TABLE lists (ns numeric[])");
    lara.execute("INSERT INTO other.lists SELECT quotients FROM amount WHERE id = 1");
    assertThat(other.queryNative("SELECT ns::text FROM lists").single())
        .isEqualTo("{0.33333333333333333333,1.50}");
    assertThat(other.queryNative("SELECT n::text FROM sink").lines())
        .containsExactlyInAnyOrder(
            "0.33333333333333333333", "0.3", "0.15714285714285714286", "0.0000000004");
  }

  @ParameterizedTest
  @ValueSource(strings = {"pg", "other"})
  void copiesKeepTheirTypes(String store) {
    lara.execute(
        "CREATE TABLE " + store + ".copy AS SELECT * FROM kinds",
        "CREATE OR REPLACE TABLE " + store + ".copy AS SELECT * FROM kinds WHERE n > 0");
    String sql =
        "SELECT format_type(atttypid, atttypmod), (SELECT t::text FROM %1$s t) FROM pg_attribute WHERE attrelid = '%1$s'::regclass AND attnum > 0 ORDER BY attnum";
    assertThat((store.equals("pg") ? postgres : other).queryNative(sql.formatted("copy")).lines())
        .isEqualTo(postgres.queryNative(sql.formatted("kinds")).lines());
  }

  @Test
  void changesSeeEachValuesDigits() {
    other.executeNative(
        "CREATE TABLE price (id numeric PRIMARY KEY, x numeric, t text); INSERT INTO price VALUES (1.0, 3.00), (2, 67.10), (3, 1.50)");
    lara.execute(
        "DELETE FROM other.price WHERE x::text = '3.00'",
        "UPDATE other.price SET t = 'at ' || x",
        "UPDATE other.price p SET x = p.x + r.plain FROM rate r WHERE r.id = p.id",
        "MERGE INTO other.price p USING rate r ON r.id = p.id WHEN MATCHED THEN UPDATE SET x = x * 2 WHEN NOT MATCHED AND r.id = 1 THEN INSERT VALUES (r.id, r.plain)",
        "INSERT INTO other.price SELECT id, plain FROM rate WHERE id = 1 ON CONFLICT (id) DO UPDATE SET t = excluded.x || '!', x = price.x / 3");
    assertThat(other.queryNative("SELECT id::text, x::text, t FROM price ORDER BY id").lines())
        .containsExactly("1,0.50000000000000000000,1.50!", "2,174.20,at 67.10", "3,6.00,at 1.50");
  }

  @Test
  void aDeclaredLengthHolds() {
    lara.execute("CREATE TABLE other.short (name varchar(3), doc jsonb, n decimal)");
    lara.assertFails(ErrorKind.BAD_VALUE, "INSERT INTO other.short (name) VALUES ('four')");
    lara.execute("INSERT INTO other.short VALUES ('one', '{\"a\":1}', 1e-20)");
    assertThat(other.queryNative("SELECT doc->>'a', scale(n) > 9 FROM short").lines())
        .containsExactly("1,true");
  }

  @Test
  void onlyPostgresTakesItsOwnTypes() {
    lara.execute(
        "CREATE TABLE other.host (name citext, ip inet)",
        "INSERT INTO other.host VALUES ('Ada', '10.0.0.9')");
    assertThat(
            lara.query("SELECT count(*) FROM other.host WHERE name = 'ADA' AND ip < '10.0.0.10'")
                .single())
        .isEqualTo(1L);
    lara.assertFails(ErrorKind.UNSUPPORTED, "CREATE TABLE temp.host (ip inet)")
        .hasMessageContaining("no type inet");
  }

  @Test
  void aNewTableTakesTheEnumsAndDomainsOfItsStore() {
    other.executeNative(
        "CREATE TYPE size AS ENUM ('small', 'large'); CREATE DOMAIN age AS int CHECK (VALUE > 0)");
    lara.execute(
        "CREATE TABLE other.pet (s size DEFAULT 'large', fits size[], years age)",
        "INSERT INTO other.pet (fits, years) VALUES ('{small}', 3)");
    assertThat(lara.query("SELECT s > 'small', fits[1], years + 1 FROM other.pet").lines())
        .containsExactly("true,small,4");
    lara.assertFails(ErrorKind.UNKNOWN_NAME, "CREATE TABLE other.cat (s sise)");
    lara.assertFails(ErrorKind.UNKNOWN_NAME, "CREATE TABLE temp.cat (a intger)")
        .hasMessageContaining("no type \"intger\"; did you mean \"integer\"? (line 1, column 26)");
  }

  @Test
  void nowIsTheStartOfTheTransaction() {
    lara.execute(
        "CREATE TABLE other.log (at timestamptz)",
        "BEGIN",
        "INSERT INTO other.log VALUES (now()), (NULL)");
    lara.execute("UPDATE other.log SET at = now() WHERE at IS NULL");
    String sql =
        "SELECT count(*) FROM other.log WHERE at = now() AND at < statement_timestamp() AND at < clock_timestamp()";
    Object inside = lara.query(sql).single();
    lara.execute("COMMIT");
    assertThat(inside).isEqualTo(2L);
    assertThat(lara.query(sql).single()).isEqualTo(0L);
  }

  @Test
  void aRepeatableSampleDependsOnlyOnItsSeed() {
    lara.execute("CREATE TABLE other.many AS SELECT i % 2 AS n FROM generate_series(1, 400) i");
    String sql = "SELECT count(*) FROM other.many TABLESAMPLE BERNOULLI (25) REPEATABLE (%d)";
    Object first = lara.queryBothWays(sql.formatted(1)).single();
    assertThat((Long) first)
        .isBetween(60L, 140L)
        .isNotEqualTo(lara.query(sql.formatted(2)).single());
  }

  @Test
  void analyzesAColumnWithMorePlacesThanItsType() {
    other.executeNative("CREATE TABLE thirds AS SELECT g / 3.0 AS n FROM generate_series(1, 9) g");
    lara.execute("ANALYZE other.thirds");
    assertThat(lara.queryBothWays("SELECT n::text FROM other.thirds WHERE n = 1 / 3.0").lines())
        .containsExactly("0.33333333333333333333");
  }

  @Test
  void refusesOnlyOnAParent() {
    lara.assertFails(ErrorKind.UNSUPPORTED, "SELECT * FROM ONLY parent")
        .hasMessageContaining("inherit");
  }
}
