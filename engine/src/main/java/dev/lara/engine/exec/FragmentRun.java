package dev.lara.engine.exec;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Suppliers;
import dev.lara.adapter.DenseTable;
import dev.lara.adapter.Execution;
import dev.lara.adapter.MeteredStream;
import dev.lara.adapter.NativeQuery;
import dev.lara.adapter.Site;
import dev.lara.adapter.SiteKind;
import dev.lara.adapter.Translation;
import dev.lara.algebra.scalar.Folding;
import dev.lara.data.Batch;
import dev.lara.data.BatchStream;
import dev.lara.data.Header;
import dev.lara.data.Shipment;
import dev.lara.engine.cache.CachedQuery;
import dev.lara.engine.cache.CachedRows;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.hub.HeldTable;
import dev.lara.optimizer.PlacedPlan;
import dev.lara.optimizer.cost.CostModel;
import dev.lara.optimizer.cost.Estimate;
import dev.lara.optimizer.place.Fragment;
import dev.lara.optimizer.site.Sites;
import dev.lara.plan.Expr;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One run of a fragment whose inputs are ready. It settles what planning had to leave open. */
final class FragmentRun {
  private final Executor executor;
  private final PlacedPlan placed;
  private final Fragment fragment;
  private final Bindings bindings;
  private final Execution execution;
  private final Profile profile;
  private final Staging staging;
  private final Plan plan;
  private final Map<Integer, Shipment> inputs = new HashMap<>();

  /** Not asked for if the heap gives the rows, since writing the hub's query takes as long. */
  private final Supplier<Translation> translation;

  /** The rows, if the cache gives them. */
  private final Optional<CachedQuery.Answer> cached;

  private final long start = System.nanoTime();

  FragmentRun(
      Executor executor,
      PlacedPlan placed,
      Fragment fragment,
      Bindings bindings,
      Execution execution,
      Profile profile,
      Staging staging) {
    this.executor = executor;
    this.placed = placed;
    this.fragment = fragment;
    this.bindings = bindings;
    this.execution = execution;
    this.profile = profile;
    this.staging = staging;
    this.plan = inPlace(withValues(withoutExcessKeys(fragment.plan())));
    Plans.find(plan, Plan.Input.class)
        .forEach(input -> inputs.computeIfAbsent(input.id(), this::table));
    this.translation =
        Suppliers.memoize(
            () ->
                isStore() && !canSendTables()
                    ? new Translation.Declined(rowsSent() + " rows are too many to send")
                    : fragment.site().translate(plan));
    this.cached =
        !isHub() && translation.get() instanceof CachedQuery query
            ? query.answer(execution)
            : Optional.empty();
    cached.ifPresent(answer -> profile.note(placed, "#" + fragment.id() + " " + answer.note()));
  }

  /** The hub reads the cache's entries where they lie, and picks its columns from them itself. */
  private Plan inPlace(Plan planned) {
    if (!isHub() || bindings.tables().values().stream().noneMatch(CachedRows.class::isInstance)) {
      return planned;
    }
    return Plans.rewrite(
        planned,
        node -> {
          if (node instanceof Plan.Input input && table(input.id()) instanceof CachedRows rows) {
            inputs.put(input.id(), rows.table());
            return rows.from(input.id());
          }
          return node;
        });
  }

  private boolean canSendTables() {
    return rowsSent() <= CostModel.MAX_ROWS_SENT * Math.max(1L, fragment.keyLimits().size())
        && List.copyOf(inputs.keySet()).stream()
            .allMatch(id -> fragment.keyLimits().containsKey(id) || makeSendable(id));
  }

  /**
   * Whether there is memory to send an input. A cluster's own table is fetched later, if at all.
   */
  private boolean makeSendable(int id) {
    if (!isStore() || table(id) instanceof ClusterTable) {
      return true;
    }
    Optional<Shipment> rows = staging.forSending(table(id));
    rows.ifPresent(sendable -> inputs.put(id, sendable));
    return rows.isPresent();
  }

  BatchStream stream() {
    return stream(true);
  }

  private BatchStream stream(boolean leavesItsSite) {
    Optional<Batch> computed = inHeap();
    if (computed.isPresent()) {
      NativeQuery query = new InHeap(computed.get());
      return new Metered(query.open(execution, Map.of()), query, true);
    }
    if (!(translation.get() instanceof NativeQuery query)) {
      return streamElsewhere(((Translation.Declined) translation.get()).reason());
    } else if (cached.isPresent()) {
      return new Metered(cached.get().rows().open(), query, false);
    }
    BatchStream rows = query.open(execution, readable());
    return isCompute()
        ? unlessOutOfMemory(new Metered(rows, query, leavesItsSite))
        : new Metered(rows, query, true);
  }

  /**
   * A compute site builds its tables before its first rows. If they do not fit, the hub can spill.
   */
  private BatchStream unlessOutOfMemory(BatchStream rows) {
    try {
      return rows.after(Stream.ofNullable(rows.next()).toList());
    } catch (RuntimeException | Error e) {
      rows.close();
      if (e instanceof LaraException refusal
          && refusal.kind() == ErrorKind.LIMIT_EXCEEDED
          && Sites.accepts(executor.hub(), plan)) {
        return streamElsewhere(refusal.reason());
      }
      throw e;
    }
  }

  private BatchStream streamElsewhere(String reason) {
    return executor.stream(placedAgain(reason), bindings.withTables(inputs), execution, profile);
  }

  /** The hub reads a table of the heap through a copy that lasts as long as the table. */
  private Map<Integer, Shipment> readable() {
    Map<Integer, Shipment> tables = new HashMap<>(inputs);
    tables.replaceAll(
        (id, table) ->
            isHub() && table instanceof HeapTable rows
                ? rows.in(executor.hub(), execution)
                : table);
    tables.replaceAll(
        (id, table) ->
            table instanceof ClusterTable rows
                ? rows.at(fragment.site(), executor.hub(), execution)
                : table);
    return tables;
  }

  /** Keeps the rows beside the compute site that made them, or that they are on their way to. */
  private HeldTable holdBeside(Site compute, Header header) {
    if (isCompute()
        && translation.get() instanceof NativeQuery query
        && query.keep(header, execution, readable()).orElse(null) instanceof DenseTable arrays) {
      report(query, arrays.rowCount().orElse(0), 0, 0);
      profile.arrive(compute, List.of(arrays));
      return arrays;
    }
    HeldTable table = HeapTable.hold(header, stream(false), executor, execution);
    if (table instanceof HeapTable) {
      profile.arrive(compute, List.of(table));
    }
    return table;
  }

  /** Keeps the rows for other fragments. If they are a {@link HeldTable}, the caller closes it. */
  Shipment stage(Header header) {
    List<Site> readers =
        placed.placement().fragments().stream()
            .filter(other -> other.inputs().contains(fragment.id()))
            .map(Fragment::site)
            .distinct()
            .toList();
    if (!isHub() && readers.size() == 1 && readers.get(0).kind() == SiteKind.COMPUTE) {
      return holdBeside(readers.get(0), header);
    }
    Optional<Shipment> entry =
        cached.map(CachedQuery.Answer::rows).filter(rows -> rows.rowCount().isPresent());
    if (entry.isPresent()) {
      report((NativeQuery) translation.get(), entry.get().rowCount().orElseThrow(), 0, 0);
      return entry.get();
    }
    boolean hubReads = readers.contains(executor.hub());
    boolean smallInputs = inputs.values().stream().allMatch(Shipment.Buffered.class::isInstance);
    if (isHub() && hubReads && !smallInputs) {
      return hold(header);
    }
    return staging.stage(
        stream(), header, hubReads ? HeapEvaluator.MOST_ROWS : CostModel.MAX_ROWS_SENT);
  }

  private Optional<Batch> inHeap() {
    return isHub() && placed.optimized() ? HeapEvaluator.compute(plan, inputs) : Optional.empty();
  }

  HeldTable hold(Header header) {
    if (!(translation.get() instanceof NativeQuery query)) {
      return executor.hold(
          placedAgain(((Translation.Declined) translation.get()).reason()),
          header,
          bindings.withTables(inputs),
          execution,
          profile);
    } else if (isCompute()) {
      return holdBeside(fragment.site(), header);
    } else if (!isHub()) {
      Optional<ClusterTable> kept =
          ClusterTable.keep(fragment.site(), plan, query, header, readable(), execution);
      kept.ifPresent(table -> report(query, table.rowCount().orElse(0), 0, 0));
      return kept.isPresent()
          ? kept.get()
          : executor.hub().hold(new Shipment.Streamed(header, this::stream), execution);
    }
    HeldTable table = executor.hub().hold(query, header, readable(), execution);
    report(query, table.rowCount().orElse(0), 0, 0);
    return table;
  }

  private Shipment table(int id) {
    return requireNonNull(bindings.tables().get(id));
  }

  private boolean isHub() {
    return fragment.site().equals(executor.hub());
  }

  private boolean isCompute() {
    return fragment.site().kind() == SiteKind.COMPUTE;
  }

  private boolean isStore() {
    return !isHub() && !isCompute() && fragment.site().kind() != SiteKind.CLUSTER;
  }

  private long rowsSent() {
    return inputs.values().stream().mapToLong(input -> input.rowCount().orElse(0)).sum();
  }

  private Plan withoutExcessKeys(Plan planned) {
    Plan result = planned;
    for (Map.Entry<Integer, Long> limit : fragment.keyLimits().entrySet()) {
      long keys = table(limit.getKey()).rowCount().orElse(0);
      boolean pay = keys <= limit.getValue();
      if (!pay || !makeSendable(limit.getKey())) {
        profile.note(
            placed,
            "#"
                + fragment.id()
                + " read without keys: there were "
                + keys
                + ", and "
                + (pay ? "no memory to send them" : "at most " + limit.getValue() + " pay"));
        result = Fragment.withoutKeys(result, limit.getKey());
      }
    }
    return result;
  }

  boolean leftOutKeys() {
    return !inputs.keySet().containsAll(fragment.keyLimits().keySet());
  }

  private Plan withValues(Plan planned) {
    if (!Plans.containsExpr(planned, Expr.Parameter.class::isInstance)) {
      return planned;
    }
    return Plans.rewriteExprs(
        planned,
        expr -> expr instanceof Expr.Parameter parameter ? valueOf(parameter) : Folding.fold(expr));
  }

  private Expr valueOf(Expr.Parameter parameter) {
    OptionalInt source = Fragment.sourceOf(parameter);
    if (source.isEmpty()) {
      return bindings.valueOf(parameter);
    }
    List<List<@Nullable Object>> rows = table(source.getAsInt()).open().toRows();
    return new Expr.Literal(rows.isEmpty() ? null : rows.get(0).get(0), parameter.type());
  }

  private PlacedPlan placedAgain(String reason) {
    if (isHub()) {
      throw new LaraException(ErrorKind.UNSUPPORTED, reason);
    }
    Map<Integer, Estimate> sizes = new HashMap<>();
    inputs.forEach(
        (id, rows) ->
            sizes.put(
                id, Estimate.of((double) rows.rowCount().orElse(0), rows.header().types(), 0)));
    PlacedPlan again = placed.fallback().apply(plan, sizes);
    profile.add(
        "#"
            + fragment.id()
            + " placed again, since "
            + fragment.site().name()
            + " declined it: "
            + reason,
        again);
    return again;
  }

  private void report(NativeQuery query, long rows, long bytes, long rowsLeaving) {
    long scalars =
        fragment.inputs().size()
            - inputs.size()
            - fragment.keyLimits().keySet().stream().filter(id -> !inputs.containsKey(id)).count();
    long shipped =
        rowsArriving()
            + cached.map(CachedQuery.Answer::rowsFetched).orElse(0L)
            + ClusterTable.shipped(fragment.site(), inputs.values())
            + (isHub() ? 0 : scalars + rowsLeaving);
    profile.record(placed, fragment, query, rows, bytes, shipped, start);
  }

  /**
   * A store is sent its inputs for every run. A compute site keeps them, and the hub has its own.
   */
  private long rowsArriving() {
    return isStore()
        ? rowsSent()
        : profile.arrive(
            fragment.site(),
            inputs.values().stream()
                .filter(
                    table ->
                        isCompute()
                            || (isHub()
                                && (table instanceof HeapTable || table instanceof DenseTable)))
                .toList());
  }

  /** The hub's query, whose rows have been computed without it. */
  private final class InHeap implements NativeQuery {
    private final Batch rows;

    InHeap(Batch rows) {
      this.rows = rows;
    }

    @Override
    public String text() {
      return translation.get() instanceof NativeQuery query ? query.text() : fragment.text();
    }

    @Override
    public BatchStream open(Execution unused, Map<Integer, Shipment> tables) {
      return BatchStream.of(List.of(rows));
    }
  }

  /** Counts what passes, and reports it once. */
  private final class Metered implements BatchStream {
    private final BatchStream source;
    private final NativeQuery query;
    private final boolean leavesItsSite;
    private final AtomicBoolean reported = new AtomicBoolean();
    private long rows;
    private long bytes;

    Metered(BatchStream source, NativeQuery query, boolean leavesItsSite) {
      this.leavesItsSite = leavesItsSite;
      this.source = source;
      this.query = query;
    }

    @Override
    public @Nullable Batch next() {
      execution.checkCancelled();
      Batch batch = source.next();
      if (batch != null) {
        rows += batch.rows();
        bytes += batch.bytes();
      }
      return batch;
    }

    @Override
    public void close() {
      source.close();
      if (reported.compareAndSet(false, true)) {
        long moved = leavesItsSite ? rows : 0;
        if (source instanceof MeteredStream metered) {
          if (!metered.note().isEmpty()) {
            profile.note(placed, "#" + fragment.id() + " " + metered.note());
          }
          moved += metered.moreRowsMoved();
        }
        report(query, rows, bytes, moved);
      }
    }
  }
}
