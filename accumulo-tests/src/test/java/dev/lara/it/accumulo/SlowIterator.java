package dev.lara.it.accumulo;

import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import org.apache.accumulo.core.data.Key;
import org.apache.accumulo.core.data.Value;
import org.apache.accumulo.core.iterators.Filter;

/**
 * Makes a table's scans slow: it waits a while at each cell whose family ends in {@code x}, and
 * drops it.
 */
public final class SlowIterator extends Filter {
  @Override
  public boolean accept(Key key, Value value) {
    boolean slow = key.getColumnFamily().toString().endsWith("x");
    if (slow) {
      LockSupport.parkNanos(Duration.ofMillis(100).toNanos());
    }
    return !slow;
  }
}
