package dev.lara.adapter.array.resident;

import dev.lara.adapter.MemoryBudget;
import dev.lara.adapter.array.columns.Block;
import dev.lara.adapter.array.columns.Vectors;
import dev.lara.data.Batch;
import dev.lara.data.BatchBuilder;
import dev.lara.data.BatchStream;
import dev.lara.data.Header;
import dev.lara.data.Vector;
import dev.lara.resident.ResidentTable;
import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** One user's hold on a relation and its memory. */
final class Handle implements ResidentTable, Shareable {
  private final Relation relation;
  private final Header header;
  private final AtomicBoolean closed = new AtomicBoolean();

  /** It takes the place of a user that the relation's room already counts. */
  Handle(Relation relation, Header header) {
    this.relation = relation;
    this.header = header;
  }

  /** Rows in a room of their own. */
  static Fixed fix(Block rows, MemoryBudget memory) {
    Room room = new Room(memory);
    try {
      return Fixed.of(rows, room);
    } catch (RuntimeException e) {
      room.leave();
      throw e;
    }
  }

  Relation relation() {
    return relation;
  }

  @Override
  public Room room() {
    return relation.room();
  }

  @Override
  public Handle share() {
    relation.room().enter();
    return new Handle(relation, header);
  }

  @Override
  public Header header() {
    return header;
  }

  @Override
  public OptionalLong rowCount() {
    return OptionalLong.of(relation.size());
  }

  @Override
  public BatchStream open() {
    List<Vector> vectors = relation.all().vectors();
    return new BatchStream() {
      private int delivered;

      @Override
      public @Nullable Batch next() {
        int first = delivered;
        int end = Math.min(relation.size(), first + BatchBuilder.FULL_ROWS);
        delivered = end;
        return first == end
            ? null
            : new Batch(
                end - first, vectors.stream().map(it -> Vectors.export(it, first, end)).toList());
      }

      @Override
      public void close() {}
    };
  }

  @Override
  public void close() {
    if (!closed.getAndSet(true)) {
      relation.room().leave();
    }
  }
}
