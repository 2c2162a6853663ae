package dev.lara.server.postgres;

import dev.lara.jdbc.Run;
import dev.lara.plan.Expr;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Runs of one INSERT that a client sends without waiting, as {@code executemany} and JDBC's batches
 * do. They become one write, and the replies to their messages wait for it.
 */
final class InsertBatch {
  private static final int MOST_REPLIES = 100_000;
  private static final long MOST_BYTES = 32 << 20;
  private static final int BYTES_PER_VALUE = 64;

  private final Backend backend;
  private final List<List<Expr.Literal>> runs = new ArrayList<>();
  private final List<Runnable> replies = new ArrayList<>();
  private Optional<ParsedStatement> statement = Optional.empty();
  private List<Long> counts = List.of();
  private long bytes;

  InsertBatch(Backend backend) {
    this.backend = backend;
  }

  void add(Portal portal) {
    int position = runs.size();
    statement = Optional.of(portal.statement());
    runs.add(portal.handOver());
    for (Expr.Literal parameter : runs.get(position)) {
      bytes += BYTES_PER_VALUE + size(parameter.value());
    }
    reply(() -> backend.out().commandComplete("INSERT 0 " + counts.get(position)));
  }

  private static long size(@Nullable Object value) {
    if (value instanceof List<?> elements) {
      return elements.stream().mapToLong(each -> BYTES_PER_VALUE + size(each)).sum();
    }
    return value instanceof String text
        ? text.length()
        : value instanceof byte[] raw ? raw.length : 0;
  }

  /** Sends a reply after those that are waiting. */
  void reply(Runnable reply) {
    replies.add(reply);
    if (statement.isEmpty() || replies.size() >= MOST_REPLIES || bytes >= MOST_BYTES) {
      run(true);
    }
  }

  void runUnlessOf(ParsedStatement next) {
    if (!statement.equals(Optional.of(next))) {
      run(true);
    }
  }

  /**
   * Writes the rows so far, and sends the replies.
   *
   * @param more whether further statements may follow before the next Sync
   */
  void run(boolean more) {
    if (statement.isPresent()) {
      if (more) {
        backend.transaction().beginImplicit();
      }
      try (Run run = backend.newRun()) {
        counts = run.call(execution -> statement.orElseThrow().executeBatch(runs, execution));
      }
    }
    replies.forEach(Runnable::run);
    discard();
  }

  /** After an error, which would have undone these rows had they been written. */
  void discard() {
    statement = Optional.empty();
    runs.clear();
    replies.clear();
    bytes = 0;
  }
}
