package dev.lara.it.stores;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lara.error.ErrorKind;
import dev.lara.it.harness.Rows;
import dev.lara.it.harness.StoreType;
import dev.lara.it.harness.TestLara;
import dev.lara.it.harness.TestStore;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Tables that another program made in a database for which Lara has no dialect. */
class JdbcStoreTest {
  abstract static class Checks {
    @AutoClose final TestLara lara = new TestLara();
    final TestStore store;

    Checks(StoreType type) {
      store = lara.add("db", type);
    }

    /** Makes {@code word (w; n)}, whose key the database compares as loosely as it can. */
    abstract void createWords();

    @Test
    void tablesKeysAndTypesComeFromTheMetadata() {
      store.executeNative(
          """
          CREATE SCHEMA sales;
          CREATE TABLE sales.a_b (y int NOT NULL, x bigint NOT NULL, code char(4), price decimal(7,2), note clob, PRIMARY KEY (x, y));
          CREATE TABLE sales.axb (other int);
          CREATE VIEW sales.dear AS SELECT x FROM sales.a_b WHERE price > 1;
          INSERT INTO sales.a_b VALUES (1, 2, 'ab', 1.50, 'long'), (2, 2, NULL, NULL, NULL)""");

      assertThat((String) lara.query("SHOW CREATE TABLE db.sales.a_b").single())
          .containsIgnoringWhitespaces("\"PRICE\" decimal(7,2)")
          .contains("KEY (\"X\", \"Y\")")
          .doesNotContain("OTHER");
      lara.queryBothWays("SELECT * FROM db.sales.a_b WHERE code = 'ab'")
          .assertIs("Y,X,CODE,PRICE,NOTE\n1,2,ab,1.50,long");
      lara.query("TABLE db.sales.dear").assertIs("X\n2");
      assertThat(lara.query("SHOW TABLES FROM db").size()).isEqualTo(3);
    }

    @Test
    void textEqualityIsSentAndCheckedAgain() {
      createWords();
      store.executeNative("INSERT INTO word VALUES ('k1 ', 1), ('K2', 2), ('k3', 3)");

      String query = "SELECT n FROM db.word WHERE w IN ('k1', 'k2', 'k3')";
      assertThat(lara.queryBothWays(query).column(0)).containsExactly(3L);
      assertThat(lara.explain(query).on("db").nativeQuery()).contains("\"W\" IN (?, ?, ?)");
      assertThat(lara.query(query + " LIMIT 1").column(0)).containsExactly(3L);
      assertThat(lara.queryBothWays("SELECT n FROM db.word WHERE w <> 'k2' AND w <> 'k1'").size())
          .isEqualTo(3);
      assertThat(
              lara.queryBothWays("SELECT n FROM db.word WHERE w IN ('k3', repeat('x', 99))").size())
          .isOne();
    }

    @Test
    void aRowIsGivenOnceThoughTwoListsOfKeysMatchIt() {
      createWords();
      lara.execute("INSERT INTO db.word SELECT 'k' || g, g FROM generate_series(1, 600) g");
      String keys =
          IntStream.rangeClosed(1, 600)
              .mapToObj(n -> "'K" + n + "', 'k" + n + "', 'k" + n + " '")
              .collect(joining(", "));

      lara.query("SELECT count(*) AS c FROM db.word WHERE w IN (" + keys + ")").assertIs("c\n600");
    }

    @Test
    void conditionsHoldAtTheEndsOfATypesRange() {
      store.executeNative(
          """
          CREATE TABLE ends (s %s PRIMARY KEY, b bigint, d decimal(30,0));
          INSERT INTO ends VALUES (-128, -9223372036854775808, -999999999999999999999999999999), (0, 9223372036854775806, 1), (127, 9223372036854775807, 999999999999999999999999999998)"""
              .formatted(this instanceof Derby ? "smallint" : "tinyint"));
      for (String condition :
          List.of(
              "s IN (0, 127, 300, -32768)",
              "s IN (-128, 127, 128)",
              "s < -127 OR s > 126",
              "s > -300 AND s <> 0 AND s < 300",
              "b IN (1, -9223372036854775808, 9223372036854775807)",
              "b <> 9223372036854775806",
              "d IN (1, 3000000000, -999999999999999999999999999999, 999999999999999999999999999999)")) {
        assertThat(lara.queryBothWays("SELECT s FROM db.ends WHERE " + condition).size())
            .as(condition)
            .isEqualTo(2);
      }
    }

    /**
     * Until they are bound, two parameters look like one value, and their range like an equality.
     */
    @Test
    void aRangeOfTextsBetweenParametersIsLeftToLara() throws SQLException {
      createWords();
      store.executeNative("INSERT INTO word VALUES ('k1', 1), ('K2', 2), ('k3', 3), ('k5', 5)");
      try (PreparedStatement query =
          lara.connection().prepareStatement("SELECT n FROM db.word WHERE w BETWEEN ? AND ?")) {
        query.setString(1, "k1");
        query.setString(2, "k4");
        assertThat(Rows.read(query.executeQuery()).column(0)).containsExactlyInAnyOrder(1L, 3L);
      }
    }

    @Test
    void datesKeepTheirDayWhateverTheCalendar() {
      store.executeNative("CREATE TABLE diary (n int, d date, t timestamp)");
      String rows =
          "VALUES (1, DATE '1200-03-01', TIMESTAMP '1200-03-01 02:30:00'), (2, DATE '2024-03-31', TIMESTAMP '2024-03-31 02:30:00')";
      lara.execute("INSERT INTO db.diary " + rows);

      assertThat(
              store
                  .queryNative(
                      "SELECT CAST(d AS char(10)), CAST(CAST(t AS date) AS char(10)), {fn hour(t)} FROM diary ORDER BY n")
                  .lines())
          .containsExactly("1200-03-01,1200-03-01,2", "2024-03-31,2024-03-31,2");
      assertThat(lara.query("TABLE db.diary ORDER BY n").lines())
          .isEqualTo(lara.query(rows).lines());
      for (String condition :
          List.of(
              "d = '1200-03-01'",
              "d < '1200-03-02'",
              "d > '1200-03-01'",
              "d BETWEEN '2024-03-31' AND 'infinity'")) {
        assertThat(lara.queryBothWays("SELECT n FROM db.diary WHERE " + condition).size()).isOne();
      }
      assertThat(
              lara.explain("SELECT n FROM db.diary WHERE d > '2000-01-01'").on("db").nativeQuery())
          .contains("\"D\" > ?");
    }

    @Test
    void theDatabasesDefaultsAndGeneratedKeysServe() {
      store.executeNative(
          "CREATE TABLE ticket (id int GENERATED BY DEFAULT AS IDENTITY (START WITH 7) PRIMARY KEY, state varchar(4) DEFAULT 'new', n int)");

      lara.query("INSERT INTO db.ticket (n) VALUES (1), (2) RETURNING id, state")
          .assertIs("ID,STATE\n7,new\n8,new");
      lara.execute(
          "UPDATE db.ticket SET id = id + 1, state = 'done'",
          "UPDATE db.ticket SET state = DEFAULT WHERE n = 1");
      lara.assertFails(
          ErrorKind.BAD_VALUE, "INSERT INTO db.ticket VALUES (1, 'ok', 3), (2, 'open ', 4)");
      lara.execute("BEGIN", "DELETE FROM db.ticket", "ROLLBACK");
      assertThat(store.queryNative("SELECT * FROM ticket ORDER BY id").lines())
          .containsExactly("8,new,1", "9,done,2");
    }

    @Test
    void aTableThatAViewNeedsIsNotLostByReplacingIt() {
      store.executeNative(
          "CREATE TABLE t (a int); INSERT INTO t VALUES (1); CREATE VIEW v AS SELECT a FROM t");

      assertThatThrownBy(() -> lara.execute("CREATE OR REPLACE TABLE db.t AS SELECT 2 AS b"))
          .hasMessageStartingWith("STORE_ERROR");
      lara.query("TABLE db.t UNION ALL TABLE db.v").assertIs("A\n1\n1");
      assertThat(lara.query("SHOW TABLES FROM db").size()).isEqualTo(2);
    }
  }

  @Nested
  class H2 extends Checks {
    H2() {
      super(StoreType.H2);
    }

    @Override
    void createWords() {
      store.executeNative("CREATE TABLE word (w varchar_ignorecase(9) PRIMARY KEY, n int)");
    }

    @Test
    void anEmptyTextIsRefusedWhereItWouldBecomeNull() {
      store.executeNative("CREATE TABLE t (n int, w varchar(9))");
      lara.write("db.yaml", "type: jdbc\nurl: " + store.url() + ";MODE=Oracle\n");
      lara.assertFails(ErrorKind.BAD_VALUE, "INSERT INTO db.t VALUES (1, 'a'), (2, '')")
          .hasMessageContaining("would store NULL");
      lara.execute("INSERT INTO db.t VALUES (3, 'c')");
      lara.query("TABLE db.t").assertIs("N,W\n3,c");
    }

    @Test
    void aTypeThatLaraLacksIsReadAsTextAndNotWritten() {
      store.executeNative(
          "CREATE TABLE t (j json, n numeric(50)); INSERT INTO t VALUES (JSON '[1]', 1e45)");

      lara.query("SELECT j FROM db.t").assertIs("J\n[1]");
      lara.assertFails(ErrorKind.UNSUPPORTED, "INSERT INTO db.t (j) VALUES ('[2]')");
      lara.assertFails(ErrorKind.BAD_VALUE, "SELECT n FROM db.t")
          .hasMessageContaining("column \"N\"");
      lara.write(
          "db.yaml", "type: jdbc\nurl: " + store.url() + "\ntables: {T: {columns: {N: double}}}\n");
      assertThat(lara.query("SELECT n FROM db.t WHERE n > 1").single()).isEqualTo(1e45);
    }
  }

  @Nested
  @Tag("slow")
  class Derby extends Checks {
    Derby() {
      super(StoreType.DERBY);
    }

    @Override
    void createWords() {
      store.executeNative("CREATE TABLE word (w varchar(9) PRIMARY KEY, n int)");
    }
  }

  @Nested
  @Tag("slow")
  class Hsqldb extends Checks {
    Hsqldb() {
      super(StoreType.HSQLDB);
    }

    @Override
    void createWords() {
      store.executeNative(
          "CREATE TABLE word (w varchar(9) COLLATE SQL_TEXT_UCC PRIMARY KEY, n int)");
    }
  }
}
