package dev.lara.benchmarks.tpch;

import dev.lara.adapter.testkit.TestRedis;
import dev.lara.adapter.testkit.Tpch;
import dev.lara.benchmarks.tpc.Workload;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** Which store holds which table. The stores sales and ref are PostgreSQL databases. */
enum Split implements Workload {
  /** Lineitem and orders in one database, and the rest in another. */
  FACTS_TOGETHER,
  /** Lineitem alone in its database. */
  FACTS_APART,
  /** Lineitem and orders in PostgreSQL, partsupp and supplier in TileDB, and the rest in Redis. */
  THREE_FAMILIES;

  private String storeOf(String table) {
    if (table.equals("lineitem") || (table.equals("orders") && this != FACTS_APART)) {
      return "sales";
    }
    return this != THREE_FAMILIES
        ? "ref"
        : table.equals("partsupp") || table.equals("supplier") ? "arr" : "cache";
  }

  @Override
  public String label() {
    return "tpch";
  }

  @Override
  public Set<String> tables() {
    return Tpch.KEYS.keySet();
  }

  @Override
  public List<String> databases() {
    return List.of("sales", "ref");
  }

  @Override
  public String databaseOf(String table) {
    return storeOf(table).equals("sales") ? "sales" : "ref";
  }

  @Override
  public void load(Connection postgres, String table, double scale) throws SQLException {
    Tpch.load(postgres, table, scale);
  }

  @Override
  public String sharedBuffers() {
    return "2GB";
  }

  @Override
  public int queryCount() {
    return Tpch.QUERY_COUNT;
  }

  /** Two functions get their standard spelling, without which Calcite would refuse them. */
  @Override
  public String query(int number) {
    return Tpch.query(number)
        .replaceAll("date\\(('[^']*')\\)", "DATE $1")
        .replace("substr(", "substring(");
  }

  @Override
  public List<String> copies() {
    if (this != THREE_FAMILIES) {
      return List.of();
    }
    List<String> statements = new ArrayList<>();
    statements.add(
        "CREATE STORE cache TYPE redis OPTIONS (url '" + TestRedis.shared().newDatabase() + "')");
    statements.add("CREATE STORE arr TYPE tiledb OPTIONS (path 'arrays')");
    Tpch.KEYS.forEach(
        (table, key) -> {
          String copy = storeOf(table) + "." + table;
          if (!copy.startsWith("sales")) {
            statements.add(
                "CREATE TABLE " + copy + " KEY (" + key + ") AS SELECT * FROM ref." + table);
            statements.add("ANALYZE " + copy);
          }
        });
    return statements;
  }

  @Override
  public List<String> searchPath() {
    return switch (this) {
      case FACTS_TOGETHER -> List.of("sales", "ref");
      case FACTS_APART -> List.of("ref", "sales");
      case THREE_FAMILIES -> List.of("sales", "cache", "arr");
    };
  }

  @Override
  public boolean hasHandPlans() {
    return this == FACTS_TOGETHER;
  }

  /** Those that were also planned by hand. */
  @Override
  public List<Integer> targeted() {
    return List.of(1, 3, 5, 9, 10, 12, 14, 17, 18, 19);
  }
}
