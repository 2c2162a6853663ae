package dev.lara.adapter.array.resident;

import dev.lara.adapter.MemoryBudget;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;

/** Memory from the engine's budget, which is given back when the last of its users leaves. */
public final class Room {
  private final MemoryBudget.Lease lease;
  private final AtomicInteger users = new AtomicInteger(1);
  private final AtomicLong bytes = new AtomicLong();

  /** A room with one user. */
  public Room(MemoryBudget memory) {
    this.lease = memory.lease();
  }

  void reserve(long more) {
    if (!tryReserve(more)) {
      throw new Declined();
    }
  }

  public boolean tryReserve(long more) {
    boolean granted = lease.tryAdd(more);
    bytes.addAndGet(granted ? more : 0);
    return granted;
  }

  /** What one user would free by leaving. */
  long spareBytes() {
    return users.get() == 1 ? bytes.get() : 0;
  }

  public void enter() {
    users.incrementAndGet();
  }

  public void leave() {
    if (users.decrementAndGet() == 0) {
      lease.close();
    }
  }
}
