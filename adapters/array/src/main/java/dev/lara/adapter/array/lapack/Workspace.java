package dev.lara.adapter.array.lapack;

import dev.lara.adapter.Execution;
import dev.lara.adapter.MemoryBudget;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;

/** The memory of one computation, all of which is counted against the engine's budget. */
final class Workspace implements Execution.Resource {
  /** Java's arrays and LAPACK's indexes both have 32 bits. */
  private static final long MOST_CELLS = Integer.MAX_VALUE - 8;

  private final String function;
  private final MemoryBudget budget;
  private final MemoryBudget.Lease lease;

  Workspace(String function, MemoryBudget budget) {
    this.function = function;
    this.budget = budget;
    this.lease = budget.lease();
  }

  void reserve(long bytes, String what) {
    if (!lease.tryAdd(bytes)) {
      throw new LaraException(
              ErrorKind.LIMIT_EXCEEDED,
              function
                  + " has no room for "
                  + what
                  + " in the "
                  + (budget.total() >> 20)
                  + " MiB that matrices may take")
          .withHint("raise memoryLimit or the size of the heap, or use an iterative method");
    }
  }

  /** Counts memory that LAPACK allocates itself. */
  void reserveCells(long cells, String what) {
    if (cells > MOST_CELLS) {
      throw new LaraException(ErrorKind.LIMIT_EXCEEDED, function + " cannot hold " + what);
    }
    reserve(cells * Double.BYTES, what);
  }

  /** A matrix of zeros. It counts twice, since a native call works on a copy of it. */
  Dense allocate(int rows, int columns) {
    String what = "a dense matrix of " + rows + " by " + columns;
    reserveCells((long) rows * columns, what);
    reserveCells((long) rows * columns, what);
    return new Dense(rows, columns);
  }

  @Override
  public void close() {
    lease.close();
  }
}
