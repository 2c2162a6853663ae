package dev.lara.adapter.array.kernels;

import dev.lara.adapter.DenseTable;
import dev.lara.adapter.KeptTable;
import dev.lara.adapter.MemoryBudget;
import dev.lara.adapter.array.columns.Block;
import dev.lara.adapter.array.dense.Fusion;
import dev.lara.adapter.array.resident.Room;
import dev.lara.adapter.array.resident.Shareable;
import dev.lara.data.Batch;
import dev.lara.data.BatchStream;
import dev.lara.data.Header;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** The result of a fused plan, which the next plan on the kernels reads as the same arrays. */
final class KeptArrays implements DenseTable, Shareable {
  private final Header header;
  private final Fusion.Result result;
  private final Room room;
  private final AtomicBoolean closed = new AtomicBoolean();

  private KeptArrays(Header header, Fusion.Result result, Room room) {
    this.header = header;
    this.result = result;
    this.room = room;
  }

  /** Nothing if there is no memory to keep it. */
  static Optional<KeptTable> of(Header header, Fusion.Result result, MemoryBudget memory) {
    Room room = new Room(memory);
    return room.tryReserve(result.bytes())
        ? Optional.of(new KeptArrays(header, result, room))
        : Optional.empty();
  }

  @Override
  public Room room() {
    return room;
  }

  @Override
  public KeptArrays share() {
    room.enter();
    return new KeptArrays(header, result.afresh(), room);
  }

  Block rows() {
    return result.rows();
  }

  @Override
  public OptionalLong distinct(int column) {
    return result.distinct(column);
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
    if (!closed.getAndSet(true)) {
      room.leave();
    }
  }
}
