package dev.lara.adapter.array.kernels;

import dev.lara.adapter.Effort;
import dev.lara.adapter.Execution;
import dev.lara.adapter.KeptTable;
import dev.lara.adapter.MemoryBudget;
import dev.lara.adapter.NativeQuery;
import dev.lara.adapter.SiteKind;
import dev.lara.adapter.Translation;
import dev.lara.adapter.array.columns.Block;
import dev.lara.adapter.array.columns.ValueFault;
import dev.lara.adapter.array.dense.Fusion;
import dev.lara.adapter.array.resident.KernelResidence;
import dev.lara.data.Batch;
import dev.lara.data.BatchStream;
import dev.lara.data.Header;
import dev.lara.data.Shipment;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.Plan;
import dev.lara.resident.Residence;
import dev.lara.resident.ResidentSite;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentSkipListSet;
import org.jspecify.annotations.Nullable;

/**
 * The site that multiplies. It has no tables of its own: between statements, its residence keeps
 * only what it can give up.
 */
final class KernelSite implements ResidentSite {
  /**
   * On smaller tables, building the formulas of a fused plan takes longer than a pass over rows.
   */
  private static final int FEWEST_ROWS_FUSED = 1024;

  private final MemoryBudget memory;
  private final Residence residence;
  private final int fewestRowsFused;

  KernelSite(MemoryBudget memory) {
    this(memory, FEWEST_ROWS_FUSED);
  }

  KernelSite(MemoryBudget memory, int fewestRowsFused) {
    this.fewestRowsFused = fewestRowsFused;
    this.memory = memory;
    this.residence = new KernelResidence(memory);
  }

  @Override
  public Residence residence() {
    return residence;
  }

  @Override
  public String name() {
    return "kernels";
  }

  @Override
  public SiteKind kind() {
    return SiteKind.COMPUTE;
  }

  @Override
  public Translation translate(Plan plan) {
    return Obstacles.in(plan)
        .<Translation>map(
            obstacle -> new Translation.Declined("the kernels cannot run " + obstacle))
        .orElseGet(() -> new Query(plan, memory, fewestRowsFused, new ConcurrentSkipListSet<>()));
  }

  /** Most plans that are offered never run, so compiling waits. */
  private record Query(Plan plan, MemoryBudget memory, int fewestRowsFused, Set<String> ran)
      implements NativeQuery {
    @Override
    public Optional<Effort> effort(Effort.Expectations expected) {
      return Optional.of(Forecast.of(plan, expected, memory));
    }

    @Override
    public String text() {
      return new Compiler().compile(plan).text()
          + (ran.isEmpty() ? "" : " ran " + String.join(" and ", ran));
    }

    @Override
    public BatchStream open(Execution execution, Map<Integer, Shipment> inputs) {
      return new Output(new Compiler().compile(plan), start(execution, inputs));
    }

    /** Only a fused result is kept. Any other is better streamed, since it may have to spill. */
    @Override
    public Optional<KeptTable> keep(
        Header header, Execution execution, Map<Integer, Shipment> inputs) {
      Run run = start(execution, inputs);
      Optional<Fusion.Result> result;
      try {
        result = run.fuse(plan);
      } catch (LaraException e) {
        if (e.kind() != ErrorKind.LIMIT_EXCEEDED) {
          throw e;
        }
        return Optional.empty();
      } finally {
        run.close();
      }
      return result.flatMap(arrays -> KeptArrays.of(header, arrays, memory));
    }

    private Run start(Execution execution, Map<Integer, Shipment> inputs) {
      return new Run(execution, inputs, memory, ran::add, fewestRowsFused);
    }
  }

  /** Cuts an operator's blocks into batches. The work starts with the first that is asked for. */
  private static final class Output implements BatchStream {
    private final Run run;
    private final Execution execution;
    private Source<Block> blocks;
    private @Nullable Block block;
    private int delivered;

    Output(Operator operator, Run run) {
      this.run = run;
      this.execution = run.execution();
      this.blocks = Source.of(List.of(operator)).flatMap(run::open);
    }

    @Override
    public synchronized @Nullable Batch next() {
      execution.checkCancelled();
      try {
        if (block == null || delivered == block.rows()) {
          block = blocks.next();
          delivered = 0;
        }
        return block == null ? null : slice(block);
      } catch (ValueFault fault) {
        throw fault.error();
      } catch (OutOfMemoryError e) {
        close();
        throw Run.outOfMemory();
      }
    }

    private Batch slice(Block rows) {
      Batch batch = rows.batchFrom(delivered);
      delivered += batch.rows();
      return batch;
    }

    @Override
    public synchronized void close() {
      blocks = () -> null;
      block = null;
      run.close();
    }
  }
}
