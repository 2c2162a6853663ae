package dev.lara.adapter.relational.postgresql;

import dev.lara.adapter.ColumnStatistics;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableStatistics;
import dev.lara.adapter.relational.jdbc.Quietly;
import dev.lara.adapter.relational.jdbc.Session;
import dev.lara.adapter.relational.sql.SqlTable;
import dev.lara.data.DataType;
import dev.lara.data.ValueOrder;
import dev.lara.data.ValueText;
import dev.lara.error.LaraException;
import java.sql.Array;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What PostgreSQL's own planner knows of a table. */
final class PostgresStatistics {
  /** The planner takes a table that was never analysed to have at least this many pages. */
  private static final double ASSUMED_PAGES = 10;

  private static final String LOCK_NOT_AVAILABLE = "55P03";

  private static final String ROWS_WHEN_ANALYSED =
      "SELECT reltuples FROM pg_catalog.pg_class WHERE oid = ?::regclass AND reltuples >= 0";

  private static final String PAGES_IF_UNANALYSED =
      """
      SELECT pg_relation_size(oid) / current_setting('block_size')::float8, pg_stat_get_live_tuples(oid)
      FROM pg_catalog.pg_class WHERE oid = ?::regclass AND relkind = 'r' AND relpages = 0 AND NOT relhassubclass
      """;

  /** Of a column's two rows, the later one covers partitions and children too. */
  private static final String COLUMNS =
      """
      SELECT attname, n_distinct, null_frac, avg_width, most_common_vals::text::text[], most_common_freqs,
        histogram_bounds::text::text[]
      FROM pg_catalog.pg_stats WHERE schemaname = ?::name AND tablename = ?::name ORDER BY inherited
      """;

  private static final String INDEXES =
      """
      SELECT array_agg(a.attname::text ORDER BY k.place)
      FROM pg_catalog.pg_index i CROSS JOIN unnest(i.indkey) WITH ORDINALITY k(attnum, place)
        LEFT JOIN pg_catalog.pg_attribute a ON a.attrelid = i.indrelid AND a.attnum = k.attnum
      WHERE i.indrelid = ?::regclass AND i.indisvalid AND i.indpred IS NULL AND k.place <= i.indnkeyatts
      GROUP BY i.indexrelid ORDER BY i.indexrelid
      """;

  private PostgresStatistics() {}

  static TableStatistics read(Session session, Table table, boolean inTransaction)
      throws SQLException {
    session.execute(
        (inTransaction ? "" : PostgresTransactions.ASKING + ";")
            + "SAVEPOINT asking; SET LOCAL lock_timeout = '100ms'");
    try {
      return gather(session, table);
    } finally {
      Quietly.run(
          () -> session.execute(inTransaction ? "ROLLBACK TO asking; RELEASE asking" : "ROLLBACK"));
    }
  }

  private static TableStatistics gather(Session session, Table table) throws SQLException {
    String identifier = SqlTable.of(table).identifier();
    OptionalDouble rows = rowsUnlessLocked(session, identifier);
    Map<String, ColumnStatistics> columns = new LinkedHashMap<>();
    session.query(
        COLUMNS,
        row -> {
          int position = table.header().indexOf(row.getString(1));
          return position >= 0
              && columns.put(row.getString(1), column(row, table, position, rows.orElse(0)))
                  != null;
        },
        table.name().schema(),
        table.name().name());
    // An index serves only up to its first expression.
    List<List<String>> indexes =
        session.query(
            INDEXES,
            row -> texts(row.getArray(1)).stream().takeWhile(Objects::nonNull).toList(),
            identifier);
    return new TableStatistics(
        rows, columns, indexes.stream().filter(index -> !index.isEmpty()).toList());
  }

  /** Waiting for a locked table would keep a connection from all other tables' questions. */
  private static OptionalDouble rowsUnlessLocked(Session session, String identifier)
      throws SQLException {

    try {
      return rows(session, identifier);
    } catch (SQLException e) {
      if (!LOCK_NOT_AVAILABLE.equals(e.getSQLState())) {
        throw e;
      }
    }
    session.execute("ROLLBACK TO asking");
    return session.query(ROWS_WHEN_ANALYSED, row -> row.getDouble(1), identifier).stream()
        .mapToDouble(count -> count)
        .findFirst();
  }

  /** The planner's estimate allows for growth, partitions and views. */
  private static OptionalDouble rows(Session session, String identifier) throws SQLException {
    double rows = Forecast.from(session, "EXPLAIN SELECT FROM " + identifier).rows();
    List<Double> corrected =
        session.query(
            PAGES_IF_UNANALYSED,
            row ->
                row.getLong(2) > 0
                    ? row.getLong(2)
                    : rows * Math.min(1, row.getDouble(1) / ASSUMED_PAGES),
            identifier);
    return OptionalDouble.of(corrected.isEmpty() ? rows : corrected.get(0));
  }

  private static ColumnStatistics column(ResultSet row, Table table, int position, double rows)
      throws SQLException {
    DataType type = table.header().columns().get(position).type();
    boolean padded = PostgresTypes.isPadded(SqlTable.of(table).columns().get(position));
    Function<String, Optional<Object>> parser =
        text -> parse(padded ? text.stripTrailing() : text, type);
    Map<Object, Double> common = new LinkedHashMap<>();
    List<String> values = texts(row.getArray(5));
    Object[] shares = values.isEmpty() ? new Object[0] : (Object[]) row.getArray(6).getArray();
    for (int i = 0; i < Math.min(values.size(), shares.length); i++) {
      double share = ((Number) shares[i]).doubleValue();
      parser.apply(values.get(i)).ifPresent(value -> common.put(value, share));
    }
    List<Object> histogram =
        texts(row.getArray(7)).stream()
            .map(parser)
            .flatMap(Optional::stream)
            .sorted(ValueOrder::compare)
            .toList();
    // A negative count is a share of the rows.
    double distinct = row.getDouble(2);
    return new ColumnStatistics(
        distinct == 0
            ? OptionalDouble.empty()
            : OptionalDouble.of(distinct > 0 ? distinct : -distinct * rows),
        row.getDouble(3),
        OptionalDouble.of(row.getDouble(4)),
        common,
        histogram);
  }

  /** An estimate can do without a value that Lara could not hold. */
  private static Optional<Object> parse(String text, DataType type) {
    try {
      return Optional.of(ValueText.parse(text, type));
    } catch (LaraException e) {
      return Optional.empty();
    }
  }

  static List<String> texts(@Nullable Array array) throws SQLException {
    return array != null && array.getArray() instanceof String[] texts
        ? Arrays.asList(texts)
        : List.of();
  }
}
