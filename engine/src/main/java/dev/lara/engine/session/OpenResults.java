package dev.lara.engine.session;

import dev.lara.adapter.Execution;
import dev.lara.adapter.Urgency;
import dev.lara.adapter.relational.jdbc.Daemons;
import dev.lara.data.Batch;
import dev.lara.data.BatchStream;
import dev.lara.data.Header;
import dev.lara.data.Shipment;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The results of a statement while its client reads them, and what they hold in stores. A client
 * may stop reading at any time, or vanish, so nothing waits for its next call: cancelling frees
 * everything at once, and a store that wants its connection or its locks back gets them when the
 * remaining rows have been read ahead.
 */
final class OpenResults implements Execution.Resource {
  /** The most that one statement reads ahead. */
  private static final long MOST_BYTES = 128 << 20;

  /** A shorter pause is that of a client that is still reading. */
  private static final Duration PAUSE = Duration.ofSeconds(1);

  private final Execution statement;
  private final Phase work;
  private final Buffers buffers;
  private final List<ReadAhead> tables = new ArrayList<>();

  /** It is fair, so that the client gets in between two batches that are read ahead. */
  private final ReentrantLock busy = new ReentrantLock(true);

  private final AtomicInteger calls = new AtomicInteger();
  private final AtomicInteger unclosed = new AtomicInteger();
  private final AtomicBoolean readingAhead = new AtomicBoolean();
  private volatile long lastCall = System.nanoTime();
  private volatile boolean full;

  /** Takes over the phase in which the statement has run. */
  OpenResults(Execution statement, Phase work, Buffers buffers) {
    this.statement = statement;
    this.work = work;
    this.buffers = buffers;
  }

  /** The table as its client gets it. */
  Shipment add(Shipment rows) {
    ReadAhead table = new ReadAhead(rows, buffers);
    tables.add(table);
    unclosed.incrementAndGet();
    return new Shipment() {
      @Override
      public Header header() {
        return rows.header();
      }

      @Override
      public OptionalLong rowCount() {
        return rows.rowCount();
      }

      @Override
      public BatchStream open() {
        return serve(
            () -> {
              table.open();
              return stream(table);
            });
      }
    };
  }

  /**
   * Begins to answer for the tables that were added. {@code onFreed} runs once cancelling has freed
   * them.
   */
  void handOver(Runnable onFreed) {
    work.execution().onReclaim(this::reclaim);
    statement.onCancel(
        () ->
            Daemons.start(
                "lara-release",
                () -> {
                  close();
                  onFreed.run();
                }));
  }

  private BatchStream stream(ReadAhead table) {
    AtomicBoolean closed = new AtomicBoolean();
    return new BatchStream() {
      @Override
      public @Nullable Batch next() {
        return OpenResults.this.<@Nullable Batch>serve(table::next);
      }

      @Override
      public void close() {
        if (closed.compareAndSet(false, true)) {
          if (unclosed.decrementAndGet() == 0) {
            stopReading();
          }
          exclusively(table::close);
        }
      }
    };
  }

  private <T extends @Nullable Object> T serve(Supplier<T> call) {
    calls.incrementAndGet();
    busy.lock();
    try {
      statement.checkCancelled();
      return call.get();
    } finally {
      busy.unlock();
      lastCall = System.nanoTime();
      calls.decrementAndGet();
    }
  }

  /** For how long the client has made no call, unless that is only a pause. */
  Duration unreadFor() {
    Duration silence = Duration.ofNanos(System.nanoTime() - lastCall);
    return calls.get() > 0 || silence.compareTo(PAUSE) < 0 ? Duration.ZERO : silence;
  }

  private boolean reclaim(Urgency urgency) {
    Duration unread = unreadFor();
    if (unread.compareTo(silenceToReadAhead(urgency)) < 0) {
      return false;
    } else if (readingAhead.compareAndSet(false, true)) {
      Daemons.start("lara-read-ahead", this::readAhead);
    }
    if (!full) {
      return true;
    }
    boolean givenUp =
        silenceToGiveUp(urgency).filter(patience -> unread.compareTo(patience) >= 0).isPresent();
    if (givenUp) {
      Daemons.start("lara-release", () -> statement.cancel(abandoned(unread)));
    }
    return givenUp;
  }

  private static Duration silenceToReadAhead(Urgency urgency) {
    return urgency == Urgency.ROUTINE ? Duration.ofSeconds(10) : PAUSE;
  }

  /** When a result that is too large to be read ahead is cancelled. */
  private static Optional<Duration> silenceToGiveUp(Urgency urgency) {
    return switch (urgency) {
      case CONNECTION_WANTED -> Optional.of(Duration.ofSeconds(5));
      case WRITERS_LOCKED_OUT -> Optional.of(Duration.ofMinutes(1));
      case ROUTINE -> Optional.empty();
    };
  }

  static LaraException abandoned(Duration unread) {
    return new LaraException(
            ErrorKind.CANCELLED,
            "the result lay unread for " + unread.toSeconds() + " s and was in the way of others")
        .withHint("read a result without long pauses, or close it");
  }

  private void readAhead() {
    boolean more = true;
    while (more) {
      busy.lock();
      try {
        Optional<ReadAhead> unfinished =
            tables.stream().filter(table -> !table.hasEnded()).findFirst();
        if (unfinished.isEmpty()) {
          work.close();
        } else {
          unfinished.get().advance();
          full =
              !unfinished.get().hasEnded()
                  && tables.stream().mapToLong(ReadAhead::bytesKept).sum() > MOST_BYTES;
        }
        more = unfinished.isPresent() && !full;
      } finally {
        busy.unlock();
      }
    }
  }

  /** Breaks a read that another thread has under way. */
  private void stopReading() {
    if (readingAhead.get() || busy.isLocked()) {
      work.execution()
          .cancel(new LaraException(ErrorKind.CANCELLED, "the result was closed before its end"));
    }
  }

  private void exclusively(Runnable action) {
    busy.lock();
    try {
      action.run();
    } finally {
      busy.unlock();
    }
  }

  @Override
  public void close() {
    stopReading();
    exclusively(
        () -> {
          try (work) {
            tables.forEach(ReadAhead::close);
          }
        });
  }
}
