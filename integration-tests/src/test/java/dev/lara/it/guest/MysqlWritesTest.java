package dev.lara.it.guest;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.error.ErrorKind;
import dev.lara.it.harness.StoreType;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("mariadb")
class MysqlWritesTest extends WithStore {
  MysqlWritesTest() {
    super(StoreType.MYSQL);
  }

  /** Registers a store whose sessions begin with a setting, as they would under a global one. */
  private void aliasWith(String name, String setting) {
    alias(name, Map.of("url", db.url() + "&sessionVariables=" + setting));
  }

  @Test
  void theServersOwnStrictnessHolds() {
    db.executeNative(
        "CREATE TABLE t (id int AUTO_INCREMENT PRIMARY KEY, d int, share int AS (100 DIV d) STORED);");
    lara.assertFails(ErrorKind.BAD_VALUE, "INSERT INTO db.t (id, d) VALUES (1, 0)")
        .hasMessageContaining("Division by 0");
    lara.execute("INSERT INTO db.t (id, d) VALUES (0, 5)");
    assertThat(stored("SELECT id > 0, share FROM t")).containsExactly("1,20");
  }

  @Test
  void theServersModesDoNotReachLarasQueries() {
    db.executeNative("CREATE TABLE t (c char(4), n tinyint);");
    aliasWith("odd", "sql_mode='PAD_CHAR_TO_FULL_LENGTH,ANSI_QUOTES'");
    lara.execute("INSERT INTO odd.t VALUES ('a\\', 1)");
    lara.assertFails(ErrorKind.BAD_VALUE, "INSERT INTO odd.t VALUES ('b', 1000)");
    assertThat(lara.query("SELECT length(c) FROM odd.t").lines()).containsExactly("2");
  }

  @Test
  void aNumberIsNeverTakenForThePositionOfAMember() {
    db.executeNative("CREATE TABLE t (e enum('5','3','1'), s set('4','x'));");
    lara.assertFails(ErrorKind.BAD_VALUE, "INSERT INTO db.t (e) VALUES ('2')")
        .hasMessageContaining("column \"e\"");
    lara.assertFails(ErrorKind.BAD_VALUE, "INSERT INTO db.t (s) VALUES ('3')")
        .hasMessageContaining("column \"s\"");
    lara.execute("INSERT INTO db.t VALUES ('1', '4,x'), (3, '4')");
    assertThat(stored("SELECT concat(e, ' ', s) FROM t")).containsExactly("1 4,x", "3 4");
  }

  @Test
  void aCreateThatCouldNotFinishLeavesNothing() {
    String user = newRole();
    db.executeNative(
        "CREATE USER %1$s; GRANT SELECT, CREATE, INSERT ON %2$s.* TO %1$s;"
            .formatted(user, database()));
    alias("limited", Map.of("user", user));
    lara.assertFails(ErrorKind.DENIED, "CREATE TABLE limited.t AS SELECT 1 AS n")
        .hasMessageContaining("ALTER and DROP");
    assertThat(stored("SHOW TABLES")).isEmpty();
  }

  @Test
  void aLimitOnIdleTransactionsDoesNotEndAWaitForAnotherStore() {
    db.executeNative("CREATE TABLE t (n int);");
    aliasWith("strict", "idle_transaction_timeout=1,wait_timeout=1");
    lara.add("far", StoreType.POSTGRESQL)
        .executeNative("CREATE VIEW late AS SELECT 2 AS n FROM pg_sleep(1.6);");
    assertThat(
            lastOfProgram(
                "SELECT count(*) FROM strict.t",
                "SELECT n FROM far.late",
                "SELECT count(n) + 1 FROM strict.t"))
        .containsExactly("1");
  }

  @Test
  void theKeyOfAMergeTableIsNoKey() {
    db.executeNative(
        """
        CREATE TABLE a (id int PRIMARY KEY) ENGINE = MyISAM; CREATE TABLE b LIKE a;
        INSERT INTO a VALUES (1); INSERT INTO b VALUES (1);
        CREATE TABLE merged (id int PRIMARY KEY) ENGINE = MERGE UNION = (a, b);
        """);
    assertThat(lara.queryBothWays("SELECT DISTINCT id FROM db.merged").lines())
        .containsExactly("1");
    assertThat(lara.queryBothWays("SELECT id FROM db.merged WHERE id = 1").size()).isEqualTo(2);
    assertThat(lara.query("DESCRIBE db.a").select(List.of("key")).lines()).containsExactly("1");
  }

  @Test
  void aResultThatTheServerCutShortIsAnError() {
    db.executeNative(
        """
        CREATE VIEW deep AS WITH RECURSIVE r (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM r WHERE n < 5000) SELECT n FROM r;
        CREATE VIEW listed AS SELECT group_concat(seq) AS list FROM seq_1_to_100;
        """);
    aliasWith("brief", "group_concat_max_len=20");
    lara.assertFails(ErrorKind.LIMIT_EXCEEDED, "SELECT count(*) FROM db.deep")
        .hasMessageContaining("max_recursive_iterations");
    lara.assertFails(ErrorKind.LIMIT_EXCEEDED, "SELECT * FROM brief.listed")
        .hasMessageContaining("GROUP_CONCAT");
  }

  @Test
  void aNegativeTimeIsAnErrorOrAnInterval() {
    db.executeNative(
        "CREATE TABLE t (id int, took time(3)); INSERT INTO t VALUES (1, '-01:30:00'), (2, '-00:00:00.5'), (3, '02:00');");
    for (String value :
        List.of("took", "extract(hour FROM took)", "max(took)", "took < TIME '01:00'")) {
      lara.assertFails(ErrorKind.BAD_VALUE, "SELECT " + value + " FROM db.t")
          .hasMessageContaining("columns");
    }
    assertThat(lara.query("SELECT took FROM db.t WHERE took = TIME '02:00'").size()).isOne();
    alias("spans", Map.of("tables", "{t: {columns: {took: interval}}}"));
    assertThat(lara.query("SELECT took::text FROM spans.t ORDER BY id").lines())
        .containsExactly("-01:30:00", "-00:00:00.5", "02:00:00");
  }

  @Test
  void defaultsAndViewsUseTheServersZone() {
    db.executeNative(
        """
        CREATE TABLE t (at timestamp(6) NULL, stamp datetime DEFAULT now());
        CREATE VIEW days AS SELECT CAST(at AS date) AS day FROM t;
        """);
    aliasWith("tokyo", "time_zone='%2B09:00'");
    alias("west", Map.of("timeZone", "-11:00"));
    lara.execute("INSERT INTO tokyo.t (at) VALUES ('2024-05-05 20:26:00.25+00')");
    assertThat(
            stored(
                "SELECT concat(unix_timestamp(at)), round(timestampdiff(MINUTE, utc_timestamp(), stamp) / 60) = 9 FROM t"))
        .containsExactly("1714940760.250000,1");
    assertThat(lara.query("SELECT day FROM tokyo.days").lines()).containsExactly("2024-05-06");
    assertThat(lara.query("SELECT day FROM west.days").lines()).containsExactly("2024-05-05");
    assertThat(
            lara.queryBothWays(
                    "SELECT at::text, at::date FROM tokyo.t WHERE at = '2024-05-05 20:26:00.25+00'")
                .lines())
        .containsExactly("2024-05-05 20:26:00.25+00,2024-05-05");
    lara.assertFails(ErrorKind.BAD_VALUE, "INSERT INTO tokyo.t (at) VALUES ('1950-01-01 00:00+00')")
        .hasMessageContaining("out of range");
  }

  /**
   * The test's server has no zones of its own. This one goes from +02 to +01 at 01:00 UTC on 27
   * October 2024.
   */
  private void aliasInAutumn() {
    db.executeNative(
        """
        INSERT IGNORE INTO mysql.time_zone VALUES (1, 'N'); INSERT IGNORE INTO mysql.time_zone_name VALUES ('Europe/Berlin', 1);
        INSERT IGNORE INTO mysql.time_zone_transition_type VALUES (1, 0, 3600, 0, 'CET'), (1, 1, 7200, 1, 'CEST');
        INSERT IGNORE INTO mysql.time_zone_transition VALUES (1, 1711846800, 1), (1, 1729990800, 0);
        """);
    alias("berlin", Map.of("timeZone", "Europe/Berlin"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"PRIMARY KEY", "NULL UNIQUE", "NULL"})
  void anHourThatTheClocksRepeatIsReadExactly(String constraint) {
    aliasInAutumn();
    db.executeNative(
        "CREATE TABLE t (n int, at timestamp "
            + constraint
            + "); SET time_zone = '+00:00';"
            + " INSERT INTO t SELECT seq, '2024-10-26 20:00' + INTERVAL seq * 20 MINUTE FROM seq_0_to_300;");
    for (String moment : List.of("00:20", "01:00", "01:40", "02:00")) {
      for (String comparison : List.of("=", "<", ">=")) {
        String query =
            "SELECT count(*), min(n), max(at) FROM %s.t WHERE at "
                + comparison
                + " '2024-10-27 "
                + moment
                + "+00'";
        assertThat(lara.query(query.formatted("berlin")).lines())
            .as(query)
            .isEqualTo(lara.queryUnoptimized(query.formatted("db")).lines());
      }
    }
    assertThat(lara.query("SELECT n FROM berlin.t ORDER BY at LIMIT 4 OFFSET 13").lines())
        .containsExactly("13", "14", "15", "16");
    assertThat(lara.query("SELECT count(*) FROM berlin.t a JOIN berlin.t b ON a.at = b.at").lines())
        .containsExactly("301");
  }

  @Test
  void anHourThatTheClocksRepeatIsWrittenExactlyOrRefused() {
    aliasInAutumn();
    db.executeNative("CREATE TABLE t (at timestamp NULL);");
    lara.execute("INSERT INTO berlin.t VALUES ('2024-10-27 00:30+00')");
    lara.assertFails(ErrorKind.BAD_VALUE, "INSERT INTO berlin.t VALUES ('2024-10-27 01:30+00')")
        .hasMessageContaining("timeZone");
    assertThat(lara.query("SELECT at::text FROM berlin.t").lines())
        .containsExactly("2024-10-27 00:30:00+00");
  }
}
