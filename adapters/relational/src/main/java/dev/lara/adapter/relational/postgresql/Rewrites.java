package dev.lara.adapter.relational.postgresql;

import dev.lara.adapter.relational.jdbc.Session;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.sql.SQLException;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * TRUNCATE, some forms of ALTER TABLE, and putting one table in another's place make a table look
 * empty to the snapshots that were taken before. So a statement locks its first tables before it
 * takes its snapshot, and checks the others once it has read them.
 *
 * <p>A refreshed materialized view shows its new rows to every snapshot, and cannot be locked
 * beforehand. That does no harm as long as all of a statement's queries, and all their parts, read
 * the same file.
 */
final class Rewrites {
  /**
   * The tables, also under views, whose file is not the one that the snapshot has for them. An
   * index or a partition may well be newer than the snapshot. Also all materialized views that were
   * read.
   */
  private static final String SUSPECTS =
      """
      SELECT l.relation::regclass::text, CASE WHEN c.relkind = 'm' THEN pg_relation_filenode(c.oid) END
      FROM pg_catalog.pg_locks l LEFT JOIN pg_catalog.pg_class c ON c.oid = l.relation
      WHERE l.pid = pg_backend_pid() AND l.locktype = 'relation' AND l.relation >= 16384
        AND CASE WHEN c.oid IS NULL
          THEN pg_get_indexdef(l.relation) IS NULL
            AND coalesce(pg_partition_root(l.relation), l.relation) = l.relation
            AND (pg_relation_filenode(l.relation) IS NOT NULL OR pg_partition_root(l.relation) IS NOT NULL)
          ELSE c.relkind = 'm' OR (c.relkind = 'r' AND c.relfilenode <> pg_relation_filenode(c.oid)) END
      ORDER BY l.relation
      """;

  /** The file is 0 for a table, and the present one for a materialized view. */
  private record Suspect(String name, long file) {}

  private final Map<String, Long> filesRead = new ConcurrentHashMap<>();

  void check(Session session, String store) throws SQLException {
    for (Suspect suspect :
        session.query(SUSPECTS, row -> new Suspect(row.getString(1), row.getLong(2)))) {
      if (suspect.file == 0
          || filesRead.computeIfAbsent(suspect.name, unused -> suspect.file) != suspect.file) {
        throw new LaraException(
                ErrorKind.CONFLICT,
                "store "
                    + store
                    + ": "
                    + suspect.name
                    + " was emptied or rewritten after the statement began")
            .withHint("run the statement again");
      }
    }
  }
}
