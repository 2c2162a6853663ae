package dev.lara.adapter;

import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;

/** The memory that all statements together may fill with tables outside the hub. */
public final class MemoryBudget {
  private final long total;
  private final AtomicLong taken = new AtomicLong();
  private final Queue<Offer> offers = new ConcurrentLinkedQueue<>();

  private record Offer(LongSupplier bytes, Runnable release) {}

  /** Never more than half of the heap, so that the rest of the process can go on. */
  public MemoryBudget(long bytes) {
    this.total = Math.min(bytes, Runtime.getRuntime().maxMemory() / 2);
  }

  public static MemoryBudget ofHeap() {
    return new MemoryBudget(Long.MAX_VALUE);
  }

  public long total() {
    return total;
  }

  /** What is free, or on {@link #offer}. */
  public long available() {
    long spare = offers.stream().mapToLong(offer -> offer.bytes.getAsLong()).sum();
    return Math.max(0, Math.min(total, total - taken.get() + spare));
  }

  /**
   * Lets a lease that runs short have memory that is only kept in case it is of use again, until
   * the returned registration is closed.
   *
   * @param bytes how much releasing would free at the moment
   */
  public Execution.Resource offer(LongSupplier bytes, Runnable release) {
    Offer offer = new Offer(bytes, release);
    offers.add(offer);
    return () -> offers.remove(offer);
  }

  private boolean take(long bytes) {
    return taken.getAndUpdate(before -> bytes <= total - before ? before + bytes : before)
        <= total - bytes;
  }

  private boolean takeOffered(long bytes) {
    for (Offer offer : offers) {
      if (bytes <= available() && offer.bytes.getAsLong() > 0) {
        offer.release.run();
        if (take(bytes)) {
          return true;
        }
      }
    }
    return false;
  }

  public Lease lease() {
    return new Lease();
  }

  /** A share of the budget, which starts at nothing and is given back on closing. */
  public final class Lease implements Execution.Resource {
    private final AtomicLong held = new AtomicLong();

    private Lease() {}

    /** Takes more, unless that would exceed the budget. It never waits. */
    public boolean tryAdd(long bytes) {
      if (!take(bytes) && !takeOffered(bytes)) {
        return false;
      }
      held.addAndGet(bytes);
      return true;
    }

    @Override
    public void close() {
      taken.addAndGet(-held.getAndSet(0));
    }
  }
}
