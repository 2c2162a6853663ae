package dev.lara.engine.exec;

import dev.lara.adapter.Site;
import dev.lara.algebra.rows.Nodes;
import dev.lara.algebra.scalar.Hazard;
import dev.lara.data.Batch;
import dev.lara.data.BatchStream;
import dev.lara.data.Header;
import dev.lara.data.Shipment;
import dev.lara.optimizer.place.Fragment;
import dev.lara.optimizer.place.Placement;
import dev.lara.plan.Expr;
import dev.lara.plan.JoinKind;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Gives the first rows of a plan under a LIMIT without reading all of its largest input. The hub
 * computes the plan for one chunk of that input after another, until it has enough rows. Every
 * other input is staged before this one is opened, so no store's stream waits for another's.
 */
final class EarlyRows implements BatchStream {
  /** A smaller input is read sooner than a second chunk would be computed. */
  private static final double FEWEST_ROWS_STREAMED = 5_000;

  /** Each chunk costs a query of the hub, so that all of an input takes only a few. */
  private static final int CHUNK_GROWTH = 8;

  private final Fragment root;
  private final BatchStream source;
  private final Header header;
  private final BiFunction<Fragment, Shipment, BatchStream> compute;
  private long toSkip;
  private long toGive;
  private long chunkRows = 1;
  private volatile boolean sourceEnded;
  private volatile BatchStream current = BatchStream.of(List.of());

  /** {@code compute} runs a form of the root, with a chunk as its streamed input. */
  EarlyRows(
      Fragment root,
      Fragment streamed,
      BatchStream source,
      BiFunction<Fragment, Shipment, BatchStream> compute) {
    Plan.Sort limit = limitOf(root.plan()).orElseThrow();
    this.root = root;
    this.source = source;
    this.header = Header.numbered(streamed.plan().types());
    this.compute = compute;
    this.toSkip = limit.offset();
    this.toGive = limit.limit();
  }

  /** The store's fragment that may stream into a placement's root, if there is one. */
  static Optional<Fragment> streamedInput(Placement placement, Site hub) {
    Optional<Plan> rows =
        limitOf(placement.root().plan())
            .map(Plan.Sort::input)
            .filter(plan -> placement.root().site().equals(hub) && isRepeatable(plan));
    return rows.flatMap(
        plan ->
            placement.fragments().stream()
                .filter(
                    input ->
                        !Nodes.tables(input.plan()).isEmpty()
                            && input.estimatedRows() >= FEWEST_ROWS_STREAMED)
                .filter(input -> isReadOnce(input.id(), placement) && distributes(plan, input.id()))
                .max(Comparator.comparingDouble(Fragment::estimatedRows)));
  }

  private static Optional<Plan.Sort> limitOf(Plan plan) {
    if (plan instanceof Plan.Project project && !Nodes.hasWindow(project)) {
      return limitOf(project.input());
    }
    return plan instanceof Plan.Sort sort
            && sort.keys().isEmpty()
            && sort.limit() < Plan.Sort.NO_LIMIT - sort.offset()
        ? Optional.of(sort)
        : Optional.empty();
  }

  /** What each chunk meets is computed again for it, and must come out the same. */
  private static boolean isRepeatable(Plan plan) {
    return Hazard.of(plan) != Hazard.VOLATILE
        && Plans.find(plan, Plan.Sort.class).isEmpty()
        && !Plans.containsExpr(plan, Expr.Over.class::isInstance)
        && Plans.find(plan, Plan.Aggregate.class).stream()
            .allMatch(groups -> groups.calls().isEmpty());
  }

  private static boolean isReadOnce(int id, Placement placement) {
    return placement.fragments().stream().filter(reader -> reader.inputs().contains(id)).count()
            == 1
        && Plans.find(placement.root().plan(), Plan.Input.class).stream()
                .filter(input -> input.id() == id)
                .count()
            == 1;
  }

  /**
   * Whether the plan's rows for a whole input are its rows for each part of that input together.
   */
  private static boolean distributes(Plan plan, int id) {
    if (plan instanceof Plan.Join join) {
      return (join.kind() != JoinKind.FULL && distributes(join.left(), id))
          || (join.kind() == JoinKind.INNER && distributes(join.right(), id));
    } else if (plan instanceof Plan.Filter
        || plan instanceof Plan.Project
        || plan instanceof Plan.Unnest
        || plan instanceof Plan.Lateral) {
      return distributes(plan.inputs().get(0), id);
    }
    return plan instanceof Plan.Input input && input.id() == id;
  }

  @Override
  public @Nullable Batch next() {
    while (toGive > 0) {
      Batch batch = current.next();
      if (batch != null) {
        return withoutSkipped(batch);
      }
      current.close();
      if (sourceEnded) {
        return null;
      }
      current = compute.apply(limited(), new Shipment.Streamed(header, Chunk::new));
    }
    return null;
  }

  private Batch withoutSkipped(Batch batch) {
    int skipped = (int) Math.min(toSkip, batch.rows());
    toSkip -= skipped;
    toGive -= batch.rows() - skipped;
    if (toGive == 0) {
      // The store can stop now, however long the client takes over these rows.
      source.close();
    }
    return skipped == 0
        ? batch
        : Batch.of(
            root.plan().types(),
            IntStream.range(skipped, batch.rows()).mapToObj(batch::row).toList());
  }

  private Fragment limited() {
    return new Fragment(
        root.id(),
        root.site(),
        limited(root.plan()),
        root.text(),
        root.estimatedRows(),
        root.cost(),
        root.keyLimits(),
        root.inputs(),
        OptionalLong.empty());
  }

  private Plan limited(Plan plan) {
    return plan instanceof Plan.Sort sort
        ? new Plan.Sort(sort.input(), List.of(), 0, toSkip + toGive)
        : plan.withInputs(List.of(limited(plan.inputs().get(0))));
  }

  @Override
  public void close() {
    try (source) {
      current.close();
    }
  }

  /** The next batches of the source. Closing it leaves the source open. */
  private final class Chunk implements BatchStream {
    private final long size = chunkRows;
    private long rows;

    @Override
    public @Nullable Batch next() {
      Batch batch = rows < size && !sourceEnded ? source.next() : null;
      sourceEnded |= batch == null && rows < size;
      rows += batch == null ? 0 : batch.rows();
      chunkRows = Math.max(chunkRows, CHUNK_GROWTH * rows);
      return batch;
    }

    @Override
    public void close() {}
  }
}
