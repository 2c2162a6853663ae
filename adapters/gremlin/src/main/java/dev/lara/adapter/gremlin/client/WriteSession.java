package dev.lara.adapter.gremlin.client;

import dev.lara.adapter.Execution;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.util.List;
import org.apache.tinkerpop.gremlin.process.traversal.GraphOp;
import org.apache.tinkerpop.gremlin.process.traversal.Traversal;
import org.jspecify.annotations.Nullable;

/**
 * The requests of one write. In a graph with transactions they take effect at {@link #commit}. In
 * any other each takes effect at once, and is not abandoned when the statement is cancelled, since
 * only its results tell what to take back.
 */
public final class WriteSession implements Requests, AutoCloseable {
  private final ServerSession session;
  private final boolean isTransaction;
  private final Execution execution;
  private final Runnable release;
  private final Execution.Resource cancelling;
  private boolean isCommitted;

  WriteSession(
      ServerSession session, boolean isTransaction, Execution execution, Runnable release) {
    this.session = session;
    this.isTransaction = isTransaction;
    this.execution = execution;
    this.release = release;
    this.cancelling = isTransaction ? execution.onCancel(session::close) : () -> {};
  }

  public boolean isTransaction() {
    return isTransaction;
  }

  @Override
  public Results submit(Traversal<?, ?> traversal) {
    session.send(traversal.asAdmin().getBytecode(), false);
    return new Results(this::receive, () -> {});
  }

  private @Nullable List<?> receive() {
    try {
      return session.receive();
    } catch (LaraException e) {
      if (isTransaction) {
        execution.checkCancelled();
      }
      throw e;
    }
  }

  public void commit() {
    cancelling.close();
    if (isTransaction) {
      execution.checkCancelled();
      try {
        end(GraphOp.TX_COMMIT);
      } catch (LaraException e) {
        throw e.kind() == ErrorKind.STORE_UNAVAILABLE
            ? e.withDetail("It is unknown whether the write was committed.")
            : e;
      }
    }
    isCommitted = true;
  }

  private void end(GraphOp operation) {
    session.send(operation.getBytecode(), false);
    session.receive();
  }

  @Override
  public void close() {
    cancelling.close();
    try {
      if (isTransaction && !isCommitted && session.isReady()) {
        end(GraphOp.TX_ROLLBACK);
      }
    } catch (LaraException e) {
      // What a closed session has not committed is never committed.
      session.close();
    }
    release.run();
  }
}
