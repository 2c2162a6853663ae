package dev.lara.adapter.relational.postgresql;

import dev.lara.adapter.Execution;
import dev.lara.adapter.Table;
import dev.lara.adapter.relational.jdbc.MultiRowInsert;
import dev.lara.adapter.relational.jdbc.Shipments;
import dev.lara.adapter.relational.jdbc.Writes;
import dev.lara.adapter.relational.server.ServerSession;
import dev.lara.adapter.relational.sql.Quoting;
import dev.lara.adapter.relational.sql.SqlTable;
import dev.lara.adapter.relational.sql.StoredColumn;
import dev.lara.data.DataType;
import dev.lara.data.Shipment;
import dev.lara.data.ValueText;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.sql.SQLException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.List;
import java.util.Set;
import java.util.StringJoiner;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Adds rows to a table as INSERT does. COPY is several times faster, but it passes over rules, and
 * cannot write to a view or under row-level security, so those get statements of many rows each.
 */
final class PostgresInsert {
  /** The server needs a hundred times this much memory to parse a statement. */
  private static final int STATEMENT_LENGTH = 1 << 19;

  private static final String TARGET =
      """
      SELECT relkind IN ('r', 'p') AND NOT relhasrules AND NOT row_security_active(oid),
        ARRAY(SELECT attname::text FROM pg_catalog.pg_attribute WHERE attrelid = c.oid AND attidentity = 'a')
      FROM pg_catalog.pg_class c WHERE oid = ?::regclass
      """;

  private record Target(boolean takesCopy, List<String> alwaysGenerated) {}

  private final ServerSession session;
  private final Table table;
  private final Shipment rows;
  private final List<StoredColumn> columns;

  PostgresInsert(ServerSession session, Table table, Shipment rows) {
    this.session = session;
    this.table = table;
    this.rows = rows;
    this.columns = SqlTable.targets(table, rows.header());
  }

  /** Writes every batch that passes {@code check}, and returns the server's count of rows. */
  long run(Execution execution, Shipments.Sink check) throws SQLException {
    String identifier = SqlTable.of(table).identifier();
    Target target =
        session
            .query(
                TARGET,
                row -> new Target(row.getBoolean(1), PostgresStatistics.texts(row.getArray(2))),
                identifier)
            .get(0);
    checkAssignable(target);
    List<DataType> types = rows.header().types();
    if (target.takesCopy && columns.stream().noneMatch(this::needsOffset)) {
      boolean binary =
          IntStream.range(0, types.size())
              .allMatch(i -> PostgresTypes.takesBinary(columns.get(i), types.get(i)));
      return new CopyWriter(session, binary).copy(identifier, rows, execution, check);
    }
    String start =
        "INSERT INTO "
            + identifier
            + Writes.columnList(rows.header().names(), Quoting::name)
            + " VALUES ";
    return new MultiRowInsert(
            STATEMENT_LENGTH, this::literals, values -> session.execute(start + values))
        .write(rows, execution, check);
  }

  /**
   * Unlike INSERT, COPY would fill such a column, and its sequence would later repeat the values.
   */
  private void checkAssignable(Target target) {
    for (String column : target.alwaysGenerated) {
      if (rows.header().names().contains(column)) {
        throw new LaraException(
                ErrorKind.BAD_VALUE,
                "column \"" + column + "\" of " + table + " is always generated")
            .withHint("name the other columns, as in INSERT INTO t (a, b)");
      }
    }
  }

  /** Whether the catalog shows a column of instants as dates or wall times, which are in UTC. */
  private boolean needsOffset(StoredColumn column) {
    return column.declaredType().equals("timestamptz")
        && Set.of(DataType.DATE, DataType.TIMESTAMP)
            .contains(rows.header().types().get(columns.indexOf(column)));
  }

  /** The literals have no type, so each takes that of its column. */
  private String literals(List<@Nullable Object> row) {
    StringJoiner literals = new StringJoiner(",", "(", ")");
    for (int i = 0; i < row.size(); i++) {
      Object value = row.get(i);
      if ((value instanceof LocalDate || value instanceof LocalDateTime)
          && needsOffset(columns.get(i))) {
        value = ValueText.parse(ValueText.format(value), DataType.TIMESTAMPTZ);
      }
      literals.add(value == null ? "NULL" : PostgresText.quote(PostgresText.format(value)));
    }
    return literals.toString();
  }
}
