package dev.lara.benchmarks.tpcds;

import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toCollection;

import dev.lara.benchmarks.tpc.Workload;
import io.trino.tpcds.Results;
import io.trino.tpcds.Session;
import io.trino.tpcds.Table;
import io.trino.tpcds.column.ColumnType;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.postgresql.PGConnection;
import org.postgresql.copy.PGCopyOutputStream;

/**
 * TPC-DS's tables, from Trino's port of the TPC's generator. The shops' sales, their returns and
 * the inventory lie in one database, the catalog's and the web's sales and returns in a second, and
 * the dimensions in a third.
 */
record Tpcds(List<String> queries) implements Workload {
  /** The keys of the fact tables. That of a dimension is its first column. */
  private static final Map<String, String> FACT_KEYS =
      Map.of(
          "store_sales", "ss_item_sk, ss_ticket_number",
          "store_returns", "sr_item_sk, sr_ticket_number",
          "inventory", "inv_date_sk, inv_item_sk, inv_warehouse_sk",
          "catalog_sales", "cs_item_sk, cs_order_number",
          "catalog_returns", "cr_item_sk, cr_order_number",
          "web_sales", "ws_item_sk, ws_order_number",
          "web_returns", "wr_item_sk, wr_order_number");

  @Override
  public String label() {
    return "tpcds";
  }

  @Override
  public Set<String> tables() {
    return Table.getBaseTables().stream()
        .filter(table -> table != Table.DBGEN_VERSION)
        .map(Table::getName)
        .collect(toCollection(TreeSet::new));
  }

  @Override
  public List<String> databases() {
    return List.of("shops", "remote", "dims");
  }

  @Override
  public String databaseOf(String table) {
    if (!FACT_KEYS.containsKey(table)) {
      return "dims";
    }
    return table.startsWith("catalog_") || table.startsWith("web_") ? "remote" : "shops";
  }

  @Override
  public void load(Connection postgres, String name, double scale) throws SQLException {
    Table table = Table.getTable(name);
    try (Statement statement = postgres.createStatement()) {
      // One transaction, so that a load that is cut short leaves no table for the next run to use.
      statement.execute("BEGIN");
      statement.execute(
          Stream.of(table.getColumns())
              .map(column -> column.getName() + " " + type(column.getType()))
              .collect(
                  joining(
                      ", ", "CREATE TABLE " + name + " (", ") WITH (autovacuum_enabled = false)")));
      copy(postgres, table, scale);
      String key = FACT_KEYS.getOrDefault(name, table.getColumns()[0].getName());
      statement.execute("ALTER TABLE " + name + " ADD PRIMARY KEY (" + key + ")");
      statement.execute("COMMIT");
      statement.execute("VACUUM ANALYZE " + name);
    }
  }

  private static void copy(Connection postgres, Table table, double scale) throws SQLException {
    PGCopyOutputStream copy =
        new PGCopyOutputStream(
            postgres.unwrap(PGConnection.class),
            "COPY " + table.getName() + " FROM STDIN (DELIMITER '|', NULL '', FREEZE)");
    Session session = Session.getDefaultSession().withScale(scale).withTable(table);
    try (Writer out = new BufferedWriter(new OutputStreamWriter(copy, StandardCharsets.UTF_8))) {
      for (List<List<String>> rows : Results.constructResults(table, session)) {
        List<String> row = rows.get(0);
        for (int i = 0; i < row.size(); i++) {
          out.append(Objects.toString(row.get(i), "")).append(i + 1 < row.size() ? '|' : '\n');
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Text is never padded, since the engines do not agree on what padding means. */
  private static String type(ColumnType type) {
    return switch (type.getBase()) {
      case INTEGER, IDENTIFIER -> "integer";
      case DATE -> "date";
      case TIME -> "time";
      case DECIMAL ->
          "numeric("
              + type.getPrecision().orElseThrow()
              + ","
              + type.getScale().orElseThrow()
              + ")";
      case CHAR, VARCHAR -> "varchar(" + type.getPrecision().orElseThrow() + ")";
    };
  }

  @Override
  public String sharedBuffers() {
    return "3GB";
  }

  @Override
  public int queryCount() {
    return queries.size();
  }

  @Override
  public String query(int number) {
    return queries.get(number - 1);
  }
}
