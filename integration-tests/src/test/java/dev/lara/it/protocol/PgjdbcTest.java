package dev.lara.it.protocol;

import static dev.lara.it.protocol.Served.run;
import static dev.lara.it.protocol.Served.stateOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.lara.it.harness.TestStore;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.StringReader;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.sql.BatchUpdateException;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.sql.Timestamp;
import java.sql.Types;
import java.time.LocalDate;
import java.time.OffsetDateTime;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.postgresql.PGConnection;
import org.postgresql.copy.CopyManager;
import org.postgresql.jdbc.PgResultSet;

/** PostgreSQL's JDBC driver, which must see from Lara what it sees from PostgreSQL. */
@Timeout(120)
class PgjdbcTest {
  private static final String VALUES =
      """
      SELECT e.id, e.name, salary, -salary / 7 AS share, bonus, bonus::real AS single, hired, active, v.id AS big, at, instant, v.took,
        note, value, at::time AS clock, note::bytea AS raw, ARRAY[e.id, boss] AS ids, ARRAY[note, 'a "b"'] AS notes,
        'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11'::uuid AS token, doc, f.raw AS document, ip, net, owed, 'infinity'::date AS never
      FROM emp e JOIN event v ON v.id = e.id JOIN film f ON f.id = e.id ORDER BY e.id""";

  @TempDir static Path folder;
  private static Served served;
  private static TestStore store;
  private Connection lara;
  private Connection postgres;

  @BeforeAll
  static void start() throws Exception {
    served = new Served(folder, "");
    store = served.addEveryday("pg");
  }

  @AfterAll
  static void stop() {
    served.close();
  }

  @BeforeEach
  void connect() throws SQLException {
    lara = served.connect("currentSchema=pg");
    postgres = store.connect();
  }

  @AfterEach
  void disconnect() throws SQLException {
    lara.close();
    postgres.close();
  }

  private static List<String> typesAndRows(Connection connection, String sql) throws SQLException {
    try (Statement statement = connection.createStatement();
        ResultSet rows = statement.executeQuery(sql)) {
      List<String> seen = new ArrayList<>();
      for (int i = 1; i <= rows.getMetaData().getColumnCount(); i++) {
        seen.add(
            rows.getMetaData().getColumnLabel(i)
                + " "
                + rows.unwrap(PgResultSet.class).getColumnOID(i));
      }
      seen.addAll(Served.lines(rows));
      return seen;
    }
  }

  @Test
  void givesPostgresqlsTypesAndText() throws SQLException {
    run(lara, "SET TIME ZONE 'Asia/Kolkata'");
    run(postgres, "SET TIME ZONE 'Asia/Kolkata'");
    assertThat(typesAndRows(lara, VALUES)).isEqualTo(typesAndRows(postgres, VALUES));
  }

  private static CopyManager copy(Connection connection) throws SQLException {
    return connection.unwrap(PGConnection.class).getCopyAPI();
  }

  private static byte[] copyOut(Connection connection, String source, String options)
      throws Exception {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    copy(connection).copyOut("COPY " + source + " TO STDOUT " + options, bytes);
    return bytes.toByteArray();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "(FORMAT binary)",
        "CSV HEADER",
        "(FORMAT csv, DELIMITER ';', NULL 'nil', QUOTE '~', ESCAPE E'\\\\')"
      })
  void copiesTheSameBytesAsPostgresqlBothWays(String options) throws Exception {
    run(postgres, "DROP TABLE IF EXISTS sent, received; CREATE TABLE sent AS " + VALUES);
    run(
        postgres,
        "UPDATE sent SET name = E'a\\tb\\\\N\\r\\n\"c\";~', share = round(share, 4) WHERE id = 1");
    run(postgres, "CREATE TABLE received (LIKE sent)");
    assertThat(copyOut(lara, "(" + VALUES + ")", options))
        .isEqualTo(copyOut(postgres, "(" + VALUES + ")", options));

    byte[] sent = copyOut(postgres, "(TABLE sent ORDER BY id)", options);
    // Messages of seven bytes cut through every kind of field.
    assertThat(
            copy(lara)
                .copyIn("COPY received FROM STDIN " + options, new ByteArrayInputStream(sent), 7))
        .isEqualTo(5);
    assertThat(run(postgres, "TABLE received ORDER BY id"))
        .isEqualTo(run(postgres, "TABLE sent ORDER BY id"));
    String texts = "(SELECT name, notes FROM received ORDER BY id)";
    assertThat(copyOut(lara, texts, options)).isEqualTo(copyOut(postgres, texts, options));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {"2,x|22P02", "2|22P04", "2,3,4|22P04", "2,\"3|22P04", "1,3|23505"})
  void copiesAllRowsOrNone(String secondLine, String state) throws SQLException {
    run(lara, "CREATE TABLE temp.t (a int PRIMARY KEY, b int)");
    SQLException error =
        catchThrowableOfType(
            SQLException.class,
            () ->
                copy(lara)
                    .copyIn("COPY temp.t FROM STDIN CSV", new StringReader("1,2\n" + secondLine)));
    assertThat(error.getSQLState()).isEqualTo(state);
    assertThat(run(lara, "SELECT count(*) FROM temp.t")).containsExactly("0");
  }

  @Test
  void copiesNoFileOfTheServer() {
    assertThat(stateOf(lara, "COPY emp TO '" + folder.resolve("emp.csv") + "'")).isEqualTo("42501");
  }

  @Test
  void bindsParametersBeforeAndAfterTheDriverTurnsToBinary() throws SQLException {
    String sql =
        "SELECT salary * ?, hired + ?, ?, ?, ?, ?, id = ANY (?) FROM emp WHERE name <> ? AND bonus < ? AND hired > ? ORDER BY id";
    Object[] values = {
      new BigDecimal("1.125"),
      3,
      UUID.randomUUID(),
      1L << 40,
      OffsetDateTime.parse("2026-03-04T05:06:07.5+02:00"),
      true,
      new int[] {1, 4},
      "Cy O'Neil",
      3.5,
      LocalDate.of(2001, 2, 3)
    };
    // The driver names a statement at its fifth run.
    for (int round = 0; round < 7; round++) {
      assertThat(run(lara, sql, values)).hasSize(3).isEqualTo(run(postgres, sql, values));
    }
  }

  @Test
  void preparesAgainWhenAColumnHasChangedItsType() throws SQLException {
    run(lara, "CREATE TABLE temp.t AS SELECT 1 AS a");
    for (int round = 0; round < 7; round++) {
      assertThat(run(lara, "SELECT a FROM temp.t")).containsExactly("1");
    }
    run(lara, "CREATE OR REPLACE TABLE temp.t AS SELECT 'text' AS a");
    assertThat(run(lara, "SELECT a FROM temp.t")).containsExactly("text");
  }

  @Test
  void writesABatchWholeOrNotAtAll() throws SQLException {
    run(lara, "CREATE TABLE temp.t (a int PRIMARY KEY)");
    try (PreparedStatement insert = lara.prepareStatement("INSERT INTO temp.t VALUES (?)")) {
      for (int i = 0; i < 100; i++) {
        insert.setInt(1, i);
        insert.addBatch();
      }
      assertThat(insert.executeBatch()).hasSize(100).containsOnly(1);
      for (int key : new int[] {100, 101, 5}) {
        insert.setInt(1, key);
        insert.addBatch();
      }
      assertThat(
              catchThrowableOfType(BatchUpdateException.class, insert::executeBatch).getSQLState())
          .isEqualTo("23505");
    }
    assertThat(run(lara, "SELECT count(*) FROM temp.t")).containsExactly("100");
  }

  @Test
  void fetchesInPiecesInsideATransactionThatItRollsBack() throws SQLException {
    lara.setAutoCommit(false);
    lara.setTransactionIsolation(lara.getTransactionIsolation());
    try (Statement statement = lara.createStatement()) {
      statement.setFetchSize(4);
      ResultSet ids = statement.executeQuery("SELECT id FROM emp ORDER BY id");
      assertThat(run(lara, "DELETE FROM dept WHERE id = 3 RETURNING id / 8.0"))
          .containsExactly("0.37500000000000000000");
      assertThat(Served.lines(ids)).containsExactly("1", "2", "3", "4", "5", "6");
    }
    lara.rollback();
    assertThat(run(postgres, "SELECT count(*) FROM dept")).containsExactly("4");
  }

  @Test
  void failsWithPostgresqlsStates() {
    Map<String, String> differences = new LinkedHashMap<>();
    for (String line : Served.everyday("errors")) {
      String sql = line.split(": ", 2)[1];
      String expected = stateOf(postgres, sql);
      SQLException error = catchThrowableOfType(SQLException.class, () -> run(lara, sql));
      if (!error.getSQLState().equals(expected)) {
        differences.put(sql, expected + ", not " + error.getSQLState() + " " + error.getMessage());
      }
    }
    assertThat(differences).isEmpty();
  }

  @Test
  void larasOwnDriverFollowsTheSameConventionsOnRequest() throws SQLException {
    String sql = "SELECT avg(price), max(ip), now(), ARRAY[1 / 4.0] FROM pg.film";
    try (Connection asked =
            DriverManager.getConnection(served.server.url() + "?conventions=postgresql");
        Connection usual = DriverManager.getConnection(served.server.url());
        ResultSet exact = asked.createStatement().executeQuery(sql);
        ResultSet near = usual.createStatement().executeQuery(sql)) {
      assertThat(exact.next() && near.next()).isTrue();
      assertThat(exact.getObject(1))
          .isEqualTo(new BigDecimal(run(postgres, "SELECT avg(price) FROM film").get(0)));
      assertThat(exact.getMetaData().getColumnType(2)).isEqualTo(Types.OTHER);
      assertThat(exact.getMetaData().getColumnTypeName(2)).isEqualTo("inet");
      assertThat(exact.getObject(3)).isInstanceOf(Timestamp.class);
      assertThat(exact.getArray(4).getArray())
          .isEqualTo(new BigDecimal[] {new BigDecimal("0.25000000000000000000")});
      assertThat(near.getObject(1)).isEqualTo(exact.getDouble(1));
      assertThat(near.getMetaData().getColumnType(2)).isEqualTo(Types.VARCHAR);
      assertThat(near.getObject(3)).isInstanceOf(OffsetDateTime.class);
      assertThat(stateOf(asked, "SELECT 1 / 0")).isEqualTo("22012");
      assertThat(stateOf(usual, "SELECT 1 / 0")).isEqualTo("22000");
    }
  }
}
