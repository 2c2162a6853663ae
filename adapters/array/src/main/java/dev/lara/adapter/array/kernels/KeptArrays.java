package dev.lara.adapter.array.kernels;

import dev.lara.adapter.DenseTable;
import dev.lara.adapter.KeptTable;
import dev.lara.adapter.MemoryBudget;
import dev.lara.adapter.array.columns.Block;
import dev.lara.adapter.array.dense.Fusion;
import dev.lara.data.Batch;
import dev.lara.data.BatchStream;
import dev.lara.data.Header;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** The result of a fused plan, which the next plan on the kernels reads as the same arrays. */
final class KeptArrays implements DenseTable {
  private final Header header;
  private final Fusion.Result result;
  private final MemoryBudget.Lease lease;

  private KeptArrays(Header header, Fusion.Result result, MemoryBudget.Lease lease) {
    this.header = header;
    this.result = result;
    this.lease = lease;
  }

  /** Nothing if there is no memory to keep it. */
  static Optional<KeptTable> of(Header header, Fusion.Result result, MemoryBudget memory) {
    MemoryBudget.Lease lease = memory.lease();
    return lease.tryAdd(result.bytes())
        ? Optional.of(new KeptArrays(header, result, lease))
        : Optional.empty();
  }

  Block rows() {
    return result.rows();
  }

  @Override
  public OptionalLong distinct(int column) {
    return result.distinct().get(column);
  }

  @Override
  public Header header() {
    return header;
  }

  @Override
  public OptionalLong rowCount() {
    return OptionalLong.of(rows().rows());
  }

  @Override
  public BatchStream open() {
    return new BatchStream() {
      private int delivered;

      @Override
      public @Nullable Batch next() {
        Batch batch = delivered == rows().rows() ? null : rows().batchFrom(delivered);
        delivered += batch == null ? 0 : batch.rows();
        return batch;
      }

      @Override
      public void close() {}
    };
  }

  @Override
  public void close() {
    lease.close();
  }
}
