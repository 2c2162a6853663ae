package dev.lara.adapter.array.kernels;

import static java.util.Objects.requireNonNull;

import dev.lara.adapter.Execution;
import dev.lara.adapter.MemoryBudget;
import dev.lara.adapter.array.columns.Block;
import dev.lara.adapter.array.columns.Lane;
import dev.lara.adapter.array.dense.Fusion;
import dev.lara.adapter.array.dense.Resources;
import dev.lara.adapter.array.matrix.Band;
import dev.lara.adapter.array.matrix.Bands;
import dev.lara.data.Batch;
import dev.lara.data.BatchStream;
import dev.lara.data.DataType;
import dev.lara.data.Shipment;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.Expr;
import dev.lara.plan.Plan;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One run of a compiled plan: its inputs, the tables that it holds, and what it must release. */
final class Run implements Resources {
  /** A value, its share of the dictionaries, and its place in a compressed matrix. */
  static final long BYTES_PER_VALUE = 20;

  private static final int MAX_ROWS = 1 << 30;

  private final Execution execution;
  private final Map<Integer, Shipment> inputs;
  private final Map<Operator, Block> held = new HashMap<>();
  private final List<Bands> products = new ArrayList<>();

  private final MemoryBudget memory;
  private final Consumer<String> notes;
  private final MemoryBudget.Lease lease;
  private final Fusion fusion;

  /** The columns that the lease covers. */
  private final Set<Lane> counted = new HashSet<>();

  Run(
      Execution execution,
      Map<Integer, Shipment> inputs,
      MemoryBudget memory,
      Consumer<String> notes,
      int fewestRowsFused) {
    this.fusion = new Fusion(this, this::leaf, Compiler::hasProductKernel, fewestRowsFused);
    this.notes = notes;
    this.memory = memory;
    this.lease = memory.lease();
    this.execution = execution;
    this.inputs = inputs;
  }

  Execution execution() {
    return execution;
  }

  /** Tells EXPLAIN ANALYZE how a product ran, which depends on its values. */
  void note(String how) {
    notes.accept(how);
  }

  Source<Block> open(Operator operator) {
    Block known = held.get(operator);
    Source<Block> blocks = known == null ? operator.start(this) : Source.of(List.of(known));
    return () -> {
      execution.checkCancelled();
      return blocks.next();
    };
  }

  /** All of an operator's rows, which are kept for whatever else in the plan reads them. */
  Block whole(Operator operator) {
    Block block = collect(operator.types(), open(operator));
    held.put(operator, block);
    return block;
  }

  /** A plan's rows, if it can run on dense arrays. */
  Optional<Fusion.Result> fuse(Plan plan) {
    Optional<Fusion.Result> result = fusion.run(plan);
    result.ifPresent(unused -> note("fused on dense arrays"));
    return result;
  }

  /** The rows of a plan without inputs. */
  Block leaf(Plan plan) {
    if (plan instanceof Plan.Values values) {
      return Block.of(
          Batch.of(
              values.types(),
              values.rows().stream()
                  .map(row -> row.stream().<@Nullable Object>map(Expr.Literal::value).toList())
                  .toList()));
    }
    Plan.Input input = (Plan.Input) plan;
    Shipment shipment = requireNonNull(inputs.get(input.id()));
    if (shipment instanceof KeptArrays kept) {
      counted.addAll(kept.rows().lanes());
      return kept.rows();
    }
    Residents residents = execution.share(Residents.class, Residents.class, Residents::new);
    return count(residents.get(shipment, () -> load(shipment, input.types())));
  }

  private Block load(Shipment shipment, List<DataType> types) {
    if (shipment.rowCount().orElse(0) * types.size() * BYTES_PER_VALUE > memory.available()) {
      throw outOfMemory();
    }
    try (BatchStream stream = shipment.open()) {
      Source<Batch> batches = stream::next;
      return collect(types, batches.map(this::blockOf));
    }
  }

  /** Texts take room beyond a value's usual share. */
  private Block blockOf(Batch batch) {
    reserve(Math.max(0, batch.bytes() - (long) batch.rows() * batch.vectors().size() * Long.BYTES));
    return Block.of(batch);
  }

  private Block collect(List<DataType> types, Source<Block> blocks) {
    List<Block> parts = new ArrayList<>();
    long rows = 0;
    for (Block block = blocks.next(); block != null; block = blocks.next()) {
      execution.checkCancelled();
      rows += block.rows();
      if (rows > MAX_ROWS) {
        throw outOfMemory();
      }
      parts.add(count(block));
    }
    Block whole = Block.concat(types, parts);
    parts.forEach(part -> part.lanes().forEach(counted::remove));
    counted.addAll(whole.lanes());
    return whole;
  }

  /** A column that several blocks share, as a projection's does, is paid for once. */
  private Block count(Block block) {
    reserve(block.lanes().stream().filter(counted::add).count() * block.rows() * BYTES_PER_VALUE);
    return block;
  }

  void reserve(long bytes) {
    if (!lease.tryAdd(bytes)) {
      throw outOfMemory();
    }
  }

  @Override
  public void checkCancelled() {
    execution.checkCancelled();
  }

  @Override
  public boolean tryReserve(long bytes) {
    return lease.tryAdd(bytes);
  }

  static LaraException outOfMemory() {
    return new LaraException(ErrorKind.LIMIT_EXCEEDED, "the kernels' tables do not fit in memory")
        .withHint("SET place = 'hub' runs the statement where it can spill to disk");
  }

  /** The bands of a product, which is closed at its end, or at the latest with this run. */
  Source<Band> read(Bands product) {
    products.add(product);
    return () -> {
      Band band = product.next();
      if (band == null) {
        product.close();
        products.remove(product);
      }
      return band;
    };
  }

  void close() {
    products.forEach(Bands::close);
    products.clear();
    held.clear();
    counted.clear();
    lease.close();
  }
}
