package dev.lara.adapter.relational.postgresql;

import static java.util.stream.Collectors.joining;

import dev.lara.adapter.Table;
import dev.lara.adapter.relational.jdbc.Session;
import dev.lara.adapter.relational.sql.Lists;
import dev.lara.adapter.relational.sql.SqlTable;
import dev.lara.data.Column;
import dev.lara.data.Header;
import dev.lara.plan.Plan;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.function.IntFunction;

/**
 * How a table's rows lie on the server.
 *
 * @param stored whether the snapshot alone decides its rows. That is not so for a view, a foreign
 *     table or the parent of one, or under a policy, which may look at the clock
 * @param pages none, unless it can be read by ranges of them
 * @param keyBounds the histogram of its first key column, if that is a whole number
 * @param inKeyOrder whether that column has many values, by which the rows are all but sorted
 * @param pagesWithIndexes infinite where that is not known
 */
record Heap(
    Table table,
    boolean stored,
    long pages,
    List<Long> keyBounds,
    boolean inKeyOrder,
    double pagesWithIndexes) {
  /** Less than this is read before another connection has started. */
  private static final long FEWEST_PAGES_A_PART = 1024;

  private static final String QUERY =
      """
      SELECT c.relkind IN ('r', 'm', 'p') AND NOT row_security_active(c.oid) AND NOT %s,
        CASE WHEN c.relkind IN ('r', 'm') AND NOT c.relhassubclass
          AND has_column_privilege(c.oid, 'ctid', 'SELECT')
        THEN pg_relation_size(c.oid) / current_setting('block_size')::int END,
        s.histogram_bounds::text::text[],
        s.correlation > 0.95 AND greatest(s.n_distinct, -s.n_distinct * c.reltuples) >= 100000,
        CASE WHEN c.relkind IN ('r', 'm') AND NOT c.relhassubclass
        THEN pg_total_relation_size(c.oid) / current_setting('block_size')::float8 ELSE 'Infinity' END
      FROM pg_catalog.pg_class c LEFT JOIN pg_catalog.pg_stats s
        ON s.schemaname = ?::name AND s.tablename = ?::name AND s.attname = ?::name
          AND NOT s.inherited
      WHERE c.oid = ?::regclass
      """
          .formatted(PostgresCatalog.HAS_FOREIGN_PART);

  static Heap of(Session session, Table table) throws SQLException {
    Optional<Column> key = firstKey(table);
    return session
        .query(
            QUERY,
            row ->
                new Heap(
                    table,
                    row.getBoolean(1),
                    row.getLong(2),
                    key.filter(column -> column.type().kind().isWhole()).isPresent()
                        ? Lists.map(PostgresStatistics.texts(row.getArray(3)), Long::valueOf)
                        : List.of(),
                    row.getBoolean(4),
                    row.getDouble(5)),
            table.name().schema(),
            table.name().name(),
            key.map(Column::name).orElse(""),
            SqlTable.of(table).identifier())
        .get(0);
  }

  private static Optional<Column> firstKey(Table table) {
    Header header = table.header();
    return header.keys().stream().findFirst().map(key -> header.columns().get(header.indexOf(key)));
  }

  /** Reads that together give the rows of a scan, or none if it is too small to divide. */
  List<Plan> parts(Plan.Scan scan, boolean byKey, int most) {
    int count = (int) Math.min(most, pages / FEWEST_PAGES_A_PART);
    if (count < 2 || (byKey && keyBounds.size() <= count)) {
      return List.of();
    }
    String column = byKey ? keyIdentifiers().get(0) : "ctid";
    IntFunction<String> start =
        part ->
            byKey
                ? keyBounds.get((keyBounds.size() - 1) * part / count).toString()
                : "'(" + pages * part / count + ",0)'";
    // The ends are open, for the rows that the table has gained since it was measured.
    List<Plan> parts = new ArrayList<>();
    for (int part = 0; part < count; part++) {
      StringJoiner range = new StringJoiner(" AND ", "WHERE ", "");
      if (part > 0) {
        range.add(column + " >= " + start.apply(part));
      }
      if (part < count - 1) {
        range.add(column + " < " + start.apply(part + 1));
      }
      parts.add(narrowed(scan, range.toString()));
    }
    return parts;
  }

  /** The scan, sorted by the first columns of the table's key. */
  Plan sorted(Plan.Scan scan, int keyColumns) {
    return narrowed(scan, "ORDER BY " + String.join(", ", keyIdentifiers().subList(0, keyColumns)));
  }

  private List<String> keyIdentifiers() {
    return Lists.map(
        table.header().keyPositions(), i -> SqlTable.of(table).columns().get(i).identifier());
  }

  /** Only the columns that are read are named, since the user may have no right to the others. */
  private static Plan narrowed(Plan.Scan scan, String clause) {
    Table table = scan.table();
    SqlTable stored = SqlTable.of(table);
    String columns =
        scan.columns().stream()
            .distinct()
            .map(i -> stored.columns().get(i).identifier())
            .collect(joining(", "));
    SqlTable part =
        new SqlTable(
            "(SELECT " + columns + " FROM " + stored.identifier() + " AS t " + clause + ")",
            stored.columns());
    return new Plan.Scan(
        new Table(table.store(), table.name(), table.header(), part), scan.columns());
  }
}
