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
   * partition or its index writes none of these, nor does a change to a type, so those are asked
   * for too. Without ORDER BY, two plans of this query could give two versions.
   */
  private static final String WRITERS =
      """
      concat_ws(' ', c.oid, c.xmin, c.relhassubclass,
          ARRAY(SELECT a.xmin FROM pg_catalog.pg_attribute a WHERE a.attrelid = c.oid AND a.attnum > 0 ORDER BY a.attnum),
          ARRAY(SELECT p.xmin FROM pg_catalog.pg_constraint p WHERE p.conrelid = c.oid ORDER BY p.oid), %s, %s)""";

  private static final String OF_PARTITIONS =
      """
      CASE WHEN c.relkind = 'p' THEN concat(%s,
            (SELECT indisvalid FROM pg_catalog.pg_index WHERE indrelid = c.oid AND indisprimary)) END"""
          .formatted(PostgresCatalog.HAS_FOREIGN_PART);

  private static final String OWN_TYPES =
      "SELECT atttypid FROM pg_catalog.pg_attribute WHERE attrelid = c.oid AND atttypid >= 16384";

  /** The writers of the database's own types and of their labels, also under domains and arrays. */
  private static final String OF_TYPES =
      """
      (WITH RECURSIVE used (type) AS (%s
        UNION SELECT (SELECT greatest(typbasetype, typelem) FROM pg_catalog.pg_type WHERE oid = type) FROM used WHERE type >= 16384)
       SELECT string_agg(concat((SELECT xmin FROM pg_catalog.pg_type WHERE oid = type),
         ARRAY(SELECT xmin FROM pg_catalog.pg_enum WHERE enumtypid = type ORDER BY enumsortorder)), ' ' ORDER BY type)
       FROM used WHERE type >= 16384)"""
          .formatted(OWN_TYPES);

  private static final String VERSION =
      """
      SELECT %s,
        c.relkind IN ('r', 'p') AND has_table_privilege(c.oid, 'SELECT'), c.relhassubclass OR c.relkind = 'p',
        getdatabaseencoding() = 'UTF8', %s, EXISTS (%s)
      FROM pg_catalog.pg_class c JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace
      WHERE n.nspname = ?::text AND c.relname = ?::text
      """
          .formatted(WRITERS.formatted(OF_PARTITIONS, OF_TYPES), Versions.ARE_KEPT, OWN_TYPES);

  private record Version(
      String writers,
      boolean lockable,
      boolean parent,
      boolean unicode,
      boolean versioned,
      boolean ownTypes) {}

  private record Known(Version version, Optional<Table> table, Optional<String> writersQuery) {
    Known(Version version, Optional<Table> table) {
      this(version, table, table.flatMap(it -> queryOf(it, version)));
    }
  }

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
                    row.getBoolean(5),
                    row.getBoolean(6)),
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
   * gives none if the table was rewritten after the snapshot, to which it then looks empty. Empty
   * unless the table is a plain one, and is what {@link #of} last gave.
   */
  Optional<String> writersOf(Table table) {
    return Optional.ofNullable(known.get(table.name()))
        .filter(last -> last.table.equals(Optional.of(table)))
        .flatMap(Known::writersQuery);
  }

  /**
   * A parent has none. Its query would miss that a partition was rewritten, and its prepared plan
   * would lock even the partitions that it does not read.
   */
  private static Optional<String> queryOf(Table table, Version version) {
    if (!version.versioned || version.parent) {
      return Optional.empty();
    }
    // The server sets up each question for each run, even if it never asks it.
    String writers = WRITERS.formatted("NULL", version.ownTypes ? OF_TYPES : "NULL");
    // Some of the server's own tables have the file 0 here.
    return Optional.of(
        "SELECT %s FROM pg_catalog.pg_class c WHERE c.oid = E%s::regclass AND c.relfilenode IN (0, pg_relation_filenode(c.oid))"
            .formatted(
                writers, Quoting.text(SqlTable.of(table).identifier().replace("\\", "\\\\"))));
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
