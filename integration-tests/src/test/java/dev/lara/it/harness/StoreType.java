package dev.lara.it.harness;

import java.util.Locale;

/**
 * The kinds of store that a test can ask for. Tests of MYSQL carry the tag {@code mariadb}, and
 * those of an optional adapter, from SPARK on, lie in a module of their own.
 */
public enum StoreType {
  POSTGRESQL,
  MYSQL,
  SQLITE,
  DUCKDB,
  REDIS,
  ROCKSDB,
  TILEDB,
  FILES,
  H2,
  DERBY,
  HSQLDB,
  SPARK,
  GREMLIN,
  ACCUMULO;

  /** The catalog's name for the type. */
  public String adapter() {
    return this == H2 || this == DERBY || this == HSQLDB ? "jdbc" : toString();
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
