package dev.lara.adapter.array.resident;

import dev.lara.adapter.array.columns.Accumulator;
import dev.lara.adapter.array.columns.Block;
import dev.lara.adapter.array.columns.Vectors;
import dev.lara.data.Batch;
import dev.lara.data.DataType;
import dev.lara.plan.AggregateFunction;
import dev.lara.plan.Aggregation;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the counts and whole sums of a table up to date from its changes, for a loop that ends when
 * such a total stops growing.
 */
final class Tally {
  private final Node.Group group;
  private final Atom atom;
  private final BigDecimal[] sums;
  private final long[] counts;
  private @Nullable Stamp counted;

  private Tally(Node.Group group) {
    this.group = group;
    this.atom = group.input().atoms().get(0);
    this.sums = new BigDecimal[group.calls().size()];
    this.counts = new long[sums.length];
  }

  static Optional<Tally> of(Node.Group group) {
    Node.Select input = group.input();
    Atom atom = input.atoms().get(0);
    boolean fits =
        group.keys() == 0
            && input.atoms().size() == 1
            && atom.keys() > 0
            && atom.offset() == 0
            && input.exprs().allMatch(atom::determines)
            && IntStream.range(0, group.calls().size()).allMatch(i -> isWhole(group, i));
    return fits ? Optional.of(new Tally(group)) : Optional.empty();
  }

  private static boolean isWhole(Node.Group group, int index) {
    Aggregation call = group.calls().get(index);
    return call.function() == AggregateFunction.COUNT
        || (call.function() == AggregateFunction.SUM
            && group.argument(index).type().kind().isWhole()
            && call.type().equals(DataType.decimal(DataType.MAX_PRECISION, 0)));
  }

  /** The one group, or null for a table that does not change in place. */
  @Nullable Block total(Round round) {
    if (!(round.relation(atom.source(), null) instanceof Version table)
        || round.terms(group.input()) != null) {
      return null;
    }
    List<Change> changes = counted == null ? null : table.since(counted).orElse(null);
    counted = null;
    if (changes == null) {
      Arrays.fill(sums, BigDecimal.ZERO);
      Arrays.fill(counts, 0);
      add(round, table.all(), 1);
    } else {
      takeBack(round, table, changes);
      add(round, table.at(Change.rows(changes)), 1);
    }
    counted = table.stamp();
    List<@Nullable Object> row = new ArrayList<>();
    for (int i = 0; i < sums.length; i++) {
      boolean isCount = group.calls().get(i).function() == AggregateFunction.COUNT;
      row.add(isCount ? (Object) counts[i] : counts[i] == 0 ? null : sums[i]);
    }
    return Block.of(Batch.of(group.types(), List.of(row)));
  }

  /** Subtracts what each changed row held when it was counted. */
  private void takeBack(Round round, Version table, List<Change> changes) {
    Set<Integer> seen = new HashSet<>();
    for (Change change : changes) {
      int[] rows = change.overwritten();

      int[] first =
          Vectors.positions(
              rows.length,
              i ->
                  changes.size() == 1
                      || (rows[i] < changes.get(0).sizeBefore() && seen.add(rows[i])));
      add(round, table.overwrittenBy(change).select(first), -1);
    }
  }

  private void add(Round round, Block rows, int sign) {
    Block arguments = round.rows(group.input(), new Round.Term(atom, rows));
    for (int i = 0; i < sums.length; i++) {
      Accumulator sum = Accumulator.of(group.calls().get(i)).orElseThrow();
      Grouping.total(sum, group, i, arguments, round);
      counts[i] += sign * sum.countOfOne();
      if (sum.result(1).get(0) instanceof BigDecimal part) {
        sums[i] = sums[i].add(sign > 0 ? part : part.negate());
      }
    }
  }
}
