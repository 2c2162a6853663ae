package dev.lara.adapter;

import static java.util.Objects.requireNonNull;

import dev.lara.error.LaraException;
import dev.lara.plugin.ContextLoader;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Predicate;
import java.util.function.Supplier;

/** One run of one statement: the way to cancel it, and what its sites share until it ends. */
public final class Execution implements AutoCloseable {
  /** Something to release, whose {@code close} throws no checked exception. */
  public interface Resource extends AutoCloseable {
    @Override
    void close();
  }

  private final Map<Object, Resource> shared = new HashMap<>();
  private final List<Runnable> closers = new ArrayList<>();
  private final Set<Runnable> cancelActions = ConcurrentHashMap.newKeySet();
  private final AtomicReference<LaraException> cancellation = new AtomicReference<>();
  private volatile Predicate<Urgency> reclaimer = urgency -> false;
  private volatile Instant started = Instant.now().truncatedTo(ChronoUnit.MICROS);
  private volatile Instant transactionStarted = started;

  /** When the statement began. */
  public Instant started() {
    return started;
  }

  /** What {@code now()} gives. */
  public Instant transactionStarted() {
    return transactionStarted;
  }

  /** Notes that a statement begins, and when its transaction did, if it is inside one. */
  public void start(Optional<Instant> transaction) {
    started = Instant.now().truncatedTo(ChronoUnit.MICROS);
    transactionStarted = transaction.orElse(started);
  }

  /**
   * The resource under a key, such as a store's snapshot. The first caller makes it, which must be
   * quick, and it is closed when the execution is.
   */
  public synchronized <T extends Resource> T share(Object key, Class<T> type, Supplier<T> maker) {
    Resource resource = shared.get(key);
    if (resource == null) {
      resource = maker.get();
      shared.put(key, resource);
      closers.add(0, ContextLoader.keptFor(resource::close));
    }
    return type.cast(resource);
  }

  /**
   * Runs an action, on the cancelling thread, if the statement is cancelled before the returned
   * registration is closed. A site uses it to break a blocked call. It may run twice.
   */
  public Resource onCancel(Runnable action) {
    Runnable registered = ContextLoader.keptFor(action);
    cancelActions.add(registered);
    if (isCancelled()) {
      action.run();
    }
    return () -> cancelActions.remove(registered);
  }

  /**
   * Cancels a part of the statement with it, until the returned registration is closed. The part
   * also takes over its times.
   */
  public Resource cancelsToo(Execution part) {
    part.started = started;
    part.transactionStarted = transactionStarted;
    return onCancel(() -> part.cancel(requireNonNull(cancellation.get())));
  }

  /** Stops the statement, which then fails with the first reason given. */
  public void cancel(LaraException reason) {
    if (cancellation.compareAndSet(null, reason)) {
      runAll(List.copyOf(cancelActions));
    }
  }

  /**
   * Asks the statement to give up what it holds in stores, if its client has stopped reading. It
   * then reads its result ahead into a buffer. This does not block, and may be repeated.
   *
   * @return whether it is giving that up
   */
  public boolean reclaim(Urgency urgency) {
    return reclaimer.test(urgency);
  }

  /**
   * Sets what answers {@link #reclaim}. This is for whoever hands the statement's result to its
   * client.
   */
  public void onReclaim(Predicate<Urgency> answer) {
    reclaimer = answer;
  }

  public boolean isCancelled() {
    return cancellation.get() != null;
  }

  /** Throws the reason for cancelling, if there is one. Sites call this between batches. */
  public void checkCancelled() {
    LaraException reason = cancellation.get();
    if (reason != null) {
      throw reason;
    }
  }

  @Override
  public void close() {
    List<Runnable> latestFirst;
    synchronized (this) {
      latestFirst = List.copyOf(closers);
      closers.clear();
      shared.clear();
    }
    runAll(latestFirst);
    // A kept plan refers to its last execution, which must not keep the results and their tables.
    reclaimer = urgency -> false;
    cancelActions.clear();
  }

  /** One site's failure must not leave the others running. */
  private static void runAll(List<Runnable> actions) {
    for (Runnable action : actions) {
      try {
        action.run();
      } catch (RuntimeException e) {
        System.getLogger(Execution.class.getName())
            .log(System.Logger.Level.WARNING, "could not release a resource", e);
      }
    }
  }
}
