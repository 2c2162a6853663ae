package dev.lara.adapter.relational.sqlite;

import dev.lara.adapter.relational.jdbc.RowReader;
import dev.lara.adapter.relational.sql.Sql;
import dev.lara.data.VectorBuilder;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;

/** Reads a result, whose values come either as they are stored or as a query computes them. */
final class SqliteReader extends RowReader {
  private final boolean[] stored;

  SqliteReader(SqliteSession session, String sql, List<Sql> columns, String store) {
    super(session, sql, columns, store);
    stored = new boolean[columns.size()];
    for (int i = 0; i < stored.length; i++) {
      stored[i] = SqliteDialect.asStored(columns.get(i)).isPresent();
    }
  }

  @Override
  protected void append(ResultSet row, int position, Sql column, VectorBuilder out)
      throws SQLException {
    Object value = row.getObject(position);
    if (value == null) {
      out.appendNull();
    } else {
      out.append(
          stored[position - 1]
              ? SqliteValues.fromStored(value, column.type())
              : SqliteValues.fromWorking(value, column.type()));
    }
  }
}
