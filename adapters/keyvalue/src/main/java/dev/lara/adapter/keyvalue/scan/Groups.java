package dev.lara.adapter.keyvalue.scan;

import dev.lara.adapter.keyvalue.encoding.ByteWriter;
import dev.lara.adapter.keyvalue.encoding.KeyEncoding;
import dev.lara.data.Batch;
import dev.lara.data.BatchBuilder;
import dev.lara.data.BatchStream;
import dev.lara.data.Vector;
import dev.lara.plan.Expr;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Aggregates rows whose groups arrive one after another, holding only the current group.
 *
 * <p>The rows may be folded in parts. A <i>partial row</i> has a group's keys and then two columns
 * for each call, which another instance can {@link #merge}. No partial sum of exact numbers can
 * overflow.
 */
public final class Groups {
  private final List<Integer> keys;
  private final List<Integer> partialKeys;
  private final List<Accumulator> accumulators;
  private final boolean partial;
  private final BatchBuilder groups;
  private final ByteWriter key = new ByteWriter();

  /** The key of the open group. An aggregate without keys has its one group from the start. */
  private byte @Nullable [] current;

  private List<@Nullable Object> currentValues = List.of();

  private Groups(Fold aggregate, boolean partial) {
    this.keys = aggregate.keys().stream().map(Expr.Ref::index).toList();
    this.partialKeys = IntStream.range(0, keys.size()).boxed().toList();
    this.accumulators = aggregate.calls().stream().map(Accumulator::of).toList();
    this.partial = partial;
    this.groups = new BatchBuilder(partial ? aggregate.partialTypes() : aggregate.types());
    this.current = keys.isEmpty() ? new byte[0] : null;
  }

  /** Gives the aggregate's own rows. */
  public static Groups whole(Fold aggregate) {
    return new Groups(aggregate, false);
  }

  /** Gives partial rows. */
  public static Groups partial(Fold aggregate) {
    return new Groups(aggregate, true);
  }

  /** The aggregate of a stream of its input's rows. */
  public static BatchStream folding(Fold aggregate, BatchStream rows) {
    Groups groups = whole(aggregate);
    return groups.over(rows, groups::add);
  }

  /** The aggregate of a stream of partial rows. */
  public static BatchStream merging(Fold aggregate, BatchStream partialRows) {
    Groups groups = whole(aggregate);
    return groups.over(partialRows, groups::merge);
  }

  /** Takes rows of the aggregate's input. */
  public void add(Batch batch) {
    Vector[] operands =
        accumulators.stream().map(each -> each.operands(batch)).toArray(Vector[]::new);
    for (int row = 0; row < batch.rows(); row++) {
      enter(batch, keys, row);
      for (int i = 0; i < operands.length; i++) {
        accumulators.get(i).add(operands[i], row);
      }
    }
  }

  /** Takes partial rows. */
  public void merge(Batch batch) {
    for (int row = 0; row < batch.rows(); row++) {
      enter(batch, partialKeys, row);
      int column = keys.size();
      for (Accumulator accumulator : accumulators) {
        accumulator.merge(batch.vector(column++), batch.vector(column++), row);
      }
    }
  }

  /** The groups that have ended since the last call. */
  public Batch ended() {
    return groups.build();
  }

  /** The same, and the last group, once there are no more rows. */
  public Batch finish() {
    endGroup();
    return ended();
  }

  private void enter(Batch batch, List<Integer> columns, int row) {
    KeyEncoding.write(batch, columns, row, key.clear());
    if (current == null || !key.holds(current)) {
      endGroup();
      current = key.toArray();
      currentValues = new ArrayList<>(columns.size());
      for (int column : columns) {
        currentValues.add(batch.vector(column).get(row));
      }
    }
  }

  private void endGroup() {
    if (current != null) {
      List<@Nullable Object> row = new ArrayList<>(currentValues);
      for (Accumulator accumulator : accumulators) {
        if (partial) {
          accumulator.finishPart(row);
        } else {
          row.add(accumulator.finish());
        }
      }
      groups.addRow(row);
    }
  }

  private BatchStream over(BatchStream source, Consumer<Batch> taker) {
    return new BatchStream() {
      private boolean finished;

      @Override
      public @Nullable Batch next() {
        if (finished) {
          return null;
        }
        Batch batch = source.next();
        if (batch == null) {
          finished = true;
          return finish();
        }
        taker.accept(batch);
        return ended();
      }

      @Override
      public void close() {
        source.close();
      }
    };
  }
}
