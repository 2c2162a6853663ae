package dev.lara.adapter.array.resident;

import dev.lara.adapter.array.columns.Block;
import dev.lara.adapter.array.columns.Lane;
import dev.lara.data.Batch;
import dev.lara.data.DataType;
import dev.lara.data.Vector;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * The columns of a table that changes in place, in their newest state. A key keeps its row for
 * good. Callers hold the storage's lock.
 */
final class Storage {
  /** Room to grow, and the old values of the changes that earlier versions may still need. */
  private static final int BYTES_PER_CELL = 48;

  private static final int CHANGES_PER_ROW = 4;
  private static final int CHANGES_FREE = 1 << 14;

  /** What the record of a change weighs, in rows, if it overwrites none. */
  private static final int CHANGE_OVERHEAD = 16;

  final List<DataType> types;
  final int keys;
  final Room room;
  final List<Cells> columns;
  private final List<Expr> key;
  private final Index byKey;
  private final Map<List<Expr>, Index> byPartOfKey = new HashMap<>();
  private int size;
  private int capacity;
  private long logged;

  Storage(List<DataType> types, int keys, Room room) {
    this.types = types;
    this.keys = keys;
    this.room = room;
    this.columns = types.stream().map(Cells::new).toList();
    this.key = Exprs.refs(types).subList(0, keys);
    this.byKey = new Index(types.subList(0, keys), room);
  }

  int size() {
    return size;
  }

  /**
   * A version that is kept holds on to every later change. So after many of them the table moves to
   * a new storage, which bounds that memory at a constant cost for each change.
   */
  boolean isWornOut() {
    return logged > (long) CHANGES_PER_ROW * size + CHANGES_FREE;
  }

  void noteChange(int overwritten) {
    logged += overwritten + CHANGE_OVERHEAD;
  }

  /** The row of each key, or -1. */
  int[] find(Block rows) {
    return byKey.any(Formulas.project(key, rows), size);
  }

  /** Appends rows whose keys are new. If there is no memory for them, nothing is changed. */
  void append(Block rows) {
    if (rows.rows() == 0) {
      return;
    }
    List<Vector> vectors = rows.vectors();
    room.reserve(
        rows.rows() * (byKey.bytesPerKey() + (long) types.size() * BYTES_PER_CELL)
            + new Batch(rows.rows(), vectors).bytes());
    byKey.appendNew(Formulas.project(key, rows));
    int first = size;
    size += rows.rows();
    if (size > capacity) {
      capacity = Math.max(size + size / 4, 2 * capacity);
      columns.forEach(cells -> cells.resize(capacity));
    }
    for (int column = 0; column < vectors.size(); column++) {
      columns.get(column).write(first, rows.rows(), vectors.get(column));
    }
  }

  /** An index by expressions over the key, which takes in the rows that are new to it. */
  Index index(List<Expr> by) {
    if (by.equals(key)) {
      return byKey;
    }
    // One that fails half way is not put back.
    Index index =
        Objects.requireNonNullElseGet(
            byPartOfKey.remove(by), () -> new Index(Exprs.types(by), room));
    int[] fresh = Index.range(index.size(), size);
    List<Lane> lanes = columns.stream().map(cells -> new Lane(() -> cells.read(fresh))).toList();
    index.append(Formulas.project(by, new Block(fresh.length, lanes)));
    byPartOfKey.put(by, index);
    return index;
  }
}
