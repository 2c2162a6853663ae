package dev.lara.adapter.array.kernels;

import static java.util.stream.Collectors.joining;

import dev.lara.adapter.array.columns.Accumulator;
import dev.lara.adapter.array.columns.Block;
import dev.lara.adapter.array.columns.Cores;
import dev.lara.adapter.array.columns.Dictionary;
import dev.lara.adapter.array.columns.Lane;
import dev.lara.adapter.array.columns.Vectors;
import dev.lara.data.Vector;
import dev.lara.plan.Aggregation;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** Folds rows by their keys, as they pass. Only the groups are held. */
final class Reduction {
  private final Run run;
  private final List<Expr> keys;
  private final List<Aggregation> calls;
  private final Dictionary groups;
  private final List<Accumulator> accumulators;

  Reduction(Run run, List<Expr> keys, List<Aggregation> calls) {
    this.run = run;
    this.keys = keys;
    this.calls = calls;
    this.groups = new Dictionary(Exprs.types(keys));
    this.accumulators = calls.stream().map(call -> Accumulator.of(call).orElseThrow()).toList();
  }

  /** The functions that some calls fold with, for EXPLAIN. */
  static String describe(List<Aggregation> calls) {
    return calls.isEmpty()
        ? "pattern"
        : calls.stream()
            .map(call -> call.function().name().toLowerCase(Locale.ROOT))
            .distinct()
            .collect(joining(", "));
  }

  /**
   * Large blocks are dealt out by their first key, a share to each core. No two cores then have a
   * group in common, so there is nothing to merge, and each sum keeps the order of its terms.
   */
  static Source<Block> of(Run run, Plan.Aggregate plan, Source<Block> input) {
    Block block = input.next();
    int cores = block == null || plan.keys().isEmpty() ? 1 : Cores.worthUsing(block.rows());
    List<Reduction> shares =
        Stream.generate(() -> new Reduction(run, plan.keys(), plan.calls())).limit(cores).toList();

    for (; block != null; block = input.next()) {
      deal(plan, block, shares);
    }
    return Source.of(shares.stream().map(Reduction::result).toList());
  }

  private static void deal(Plan.Aggregate plan, Block block, List<Reduction> shares) {
    if (shares.size() == 1) {
      shares.get(0).add(block);
      return;
    }
    // The cores must not wait for each other to compute a column.
    Exprs.columns(plan.exprs()).stream().forEach(column -> block.lanes().get(column).vector());
    Vector key = block.evaluate(plan.keys().get(0));
    Cores.run(
        shares.size(),
        core ->
            shares
                .get(core)
                .add(block.gather(Vectors.partOf(key, block.rows(), core, shares.size()))));
  }

  /** For several threads at once. Each computes its own columns before it takes its turn. */
  void addShared(Block block) {
    block.project(keys).vectors();
    calls.stream()
        .filter(call -> call.filter().equals(Exprs.TRUE))
        .forEach(call -> block.project(call.arguments()).vectors());
    synchronized (this) {
      add(block);
    }
  }

  private void add(Block block) {
    int known = groups.size();
    int[] codes = groups.add(block.project(keys));
    run.reserve(Run.BYTES_PER_VALUE * (groups.size() - known) * (keys.size() + calls.size()));
    for (int i = 0; i < accumulators.size(); i++) {
      Aggregation call = calls.get(i);
      Block rows = block;
      int[] groupOf = codes;
      if (!call.filter().equals(Exprs.TRUE)) {
        int[] passing = block.passing(call.filter());
        rows = block.select(passing);
        groupOf = Arrays.stream(passing).map(row -> codes[row]).toArray();
      }
      if (call.arguments().isEmpty()) {
        accumulators.get(i).addRows(groupOf, groups.size());
      } else {
        accumulators
            .get(i)
            .add(rows.evaluate(call.arguments().get(0)), rows, groupOf, groups.size());
      }
    }
  }

  /** Without keys there is one group, even of no rows. */
  Block result() {
    int count = keys.isEmpty() ? 1 : groups.size();
    Stream<Lane> folds =
        accumulators.stream().map(accumulator -> Lane.of(accumulator.result(count)));
    return new Block(count, Stream.concat(groups.keys().lanes().stream(), folds).toList());
  }
}
