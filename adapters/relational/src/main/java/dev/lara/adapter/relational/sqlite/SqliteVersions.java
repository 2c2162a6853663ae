package dev.lara.adapter.relational.sqlite;

import dev.lara.adapter.Execution;
import dev.lara.adapter.Table;
import java.util.List;
import java.util.Optional;

/**
 * Proves that a SQLite file is unchanged. A connection's {@code data_version} moves on when any
 * other connection commits, so the catalog's connection, which stays open and never writes, can
 * tell.
 */
final class SqliteVersions {
  private static final String IS_STORED =
      "SELECT 1 FROM main.sqlite_schema WHERE type = 'table' AND name = ? AND rootpage > 0";

  /** The version before an execution's first read, if anyone was asking for versions then. */
  private record Start(Optional<Object> version) implements Execution.Resource {
    @Override
    public void close() {}
  }

  private final SqliteCatalog catalog;
  private volatile boolean wanted;

  SqliteVersions(SqliteCatalog catalog) {
    this.catalog = catalog;
  }

  /** A view or a virtual table may give other rows although the file is the same. */
  boolean areKept(Table table) {
    wanted = true;
    return !catalog
        .ask(session -> session.query(IS_STORED, row -> true, table.name().name()))
        .isEmpty();
  }

  /**
   * Comes before each read, since an execution's first one fixes the state that all of them see.
   */
  Optional<Object> noteRead(Execution execution) {
    Optional<Object> now = wanted ? Optional.of(current()) : Optional.empty();
    return execution
        .share(this, Start.class, () -> new Start(now))
        .version
        .filter(start -> now.equals(Optional.of(start)));
  }

  /** The number means something only on its own connection. */
  private Object current() {
    return catalog.ask(
        session -> List.of(session, session.query("PRAGMA data_version", row -> row.getLong(1))));
  }
}
