package dev.lara.optimizer.cost;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;

/**
 * The rows that fragments gave in earlier runs, where their estimates were far off. Later plans use
 * those counts in place of the estimates. Many statements use it at once.
 */
public final class RowCounts {
  /** The name in EXPLAIN and in {@code disabled_rules}. */
  public static final String RULE = "CorrectEstimates";

  /** A smaller error seldom changes a plan, and plans should not change without need. */
  private static final double LEAST_FACTOR = 4;

  private static final double LEAST_DIFFERENCE = 10_000;
  private static final int MOST_KEPT = 10_000;

  /** A count may lead to plans that never take it again, and would then outlive its data. */
  private static final Duration LIFETIME = Duration.ofHours(1);

  private final Cache<Long, Long> counts =
      CacheBuilder.newBuilder().maximumSize(MOST_KEPT).expireAfterWrite(LIFETIME).build();

  private final AtomicLong revision = new AtomicLong();

  /** Notes all the rows of a plan that has this {@link Estimator#fingerprint}. */
  public void note(long fingerprint, double expected, long counted) {
    Long earlier = counts.getIfPresent(fingerprint);
    if (earlier != null || areFarApart(expected, counted)) {
      counts.put(fingerprint, counted);
      if (earlier == null || areFarApart((double) earlier, counted)) {
        revision.incrementAndGet();
      }
    }
  }

  private static boolean areFarApart(double expected, long counted) {
    double more = Math.max(expected, (double) counted);
    double fewer = Math.min(expected, (double) counted);
    return more >= LEAST_FACTOR * fewer && more - fewer >= LEAST_DIFFERENCE;
  }

  /** A test that passes until a run has counted something that could change a plan. */
  public BooleanSupplier asNow() {
    long now = revision.get();
    return () -> revision.get() == now;
  }

  boolean isEmpty() {
    return counts.size() == 0;
  }

  Optional<Long> of(long fingerprint) {
    return Optional.ofNullable(counts.getIfPresent(fingerprint));
  }
}
