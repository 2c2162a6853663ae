package dev.lara.adapter.array.columns;

import dev.lara.data.Batch;
import dev.lara.data.BatchBuilder;
import dev.lara.data.DataType;
import dev.lara.data.Vector;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * Rows in memory: a whole table, or a part of one that is passing through. A block remembers what
 * is derived from it, so a table that a loop reads in every step is indexed once.
 */
public final class Block {
  private final int rows;
  private final List<Lane> lanes;
  private final Memo memo = new Memo();

  public Block(int rows, List<Lane> lanes) {
    this.rows = rows;
    this.lanes = List.copyOf(lanes);
  }

  public static Block of(Batch batch) {
    return new Block(
        batch.rows(),
        batch.vectors().stream()
            .map(vector -> new Lane(() -> Exact.compact(vector, batch.rows())))
            .toList());
  }

  /** The rows of all parts. Each column lets go of its parts once it is read. */
  public static Block concat(List<DataType> types, List<Block> parts) {
    if (parts.size() == 1) {
      return parts.get(0);
    }
    int[] sizes = parts.stream().mapToInt(Block::rows).toArray();
    List<Lane> lanes = new ArrayList<>();
    for (DataType type : types) {
      List<Lane> pieces = parts.stream().map(part -> part.lanes.get(lanes.size())).toList();
      lanes.add(
          new Lane(() -> Vectors.concat(type, pieces.stream().map(Lane::vector).toList(), sizes)));
    }
    return new Block(Arrays.stream(sizes).sum(), lanes);
  }

  public int rows() {
    return rows;
  }

  public List<Lane> lanes() {
    return lanes;
  }

  public List<Vector> vectors() {
    return lanes.stream().map(Lane::vector).toList();
  }

  /** A batch of the rows from one on, in the layout that other sites expect. */
  public Batch batchFrom(int first) {
    int end = Math.min(rows, first + BatchBuilder.FULL_ROWS);
    return new Batch(
        end - first, vectors().stream().map(vector -> Vectors.export(vector, first, end)).toList());
  }

  public Vector evaluate(Expr expr) {
    return lane(expr).vector();
  }

  public Block project(List<Expr> exprs) {
    return new Block(rows, exprs.stream().map(this::lane).toList());
  }

  private Lane lane(Expr expr) {
    return expr instanceof Expr.Ref ref
        ? lanes.get(ref.index())
        : remember(
            expr,
            Exprs.columns(expr).stream().mapToObj(lanes::get).toList(),
            Lane.class,
            () -> new Lane(() -> Evaluator.evaluate(expr, this)));
  }

  public Block filter(Expr condition) {
    if (condition.equals(Exprs.TRUE)) {
      return this;
    }
    return memo.get(List.of("filter", condition), Block.class, () -> select(passing(condition)));
  }

  /** The ascending positions of the rows for which the condition is true. */
  public int[] passing(Expr condition) {
    return Vectors.positions(Evaluator.evaluate(condition, this), rows, true);
  }

  /** The rows at ascending positions, none of them twice. */
  public Block select(int[] positions) {
    return positions.length == rows ? this : gather(positions);
  }

  /** The rows at any positions. A negative one gives a row of NULLs. */
  public Block gather(int[] positions) {
    return new Block(
        positions.length,
        lanes.stream()
            .map(lane -> new Lane(() -> Vectors.gather(lane.vector(), positions)))
            .toList());
  }

  /** This block's columns, then those of another with as many rows. */
  public Block beside(Block other) {
    return new Block(rows, Stream.concat(lanes.stream(), other.lanes.stream()).toList());
  }

  /** Something derived from all the columns. Any block of these very columns will find it again. */
  public <T> T remember(Object what, Class<T> type, Supplier<T> derive) {
    return remember(what, lanes, type, derive);
  }

  private <T> T remember(Object what, List<Lane> from, Class<T> type, Supplier<T> derive) {
    return (from.isEmpty() ? memo : from.get(0).memo).get(List.of(what, from), type, derive);
  }
}
