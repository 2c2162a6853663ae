package dev.lara.adapter.relational.jdbc;

import dev.lara.adapter.Execution;
import dev.lara.adapter.Table;
import dev.lara.data.BatchStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The one state of a store that an execution reads. The first query begins a transaction, which
 * stays open until the execution ends. A query that finds it busy takes another connection only if
 * one that sees the same state is there before its turn comes. So one connection is always enough,
 * and queries never wait for the pool while their execution holds a part of it.
 */
public final class Snapshot<S extends Session> implements Execution.Resource {
  /** A store's reading transactions. */
  public interface Source<S> {
    S begin(Execution execution);

    /** Begins for a query that reads these tables. */
    default S begin(Execution execution, List<Table> tables) {
      return begin(execution);
    }

    /** Whether {@link #join} is worth trying for a query of these tables. */
    default boolean mayJoin(List<Table> tables) {
      return false;
    }

    /** Another session that sees what {@code first} sees, if one is free. This throws nothing. */
    default Optional<S> join(S first, Execution execution, List<Table> tables) {
      return Optional.empty();
    }

    /** Whether a transaction can go on after one of its queries was interrupted. */
    default boolean survivesInterrupt() {
      return true;
    }

    void end(S session);
  }

  private static final long WAIT_MILLIS = 50;

  private final Source<S> source;
  private final Execution execution;
  private final Semaphore turn = new Semaphore(1, true);
  private volatile @Nullable S first;
  private volatile @Nullable Cursor latest;
  private volatile boolean expired;

  private Snapshot(Source<S> source, Execution execution) {
    this.source = source;
    this.execution = execution;
  }

  @SuppressWarnings("unchecked") // A source is the key of no other snapshot than its own.
  public static <S extends Session> Snapshot<S> of(Source<S> source, Execution execution) {
    return execution.share(source, Snapshot.class, () -> new Snapshot<>(source, execution));
  }

  /** Runs a query in this snapshot. */
  public BatchStream open(Function<S, Cursor.Reader> query) {
    return open(List.of(), query);
  }

  /** Runs a query of these tables, for a store that must know them beforehand. */
  public BatchStream open(List<Table> tables, Function<S, Cursor.Reader> query) {
    Optional<S> other = awaitTurn(0) ? Optional.empty() : awaitTurnOrOther(tables);
    if (other.isPresent()) {
      return Cursor.open(
          execution, other.get(), query.apply(other.get()), () -> source.end(other.get()));
    }
    S session = leader(tables);
    Cursor cursor =
        Cursor.open(
            execution,
            session,
            query.apply(session),
            this::endTurn,
            () -> expired || source.survivesInterrupt());
    latest = cursor;
    return cursor;
  }

  /** Asks a question about some tables in this snapshot. */
  public <T> T ask(List<Table> tables, Session.Question<S, T> question) {
    List<T> answer = new ArrayList<>();
    open(tables, session -> Cursor.Reader.NO_ROWS.after(() -> answer.add(question.ask(session))))
        .close();
    return answer.get(0);
  }

  /** Returns another session, or nothing once this thread has its turn on the first. */
  private Optional<S> awaitTurnOrOther(List<Table> tables) {
    if (!source.mayJoin(tables)) {
      while (!awaitTurn(WAIT_MILLIS)) {
        // Each round looks whether the statement was cancelled.
      }
      return Optional.empty();
    }
    try (Joining<S> joining = new Joining<>(attempt -> join(attempt, tables), source::end)) {
      Optional<S> other = Optional.empty();
      for (long wait = 1; other.isEmpty() && !awaitTurn(Math.min(wait, WAIT_MILLIS)); wait++) {
        other = joining.take();
      }
      return other;
    }
  }

  private Optional<S> join(Execution attempt, List<Table> tables) {
    S leader = first;
    return leader == null || expired ? Optional.empty() : source.join(leader, attempt, tables);
  }

  private boolean awaitTurn(long millis) {
    execution.checkCancelled();
    return Waiting.acquire(turn, millis);
  }

  private S leader(List<Table> tables) {
    try {
      endIfExpired();
      S session = first == null ? source.begin(execution, tables) : first;
      first = session;
      return session;
    } catch (RuntimeException e) {
      endTurn();
      throw e;
    }
  }

  private void endTurn() {
    turn.release();
    if (expired) {
      close();
    }
  }

  private void endIfExpired() {
    S session = first;
    if (expired) {
      expired = false;
      first = null;
      if (session != null) {
        source.end(session);
      }
    }
  }

  /**
   * Ends the transaction, now or when its query is over. A write calls this too, so that its own
   * reads do not hold it up, and later ones see it.
   */
  @Override
  public void close() {
    expired = true;
    Cursor cursor = latest;
    if (cursor != null && cursor.isAbandoned()) {
      cursor.close();
    }
    if (turn.tryAcquire()) {
      try {
        endIfExpired();
      } finally {
        turn.release();
      }
    }
  }
}
