package dev.lara.sql;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/**
 * The results of the programs in one query. Binding a program runs it, so a query that is bound
 * again for its {@link OwnDigits} takes the first results, in the order in which it meets them.
 */
final class ProgramResults {
  private final List<BoundQuery> results = new ArrayList<>();
  private int next;

  /** Whether files' columns are read as their stores describe them, as they are for the results. */
  private boolean asDescribed;

  /** Starts a binding of the query. {@link WrittenText} may then try other readings of files. */
  void start(boolean firstReading) {
    next = 0;
    asDescribed = firstReading;
  }

  BoundQuery next(Supplier<BoundQuery> program) {
    if (!asDescribed) {
      return program.get();
    } else if (next == results.size()) {
      results.add(program.get());
    }
    return results.get(next++);
  }
}
