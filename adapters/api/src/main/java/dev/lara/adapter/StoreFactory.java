package dev.lara.adapter;

import java.util.List;
import java.util.Set;

/** Makes the stores of one type. Implementations are found by {@link java.util.ServiceLoader}. */
public interface StoreFactory {
  /** The catalog's {@code type}, in lower case. */
  String type();

  /** The keys that a store's file may have, besides type, version, readOnly and tables. */
  Set<String> options();

  /** The keys that an entry under {@code tables} may have, besides keys, defaults and columns. */
  default Set<String> tableOptions() {
    return Set.of();
  }

  /** Whether its stores are {@link Cluster}s, which may be given work on any store's tables. */
  default boolean makesClusters() {
    return false;
  }

  /** Checks the settings, failing with BAD_CATALOG, and makes a store without connecting to it. */
  Store create(StoreConfig config);

  /**
   * What the settings ask for in vain, such as a parameter that the driver ignores. Each is logged
   * when the store is opened, and shown by SHOW STORES. This must not reach the store.
   */
  default List<String> warnings(StoreConfig config) {
    return List.of();
  }
}
