package dev.lara.adapter.jdbc;

import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;

/**
 * The moments in which one table takes the place of another. That is two renames, between which
 * Lara's other statements must not conclude that there is no such table.
 */
final class Swaps {
  /** Counts the starts and the ends, so it is odd during a swap. */
  private final AtomicInteger edges = new AtomicInteger();

  synchronized void run(Runnable swap) {
    edges.incrementAndGet();
    try {
      swap.run();
    } finally {
      edges.incrementAndGet();
    }
  }

  int mark() {
    return edges.get();
  }

  boolean anySince(int mark) {
    return mark % 2 != 0 || edges.get() != mark;
  }

  /** An answer that no swap has disturbed. */
  <T> T undisturbed(Supplier<T> question) {
    int mark = mark();
    T answer = question.get();
    if (!anySince(mark)) {
      return answer;
    }
    synchronized (this) {
      return question.get();
    }
  }
}
