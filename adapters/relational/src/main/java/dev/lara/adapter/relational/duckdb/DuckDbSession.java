package dev.lara.adapter.relational.duckdb;

import dev.lara.adapter.Execution;
import dev.lara.adapter.relational.jdbc.Session;
import dev.lara.adapter.relational.jdbc.Writes;
import dev.lara.adapter.relational.sql.SqlStatement;
import dev.lara.error.LaraException;
import dev.lara.plan.Plan;
import java.sql.SQLException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import org.duckdb.DuckDBConnection;

/** A connection to DuckDB, which closing hands back to its database. */
public final class DuckDbSession implements Session, Execution.Resource {
  private static final AtomicLong COUNT = new AtomicLong();

  final long number = COUNT.incrementAndGet();
  private final DuckDbDatabase database;
  private final DuckDBConnection connection;

  DuckDbSession(DuckDbDatabase database, DuckDBConnection connection) {
    this.database = database;
    this.connection = connection;
  }

  @Override
  public DuckDBConnection jdbc() {
    return connection;
  }

  @Override
  public void interrupt() throws SQLException {
    DuckDbBuiltins.interrupt(number, () -> DriverInternals.interrupt(connection));
  }

  @Override
  public LaraException explain(SQLException failure) {
    return database.explain(failure);
  }

  @Override
  public long execute(String sql) throws SQLException {
    return DeepStack.call(sql, () -> Session.super.execute(sql));
  }

  /** Makes a table of a statement's rows, with the columns c0, c1 and so on, and counts them. */
  public long materialize(String table, SqlStatement statement, Function<Plan.Input, String> inputs)
      throws SQLException {
    int width = Math.max(1, statement.columns().size());
    execute(
        "CREATE TABLE "
            + table
            + Writes.numberedColumns(width, i -> "")
            + " AS "
            + statement.bind(inputs));
    return query("SELECT count(*) FROM " + table, row -> row.getLong(1)).get(0);
  }

  @Override
  public void close() {
    DuckDbBuiltins.forget(number);
    database.release(this);
  }

  @Override
  public boolean hasSavepoints() {
    return false;
  }
}
