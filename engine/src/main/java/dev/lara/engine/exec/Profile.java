package dev.lara.engine.exec;

import dev.lara.adapter.NativeQuery;
import dev.lara.adapter.Site;
import dev.lara.data.Shipment;
import dev.lara.optimizer.PlacedPlan;
import dev.lara.optimizer.explain.Explanation;
import dev.lara.optimizer.place.Fragment;
import java.time.Duration;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.WeakHashMap;

/** Collects the plans of one statement, and what their fragments did, for EXPLAIN. */
public final class Profile {
  private static final Explanation.Actuals NEVER_RAN =
      new Explanation.Actuals(0, 0, 0, 0, Duration.ZERO, Duration.ZERO);

  /** A step that describes itself, once the statement has ended. */
  public interface Describable {
    Explanation.Step describe(boolean analyzed, long startNanos);
  }

  private static final class Entry implements Describable {
    final String title;
    final PlacedPlan plan;
    final Set<String> notes = new LinkedHashSet<>();
    final Map<Integer, Explanation.Actuals> actuals = new HashMap<>();
    final Map<Integer, String> sent = new HashMap<>();

    Entry(String title, PlacedPlan plan) {
      this.title = title;
      this.plan = plan;
      notes.addAll(plan.placement().notes());
    }

    @Override
    public Explanation.Step describe(boolean analyzed, long startNanos) {
      return new Explanation.Step(
          title,
          plan.expressions(),
          plan.alternatives(),
          plan.rules(),
          List.copyOf(notes),
          plan.planningTime(),
          plan.placement().fragments().stream()
              .map(fragment -> piece(this, fragment, analyzed))
              .toList());
    }
  }

  private final boolean collecting;
  private final Map<Site, Set<Shipment>> resident = new HashMap<>();
  private final long start = System.nanoTime();
  private final Set<Describable> entries = new LinkedHashSet<>();
  private final IdentityHashMap<PlacedPlan, Entry> byPlan = new IdentityHashMap<>();

  private Profile(boolean collecting) {
    this.collecting = collecting;
  }

  public static Profile collecting() {
    return new Profile(true);
  }

  /** For a run that nobody asked about. It keeps nothing, however long a loop runs. */
  public static Profile discarding() {
    return new Profile(false);
  }

  /** Adds a plan as a step, unless it is one already. Runs of one plan are summed. */
  public synchronized void add(String title, PlacedPlan plan) {
    if (collecting && !byPlan.containsKey(plan)) {
      Entry entry = new Entry(title, plan);
      entries.add(entry);
      byPlan.put(plan, entry);
    }
  }

  /** Adds a step that is not a placed plan, unless it is one already. */
  public synchronized void add(Describable step) {
    if (collecting) {
      entries.add(step);
    }
  }

  /** Notes that a site holds some tables, and counts the rows of those that it did not hold yet. */
  synchronized long arrive(Site site, List<Shipment> tables) {
    if (!collecting) {
      return 0;
    }
    Set<Shipment> held =
        resident.computeIfAbsent(site, unused -> Collections.newSetFromMap(new WeakHashMap<>()));
    return tables.stream().filter(held::add).mapToLong(table -> table.rowCount().orElse(0)).sum();
  }

  synchronized void note(PlacedPlan plan, String note) {
    Entry entry = byPlan.get(plan);
    if (entry != null) {
      entry.notes.add(note);
    }
  }

  synchronized void record(
      PlacedPlan plan,
      Fragment fragment,
      NativeQuery query,
      long rows,
      long bytes,
      long shipped,
      long startNanos) {
    Entry entry = byPlan.get(plan);
    if (entry != null) {
      entry.sent.put(fragment.id(), query.text());
      entry.actuals.merge(
          fragment.id(),
          new Explanation.Actuals(
              1,
              rows,
              bytes,
              shipped,
              Duration.ofNanos(startNanos - start),
              Duration.ofNanos(System.nanoTime() - startNanos)),
          (a, b) ->
              new Explanation.Actuals(
                  a.runs() + 1,
                  a.rows() + b.rows(),
                  a.bytes() + b.bytes(),
                  a.rowsShipped() + b.rowsShipped(),
                  a.start(),
                  a.time().plus(b.time())));
    }
  }

  public synchronized Explanation explain(boolean analyzed) {
    return new Explanation(
        entries.stream().map(entry -> entry.describe(analyzed, start)).toList(), analyzed);
  }

  private static Explanation.Piece piece(Entry entry, Fragment fragment, boolean analyzed) {
    return new Explanation.Piece(
        fragment.id(),
        fragment.site().name(),
        entry.sent.getOrDefault(fragment.id(), fragment.text()),
        List.copyOf(fragment.inputs()),
        fragment.estimatedRows(),
        Duration.ofNanos((long) fragment.cost()),
        analyzed
            ? Optional.of(entry.actuals.getOrDefault(fragment.id(), NEVER_RAN))
            : Optional.empty());
  }
}
