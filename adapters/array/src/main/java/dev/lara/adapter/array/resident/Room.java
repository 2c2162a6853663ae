package dev.lara.adapter.array.resident;

import dev.lara.adapter.MemoryBudget;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;

/** Memory from the engine's budget, which is given back when the last of its users leaves. */
final class Room {
  private final MemoryBudget.Lease lease;
  private final AtomicInteger users = new AtomicInteger(1);
  private final AtomicLong bytes = new AtomicLong();

  /** A room with one user. */
  Room(MemoryBudget memory) {
    this.lease = memory.lease();
  }

  void reserve(long more) {
    if (!lease.tryAdd(more)) {
      throw new Declined();
    }
    bytes.addAndGet(more);
  }

  /** What one user would free by leaving. */
  long spareBytes() {
    return users.get() == 1 ? bytes.get() : 0;
  }

  void enter() {
    users.incrementAndGet();
  }

  void leave() {
    if (users.decrementAndGet() == 0) {
      lease.close();
    }
  }
}
