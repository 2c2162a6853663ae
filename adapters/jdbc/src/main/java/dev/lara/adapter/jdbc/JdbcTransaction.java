package dev.lara.adapter.jdbc;

import dev.lara.adapter.Execution;
import dev.lara.adapter.TransactionalStore;
import dev.lara.adapter.relational.jdbc.Quietly;
import java.util.Optional;

/** A transaction over several statements, on the session that its store holds. */
record JdbcTransaction(TransactionalStore store, JdbcSessions sessions)
    implements TransactionalStore.Transaction {
  @Override
  public Optional<TransactionalStore.Savepoint> savepoint() {
    return sessions
        .ask(
            connection ->
                connection.getMetaData().supportsSavepoints()
                    ? Optional.of(connection.setSavepoint())
                    : Optional.<java.sql.Savepoint>empty())
        .map(mark -> new Mark(sessions, mark));
  }

  private record Mark(JdbcSessions sessions, java.sql.Savepoint mark)
      implements TransactionalStore.Savepoint {
    @Override
    public void rollBack() {
      sessions.ask(
          connection -> {
            connection.rollback(mark);
            return true;
          });
    }

    /** Not every database can, and the end of the transaction releases it anyway. */
    @Override
    public void release() {
      sessions.ask(connection -> Quietly.run(() -> connection.releaseSavepoint(mark)));
    }
  }

  @Override
  public void commit(Execution execution) {
    sessions.held().orElseThrow().session().commit(execution);
  }

  @Override
  public void close() {
    sessions.held().orElseThrow().session().close();
  }
}
