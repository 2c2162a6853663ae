package dev.lara.engine.exec;

import dev.lara.adapter.Execution;
import dev.lara.adapter.Store;
import dev.lara.data.Batch;
import dev.lara.data.BatchStream;
import dev.lara.data.Header;
import dev.lara.data.Shipment;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.hub.HeldTable;
import dev.lara.optimizer.PlacedPlan;
import dev.lara.optimizer.place.Fragment;
import java.util.Collection;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One run of a placed plan. Every fragment but the last, and but one that gives {@link EarlyRows},
 * is staged, mostly in the hub, each on its own thread as soon as its inputs are there. So no
 * store's stream waits for another's, which is what keeps small pools from deadlock, and the hub
 * plans its joins knowing their exact sizes.
 */
final class PlanRun implements Execution.Resource {
  /** The runs of an execution that still hold something, in case their streams are never closed. */
  private static final class Open implements Execution.Resource {
    final Set<PlanRun> runs = ConcurrentHashMap.newKeySet();

    @Override
    public void close() {
      List.copyOf(runs).forEach(PlanRun::close);
    }
  }

  private final Executor executor;
  private final PlacedPlan plan;
  private final Bindings bindings;
  private final Execution execution;
  private final Profile profile;
  private final Open open;
  private final Staging staging;
  private final Map<Integer, Shipment> tables;

  /**
   * The fragments that were read without their keys, or read such a one, and so may give more rows.
   */
  private final Set<Integer> widened = ConcurrentHashMap.newKeySet();

  private final Deque<Execution.Resource> owned = new ConcurrentLinkedDeque<>();

  PlanRun(
      Executor executor, PlacedPlan plan, Bindings bindings, Execution execution, Profile profile) {
    this.executor = executor;
    this.plan = plan;
    this.bindings = bindings;
    this.execution = execution;
    this.profile = profile;
    this.open = execution.share(Open.class, Open.class, Open::new);
    this.staging = new Staging(executor, execution);
    owned.push(staging);
    this.tables = new ConcurrentHashMap<>(bindings.tables());
    profile.add("", plan);
  }

  BatchStream stream() {
    open.runs.add(this);
    try {
      Optional<Fragment> streamed =
          plan.optimized()
              ? EarlyRows.streamedInput(plan.placement(), executor.hub())
                  .filter(input -> !isCached(input))
              : Optional.empty();
      stageAllBut(streamed);
      BatchStream rows =
          streamed.map(this::earlyRows).orElseGet(() -> run(plan.placement().root()).stream());
      owned.push(rows::close);
      return new BatchStream() {
        @Override
        public @Nullable Batch next() {
          return rows.next();
        }

        @Override
        public void close() {
          PlanRun.this.close();
        }
      };
    } catch (RuntimeException | Error e) {
      close();
      throw e;
    }
  }

  /** Rows that the cache keeps are read to their end anyway. */
  private static boolean isCached(Fragment fragment) {
    return !(fragment.site() instanceof Store);
  }

  private BatchStream earlyRows(Fragment streamed) {
    profile.note(
        plan, "#" + streamed.id() + " streams, and is read only as far as the LIMIT needs");
    return new EarlyRows(
        plan.placement().root(),
        streamed,
        run(streamed).stream(),
        (root, chunk) -> {
          tables.put(streamed.id(), chunk);
          return run(root).stream();
        });
  }

  HeldTable hold(Header header) {
    try {
      stageAllBut(Optional.empty());
      return run(plan.placement().root()).hold(header);
    } finally {
      close();
    }
  }

  private FragmentRun run(Fragment fragment) {
    execution.checkCancelled();
    return new FragmentRun(
        executor, plan, fragment, bindings.withTables(tables), execution, profile, staging);
  }

  /** Stages every fragment before the root, other than one that streams into it. */
  private void stageAllBut(Optional<Fragment> streamed) {
    List<Fragment> fragments =
        plan.placement().fragments().stream()
            .filter(fragment -> streamed.isEmpty() || streamed.get().id() != fragment.id())
            .toList();
    // In a chain nothing can overlap, so handing over between threads would only add latency.
    if (IntStream.range(1, fragments.size() - 1)
        .allMatch(i -> fragments.get(i).inputs().contains(fragments.get(i - 1).id()))) {
      fragments.subList(0, fragments.size() - 1).forEach(this::holdFragment);
      return;
    }
    Map<Integer, CompletableFuture<Void>> finished = new HashMap<>();
    AtomicReference<Throwable> firstFailure = new AtomicReference<>();
    for (Fragment fragment : fragments.subList(0, fragments.size() - 1)) {
      CompletableFuture<Void> inputs =
          all(
              fragment.inputs().stream()
                  .flatMap(id -> Stream.ofNullable(finished.get(id)))
                  .toList());
      finished.put(
          fragment.id(),
          inputs.thenRunAsync(() -> holdOrCancel(fragment, firstFailure), executor.threads()));
    }
    try {
      // This waits for failed runs too, so that nothing is still working when the error is
      // reported.
      all(finished.values()).join();
    } catch (CompletionException e) {
      Throwable failure = Objects.requireNonNullElse(firstFailure.get(), e);
      if (failure instanceof Error error) {
        throw error;
      }
      throw (RuntimeException) failure;
    }
  }

  private static CompletableFuture<Void> all(Collection<CompletableFuture<Void>> futures) {
    return CompletableFuture.allOf(futures.toArray(CompletableFuture<?>[]::new));
  }

  private void holdOrCancel(Fragment fragment, AtomicReference<Throwable> firstFailure) {
    try {
      holdFragment(fragment);
    } catch (RuntimeException | Error e) {
      firstFailure.compareAndSet(null, e);
      execution.cancel(
          e instanceof LaraException reason
              ? reason
              : new LaraException(ErrorKind.CANCELLED, "another fragment failed"));
      throw e;
    }
  }

  private void holdFragment(Fragment fragment) {
    FragmentRun run = run(fragment);
    Shipment table = run.stage(Header.numbered(fragment.plan().types()));
    if (table instanceof HeldTable held) {
      owned.push(held);
    }
    noteCount(fragment, run, table);
    tables.put(fragment.id(), table);
  }

  private void noteCount(Fragment fragment, FragmentRun run, Shipment table) {
    if (run.leftOutKeys() || !Collections.disjoint(fragment.inputs(), widened)) {
      widened.add(fragment.id());
    } else if (fragment.fingerprint().isPresent() && table.rowCount().isPresent()) {
      executor
          .rowCounts()
          .note(
              fragment.fingerprint().getAsLong(),
              fragment.estimatedRows(),
              table.rowCount().getAsLong());
    }
  }

  @Override
  public void close() {
    open.runs.remove(this);
    for (Execution.Resource resource = owned.poll(); resource != null; resource = owned.poll()) {
      resource.close();
    }
  }
}
