package dev.lara.benchmarks.tpc;

import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Set;

/** A benchmark's tables, where they lie, and its queries. */
public interface Workload {
  /** A word for the names of files. */
  String label();

  Set<String> tables();

  /** The stores that are PostgreSQL databases. */
  List<String> databases();

  /** The database into which a table is loaded. */
  String databaseOf(String table);

  /** Makes a table in a PostgreSQL database, with its primary key and statistics. */
  void load(Connection postgres, String table, double scale) throws SQLException;

  /** The {@code shared_buffers} that hold the tables at scale factor 1. */
  String sharedBuffers();

  int queryCount();

  /** A query as one statement, with bare table names. */
  String query(int number);

  /** Lara's statements that copy tables from the databases into stores of other kinds. */
  default List<String> copies() {
    return List.of();
  }

  /** The stores in which Lara looks for a table. Any but the databases hold {@link #copies}. */
  default List<String> searchPath() {
    return databases();
  }

  /** Whether {@link HandPlans} are written for these tables in these stores. */
  default boolean hasHandPlans() {
    return false;
  }

  /** The queries whose times are also summed up apart from the rest. */
  default List<Integer> targeted() {
    return List.of();
  }
}
