package dev.lara.adapter.array.columns;

import dev.lara.data.DataType;
import dev.lara.data.ValueOrder;
import dev.lara.data.Vector;
import dev.lara.data.VectorBuilder;
import dev.lara.plan.SortKey;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The accumulator of ANY_VALUE in an order, which is how a program asks for an argmin or an argmax.
 */
final class Firsts extends Accumulator {
  private final List<SortKey> order;

  /** For each group its first value so far, and then that row's sort keys. */
  private Object[][] best = {};

  Firsts(DataType type, List<SortKey> order) {
    super(type);
    this.order = order;
  }

  @Override
  void resize(int capacity) {
    best = Arrays.copyOf(best, capacity);
  }

  @Override
  void fold(Vector values, int[] groups) {
    throw new IllegalStateException("the values of an ordered fold come with their sort keys");
  }

  @Override
  void fold(Vector values, Block rows, int[] groups) {
    List<Vector> keys = rows.project(order.stream().map(SortKey::expr).toList()).vectors();
    for (int row = 0; row < groups.length; row++) {
      int group = groups[row];
      if (!values.isNull(row) && (counts[group]++ == 0 || precedes(keys, row, best[group]))) {
        int taken = row;
        best[group] =
            Stream.concat(Stream.of(values), keys.stream())
                .map(vector -> vector.get(taken))
                .toArray();
      }
    }
  }

  private boolean precedes(List<Vector> keys, int row, Object[] known) {
    for (int i = 0; i < keys.size(); i++) {
      Object own = keys.get(i).get(row);
      int sign = ValueOrder.compare(own, known[1 + i]);
      if (sign != 0) {
        // NULL compares as the greatest value.
        boolean reversed =
            (own == null || known[1 + i] == null)
                ? order.get(i).nullsFirst()
                : order.get(i).descending();
        return (sign < 0) != reversed;
      }
    }
    return false;
  }

  @Override
  Vector finish(int groupCount, boolean @Nullable [] empty) {
    VectorBuilder builder = new VectorBuilder(type);
    for (int group = 0; group < groupCount; group++) {
      builder.append(counts[group] == 0 ? null : best[group][0]);
    }
    return Exact.compact(builder.build(), groupCount);
  }
}
