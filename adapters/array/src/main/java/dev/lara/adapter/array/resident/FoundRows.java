package dev.lara.adapter.array.resident;

import dev.lara.adapter.MemoryBudget;
import dev.lara.adapter.array.columns.Block;
import dev.lara.adapter.array.columns.Dictionary;
import dev.lara.adapter.array.columns.Vectors;
import dev.lara.data.Header;
import dev.lara.resident.ResidentRows;
import dev.lara.resident.ResidentTable;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** The rows of a recursion, round after round. NULLs are equal, as they are to UNION. */
final class FoundRows implements ResidentRows {
  /** What a round's block takes besides its rows. */
  private static final int BYTES_PER_COLUMN = 400;

  private final Header header;
  private final MemoryBudget memory;
  private final Room room;
  private final Optional<Dictionary> seen;
  private final List<Block> parts = new ArrayList<>();

  FoundRows(Header header, boolean distinct, MemoryBudget memory) {
    this.header = header;
    this.memory = memory;
    this.room = new Room(memory);
    this.seen = distinct ? Optional.of(new Dictionary(header.types())) : Optional.empty();
  }

  @Override
  public Optional<ResidentTable> add(ResidentTable table) {
    try {
      Block rows = ((Handle) table).relation().all();
      room.reserve((long) BYTES_PER_COLUMN * rows.lanes().size());
      Block taken = Fixed.of(seen.map(it -> unseen(it, rows)).orElse(rows), room).all();
      parts.add(taken);
      return Optional.of(new Handle(Handle.fix(taken, memory), header));
    } catch (Declined e) {
      return Optional.empty();
    }
  }

  /** New rows get the next codes, in the order in which they first occur. */
  private Block unseen(Dictionary dictionary, Block rows) {
    int[] next = {dictionary.size()};
    int[] codes = Index.encode(dictionary, rows, room);
    return rows.select(
        Vectors.positions(codes.length, row -> codes[row] == next[0] && ++next[0] > 0));
  }

  @Override
  public Optional<ResidentTable> toTable() {
    try {
      return Optional.of(
          new Handle(Handle.fix(Block.concat(header.types(), parts), memory), header));
    } catch (Declined e) {
      return Optional.empty();
    }
  }

  @Override
  public void close() {
    parts.clear();
    room.leave();
  }
}
