package dev.lara.engine.session;

import dev.lara.adapter.Execution;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.language.statement.Script;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The statements of all sessions that are running or have unread results. */
public final class RunningQueries {
  private static final int MAX_SHOWN_LENGTH = 4000;

  private final int limit;
  private final Consumer<QueryRecord> log;
  private final AtomicLong lastId = new AtomicLong();
  private final Map<Long, Entry> entries = new ConcurrentSkipListMap<>();
  private final Semaphore places;
  private volatile boolean refusing;

  public RunningQueries(int limit, Consumer<QueryRecord> log) {
    this.limit = limit;
    this.log = log;
    this.places = new Semaphore(limit);
  }

  public int count() {
    return entries.size();
  }

  /** Starts no more statements, for a shutdown. */
  public void refuseNew() {
    refusing = true;
  }

  public boolean isRefusing() {
    return refusing;
  }

  public void cancelAll(String reason) {
    entries.values().forEach(entry -> entry.cancel(reason));
  }

  /** A statement's text as it may be listed and logged. */
  static String shown(String text) {
    String whole = Script.redacted(text).strip();
    return whole.length() <= MAX_SHOWN_LENGTH
        ? whole
        : whole.substring(0, MAX_SHOWN_LENGTH) + " ...";
  }

  /** Lists a statement, by its {@link #shown} text, until its execution is closed. */
  Entry register(User user, String text, Execution execution) {
    return execution.share(
        this,
        Entry.class,
        () -> {
          Entry entry = new Entry(user, text, execution);
          entries.put(entry.id, entry);
          return entry;
        });
  }

  List<QueryRecord> visibleTo(User user) {
    return entries.values().stream().filter(e -> e.isVisibleTo(user)).map(Entry::record).toList();
  }

  void kill(long id, User user) {
    Entry entry = entries.get(id);
    if (entry == null) {
      throw new LaraException(ErrorKind.UNKNOWN_NAME, "no query " + id + " is running");
    } else if (!entry.isVisibleTo(user)) {
      throw new LaraException(ErrorKind.DENIED, "only an admin may kill another user's query");
    }
    entry.cancel("the query was killed by " + user.name());
  }

  /**
   * Cancels the result that has lain unread for longest among those of users who hold more places
   * than this one would, so that nobody can keep the others out. Returns whether there was one.
   */
  private synchronized boolean makeRoomFor(User user) {
    Map<String, Long> held =
        entries.values().stream()
            .collect(Collectors.groupingBy(entry -> entry.user.name(), Collectors.counting()));
    Optional<Entry> victim =
        entries.values().stream()
            .filter(
                entry ->
                    held.getOrDefault(entry.user.name(), 0L) > held.getOrDefault(user.name(), 1L))
            .filter(entry -> entry.admitted.get() && !entry.unreadFor().isZero())
            .max(Comparator.comparing(Entry::unreadFor));
    victim.ifPresent(
        entry -> {
          entry.execution.cancel(OpenResults.abandoned(entry.unreadFor()));
          entry.close();
        });
    return victim.isPresent();
  }

  /** One statement's place in the list. */
  final class Entry implements Execution.Resource {
    private final long id = lastId.incrementAndGet();
    private final Instant started = Instant.now();
    private final long startedNanos = System.nanoTime();
    private final AtomicLong rows = new AtomicLong();
    private final AtomicBoolean admitted = new AtomicBoolean();
    private final User user;
    private final String text;
    private final Execution execution;
    private volatile @Nullable ErrorKind failure;
    private volatile @Nullable OpenResults results;

    private Entry(User user, String text, Execution execution) {
      this.user = user;
      this.text = text;
      this.execution = execution;
    }

    /** Counts the statement against the limit. Waiting instead could deadlock a client. */
    void admit() {
      if (refusing) {
        throw new LaraException(ErrorKind.STORE_UNAVAILABLE, "the server is stopping");
      } else if (!admitted.get()
          && !places.tryAcquire()
          && !(makeRoomFor(user) && places.tryAcquire())) {
        throw new LaraException(
                ErrorKind.LIMIT_EXCEEDED,
                limit + " queries are running or unread, which is the limit")
            .withHint("close results that are no longer read; SHOW QUERIES lists them");
      }
      admitted.set(true);
    }

    /**
     * The statement has run, and its results are now the client's to read. Cancelling it gives up
     * its place.
     */
    void handOver(OpenResults open) {
      results = open;
      open.handOver(this::close);
    }

    private Duration unreadFor() {
      OpenResults open = results;
      return open == null ? Duration.ZERO : open.unreadFor();
    }

    void addRows(long count) {
      rows.addAndGet(count);
    }

    void fail(ErrorKind kind) {
      failure = kind;
    }

    private boolean isVisibleTo(User viewer) {
      return viewer.isAdmin() || viewer.name().equals(user.name());
    }

    private void cancel(String reason) {
      execution.cancel(new LaraException(ErrorKind.CANCELLED, reason));
    }

    private QueryRecord record() {
      Duration elapsed = Duration.ofNanos(System.nanoTime() - startedNanos);
      return new QueryRecord(
          id,
          user.name(),
          text,
          started,
          elapsed,
          rows.get(),
          Optional.ofNullable(
              failure == null && execution.isCancelled() ? ErrorKind.CANCELLED : failure));
    }

    @Override
    public synchronized void close() {
      if (entries.remove(id) == null) {
        return;
      }
      if (admitted.getAndSet(false)) {
        places.release();
      }
      log.accept(record());
    }
  }
}
