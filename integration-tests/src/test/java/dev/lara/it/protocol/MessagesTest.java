package dev.lara.it.protocol;

import static dev.lara.it.protocol.RawClient.bind;
import static dev.lara.it.protocol.RawClient.execute;
import static dev.lara.it.protocol.RawClient.fields;
import static dev.lara.it.protocol.RawClient.message;
import static dev.lara.it.protocol.RawClient.parse;
import static dev.lara.it.protocol.RawClient.startup;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The protocol message by message, with what no driver would send. */
@Timeout(120)
class MessagesTest {
  private static final String ENDLESS =
      "SELECT i, 'row ' || i FROM generate_series(1, 100000000000) i";
  private static final String SLOW = "SELECT sum(i % 7) FROM generate_series(1, 100000000000) i";

  @TempDir static Path folder;
  private static Served served;
  private RawClient client;

  @BeforeAll
  static void start() throws IOException {
    served = new Served(folder, "");
  }

  @AfterAll
  static void stop() {
    served.close();
  }

  @BeforeEach
  void connect() throws IOException {
    client = RawClient.loggedIn(served.port);
  }

  @AfterEach
  void disconnect() throws IOException {
    client.close();
  }

  @Test
  void tagsEachStatement() throws IOException {
    assertThat(
            client.query(
                "CREATE TABLE t AS SELECT 1 AS a; INSERT INTO t VALUES (2), (3); UPDATE t SET a = 4 WHERE a > 1;"
                    + " WITH low AS (SELECT 1) DELETE FROM t WHERE a IN (TABLE low); TRUNCATE t; DROP TABLE t; -- ;"))
        .containsExactly(
            "C SELECT 1",
            "C INSERT 0 2",
            "C UPDATE 2",
            "C DELETE 1",
            "C TRUNCATE TABLE",
            "C DROP TABLE",
            "Z I");
    assertThat(client.query(" ; ")).containsExactly("I", "Z I");
  }

  @Test
  void infersTheTypesOfParametersInAnyOrder() throws IOException {
    String sql =
        "SELECT i + $3, $2 FROM generate_series(1, 9) i WHERE $1 IS NULL OR i > $1::int GROUP BY i + $3 ORDER BY 1 LIMIT $4";
    assertThat(
            client.sync(
                parse("s", sql),
                message('D', 'S', "s"),
                bind("s", "7", "x", "10", "1"),
                execute(0)))
        .containsExactly("1", "t 23 25 23 20", "T", "2", "D 18 x", "C SELECT 1", "Z I");
  }

  @Test
  void takesAParametersTypeFromItsCast() throws IOException {
    String sql =
        "SELECT $1::jsonb, CAST($2 AS numeric), $3::oid[], $4::timestamp(6) with time zone, $5::char(3), round(1.5, $6)";
    assertThat(client.sync(parse("", sql), message('D', 'S', "")))
        .contains("t 3802 1700 1028 1184 1042 23");
  }

  @Test
  void suspendsAPortalAtItsRowLimit() throws IOException {
    assertThat(
            client.sync(
                parse("", "VALUES (1), (2), (3)"), bind(""), execute(2), execute(2), execute(2)))
        .containsExactly("1", "2", "D 1", "D 2", "s", "D 3", "C SELECT 1", "C SELECT 0", "Z I");
    assertThat(client.sync(execute(1))).containsExactly("E ERROR 34000", "Z I");
  }

  @Test
  void undoesAPipelineThatFailsAndSkipsItsRest() throws IOException {
    client.query("CREATE TABLE t (a int)");
    byte[] insert = fields(parse("", "INSERT INTO t VALUES ($1)"), bind("", "1"), execute(0));
    assertThat(client.sync(insert, parse("", "SELECT 1 / 0"), bind(""), execute(0), insert))
        .containsExactly("1", "2", "C INSERT 0 1", "1", "2", "E ERROR 22012", "Z I");
    assertThat(client.query("INSERT INTO t VALUES (2); SELECT nope"))
        .endsWith("E ERROR 42703 34", "Z I");
    assertThat(client.query("SELECT count(*) FROM t")).contains("D 0");
  }

  @Test
  void runsAScriptThatNoOneTransactionCouldHold() throws IOException {
    assertThat(
            client.query(
                "CREATE TABLE t AS SELECT 1 AS a; CREATE STORE kv TYPE rocksdb OPTIONS (path 'kv'); INSERT INTO t VALUES (2);"
                    + " CREATE TABLE kv.t KEY (a) AS SELECT a FROM t; CREATE VIEW v AS SELECT sum(a) FROM kv.t; TABLE v"))
        .endsWith("D 3", "C SELECT 1", "Z I");
  }

  @Test
  void reportsTheStateOfTheTransaction() throws IOException {
    assertThat(client.query("BEGIN ISOLATION LEVEL READ COMMITTED; SAVEPOINT a")).endsWith("Z T");
    assertThat(client.query("CREATE TABLE t (a int); SAVEPOINT b; SELEC")).endsWith("Z E");
    assertThat(client.query("SELECT 1")).containsExactly("E ERROR 25P02", "Z E");
    assertThat(client.query("ROLLBACK TO b")).containsExactly("E ERROR 0A000", "Z E");
    assertThat(client.query("ROLLBACK TO a")).containsExactly("C ROLLBACK", "Z T");
    assertThat(client.query("SELECT * FROM t")).containsExactly("E ERROR 42P01 15", "Z E");
    assertThat(client.query("COMMIT")).containsExactly("C ROLLBACK", "Z I");
    assertThat(client.query("BEGIN ISOLATION LEVEL SERIALIZABLE"))
        .containsExactly("E ERROR 0A000", "Z I");
  }

  @Test
  void reportsSettingsAndRefusesWhatItCannotHonour() throws IOException {
    assertThat(client.query("BEGIN; SET LOCAL TIME ZONE 'Asia/Tokyo'"))
        .contains("S TimeZone Asia/Tokyo");
    assertThat(client.query("COMMIT")).contains("S TimeZone UTC");
    assertThat(client.query("SET TIME ZONE '+02:00'; SELECT '2026-01-01 12:00Z'::timestamptz"))
        .contains("D 2026-01-01 10:00:00-02");
    assertThat(client.query("SET search_path = \"$user\", public; SHOW search_path"))
        .contains("D temp");
    assertThat(client.query("SET DateStyle = German")).startsWith("E ERROR 0A000");
    assertThat(client.query("SET nonsense = 1").get(0)).startsWith("E ERROR 42704");
    assertThat(
            client.query("SET application_name = 'a'; SELECT current_setting('application_name')"))
        .contains("D a", "S application_name a");
    client.query("CREATE TABLE t (a int)");
    assertThat(client.query("DISCARD ALL"))
        .contains("C DISCARD ALL", "S application_name", "S TimeZone UTC");
    assertThat(client.query("SELECT 1 / 8.0; SELECT * FROM t"))
        .contains("D 0.12500000000000000000", "E ERROR 42P01 31");
  }

  @Test
  void countsThePlaceOfAnErrorInCharacters() throws IOException {
    assertThat(client.query("SELECT '\uD83D\uDE00';\nSELECT $a$;?$a$, '{}'::jsonb ? 'k',\n nope"))
        .endsWith("E ERROR 42703 50", "Z I");
  }

  @Test
  void warnsOfAnIndexThatItSkipsButRefusesAUniqueOne() throws IOException {
    assertThat(client.query("CREATE TABLE t (a int); CREATE INDEX i ON t (a DESC)"))
        .endsWith("N", "C CREATE INDEX", "Z I");
    assertThat(client.query("CREATE INDEX ON t (b)")).startsWith("E ERROR 42703");
    assertThat(client.query("CREATE UNIQUE INDEX i ON t (a)").get(0)).startsWith("E ERROR 0A000");
  }

  @Test
  void readsACursorForwards() throws IOException {
    assertThat(
            client.query(
                "BEGIN; DECLARE c CURSOR FOR " + ENDLESS + "; MOVE 2 c; FETCH 1 FROM c; CLOSE c"))
        .containsExactly(
            "C BEGIN",
            "C DECLARE CURSOR",
            "C MOVE 2",
            "T",
            "D 3 row 3",
            "C FETCH 1",
            "C CLOSE CURSOR",
            "Z T");
  }

  @Test
  void givesEachOutputOfAProgramAndBindsItsParameters() throws IOException {
    client.query("CREATE TABLE m (i, j, v) KEY (i, j) AS VALUES (1, 1, 2), (1, 2, 3)");
    assertThat(client.query("LARA { m union[+] E(i); m }")).filteredOn("T"::equals).hasSize(2);
    String sql = "SELECT v + $1::int FROM LARA { mapnz(m; v := v * $2 + $2 * v) union[+] E(i) } p";
    assertThat(client.sync(parse("", sql), bind("", "1", "10"), execute(0))).contains("D 101");
    assertThat(client.query("EXPLAIN SELECT * FROM m")).endsWith("C EXPLAIN", "Z I");
  }

  @Test
  void cancelsOnlyForTheRightSecret() throws Exception {
    try (RawClient busy = RawClient.loggedIn(served.port)) {
      busy.write(message('Q', SLOW));
      Served.await(() -> running(SLOW).isPresent());
      cancel(busy.key[0], busy.key[1] + 1);
      assertThat(running(SLOW)).isPresent();
      cancel(busy.key[0], busy.key[1]);
      assertThat(busy.replies()).containsExactly("E ERROR 57014", "Z I");
      assertThat(busy.query("SET statement_timeout = 20; " + SLOW))
          .endsWith("E ERROR 57014", "Z I");
    }
  }

  private static void cancel(int id, int secret) throws IOException {
    try (RawClient asking = new RawClient(served.port)) {
      assertThat(asking.write(startup(80877102, id, secret)).replies()).containsExactly("closed");
    }
  }

  private Optional<String> running(String sql) throws IOException {
    return client.query("SHOW QUERIES").stream().filter(row -> row.contains(sql)).findFirst();
  }

  @ParameterizedTest
  @ValueSource(strings = {SLOW, ENDLESS})
  void freesTheWorkOfAClientThatLeaves(String sql) throws Exception {
    try (RawClient busy = RawClient.loggedIn(served.port)) {
      busy.write(message('Q', sql));
      Served.await(() -> running(sql).isPresent());
    }
    Served.await(() -> running(sql).isEmpty());
  }

  @Test
  void stopsComputingForAClientThatDoesNotRead() throws Exception {
    try (RawClient idle = RawClient.loggedIn(served.port);
        Connection watcher = served.connect("");
        Statement statement = watcher.createStatement()) {
      assertThat(idle.write(message('Q', ENDLESS)).reply()).isEqualTo("T");
      long[] sent = {-1};
      Served.await(
          () -> {
            Thread.sleep(100);
            long before = sent[0];
            try (ResultSet queries = statement.executeQuery("SHOW QUERIES")) {
              while (queries.next()) {
                sent[0] =
                    queries.getString("query").equals(ENDLESS) ? queries.getLong("rows") : sent[0];
              }
            }
            assertThat(sent[0]).isLessThan(2_000_000);
            return sent[0] == before;
          });
      assertThat(idle.reply()).isEqualTo("D 1 row 1");
    }
  }

  static Stream<byte[]> malformed() {
    return Stream.of(
        fields('Q', (64 << 20) + 1),
        fields('Q', -1),
        fields('Q', 3),
        fields('?', 4),
        message('Q', "SELECT 1".getBytes(UTF_8)),
        message('Q', "SELECT 1", "more"),
        message('B', "", "", (short) 0, (short) 1, Integer.MAX_VALUE),
        message('D', 'X', ""),
        message('p', "password"));
  }

  @ParameterizedTest
  @MethodSource("malformed")
  void closesTheConnectionAfterAMalformedMessage(byte[] bytes) throws IOException {
    assertThat(client.write(bytes).replies()).containsExactly("E FATAL 08P01", "closed");
  }

  @Test
  void letsAClientFinishSendingAMessageThatIsTooLarge() throws IOException {
    assertThat(client.write(fields('Q', 65 << 20), new byte[16 << 20]).replies())
        .containsExactly("E FATAL 08P01", "closed");
  }

  @Test
  void refusesBytesThatAreNotText() throws IOException {
    assertThat(client.write(message('Q', new byte[] {(byte) 0xff, 0})).replies())
        .containsExactly("E ERROR 22021", "Z I");
  }

  @Test
  void negotiatesOrRefusesTheStart() throws IOException {
    assertThat(start(startup(RawClient.VERSION + 2, "user", "u", "_pq_.x", "1", "")))
        .startsWith("v " + RawClient.VERSION, "R 0")
        .endsWith("Z I");
    assertThat(start(startup(2 << 16))).containsExactly("E FATAL 0A000", "closed");
    assertThat(start(startup(RawClient.VERSION, ""))).containsExactly("E FATAL 28000", "closed");
    assertThat(start(fields(10_001))).containsExactly("E FATAL 08P01", "closed");
    assertThat(start(fields(startup(80877103), startup(RawClient.VERSION, "user", "u", ""))))
        .containsExactly("E FATAL 08P01", "closed");
  }

  private static List<String> start(byte[] bytes) throws IOException {
    try (RawClient starting = new RawClient(served.port)) {
      return starting.write(bytes).replies();
    }
  }

  /** Damages the bodies of well-formed conversations, so that the damage gets past the framing. */
  @Test
  void answersDamagedMessagesWithoutAnInternalError() throws IOException {
    byte[] numeric = fields((short) 1, (short) 0, (short) 0, (short) 2, (short) 12);
    byte[] array = fields(1, 0, 23, 1, 1, 4, 7);
    List<byte[]> sound =
        List.of(
            message('P', "", "VALUES ($1, $2)", (short) 2, 1700, 1007),
            message(
                'B',
                "",
                "",
                (short) 1,
                (short) 1,
                (short) 2,
                numeric.length,
                numeric,
                array.length,
                array,
                (short) 1,
                (short) 1),
            message('D', 'P', ""),
            execute(0),
            message(
                'Q',
                "SET TIME ZONE 'UTC'; COPY (VALUES (E'\\t')) TO STDOUT (FORMAT csv, NULL 'x'); FETCH 1 c"));
    Random random = new Random(1);
    Set<String> seen = new HashSet<>();
    for (int round = 0; round < 300; round++) {
      List<byte[]> damaged = sound.stream().map(byte[]::clone).toList();
      byte[] victim = damaged.get(random.nextInt(damaged.size()));
      victim[5 + random.nextInt(victim.length - 5)] =
          (byte) (random.nextBoolean() ? random.nextInt(128) : random.nextInt(4) - 2);
      client.write(fields(fields(damaged.subList(0, 4).toArray()), message('S'), damaged.get(4)));
      List<String> replies = new ArrayList<>(client.replies());
      replies.addAll(client.replies());
      seen.addAll(replies);
      assertThat(replies).as("round " + round).noneMatch(reply -> reply.contains("XX000"));
      if (replies.contains("closed")) {
        assertThat(replies).as("round " + round).contains("E FATAL 08P01");
        client.close();
        client = RawClient.loggedIn(served.port);
      }
    }
    assertThat(seen).contains("C SELECT 1", "E ERROR 22P03", "closed");
  }
}
