package dev.lara.adapter.relational.postgresql;

import dev.lara.adapter.Execution;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableName;
import dev.lara.adapter.relational.jdbc.Snapshot;
import dev.lara.adapter.relational.sql.SqlTable;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Proves that a table is unchanged. Two statements with one snapshot see the same transactions, so
 * that is the quick proof. A snapshot moves on with a write to any table of the server, though, and
 * then the table's own rows must show that none has come or gone.
 */
final class Versions {
  /**
   * What must hold of a table c: row security may read the clock, and a crash empties unlogged
   * tables.
   */
  static final String ARE_KEPT =
      """
      c.relkind IN ('r', 'p', 'm') AND c.relpersistence = 'p' AND NOT c.relrowsecurity
        AND NOT (c.relhassubclass AND EXISTS (SELECT FROM pg_catalog.pg_inherits i JOIN pg_catalog.pg_class k ON k.oid = i.inhrelid
          WHERE k.relkind = 'f' OR k.relpersistence <> 'p'))""";

  /**
   * The rows of a parent can change with its partitions, and the values of a user's type or of a
   * reference to the catalog with a name. Neither touches a row.
   */
  private static final String VERSION =
      """
      SELECT txid_current_snapshot()::text, txid_snapshot_xmin(txid_current_snapshot()),
        concat_ws(' ', extract(epoch FROM pg_postmaster_start_time()), c.oid, c.relfilenode, c.xmin,
          ARRAY(SELECT a.xmin FROM pg_catalog.pg_attribute a WHERE a.attrelid = c.oid AND a.attnum > 0 ORDER BY a.attnum)),
        c.relkind = 'r' AND NOT c.relhassubclass AND NOT EXISTS (SELECT FROM pg_catalog.pg_attribute a
          WHERE a.attrelid = c.oid AND a.attnum > 0 AND (a.atttypid >= 16384 OR a.atttypid::regtype::text ~ '^(reg|aclitem)'))
      FROM pg_catalog.pg_class c WHERE c.oid = to_regclass(?) AND\s"""
          + ARE_KEPT;

  /** Transaction ids in rows have 32 bits, and can be compared only when they are close. */
  private static final long MOST_TRANSACTIONS_APART = 1L << 30;

  /**
   * The state of a table.
   *
   * @param oldestRunning every transaction before this one had ended
   * @param definition changes with the table's file and columns
   */
  private record Version(
      String snapshot, long oldestRunning, String definition, boolean changesOnlyByRows) {}

  private record Known(Map<TableName, Optional<Version>> versions) implements Execution.Resource {
    @Override
    public void close() {}
  }

  private final PostgresTransactions transactions;

  Versions(PostgresTransactions transactions) {
    this.transactions = transactions;
  }

  Optional<Object> of(Table table, Execution execution) {
    return version(table, execution).map(Object.class::cast);
  }

  private Optional<Version> version(Table table, Execution execution) {
    Map<TableName, Optional<Version>> known =
        execution.share(this, Known.class, () -> new Known(new ConcurrentHashMap<>())).versions;
    Optional<Version> version = known.get(table.name());
    if (version == null) {
      version =
          Snapshot.of(transactions, execution)
              .ask(
                  List.of(table),
                  session ->
                      session.query(
                          VERSION,
                          row ->
                              new Version(
                                  row.getString(1),
                                  row.getLong(2),
                                  row.getString(3),
                                  row.getBoolean(4)),
                          SqlTable.of(table).identifier()))
              .stream()
              .findFirst();
      known.put(table.name(), version);
    }
    return version;
  }

  /**
   * If every row was written before the earlier snapshot, it was there then too. If the rows are
   * also as many, none has gone. This scans the table in its store, and moves one row.
   */
  boolean isUnchangedSince(Table table, Object earlier, long rows, Execution execution) {
    if (!(earlier instanceof Version then) || !then.changesOnlyByRows) {
      return false;
    }
    // An older snapshot does not see what was deleted since, so it could have other rows as many.
    boolean comparable =
        version(table, execution)
            .filter(now -> now.definition.equals(then.definition) && sees(now, then))
            .filter(now -> now.oldestRunning - then.oldestRunning < MOST_TRANSACTIONS_APART)
            .isPresent();
    String count =
        "SELECT count(*), count(*) FILTER (WHERE age(xmin) <= age('%d'::xid)) FROM ONLY %s"
            .formatted(then.oldestRunning & 0xFFFF_FFFFL, SqlTable.of(table).identifier());
    return comparable
        && Snapshot.of(transactions, execution)
            .ask(
                List.of(table),
                session ->
                    session.query(count, row -> row.getLong(1) == rows && row.getLong(2) == 0))
            .get(0);
  }

  /** Whether one snapshot is no older than another. Its text is oldest:next:those still running. */
  private static boolean sees(Version later, Version earlier) {
    String[] now = later.snapshot.split(":", -1);
    String[] then = earlier.snapshot.split(":", -1);
    int order = Long.compare(Long.parseLong(now[1]), Long.parseLong(then[1]));
    return order > 0 || (order == 0 && now[2].length() <= then[2].length());
  }
}
