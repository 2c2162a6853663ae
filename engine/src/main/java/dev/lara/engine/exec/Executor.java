package dev.lara.engine.exec;

import dev.lara.adapter.DenseTable;
import dev.lara.adapter.Execution;
import dev.lara.adapter.KeptTable;
import dev.lara.adapter.MemoryBudget;
import dev.lara.adapter.NativeQuery;
import dev.lara.adapter.Site;
import dev.lara.adapter.Translation;
import dev.lara.algebra.scalar.Simplifier;
import dev.lara.data.BatchStream;
import dev.lara.data.Header;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.hub.HeldTable;
import dev.lara.hub.Hub;
import dev.lara.optimizer.PlacedPlan;
import dev.lara.optimizer.cost.RowCounts;
import dev.lara.plan.Expr;
import dev.lara.plan.Plan;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Runs placed plans around one hub. It is used by many statements at once. */
public final class Executor implements AutoCloseable {
  private final Hub hub;
  private final MemoryBudget memory;
  private final RowCounts rowCounts = new RowCounts();

  /** Unbounded, since a fragment mostly waits for its store, whose own pool limits the load. */
  private final ExecutorService threads =
      Executors.newCachedThreadPool(
          task -> {
            Thread thread = new Thread(task, "lara-fragment");
            thread.setDaemon(true);
            return thread;
          });

  /** Rows on their way to a compute site take from {@code memory}. */
  public Executor(Hub hub, MemoryBudget memory) {
    this.hub = hub;
    this.memory = memory;
  }

  public MemoryBudget memory() {
    return memory;
  }

  /** What the plans that it ran have shown of their estimates. */
  public RowCounts rowCounts() {
    return rowCounts;
  }

  Hub hub() {
    return hub;
  }

  ExecutorService threads() {
    return threads;
  }

  /** Streams a plan's rows. Closing the stream or the execution frees all that it holds. */
  public BatchStream stream(
      PlacedPlan plan, Bindings bindings, Execution execution, Profile profile) {
    return new PlanRun(this, plan, bindings, execution, profile).stream();
  }

  /** Computes a plan into a table that every site can read, which the caller closes. */
  public HeldTable hold(
      PlacedPlan plan, Header header, Bindings bindings, Execution execution, Profile profile) {
    return new PlanRun(this, plan, bindings, execution, profile).hold(header);
  }

  /**
   * Holds rows beside a compute site: as its dense arrays if they are dense, and otherwise as they
   * are.
   */
  public HeldTable holdAsArrays(
      BatchStream rows, Header header, Site compute, Execution execution) {
    HeldTable table = HeapTable.hold(header, rows, this, execution);
    if (table instanceof HeapTable
        && compute.translate(new Plan.Input(0, header.types())) instanceof NativeQuery query) {
      Optional<KeptTable> kept;
      try {
        kept = query.keep(header, execution, Map.of(0, table));
      } catch (RuntimeException | Error e) {
        table.close();
        throw e;
      }
      if (kept.orElse(null) instanceof DenseTable arrays) {
        table.close();
        return arrays;
      }
    }
    return table;
  }

  /** Computes expressions that read no column, with the hub's meaning of each function. */
  public List<Expr.Literal> evaluate(List<Expr> constants, Execution execution) {
    List<Expr> simple =
        constants.stream().map(constant -> Simplifier.simplify(constant, new BitSet())).toList();
    if (simple.stream().allMatch(Expr.Literal.class::isInstance)) {
      return simple.stream().map(Expr.Literal.class::cast).toList();
    }
    Translation translation = hub.translate(new Plan.Project(Plan.Values.UNIT, simple));
    if (translation instanceof Translation.Declined declined) {
      throw new LaraException(ErrorKind.UNSUPPORTED, declined.reason());
    }
    List<@Nullable Object> row =
        ((NativeQuery) translation).open(execution, Map.of()).toRows().get(0);
    return IntStream.range(0, row.size())
        .mapToObj(i -> new Expr.Literal(row.get(i), simple.get(i).type()))
        .toList();
  }

  @Override
  public void close() {
    threads.shutdownNow();
  }
}
