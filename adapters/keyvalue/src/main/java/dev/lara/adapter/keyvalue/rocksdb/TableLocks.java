package dev.lara.adapter.keyvalue.rocksdb;

import dev.lara.adapter.Execution;
import dev.lara.adapter.TableName;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * The tables of a database that are being changed. Only one process writes to a database, so these
 * locks need not reach further. Any thread may release one.
 */
final class TableLocks {
  private static final long POLL_MILLIS = 100;

  private final Set<TableName> held = new HashSet<>();

  /** Waits until the statement is cancelled. Taking all names at once rules out a deadlock. */
  synchronized Execution.Resource acquire(Execution execution, TableName... names) {
    List<TableName> wanted = List.of(names);
    try {
      while (!Collections.disjoint(held, wanted)) {
        execution.checkCancelled();
        wait(POLL_MILLIS);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new LaraException(
          ErrorKind.CANCELLED, "the write to table " + names[0] + " was interrupted", e);
    }
    held.addAll(wanted);
    return () -> release(wanted);
  }

  private synchronized void release(List<TableName> names) {
    names.forEach(held::remove);
    notifyAll();
  }
}
