package dev.lara.resident;

import dev.lara.adapter.Execution;
import dev.lara.data.Header;
import dev.lara.data.Shipment;
import dev.lara.hub.HeldTable;
import dev.lara.plan.Plan;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletionStage;
import java.util.function.Predicate;

/**
 * Makes resident tables and the queries over them. Any step may be declined, and the caller then
 * does it on another site. All statements of an engine use one residence.
 */
public interface Residence {
  /** Reads a shipment, unless there is no memory for it. */
  Optional<ResidentTable> load(Shipment rows, Execution execution);

  /**
   * Compiles a plan that reads only inputs.
   *
   * @param keys for each input that has a key, how many of its first columns that is
   * @param merge if present, the plan's rows are folded into an input, and the result is that table
   */
  Optional<ResidentQuery> compile(
      Plan plan, Map<Integer, Integer> keys, Optional<Merge> merge, ResidentQuery.Mode mode);

  /** An empty collection. With {@code distinct}, it takes each row once. */
  ResidentRows collect(Header header, boolean distinct);

  /**
   * Keeps a resident table with its indexes, or this site's dense arrays, for later statements,
   * until its memory is needed or one of the changes has happened.
   */
  void remember(Object key, HeldTable table, List<CompletionStage<?>> changes);

  /** Whether the key of some remembered table passes a test. */
  boolean remembers(Predicate<Object> key);

  /** The table that is remembered under an equal key. The caller closes it. */
  Optional<HeldTable> recall(Object key);

  /**
   * Notes time that a table would have saved, had it been remembered, and gives the total so far.
   */
  double spendWithout(Object key, double nanos);
}
