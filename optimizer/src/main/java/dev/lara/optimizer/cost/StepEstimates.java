package dev.lara.optimizer.cost;

import com.google.common.base.Suppliers;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableStatistics;
import dev.lara.plan.Plan;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * The estimates of one planning's steps. Placement changes one fragment at a time, so a step keeps
 * its estimate for as long as its inputs have the very same ones. An estimate gives way to what an
 * earlier run has counted.
 */
final class StepEstimates {
  private record Derived(List<Estimate> inputs, Estimate estimate) {}

  private final Function<Table, TableStatistics> statistics;
  private final RowCounts counts;
  private final IdentityHashMap<Plan, Derived> derived = new IdentityHashMap<>();
  private final IdentityHashMap<Estimate, Supplier<Optional<Fingerprint>>> fingerprints =
      new IdentityHashMap<>();
  private boolean corrected;

  StepEstimates(Function<Table, TableStatistics> statistics, RowCounts counts) {
    this.statistics = statistics;
    this.counts = counts;
  }

  Estimate of(Plan step, List<Estimate> inputs, Function<Plan, Estimate> compute) {
    Derived last = derived.get(step);
    if (last != null && areSame(last.inputs, inputs)) {
      return last.estimate;
    }
    Estimate expected = compute.apply(step);
    Supplier<Optional<Fingerprint>> fingerprint =
        Suppliers.memoize(() -> fingerprint(step, inputs));
    Optional<Long> counted =
        counts.isEmpty() ? Optional.empty() : fingerprint.get().flatMap(it -> counts.of(it.rows()));
    corrected |= counted.isPresent();
    // An estimate stands for its step here, so it may not be that of an input or a held table.
    Estimate given = counted.map(expected::withRows).orElse(expected);
    Estimate estimate = new Estimate(given.rows(), given.columns());
    fingerprints.put(estimate, fingerprint);
    derived.put(step, new Derived(inputs, estimate));
    return estimate;
  }

  @SuppressWarnings("ReferenceEquality") // Comparing estimates takes as long as making one.
  private static boolean areSame(List<Estimate> a, List<Estimate> b) {
    for (int i = 0; i < a.size(); i++) {
      if (a.get(i) != b.get(i)) {
        return false;
      }
    }
    return true;
  }

  private Optional<Fingerprint> fingerprint(Plan step, List<Estimate> inputs) {
    if (step instanceof Plan.Scan scan) {
      return Optional.of(Fingerprint.of(scan, statistics.apply(scan.table()).rows().orElse(-1)));
    }
    List<Fingerprint> below = new ArrayList<>();
    inputs.forEach(input -> fingerprint(input).ifPresent(below::add));
    return below.size() == inputs.size() ? Fingerprint.of(step, below) : Optional.empty();
  }

  /** Nothing for a table that the statement holds, which may have any rows. */
  Optional<Fingerprint> fingerprint(Estimate estimate) {
    return fingerprints.getOrDefault(estimate, Optional::empty).get();
  }

  boolean hasCorrected() {
    return corrected;
  }
}
