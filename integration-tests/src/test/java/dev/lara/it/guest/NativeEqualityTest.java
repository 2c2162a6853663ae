package dev.lara.it.guest;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.adapter.testkit.Servers;
import dev.lara.it.harness.Rows;
import dev.lara.it.harness.Sql;
import dev.lara.it.harness.StoreType;
import dev.lara.it.harness.TestLara;
import dev.lara.it.harness.TestStore;
import java.math.BigDecimal;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Runs the same random INSERTs through Lara and through a store's own driver, into two copies of
 * tables with defaults, triggers and constraints. Each must have the same outcome in both, and the
 * tables must end up equal. {@code -Dlara.seed} picks other statements.
 */
@Timeout(300)
class NativeEqualityTest {
  private static final int STATEMENTS = 60;
  private static final String REFUSED = "refused";

  private static final String POSTGRES =
      """
      CREATE TABLE item (id int PRIMARY KEY, amount numeric CHECK (amount > -50), label varchar(12) DEFAULT 'none',
        seen timestamp DEFAULT '2024-05-05 20:00+00'::timestamptz, twice numeric GENERATED ALWAYS AS (amount * 2) STORED);
      CREATE TABLE audit (id int, note text);
      CREATE FUNCTION note() RETURNS trigger LANGUAGE plpgsql AS '
        BEGIN
          IF NEW.id % 7 = 0 THEN RETURN NULL; END IF;
          INSERT INTO audit VALUES (NEW.id, concat(NEW.amount, '' '', NEW.seen::timestamptz));
          RETURN NEW;
        END';
      CREATE TRIGGER note BEFORE INSERT ON item FOR EACH ROW EXECUTE FUNCTION note();
      """;
  private static final String MARIADB =
      """
      CREATE TABLE item (id int PRIMARY KEY, amount decimal(60,25) CHECK (amount > -50), label varchar(12) DEFAULT 'none',
        seen datetime(6) DEFAULT '2024-05-05 20:00', twice decimal(62,25) AS (amount * 2) STORED);
      CREATE TABLE audit (id int, note text);
      CREATE TRIGGER note AFTER INSERT ON item FOR EACH ROW INSERT IGNORE INTO audit VALUES (NEW.id, concat(NEW.amount, ' ', @@time_zone));
      """;
  private static final String SQLITE =
      """
      CREATE TABLE item (id int PRIMARY KEY, amount numeric CHECK (amount > -50), label text DEFAULT 'none',
        seen datetime DEFAULT '2024-05-05 20:00:00', twice AS (amount * 2) STORED);
      CREATE TABLE audit (id int PRIMARY KEY, note text);
      """;
  private static final String SQLITE_TRIGGER =
      """
      CREATE TRIGGER note BEFORE INSERT ON item BEGIN
        SELECT RAISE(IGNORE) WHERE NEW.id % 7 = 0;
        INSERT OR IGNORE INTO audit VALUES (NEW.id % 10, NEW.label);
      END
      """;
  private static final String DUCKDB =
      """
      CREATE TABLE item (id int PRIMARY KEY, amount decimal(30,12) CHECK (amount > -50), label text DEFAULT 'none',
        seen timestamp_ns DEFAULT '2024-05-05 20:00:00', twice AS (amount * 2));
      CREATE TABLE audit (id int, note text);
      """;

  private final long seed = Long.getLong("lara.seed", 14);
  private final Random random = new Random(seed);

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "CREATE RULE copy AS ON INSERT TO item DO ALSO INSERT INTO audit VALUES (-NEW.id, NEW.label);"
      })
  void postgresql(String rule) throws SQLException {
    compare(StoreType.POSTGRESQL, store -> store.executeNative(POSTGRES + rule));
  }

  @Test
  @Tag("mariadb")
  void mariadb() throws SQLException {
    compare(StoreType.MYSQL, store -> store.executeNative(MARIADB));
  }

  @Test
  void sqlite() throws SQLException {
    compare(
        StoreType.SQLITE,
        store -> {
          store.executeNative(SQLITE);
          Servers.execute("jdbc:sqlite:" + store.path(), SQLITE_TRIGGER);
        });
  }

  @Test
  void duckdb() throws SQLException {
    compare(StoreType.DUCKDB, store -> store.executeNative(DUCKDB));
  }

  private void compare(StoreType type, Consumer<TestStore> schema) throws SQLException {
    try (TestLara lara = new TestLara()) {
      TestStore ours = TestStore.fresh("ours", type, lara.folder());
      TestStore theirs = TestStore.fresh("theirs", type, lara.folder());
      schema.accept(ours);
      schema.accept(theirs);
      if (type == StoreType.POSTGRESQL) {
        String database = ours.queryNative("SELECT current_database()").single().toString();
        ours.executeNative("ALTER DATABASE " + database + " SET timezone = 'Asia/Tokyo'");
      }
      lara.add(ours);
      lara.execute("SET search_path = ours");
      List<String> outcomes = new ArrayList<>();
      try (Connection own = theirs.connect()) {
        if (type == StoreType.POSTGRESQL) {
          // The driver sets the JVM's zone, where psql would keep that of the database.
          outcome(own, "SET timezone = 'Asia/Tokyo'");
        }
        for (int i = 0; i < STATEMENTS; i++) {
          String insert = randomInsert(type);
          outcomes.add(outcome(own, insert, type));
          assertThat(outcome(lara.connection(), insert))
              .as("seed %s: %s", seed, insert)
              .isEqualTo(outcomes.get(i));
        }
      }
      assertThat(outcomes).contains(REFUSED, "1", "2");
      String text = type == StoreType.MYSQL ? "char" : "text";
      for (String query :
          List.of(
              "SELECT id, CAST(amount AS %1$s), label, CAST(seen AS %1$s), CAST(twice AS %1$s) FROM item ORDER BY 1"
                  .formatted(text),
              "SELECT * FROM audit ORDER BY 1, 2")) {
        assertThat(ours.queryNative(query).lines())
            .as("seed %s", seed)
            .isEqualTo(theirs.queryNative(query).lines());
      }
    }
  }

  /** SQLite's driver also counts the rows that triggers wrote, which SQLite itself does not. */
  private static String outcome(Connection own, String insert, StoreType type) throws SQLException {
    String outcome = outcome(own, type == StoreType.MYSQL ? insert.replace("\\", "\\\\") : insert);
    if (type != StoreType.SQLITE || outcome.equals(REFUSED)) {
      return outcome;
    }
    try (Statement statement = own.createStatement()) {
      return Rows.read(statement.executeQuery("SELECT changes()")).single().toString();
    }
  }

  private static String outcome(Connection connection, String sql) {
    try (Statement statement = connection.createStatement()) {
      return Integer.toString(statement.executeUpdate(sql));
    } catch (SQLException e) {
      return REFUSED;
    }
  }

  private String randomInsert(StoreType type) {
    List<String> columns = new ArrayList<>(List.of("amount", "label", "seen"));
    columns.removeIf(column -> random.nextInt(4) == 0);
    columns.add("id");
    Collections.shuffle(columns, random);
    return Stream.generate(
            () ->
                columns.stream()
                    .map(column -> randomValue(column, type))
                    .collect(joining(", ", "(", ")")))
        .limit(1 + random.nextInt(3))
        .collect(
            joining(", ", "INSERT INTO item (" + String.join(", ", columns) + ") VALUES ", ""));
  }

  private String randomValue(String column, StoreType type) {
    if (column.equals("id")) {
      return Integer.toString(random.nextInt(300));
    } else if (random.nextInt(8) == 0) {
      return "NULL";
    }
    return switch (column) {
      case "amount" ->
          BigDecimal.valueOf(
                  random.nextInt(100_000) - 10_000,
                  random.nextInt(type == StoreType.DUCKDB ? 13 : 25))
              .toPlainString();
      case "label" ->
          Sql.text(pick("", "it's", "a\\", "{d ?}", "tab\tline\n", "Grüße 東", "thirteen long"));
      default ->
          "'2024-03-31 02:30:0"
              + pick("1", "2.5", "3.123456", type == StoreType.DUCKDB ? "4.123456789" : "4")
              + "'";
    };
  }

  private String pick(String... choices) {
    return choices[random.nextInt(choices.length)];
  }
}
