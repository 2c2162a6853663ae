package dev.lara.adapter.accumulo.write;

import dev.lara.adapter.Execution;
import dev.lara.adapter.Table;
import dev.lara.adapter.accumulo.client.Link;
import dev.lara.adapter.accumulo.layout.Description;
import dev.lara.adapter.accumulo.layout.StoredTable;
import dev.lara.adapter.accumulo.layout.TableState;
import dev.lara.error.LaraException;
import java.util.UUID;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.apache.accumulo.core.client.ConditionalWriter;

/**
 * The lock that keeps Lara's other writers, in any process, out of a table that Lara made. It lies
 * in the table's state, which its holder changes every so often. A state that stays the same for a
 * whole lease is a dead writer's, so no two clocks are ever compared.
 */
final class Lease implements Execution.Resource {
  private static final int RENEWALS = 4;
  private static final long LONGEST_PAUSE_MILLIS = 200;

  private final Link link;
  private final Table table;
  private final String subject;
  private final String holder = UUID.randomUUID().toString();
  private final long millis;
  private final CountDownLatch released = new CountDownLatch(1);
  private TableState state;
  private boolean lost;

  /** Whether cells with the next write's timestamp may have been written. */
  private boolean pending;

  /** Waits for the lock. */
  Lease(Link link, Table table, Execution execution) {
    this.link = link;
    this.table = table;
    this.subject = StoredTable.subject(table);
    this.millis = link.settings().timeout().toMillis();
    this.state = read(execution);
    long seen = System.nanoTime();
    for (long pause = 5;
        !take(TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - seen));
        pause = Math.min(2 * pause, LONGEST_PAUSE_MILLIS)) {
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(pause));
      TableState now = read(execution);
      seen = now.equals(state) ? seen : System.nanoTime();
      state = now;
    }
    var unused = link.start(Link.asCall(client -> keepAlive()));
  }

  private TableState read(Execution execution) {
    return link.call(subject, execution, client -> Description.stateOf(client, table));
  }

  private boolean take(long unchangedMillis) {
    if (state.writer().equals(TableState.NOBODY)) {
      return change(state.heldBy(holder, millis));
    }
    return unchangedMillis > state.leaseMillis() && change(state.abandon().heldBy(holder, millis));
  }

  private void keepAlive() throws InterruptedException {
    while (!released.await(millis / RENEWALS, TimeUnit.MILLISECONDS)) {
      renew();
    }
  }

  synchronized TableState state() {
    return state;
  }

  /** Fails unless the lock is still held, as it then is for a whole lease more. */
  synchronized void renew() {
    if (released.getCount() > 0) {
      advance(state);
    }
  }

  /** The number of the write whose cells are about to be added. */
  synchronized long begin() {
    pending = true;
    return state.committed() + 1;
  }

  /** Makes that write's cells visible. */
  synchronized void commit(long moreRows) {
    advance(state.commit(moreRows));
    pending = false;
  }

  private void advance(TableState next) {
    // It stays lost if the answer does not come, since the change may or may not have been made.
    boolean held = !lost;
    lost = true;
    if (!held || !change(next.heldBy(holder, millis))) {
      throw link.errors().unavailable("the lock on " + subject + " could not be renewed in time");
    }
    lost = false;
  }

  private boolean change(TableState to) {
    TableState from = state;
    boolean changed =
        link.call(
            subject,
            client -> {
              StoredTable stored = StoredTable.of(table);
              try (ConditionalWriter writer =
                  client.createConditionalWriter(
                      stored.name(), TableWriter.conditionalConfig(link, 1))) {
                stored.requireCurrent(client);
                ConditionalWriter.Status status =
                    writer.write(Description.change(from, to)).getStatus();
                return status == ConditionalWriter.Status.UNKNOWN
                    ? Description.stateOf(client, table).equals(to)
                    : status == ConditionalWriter.Status.ACCEPTED;
              }
            });
    state = changed ? to : from;
    return changed;
  }

  @Override
  public synchronized void close() {
    boolean held = released.getCount() > 0 && !lost;
    released.countDown();
    try {
      if (held) {
        change((pending ? state.abandon() : state).heldBy(TableState.NOBODY, 0));
      }
    } catch (LaraException e) {
      // The statement's own outcome stands, and the lease runs out by itself.
      System.getLogger(Lease.class.getName())
          .log(System.Logger.Level.DEBUG, "could not release a lock", e);
    }
  }
}
