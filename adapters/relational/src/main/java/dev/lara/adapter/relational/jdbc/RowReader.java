package dev.lara.adapter.relational.jdbc;

import static java.util.Objects.requireNonNull;

import dev.lara.adapter.relational.sql.Lists;
import dev.lara.adapter.relational.sql.Sql;
import dev.lara.data.Batch;
import dev.lara.data.BatchBuilder;
import dev.lara.data.VectorBuilder;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads a query's rows through a JDBC result set, which the driver must stream. */
public abstract class RowReader implements Cursor.Reader {
  private final Session session;
  private final String sql;
  private final List<Sql> columns;
  private final String store;
  private final BatchBuilder batch;
  private @Nullable Statement statement;
  private @Nullable ResultSet rows;
  private boolean ended;

  protected RowReader(Session session, String sql, List<Sql> columns, String store) {
    this.session = session;
    this.sql = sql;
    this.columns = columns;
    this.store = store;
    this.batch = new BatchBuilder(Lists.map(columns, Sql::type));
  }

  /** Appends the value of a column, counting from 1, or throws {@link Unholdable}. */
  protected abstract void append(ResultSet row, int position, Sql column, VectorBuilder out)
      throws SQLException;

  /** Called after the last row, for a store that reports some faults only then. */
  protected void checkEnd(Statement finished) throws SQLException {}

  /** Whether a query was started whose last row has not been read. */
  protected final boolean isRunning() {
    return rows != null && !ended;
  }

  @Override
  public void start() throws SQLException {
    statement = session.jdbc().createStatement();
    // The server sends all rows unasked, so this only keeps the driver from holding many wide ones.
    statement.setFetchSize(1);
    rows = statement.executeQuery(sql);
  }

  @Override
  public @Nullable Batch read() throws SQLException {
    ResultSet row = requireNonNull(rows);
    while (!ended && !batch.isFull()) {
      ended = !row.next();
      if (ended) {
        checkEnd(requireNonNull(statement));
      } else {
        appendRow(row);
      }
    }
    return batch.rows() == 0 ? null : batch.build();
  }

  private void appendRow(ResultSet row) throws SQLException {
    for (int i = 0; i < columns.size(); i++) {
      try {
        append(row, i + 1, columns.get(i), batch.column(i));
      } catch (Unholdable e) {
        throw e.in(columns.get(i), store);
      }
    }
    batch.endRow();
  }

  @Override
  public void close() throws SQLException {
    if (statement != null) {
      statement.close();
    }
  }
}
