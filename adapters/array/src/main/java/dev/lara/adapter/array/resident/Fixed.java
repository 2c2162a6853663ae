package dev.lara.adapter.array.resident;

import dev.lara.adapter.array.columns.Block;
import dev.lara.adapter.array.columns.Lane;
import dev.lara.data.Batch;
import dev.lara.data.Vector;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;

/** Rows that never change, with the indexes and matrices that have been made of them. */
final class Fixed implements Relation {
  private final Block rows;
  private final Room room;
  private final Stamp stamp = new Stamp();
  private final Map<Object, Object> derived = new HashMap<>();

  /** The room pays for what is derived. */
  Fixed(Block rows, Room room) {
    this.rows = rows;
    this.room = room;
  }

  /** Computes the rows, so that they keep nothing else in memory, and pays for them. */
  static Fixed of(Block rows, Room room) {
    room.reserve((long) rows.rows() * rows.lanes().size() * Long.BYTES);
    List<Vector> vectors = rows.vectors();
    long bytes = new Batch(rows.rows(), vectors).bytes();
    room.reserve(Math.max(0, bytes - (long) rows.rows() * vectors.size() * Long.BYTES));
    return new Fixed(new Block(rows.rows(), vectors.stream().map(Lane::of).toList()), room);
  }

  @Override
  public int size() {
    return rows.rows();
  }

  @Override
  public Block all() {
    return rows;
  }

  @Override
  public Block at(int[] positions) {
    return rows.gather(positions);
  }

  @Override
  public Index index(List<Expr> by) {
    return derive(
        by,
        Index.class,
        () -> {
          Index index = new Index(Exprs.types(by), room);
          index.append(Formulas.project(by, rows));
          return index;
        });
  }

  /** The rows that pass some conditions, which hold no parameter. */
  Fixed where(List<Expr> conditions) {
    if (conditions.isEmpty()) {
      return this;
    }
    return derive(
        Set.copyOf(conditions),
        Fixed.class,
        () -> {
          Block passing = Formulas.filter(conditions, rows);
          return passing.rows() == size() ? this : of(passing, room);
        });
  }

  synchronized <T> T derive(Object what, Class<T> type, Supplier<T> maker) {
    Object known = derived.get(what);
    if (known == null) {
      known = maker.get();
      derived.put(what, known);
    }
    return type.cast(known);
  }

  @Override
  public Stamp stamp() {
    return stamp;
  }

  @Override
  public Room room() {
    return room;
  }
}
