package dev.lara.catalog;

import dev.lara.adapter.Cluster;
import dev.lara.adapter.Store;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableStatistics;
import dev.lara.data.Name;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.util.List;

/** The catalog as one statement sees it, with its connection's {@code temp} and search path. */
public interface Namespace {
  /**
   * Finds {@code table}, {@code store.table} or {@code store.schema.table}.
   *
   * @throws LaraException UNKNOWN_NAME, with the nearest name if there is one
   */
  Relation resolve(List<Name> name);

  /** What {@code store.query('text')} reads: the result of a query in a store's own language. */
  default Relation.Stored query(Name store, String text) {
    throw new LaraException(ErrorKind.UNSUPPORTED, store + ".query(...) cannot be used here");
  }

  /** The store that a resolved table names. */
  Store store(String name);

  /** The store's own statistics or those from ANALYZE, cached. This never scans the table. */
  TableStatistics statistics(Table table);

  /** The registered stores that may be given work on the tables of others. None is reached. */
  default List<Cluster> clusters() {
    return List.of();
  }
}
