package dev.lara.adapter.gremlin.client;

import dev.lara.adapter.Execution;
import dev.lara.adapter.Urgency;
import dev.lara.error.LaraException;
import java.net.http.HttpClient;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.apache.tinkerpop.gremlin.process.traversal.GraphOp;
import org.apache.tinkerpop.gremlin.process.traversal.Traversal;
import org.jspecify.annotations.Nullable;

/**
 * The sessions of one store. Each request has a session to itself, and a few are kept for the next.
 * Its own {@link #submit} is for questions that belong to no statement.
 */
public final class GremlinClient implements Requests, AutoCloseable {
  private static final int MOST_IDLE = 4;
  private static final Duration IDLE_LIFETIME = Duration.ofMinutes(1);
  private static final Duration RECLAIM_INTERVAL = Duration.ofSeconds(1);

  private record Idle(ServerSession session, long since) {}

  private final GremlinSettings settings;
  private final Deque<Idle> idle = new ArrayDeque<>();
  private @Nullable HttpClient http;
  private boolean isSweeping;
  private boolean isClosed;
  private volatile boolean lacksTransactions;

  public GremlinClient(GremlinSettings settings) {
    this.settings = settings;
  }

  @Override
  public Results submit(Traversal<?, ?> traversal) {
    return new Read(traversal, new Execution()).results();
  }

  /** Runs traversals that the server stops when the statement is cancelled. */
  public Requests during(Execution execution) {
    return traversal -> {
      Read read = new Read(traversal, execution);
      read.reclaimWhileOpen();
      return read.results();
    };
  }

  /** Starts a write, which is a transaction if the graph has those. */
  public WriteSession beginWrite(Execution execution) {
    ServerSession session = acquire();
    try (Execution.Resource unused = execution.onCancel(session::close)) {
      if (!lacksTransactions) {
        session.send(GraphOp.TX_ROLLBACK.getBytecode(), false);
        session.receive();
      }
    } catch (LaraException e) {
      // Bytecode has no other way to ask for a graph's features.
      lacksTransactions = e.reason().contains("does not support transactions");
      if (!lacksTransactions) {
        session.close();
        execution.checkCancelled();
        throw e;
      }
    }
    return new WriteSession(session, !lacksTransactions, execution, () -> release(session));
  }

  /** One traversal that changes nothing. */
  private final class Read {
    private final Execution execution;
    private final ServerSession session = acquire();
    private final Execution.Resource cancelling;
    private volatile boolean isOpen = true;

    Read(Traversal<?, ?> traversal, Execution execution) {
      this.execution = execution;
      this.cancelling = execution.onCancel(session::close);
      try {
        session.send(traversal.asAdmin().getBytecode(), true);
      } catch (LaraException e) {
        end();
        throw e;
      }
    }

    Results results() {
      return new Results(this::receive, this::end);
    }

    private @Nullable List<?> receive() {
      execution.checkCancelled();
      try {
        return session.receive();
      } catch (LaraException e) {
        execution.checkCancelled();
        throw e;
      }
    }

    /** The server's time limit runs on while a client leaves its result unread. */
    void reclaimWhileOpen() {
      later(
          RECLAIM_INTERVAL,
          () -> {
            if (isOpen && !execution.isCancelled()) {
              execution.reclaim(Urgency.WRITERS_LOCKED_OUT);
              reclaimWhileOpen();
            }
          });
    }

    private void end() {
      isOpen = false;
      cancelling.close();
      if (execution.isCancelled()) {
        session.close();
      }
      release(session);
    }
  }

  private synchronized ServerSession acquire() {
    while (!idle.isEmpty()) {
      ServerSession session = idle.removeLast().session;
      if (session.isReady()) {
        return session;
      }
    }
    if (http == null) {
      http = settings.newHttpClient();
    }
    return new ServerSession(settings, http);
  }

  private synchronized void release(ServerSession session) {
    if (isClosed || !session.isReady() || idle.size() == MOST_IDLE) {
      session.close();
      return;
    }
    idle.addLast(new Idle(session, System.nanoTime()));
    if (!isSweeping) {
      sweep();
    }
  }

  /** An idle session holds one of the server's threads. */
  private synchronized void sweep() {
    while (!idle.isEmpty()
        && System.nanoTime() - idle.getFirst().since >= IDLE_LIFETIME.toNanos()) {
      idle.removeFirst().session.close();
    }
    isSweeping = !idle.isEmpty();
    if (isSweeping) {
      later(IDLE_LIFETIME, this::sweep);
    }
  }

  /** The action runs on the JDK's one timer thread, so it must not block. */
  private static void later(Duration delay, Runnable action) {
    CompletableFuture.delayedExecutor(delay.toNanos(), TimeUnit.NANOSECONDS, Runnable::run)
        .execute(action);
  }

  @Override
  public synchronized void close() {
    isClosed = true;
    idle.forEach(kept -> kept.session.close());
    idle.clear();
  }
}
