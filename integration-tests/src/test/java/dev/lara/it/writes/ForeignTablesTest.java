package dev.lara.it.writes;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.error.ErrorKind;
import dev.lara.it.harness.StoreType;
import dev.lara.it.harness.TestLara;
import dev.lara.it.harness.TestStore;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Changes to tables that other programs made, with what only their own store has. */
class ForeignTablesTest {
  private final TestLara lara = new TestLara();

  @BeforeEach
  void addSource() {
    lara.execute("CREATE TABLE temp.news (id, word) AS VALUES (1, 'ok'), (2, 'sad')");
  }

  @AfterEach
  void close() {
    lara.close();
  }

  @Test
  void postgresqlTakesValuesInItsOwnTypesAndCutsNone() {
    TestStore pg = lara.add("pg", StoreType.POSTGRESQL);
    pg.executeNative(
        """
        CREATE TYPE mood AS ENUM ('sad', 'ok');
        CREATE DOMAIN short AS varchar(2);
        CREATE TABLE t (id serial PRIMARY KEY, m mood, j jsonb, c short, n numeric, a int[]);
        INSERT INTO t (n) VALUES (0.0000000004), (1.5)""");
    lara.execute(
        "UPDATE pg.t SET m = word, j = '{\"a\":1}', a = ARRAY[t.id, NULL] FROM temp.news WHERE news.id = t.id",
        "UPDATE pg.t SET n = n + 1, m = 'ok' WHERE id = 1",
        "INSERT INTO pg.t (id, n) VALUES (2, 0.0000000007) ON CONFLICT ON CONSTRAINT t_pkey DO UPDATE SET n = excluded.n");
    lara.assertFails(
        ErrorKind.BAD_VALUE, "UPDATE pg.t SET c = word FROM temp.news WHERE news.id = t.id");
    lara.query("INSERT INTO pg.t DEFAULT VALUES RETURNING id").assertIs("id\n3");
    assertThat(
            pg.queryNative("SELECT concat_ws(' ', m, j, n, a) FROM t WHERE id < 3 ORDER BY id")
                .lines())
        .containsExactly(
            "ok {\"a\": 1} 1.0000000004 {1,NULL}", "sad {\"a\": 1} 0.0000000007 {2,NULL}");
  }

  @Test
  void partitionsAreToldApartAndViewsTakePlainChanges() {
    TestStore pg = lara.add("pg", StoreType.POSTGRESQL);
    pg.executeNative(
        """
        CREATE TABLE t (id int, n int) PARTITION BY LIST (id);
        CREATE TABLE t1 PARTITION OF t FOR VALUES IN (1);
        CREATE TABLE t3 PARTITION OF t DEFAULT;
        INSERT INTO t VALUES (1, 0), (3, 0);
        CREATE VIEW v AS SELECT * FROM t""");
    String joined = " x SET n = 5 FROM temp.news WHERE news.id = x.id";
    lara.execute("UPDATE pg.t" + joined, "UPDATE pg.v SET n = n + 1");
    lara.assertFails(ErrorKind.UNSUPPORTED, "UPDATE pg.v" + joined)
        .hasMessageContaining("is a view");
    pg.queryNative("TABLE t").assertIs("id,n\n1,6\n3,1");
  }

  @Test
  void manyChangedRowsTravelInOneStatement() {
    TestStore pg = lara.add("pg", StoreType.POSTGRESQL);
    pg.executeNative(
        "CREATE TABLE t AS SELECT g AS id, 0 AS n FROM generate_series(1, 6000) g; ALTER TABLE t ADD PRIMARY KEY (id)");
    lara.execute(
        "CREATE TABLE temp.many AS SELECT g AS id, 1 AS n FROM generate_series(1, 9000) g");
    assertThat(lara.analyze("MERGE INTO pg.t UNION[+] TABLE temp.many").rowsShipped())
        .isLessThanOrEqualTo(2 * 9000);
    lara.assertFails(
        ErrorKind.BAD_VALUE,
        "INSERT INTO pg.t SELECT id % 8999, n FROM temp.many ON CONFLICT (id) DO UPDATE SET n = 0");
    assertThat(lara.update("UPDATE pg.t SET n = t.n + many.n FROM temp.many WHERE many.id = t.id"))
        .isEqualTo(9000);
    pg.queryNative("SELECT n, count(*) FROM t GROUP BY n").assertIs("n,count\n2,9000");
  }

  @Test
  void aReplacedTableKeepsItsGrants() {
    TestStore pg = lara.add("pg", StoreType.POSTGRESQL);
    pg.executeNative("CREATE TABLE t (id int PRIMARY KEY); GRANT SELECT ON t TO PUBLIC");
    lara.execute("CREATE OR REPLACE TABLE pg.t KEY (id) AS TABLE temp.news");
    pg.queryNative(
            "SELECT has_table_privilege('public', 't', 'SELECT') AS may, to_regclass('t_pkey')::text AS key")
        .assertIs("may,key\ntrue,t_pkey");
  }

  @Test
  void sqliteFindsRowsWithoutARowidAndCountsNoneOfATriggers() {
    TestStore lite = lara.add("lite", StoreType.SQLITE);
    lite.executeNative(
        "CREATE TABLE t (at DATETIME PRIMARY KEY, id INT, word TEXT) WITHOUT ROWID; INSERT INTO t VALUES ('2026-01-01T10:00', 1, ''), ('2026-01-02', 3, '')");
    assertThat(
            lara.update("UPDATE lite.t SET word = news.word FROM temp.news WHERE news.id = t.id"))
        .isOne();
    assertThat(lara.update("DELETE FROM lite.t WHERE id NOT IN (SELECT id FROM temp.news)"))
        .isOne();
    lite.queryNative("SELECT at || '' AS at, word FROM t").assertIs("at,word\n2026-01-01T10:00,ok");
  }

  @Test
  @Tag("mariadb")
  void mysqlSaysBeforehandWhatItCannotUndo() {
    TestStore my = lara.add("my", StoreType.MYSQL);
    my.executeNative(
        """
        CREATE TABLE old (id int PRIMARY KEY) ENGINE = MyISAM; INSERT INTO old VALUES (1);
        CREATE TABLE t (id int AUTO_INCREMENT PRIMARY KEY, e enum('5', '3', '1'), word varchar(3) COLLATE latin1_swedish_ci)""");
    lara.assertFails(ErrorKind.UNSUPPORTED, "DELETE FROM my.old")
        .hasMessageContaining("partialWrites");
    lara.execute("ALTER STORE my OPTIONS (partialWrites true)");
    assertThat(lara.update("DELETE FROM my.old")).isOne();
    lara.query("INSERT INTO my.t (e) VALUES ('1'), ('3') RETURNING id, e")
        .assertIs("id,e\n1,1\n2,3");
    lara.assertFails(ErrorKind.BAD_VALUE, "UPDATE my.t SET e = '2'");
    lara.assertFails(ErrorKind.BAD_VALUE, "UPDATE my.t SET word = 'long'");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "UPDATE news SET wrd = 1 | UNKNOWN_NAME | did you mean \"word\"? (line 1, column 17)",
        "UPDATE news SET id = 1 WHERE idd = 2 | UNKNOWN_NAME | (line 1, column 30)",
        "UPDATE news SET id = 1, id = 2 | SYNTAX | named twice",
        "UPDATE news SET id = sum(id) | SYNTAX | a value that is written",
        "UPDATE news SET id = true | TYPE_MISMATCH | column \"id\" is integer",
        "UPDATE news SET id = 1 WHERE | SYNTAX | ends too early",
        "DELETE FROM news WHERE true LIMIT 1 | SYNTAX | unexpected \"LIMIT\"",
        "DELETE FROM news USING news n WHERE id = 1 | AMBIGUOUS_NAME | id",
        "DELETE FROM news USING news n RETURNING * | UNSUPPORTED | RETURNING news.*",
        "INSERT INTO news VALUES (1) ON CONFLICT DO UPDATE SET id = 1 | SYNTAX | needs the columns",
        "MERGE INTO news t USING news n ON false WHEN NOT MATCHED THEN INSERT VALUES (t.id) | UNKNOWN_NAME | no table \"t\"",
        "MERGE INTO news UNION[+] TABLE news | UNKNOWN_NAME | has no key",
        "BEGIN ISOLATION LEVEL SERIALIZABLE | UNSUPPORTED | SERIALIZABLE",
        "CREATE VIEW v AS LARA { nowhere } | UNKNOWN_NAME | nowhere"
      })
  void aMistakeIsNamed(String sql, ErrorKind kind, String words) {
    lara.assertFails(kind, sql).hasMessageContaining(words);
  }

  @Test
  void anErrorInAViewPointsIntoIt() {
    lara.execute(
        "CREATE VIEW v AS SELECT id,\n  word FROM news",
        "CREATE OR REPLACE TABLE news AS SELECT id FROM news");
    lara.assertFails(ErrorKind.UNKNOWN_NAME, "TABLE v")
        .hasMessageContainingAll("line 2, column 3 of the view", "word FROM news");
  }
}
