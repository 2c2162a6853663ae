package dev.lara.adapter.relational.postgresql;

import dev.lara.adapter.StoreConfig;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableName;
import dev.lara.adapter.relational.jdbc.Session;
import dev.lara.adapter.relational.sql.Quoting;
import dev.lara.adapter.relational.sql.SqlTable;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Every statement asks for its tables anew. Whether a table's rows in the server's catalog have
 * been rewritten is a far cheaper question than what they say.
 */
final class Descriptions {
  private static final int MOST_KEPT = 1000;

  /**
   * The transactions that last wrote the table and its columns, and its constraints. Attaching a
   * partition or its index writes none of these, so what that can change is asked for too.
   */
  private static final String WRITERS =
      """
      concat_ws(' ', c.oid, c.xmin, c.relhassubclass,
          ARRAY(SELECT a.xmin FROM pg_catalog.pg_attribute a WHERE a.attrelid = c.oid AND a.attnum > 0),
          ARRAY(SELECT p.xmin FROM pg_catalog.pg_constraint p WHERE p.conrelid = c.oid), %s)""";

  private static final String OF_PARTITIONS =
      """
      CASE WHEN c.relkind = 'p' THEN concat(%s,
            (SELECT indisvalid FROM pg_catalog.pg_index WHERE indrelid = c.oid AND indisprimary)) END"""
          .formatted(PostgresCatalog.HAS_FOREIGN_PART);

  private static final String VERSION =
      """
      SELECT %s,
        c.relkind IN ('r', 'p') AND has_table_privilege(c.oid, 'SELECT'), c.relhassubclass OR c.relkind = 'p',
        getdatabaseencoding() = 'UTF8', %s
      FROM pg_catalog.pg_class c JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace
      WHERE n.nspname = ?::text AND c.relname = ?::text
      """
          .formatted(WRITERS.formatted(OF_PARTITIONS), Versions.ARE_KEPT);

  private record Version(
      String writers, boolean lockable, boolean parent, boolean unicode, boolean versioned) {}

  private record Known(Version version, Optional<Table> table) {}

  private final StoreConfig config;
  private final Map<TableName, Known> known = new ConcurrentHashMap<>();
  private volatile boolean unicode = true;

  Descriptions(StoreConfig config) {
    this.config = config;
  }

  Optional<Table> of(Session session, TableName name) throws SQLException {
    // The version is read first, so a change in between is found by the next statement.
    List<Version> versions =
        session.query(
            VERSION,
            row ->
                new Version(
                    row.getString(1),
                    row.getBoolean(2),
                    row.getBoolean(3),
                    row.getBoolean(4),
                    row.getBoolean(5)),
            name.schema(),
            name.name());
    if (versions.isEmpty()) {
      return Optional.empty();
    }
    Version version = versions.get(0);
    unicode = version.unicode;
    Known last = known.get(name);
    if (last == null || !last.version.equals(version)) {
      last = new Known(version, PostgresListing.describe(session, config, name));
      if (known.size() >= MOST_KEPT) {
        known.clear();
      }
      known.put(name, last);
    }
    return last.table;
  }

  /**
   * Whether LOCK is known to work on a table: not on all kinds, nor with rights to columns only.
   */
  boolean isLockable(Table table) {
    Known last = known.get(table.name());
    return last != null && last.version.lockable;
  }

  /**
   * Whether a table may have partitions or children, of which a query locks only those that it
   * reads.
   */
  boolean isParent(Table table) {
    Known last = known.get(table.name());
    return last == null || last.version.parent;
  }

  /**
   * A query for the version of a table's description, which can travel with a query of its rows. It
   * gives none if the table was rewritten after the snapshot, to which it then looks empty.
   */
  String writersOf(Table table) {
    // The server sets up the question about partitions for each run, even if it never asks it.
    String writers = WRITERS.formatted(isParent(table) ? OF_PARTITIONS : "NULL");
    return "SELECT %s FROM pg_catalog.pg_class c WHERE c.oid = E%s::regclass AND c.relfilenode = coalesce(pg_relation_filenode(c.oid), 0)"
        .formatted(writers, Quoting.text(SqlTable.of(table).identifier().replace("\\", "\\\\")));
  }

  /**
   * Whether a table is what {@link #of} last gave, at the version that {@link #writersOf} has
   * found.
   */
  boolean isDescribedBy(Table table, @Nullable String writers) {
    Known last = known.get(table.name());
    return last != null
        && last.version.writers.equals(writers)
        && last.table.equals(Optional.of(table));
  }

  boolean isKnown(Table table) {
    Known last = known.get(table.name());
    return last != null && last.table.equals(Optional.of(table));
  }

  boolean hasVersions(Table table) {
    Known last = known.get(table.name());
    return last != null && last.version.versioned;
  }

  void noteEncoding(boolean utf8) {
    unicode = utf8;
  }

  /** Whether the database is in UTF-8, as far as its described tables have shown. */
  boolean isUnicode() {
    return unicode;
  }
}
