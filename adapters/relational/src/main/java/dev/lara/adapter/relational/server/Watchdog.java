package dev.lara.adapter.relational.server;

import dev.lara.adapter.Execution;
import dev.lara.adapter.relational.jdbc.Alarms;
import dev.lara.adapter.relational.jdbc.Daemons;
import dev.lara.adapter.relational.jdbc.Interrupter;
import java.net.NoRouteToHostException;
import java.net.SocketTimeoutException;
import java.sql.SQLException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Tells a stalled server from a slow query. A query may take as long as it likes, but while it does
 * the server must go on accepting connections.
 */
public final class Watchdog {

  private static final Duration MOMENT = Duration.ofSeconds(1);

  private static final Duration LONGEST_STALL = Duration.ofHours(1);

  /** How many times in each timeout a silent server is probed. */
  private static final int PROBES = 3;

  private final Protocol protocol;
  private final Duration interval;
  private @Nullable CompletableFuture<Boolean> probe;
  private long probeNanos;

  Watchdog(Protocol protocol, Duration timeout) {
    this.protocol = protocol;
    this.interval = timeout.dividedBy(PROBES);
  }

  private static void inBackground(Runnable task) {
    Daemons.start("lara-watchdog", task);
  }

  /** Runs an action later unless that is called off, on a thread of its own, since it may block. */
  static Execution.Resource after(Duration delay, Runnable action) {
    return Alarms.after(delay, () -> inBackground(action));
  }

  /** Waits a moment for something that talks to a server, and returns whether it finished. */
  public static boolean runBriefly(Runnable action) {
    return CompletableFuture.runAsync(action, Watchdog::inBackground)
        .thenApply(unused -> true)
        .completeOnTimeout(false, MOMENT.toMillis(), TimeUnit.MILLISECONDS)
        .join();
  }

  /** Until the watch is closed, runs {@code onStall} whenever the server is found unreachable. */
  Execution.Resource watch(Runnable onStall) {
    return Alarms.every(interval, () -> check(onStall));
  }

  /** All the queries that wait for one server share a probe. */
  @SuppressWarnings("FutureReturnValueIgnored") // A failed probe leaves the query to the next one.
  private synchronized void check(Runnable onStall) {
    if (probe == null
        || (probe.isDone() && System.nanoTime() - probeNanos > interval.toNanos() / 2)) {
      probeNanos = System.nanoTime();
      probe = CompletableFuture.supplyAsync(this::isStalled, Watchdog::inBackground);
    } else if (probe.isDone()) {
      return;
    }
    probe.thenAcceptAsync(
        stalled -> {
          if (stalled) {
            onStall.run();
          }
        },
        Watchdog::inBackground);
  }

  /** A refusal is an answer: a server that is full, or is shutting down gently, still works. */
  private boolean isStalled() {
    try {
      protocol.connect().close();
      return false;
    } catch (SQLException e) {
      return isSilence(e);
    }
  }

  private static boolean isSilence(SQLException failure) {
    Throwable cause = failure;
    while (cause.getCause() != null) {
      cause = cause.getCause();
    }
    return cause instanceof SocketTimeoutException || cause instanceof NoRouteToHostException;
  }

  /**
   * Stops what a connection that was given up may still be running, as soon as its server answers
   * again. A server that refuses connections has most likely ended, and the work with it.
   */
  void reap(Interrupter.Action stop) {
    long deadline = System.nanoTime() + LONGEST_STALL.toNanos();
    inBackground(
        () -> {
          while (meetsSilence(stop) && System.nanoTime() - deadline < 0) {
            LockSupport.parkNanos(MOMENT.toNanos() / 2);
          }
        });
  }

  private static boolean meetsSilence(Interrupter.Action action) {
    try {
      action.run();
      return false;
    } catch (SQLException e) {
      return isSilence(e);
    }
  }
}
