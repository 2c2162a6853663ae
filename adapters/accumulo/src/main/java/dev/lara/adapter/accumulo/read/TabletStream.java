package dev.lara.adapter.accumulo.read;

import dev.lara.adapter.Execution;
import dev.lara.adapter.accumulo.client.Link;
import dev.lara.data.Batch;
import dev.lara.data.BatchStream;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.apache.accumulo.core.client.AccumuloClient;
import org.apache.accumulo.core.client.TableNotFoundException;
import org.jspecify.annotations.Nullable;

/** The batches of several tablets, which a few threads read at once, in the order they arrive. */
final class TabletStream implements BatchStream {
  private static final long POLL_MILLIS = 50;
  private static final Batch END = new Batch(0, List.of());

  /** Reads one tablet to its end. */
  interface Reader {
    void read(AccumuloClient client, Tablet tablet, Consumer<Batch> out)
        throws TableNotFoundException;
  }

  private final Link link;
  private final String subject;
  private final Execution execution;
  private final List<Tablet> tablets;
  private final Queue<Tablet> waiting;
  private final Set<Tablet> active = ConcurrentHashMap.newKeySet();
  private final BlockingQueue<Batch> batches;
  private final AtomicInteger unfinished;
  private final AtomicReference<Throwable> fault = new AtomicReference<>();
  private final Execution.Resource registration;
  private boolean ended;

  /** With one thread, the tablets are read in their order. */
  TabletStream(
      Link link,
      String subject,
      Execution execution,
      List<Tablet> tablets,
      int threads,
      Reader reader) {
    this.link = link;
    this.subject = subject;
    this.execution = execution;
    this.tablets = tablets;
    this.waiting = new ConcurrentLinkedQueue<>(tablets);
    this.batches = new ArrayBlockingQueue<>(threads + 1);
    this.unfinished = new AtomicInteger(tablets.size());
    this.ended = tablets.isEmpty();
    this.registration = execution.onCancel(this::stop);
    for (int i = 0; i < Math.min(threads, tablets.size()); i++) {
      var unused = link.start(Link.asCall(client -> work(client, reader)));
    }
  }

  private void work(AccumuloClient client, Reader reader) {
    try {
      for (Tablet tablet = waiting.poll(); tablet != null; tablet = waiting.poll()) {
        Tablet own = tablet;
        active.add(own);
        reader.read(client, own, batch -> put(batch, own));
        active.remove(own);
        if (unfinished.decrementAndGet() == 0) {
          put(END, own);
        }
      }
    } catch (TableNotFoundException | RuntimeException | Error e) {
      fault.compareAndSet(null, e);
    }
  }

  private void put(Batch batch, Tablet tablet) {
    try {
      while (!batches.offer(batch, POLL_MILLIS, TimeUnit.MILLISECONDS)) {
        tablet.requireRunning();
      }
    } catch (InterruptedException e) {
      throw link.errors().unavailable("it has been closed");
    }
  }

  /**
   * A server may rightly be silent for long, as when a filter passes nothing. So after half the
   * timeout the servers are asked whether they are alive, and only that answer has a deadline.
   */
  @Override
  @SuppressWarnings("ReferenceEquality") // An empty batch is not the end.
  public @Nullable Batch next() {
    long timeout = link.settings().timeout().toNanos();
    long heard = System.nanoTime();
    Future<Boolean> probe = null;
    try {
      while (!ended) {
        Batch batch = batches.poll(POLL_MILLIS, TimeUnit.MILLISECONDS);
        execution.checkCancelled();
        long silence = System.nanoTime() - heard;
        if (fault.get() != null) {
          throw link.errors().of(fault.get(), subject);
        } else if (batch != null) {
          ended = batch == END;
          return ended ? null : batch;
        } else if (probe != null && probe.isDone() && probe.get()) {
          probe = null;
          heard = System.nanoTime();
        } else if (probe == null && silence > timeout / 2) {
          probe = link.start(this::probe);
        } else if (silence > timeout) {
          throw link.timedOut();
        }
      }
      return null;
    } catch (ExecutionException e) {
      throw link.errors().of(e, subject);
    } catch (InterruptedException e) {
      throw Link.stopped(execution, e);
    } finally {
      if (probe != null) {
        probe.cancel(true);
      }
    }
  }

  /** False if no tablet is being read, as when the threads have not got a client yet. */
  private boolean probe(AccumuloClient client) throws TableNotFoundException {
    List<Tablet> asked = List.copyOf(active);
    for (Tablet tablet : asked) {
      tablet.probe(client);
    }
    return !asked.isEmpty();
  }

  private void stop() {
    waiting.clear();
    tablets.forEach(Tablet::stop);
  }

  @Override
  public void close() {
    ended = true;
    registration.close();
    stop();
  }
}
