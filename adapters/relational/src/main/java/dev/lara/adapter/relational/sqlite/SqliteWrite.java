package dev.lara.adapter.relational.sqlite;

import static java.util.stream.Collectors.joining;

import dev.lara.adapter.Execution;
import dev.lara.adapter.StoreConfig;
import dev.lara.adapter.Table;
import dev.lara.adapter.Write;
import dev.lara.adapter.relational.jdbc.Cursor;
import dev.lara.adapter.relational.jdbc.Session;
import dev.lara.adapter.relational.jdbc.SqlWrite;
import dev.lara.adapter.relational.jdbc.WriteText;
import dev.lara.adapter.relational.sql.Lists;
import dev.lara.adapter.relational.sql.SqlStatement;
import dev.lara.adapter.relational.sql.SqlTable;
import dev.lara.adapter.relational.sql.StoredColumn;
import dev.lara.data.Shipment;
import java.sql.SQLException;
import java.util.List;
import java.util.stream.IntStream;

/** Runs a write in SQLite, under its one lock for writers. */
final class SqliteWrite extends SqlWrite<SqliteSession> {
  private final SqliteSessions sessions;
  private final StoreConfig config;

  SqliteWrite(Write write, StoreConfig config, SqliteSessions sessions, SqliteCatalog catalog) {
    super(new SqliteWriteText(write, catalog));
    this.sessions = sessions;
    this.config = config;
  }

  @Override
  protected long transact(
      Execution execution, boolean readsFirst, Session.Question<SqliteSession, Long> work) {
    return sessions.write(execution, SqliteSession.Access.WRITE, session -> true, work);
  }

  @Override
  protected String stage(SqliteSession session, Shipment rows, Execution execution)
      throws SQLException {
    List<StoredColumn> columns = List.copyOf(text.columnsByPosition().values());
    Table table = write.table();
    new SqliteWriter(
            config,
            table.name(),
            List.of(),
            Lists.map(columns, StoredColumn::declaredType),
            SqlTable.of(table).finerColumns())
        .stage(session, rows, write.target().columns().size(), execution);
    return IntStream.range(0, columns.size())
        .mapToObj(i -> "c" + i + " AS " + WriteText.field(i))
        .collect(joining(", ", "(SELECT ", " FROM temp." + SqliteWriter.STAGE + ")"));
  }

  @Override
  protected void unstage(SqliteSession session, String source) throws SQLException {
    super.unstage(session, source.equals(STAGE) ? STAGE : "temp." + SqliteWriter.STAGE);
  }

  @Override
  protected long count(SqliteSession session, String sql) throws SQLException {
    return session.change(sql);
  }

  @Override
  protected Cursor.Reader reader(SqliteSession session, SqlStatement statement) {
    return new SqliteReader(
        session, statement.bind(Object::toString), statement.columns(), config.name());
  }
}
