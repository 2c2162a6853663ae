package dev.lara.it.accumulo;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.adapter.accumulo.layout.Description;
import dev.lara.adapter.accumulo.layout.OwnLayout;
import dev.lara.adapter.accumulo.layout.TableState;
import dev.lara.data.Batch;
import dev.lara.data.DataType;
import dev.lara.error.ErrorKind;
import dev.lara.it.harness.Rows;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Set;
import org.apache.accumulo.core.client.BatchWriter;
import org.apache.accumulo.core.client.ConditionalWriter;
import org.apache.accumulo.core.data.Key;
import org.apache.accumulo.core.data.Mutation;
import org.apache.accumulo.core.data.Value;
import org.junit.jupiter.api.Test;

/** What a write promises, also when its writer dies. */
class WritesTest extends WithStore {
  private void write(String table, Mutation mutation) {
    cluster.run(
        root -> {
          try (BatchWriter writer = root.createBatchWriter(named(table))) {
            writer.addMutation(mutation);
          }
        });
  }

  @Test
  void theRowsOfAWriterThatDiedNeverAppear() {
    lara.execute("CREATE TABLE a.t KEY (k) AS SELECT CAST(1 AS bigint) AS k");
    // What a writer leaves that is killed after it has taken the lock and sent its first row.
    TableState before = TableState.first(1);
    cluster.run(
        root -> {
          try (ConditionalWriter writer = root.createConditionalWriter(named("t"))) {
            assertThat(
                    writer
                        .write(Description.change(before, before.heldBy("dead", 300)))
                        .getStatus())
                .isEqualTo(ConditionalWriter.Status.ACCEPTED);
          }
        });
    for (long k : List.of(2L, 3L)) {
      Key key =
          OwnLayout.keyOf(Batch.of(List.of(DataType.BIGINT), List.of(List.of(k))), List.of(0), 0);
      Mutation row = new Mutation(key.getRow());
      row.put(key.getColumnFamily(), key.getColumnQualifier(), TableState.stamp(2), new Value());
      write("t", row);
    }
    lara.query("TABLE a.t").assertIs("k\n1");
    lara.execute("INSERT INTO a.t VALUES (3), (4)");
    lara.queryBothWays("TABLE a.t").assertIs("k\n1\n3\n4");
  }

  @Test
  void aReaderSeesEachUpdatedRowOnce() throws SQLException {
    int count = 70_000;
    lara.execute(
        "CREATE TABLE a.busy KEY (k) AS SELECT g AS k, 0 AS v FROM generate_series(1, "
            + count
            + ") g");
    try (Connection reader = lara.connect();
        Statement statement = reader.createStatement();
        ResultSet rows = statement.executeQuery("SELECT k FROM a.busy")) {
      assertThat(rows.next()).isTrue();
      lara.execute(
          "INSERT INTO a.busy VALUES (99999, 0)", "UPDATE a.busy SET v = 1 WHERE k > 69000");
      cluster.run(root -> root.tableOperations().compact(named("busy"), null, null, true, true));
      List<Object> rest = Rows.read(rows).column(0);
      assertThat(List.of(rest.size(), Set.copyOf(rest).size())).containsOnly(count - 1);
    }
  }

  @Test
  void aReplacementThatDiedBetweenItsRenamesLeavesTheOldTable() {
    lara.execute("CREATE TABLE a.swapped AS SELECT 1 AS v");
    cluster.run(
        root -> {
          root.tableOperations().rename(named("swapped"), named("swapped__lara_retired"));
          root.tableOperations().create(named("lara_staging_1000_abc"));
        });
    assertThat(lara.query("SHOW TABLES FROM a").lines())
        .anyMatch(line -> line.contains("swapped"))
        .noneMatch(line -> line.contains("lara_"));
    lara.assertFails(ErrorKind.ALREADY_EXISTS, "CREATE TABLE a.swapped AS SELECT 2 AS v");
    lara.execute("CREATE OR REPLACE TABLE a.swapped AS SELECT v + 1 AS v FROM a.swapped");
    lara.query("TABLE a.swapped").assertIs("v\n2");
    assertThat(cluster.client().tableOperations().list())
        .noneMatch(name -> name.startsWith(namespace()) && name.contains("lara_"));
  }

  @Test
  void aLaterFormatIsRefused() {
    lara.execute("CREATE TABLE a.later AS SELECT 1 AS v");
    assertThat(cells("later")).contains("%00;lara lara:format [] 1");
    Mutation format = new Mutation(Description.ROW);
    format.put("lara", "format", "2");
    write("later", format);
    lara.assertFails(ErrorKind.BAD_CATALOG, "TABLE a.later")
        .hasMessageContaining("format version 2");
  }

  @Test
  void insertWritesWhatTheOwnerWould() {
    shell("createtable theirs\ninsert 1 f q 0.5");
    configure("theirs: {columns: {row: integer, value: double}}");
    lara.assertFails(
        ErrorKind.DUPLICATE_KEY, "INSERT INTO a.theirs VALUES (2, 'f', 'q', 1), (1, 'f', 'q', 1)");
    lara.assertFails(
        ErrorKind.NULL_KEY, "INSERT INTO a.theirs VALUES (2, 'f', 'q', 1), (3, NULL, 'q', 1)");
    lara.execute("INSERT INTO a.theirs VALUES (-2, '', 'é', 2.25)");
    assertThat(cells("theirs")).containsExactly("-2 :%c3;%a9; [] 2.25", "1 f:q [] 0.5");
    lara.execute("TRUNCATE a.theirs");
    assertThat(cells("theirs")).isEmpty();
  }

  @Test
  void aKeyThatAccumuloRefusesLeavesNothing() {
    lara.execute("CREATE TABLE a.names KEY (k) AS SELECT 'a' AS k");
    lara.assertFails(
            ErrorKind.BAD_VALUE, "INSERT INTO a.names VALUES ('b'), (repeat('x', 2000000))")
        .hasMessageContaining("constraint");
    lara.execute("INSERT INTO a.names VALUES ('c')");
    lara.query("TABLE a.names").assertIs("k\na\nc");
  }

  @Test
  void theFirstWriteMakesTheStoresNamespace() {
    configure("", "namespace", namespace() + "_new");
    lara.assertFails(ErrorKind.UNKNOWN_NAME, "TABLE a.first");
    lara.execute("CREATE TABLE a.first AS SELECT 1 AS v");
    assertThat(cluster.client().tableOperations().list()).contains(namespace() + "_new.first");
  }
}
