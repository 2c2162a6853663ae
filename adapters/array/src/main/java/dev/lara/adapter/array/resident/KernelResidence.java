package dev.lara.adapter.array.resident;

import dev.lara.adapter.Execution;
import dev.lara.adapter.MemoryBudget;
import dev.lara.adapter.array.columns.Block;
import dev.lara.data.Batch;
import dev.lara.data.BatchStream;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import dev.lara.data.Shipment;
import dev.lara.hub.HeldTable;
import dev.lara.plan.Plan;
import dev.lara.resident.Merge;
import dev.lara.resident.Residence;
import dev.lara.resident.ResidentQuery;
import dev.lara.resident.ResidentRows;
import dev.lara.resident.ResidentTable;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletionStage;
import java.util.function.Predicate;

/** Where the kernels keep the tables of loops. */
public final class KernelResidence implements Residence {
  private static final int MOST_ROWS = 1 << 30;

  private final MemoryBudget memory;
  private final Remembered remembered;

  public KernelResidence(MemoryBudget memory) {
    this.memory = memory;
    this.remembered = new Remembered(memory);
  }

  @Override
  public Optional<ResidentTable> load(Shipment rows, Execution execution) {
    List<DataType> types = rows.header().types();
    long count = rows.rowCount().orElse(0);
    // The batches and the whole lie side by side for a moment, and an index takes as much again.
    if (count > MOST_ROWS || 2 * count * types.size() * Long.BYTES > memory.available()) {
      return Optional.empty();
    }
    Room passing = new Room(memory);
    try (BatchStream stream = rows.open()) {
      List<Block> parts = new ArrayList<>();
      for (Batch batch = stream.next(); batch != null; batch = stream.next()) {
        execution.checkCancelled();
        passing.reserve(batch.bytes());
        parts.add(Block.of(batch));
      }
      return Optional.of(new Handle(Handle.fix(Block.concat(types, parts), memory), rows.header()));
    } catch (Declined e) {
      return Optional.empty();
    } finally {
      passing.leave();
    }
  }

  @Override
  public Optional<ResidentQuery> compile(
      Plan plan, Map<Integer, Integer> keys, Optional<Merge> merge, ResidentQuery.Mode mode) {
    return Flattener.accepts(plan)
        ? Optional.of(new CompiledQuery(plan, keys, merge, mode, memory))
        : Optional.empty();
  }

  @Override
  public ResidentRows collect(Header header, boolean distinct) {
    return new FoundRows(header, distinct, memory);
  }

  @Override
  public void remember(Object key, HeldTable table, List<CompletionStage<?>> changes) {
    remembered.put(key, (Shareable) table, changes);
  }

  @Override
  public boolean remembers(Predicate<Object> key) {
    return remembered.has(key);
  }

  @Override
  public Optional<HeldTable> recall(Object key) {
    return remembered.get(key);
  }

  @Override
  public double spendWithout(Object key, double nanos) {
    return remembered.spend(key, nanos);
  }
}
