package dev.lara.adapter.array.lapack;

import dev.lara.adapter.Execution;
import dev.lara.adapter.MemoryBudget;
import dev.lara.data.Batch;
import dev.lara.data.BatchBuilder;
import dev.lara.data.BatchStream;
import dev.lara.data.Shipment;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.function.MatrixFunction;
import dev.lara.function.ValueType;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;

/**
 * Reads a matrix, has LAPACK compute on it, and gives the result's rows. A call of LAPACK cannot be
 * interrupted, so it has a thread of its own: a cancelled statement ends at once, and the memory is
 * given back when that call returns.
 */
final class ResultStream implements BatchStream {
  /** OpenBLAS keeps large tables on the stack, and overflows that of an ordinary Java thread. */
  private static final long STACK_BYTES = 64L << 20;

  private final MatrixFunction function;
  private final Shipment input;
  private final Execution execution;
  private final Workspace workspace;
  private final BatchBuilder output;
  private volatile CompletableFuture<?> running = CompletableFuture.completedFuture(true);
  private @Nullable Deque<Results.Grid> grids;
  private long cell;

  ResultStream(MatrixFunction function, Shipment input, MemoryBudget memory, Execution execution) {
    this.function = function;
    this.input = input;
    this.execution = execution;
    this.workspace = new Workspace(function.name(), memory);
    this.output = new BatchBuilder(function.results().stream().map(ValueType::storedAs).toList());
  }

  @Override
  public @Nullable Batch next() {
    execution.checkCancelled();
    if (grids == null) {
      grids = new ArrayDeque<>(compute());
    }
    while (!grids.isEmpty() && !output.isFull()) {
      Results.Grid grid = grids.getFirst();
      if (cell == (long) grid.rows() * grid.columns()) {
        grids.removeFirst();
        cell = 0;
      } else {
        add(grid, (int) (cell % grid.rows()), (int) (cell / grid.rows()));
        cell++;
      }
    }
    return output.rows() == 0 ? null : output.build();
  }

  private void add(Results.Grid grid, int row, int column) {
    double value = grid.cells().at(row, column);
    if (!Double.isFinite(value)) {
      throw Lapack.overflow();
    } else if (value != 0) {
      List<Object> key = grid.labels().at(row, column);
      for (int i = 0; i < key.size(); i++) {
        output.column(i).append(key.get(i));
      }
      output.column(key.size()).appendDouble(value);
      output.endRow();
    }
  }

  private List<Results.Grid> compute() {
    Problem problem;
    try (BatchStream entries = input.open()) {
      problem = Problem.read(function, entries, workspace, execution);
    }
    Results results = new Results(function, problem, new Lapack(problem, workspace, execution));
    CompletableFuture<List<Results.Grid>> work =
        CompletableFuture.supplyAsync(results::compute, ResultStream::startThread);
    running = work;
    CompletableFuture<List<Results.Grid>> awaited = work.copy();
    try (Execution.Resource unused = execution.onCancel(() -> awaited.complete(List.of()))) {
      List<Results.Grid> computed = awaited.join();
      execution.checkCancelled();
      return computed;
    } catch (CompletionException e) {
      if (e.getCause() instanceof LinkageError missing) {
        throw new LaraException(
                ErrorKind.UNSUPPORTED,
                function.name() + " needs OpenBLAS, which does not load on this machine",
                missing)
            .withHint("build Lara with -Dblas.platform set to this machine's platform");
      }
      throw e.getCause() instanceof LaraException error ? error : e;
    }
  }

  private static void startThread(Runnable work) {
    Thread thread = new Thread(null, work, "lara-lapack", STACK_BYTES);
    thread.setDaemon(true);
    thread.start();
  }

  @Override
  public void close() {
    var unused = running.whenComplete((result, error) -> workspace.close());
  }
}
