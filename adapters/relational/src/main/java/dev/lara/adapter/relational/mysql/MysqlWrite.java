package dev.lara.adapter.relational.mysql;

import dev.lara.adapter.Execution;
import dev.lara.adapter.NativeWrite;
import dev.lara.adapter.TableName;
import dev.lara.adapter.Write;
import dev.lara.adapter.relational.jdbc.Cursor;
import dev.lara.adapter.relational.jdbc.Session;
import dev.lara.adapter.relational.jdbc.SqlWrite;
import dev.lara.adapter.relational.server.ServerSession;
import dev.lara.adapter.relational.sql.Sql;
import dev.lara.adapter.relational.sql.SqlStatement;
import dev.lara.data.Batch;
import dev.lara.data.Shipment;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.Plan;
import java.sql.SQLException;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/** Runs a write in MySQL, which has no UPDATE … RETURNING and lets a write pass over a snapshot. */
final class MysqlWrite extends SqlWrite<ServerSession> {
  private final MysqlWriteText sql;
  private final MysqlSessions sessions;
  private final String stage;

  private MysqlWrite(MysqlWriteText sql, MysqlSessions sessions, TableName table) {
    super(sql);
    this.sql = sql;
    this.sessions = sessions;
    this.stage = MysqlCatalog.identifier(new TableName(table.schema(), STAGE));
  }

  static MysqlWrite of(Write write, MysqlSessions sessions) {
    return new MysqlWrite(
        new MysqlWriteText(write, sessions.protocol().flavor()), sessions, write.table().name());
  }

  @Override
  protected long transact(
      Execution execution, boolean readsFirst, Session.Question<ServerSession, Long> work) {
    return sessions.write(
        execution,
        Flavor.COMPUTING_MODES,
        session -> {
          try {
            return work.ask(session);
          } finally {
            // A rollback leaves a temporary table.
            session.tidy(() -> session.execute("DROP TEMPORARY TABLE IF EXISTS " + stage));
          }
        });
  }

  @Override
  protected Optional<NativeWrite> inStore(Plan plan) {
    return write.returning().isEmpty() ? super.inStore(plan) : Optional.empty();
  }

  @Override
  protected boolean joinsQueries() {
    return false;
  }

  /**
   * The query of an INSERT locks the rows that it reads, so they cannot change before the write.
   */
  @Override
  protected String stage(ServerSession session, String query, int width) throws SQLException {
    session.execute(sql.createStage(stage, width));
    count(session, "INSERT INTO " + stage + " " + query);
    return stage;
  }

  @Override
  protected String stage(ServerSession session, Shipment rows, Execution execution)
      throws SQLException {
    session.execute(sql.createStage(stage, rows.header().columns().size()));
    MysqlRows values = new MysqlRows(List.copyOf(sql.columnsByPosition().values()));
    new MysqlWriter(sessions.protocol(), session, rows, batch -> {}, execution)
        .send(stage, values::literals, () -> values.checkInstants(session));
    return stage;
  }

  @Override
  protected void unstage(ServerSession session, String source) {}

  @Override
  protected long count(ServerSession session, String statement) throws SQLException {
    sessions.protocol().checkFits(statement);
    return MysqlReader.execute(session, statement);
  }

  @Override
  protected long applyToSent(
      ServerSession session, String source, List<Sql> fields, Consumer<Batch> returned)
      throws SQLException {
    Write.Clause clause = write.clauses().get(0);
    if (clause.kind() != Write.Kind.INSERT) {
      lockUnchanged(session, sql.digest() + sql.fromChanged(source, fields, false));
    }
    if (write.returning().isEmpty()
        || (clause.kind() == Write.Kind.INSERT && sessions.protocol().flavor() == Flavor.MARIADB)) {
      return super.applyToSent(session, source, fields, returned);
    }
    List<String> keys = write.table().header().keys();
    if (keys.isEmpty()
        || !Collections.disjoint(keys, clause.defaulted())
        || (clause.kind() == Write.Kind.INSERT && !clause.columns().containsAll(keys))) {
      throw new LaraException(
          ErrorKind.UNSUPPORTED,
          "RETURNING finds the rows of "
              + write.table()
              + " by their keys, so the statement must give those");
    }
    SqlStatement changed = sql.returning("SELECT ", sql.fromChanged(source, fields, true));
    if (clause.kind() == Write.Kind.DELETE) {
      read(session, changed, returned);
    }
    long count = count(session, sql.of(0, source, fields));
    if (clause.kind() != Write.Kind.DELETE && read(session, changed, returned) != count) {
      throw new LaraException(
          ErrorKind.UNSUPPORTED,
          "RETURNING cannot find the rows of "
              + write.table()
              + ", since the store gave them other keys");
    }
    return count;
  }

  /**
   * A plain query sees the snapshot from which the changes were computed, and a locking one the
   * present.
   */
  private void lockUnchanged(ServerSession session, String digest) throws SQLException {
    if (!session
        .query(digest + " FOR UPDATE", row -> row.getString(1))
        .equals(session.query(digest, row -> row.getString(1)))) {
      throw new LaraException(
          ErrorKind.CONFLICT,
          "another client has changed rows of " + write.table() + " since they were read");
    }
  }

  @Override
  protected Cursor.Reader reader(ServerSession session, SqlStatement statement) {
    return new MysqlReader(
        session,
        statement.bind(Object::toString, MysqlReader::output),
        statement.columns(),
        write.table().store());
  }
}
