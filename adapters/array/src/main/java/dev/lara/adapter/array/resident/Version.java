package dev.lara.adapter.array.resident;

import dev.lara.adapter.MemoryBudget;
import dev.lara.adapter.array.columns.Block;
import dev.lara.adapter.array.columns.Lane;
import dev.lara.data.Vector;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.ScalarFunction;
import dev.lara.resident.Merge;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One state of a table that changes in place. Only the newest lies in the {@link Storage}. An older
 * one, such as the {@code Old} of a fixpoint loop, is read by undoing the later changes for a
 * moment.
 */
final class Version implements Relation {
  /** A round may merge into a table this often, and the next still knows what has changed. */
  private static final int HISTORY = 8;

  private final Storage storage;
  private final int size;
  private final Stamp stamp;
  private final List<Change> history;
  private @Nullable Version next;

  private Version(Storage storage, Stamp stamp, List<Change> history) {
    this.storage = storage;
    this.size = storage.size();
    this.stamp = stamp;
    this.history = history;
  }

  /** The table after a merge, as one more user of its room. The given one keeps its rows. */
  static Version merge(
      Relation table, Node.Slot shape, Block entries, Merge merge, MemoryBudget memory) {
    if (table instanceof Version version) {
      synchronized (version.storage) {
        if (version.next == null && !version.storage.isWornOut()) {
          Version merged = version.merge(entries, merge);
          merged.room().enter();
          return merged;
        }
      }
    }
    Storage copy = new Storage(shape.types(), shape.keys(), new Room(memory));
    try {
      copy.append(table.all());
      List<Change> history = List.of();
      if (table instanceof Version version) {
        history = version.history;
        synchronized (version.storage) {
          for (int i = 0; i < copy.columns.size(); i++) {
            copy.columns.get(i).continueFrom(version.storage.columns.get(i));
          }
        }
      }
      return new Version(copy, table.stamp(), history).merge(entries, merge);
    } catch (RuntimeException e) {
      copy.room.leave();
      throw e;
    }
  }

  private Version merge(Block entries, Merge merge) {
    int[] rows = storage.find(entries);
    int[] known = Index.positions(rows, true);
    int[] knownRows = Index.pick(rows, known);
    Overwrites overwrites =
        Overwrites.of(at(knownRows), entries.select(known), storage.keys, merge);
    int[] overwritten = Index.pick(knownRows, overwrites.positions());

    // All that can fail has been computed, and appending fails before it changes anything.
    storage.append(entries.select(Index.positions(rows, false)));
    for (int value = 0; value < merge.folds().size(); value++) {
      storage.columns.get(storage.keys + value).write(overwritten, overwrites.after().get(value));
    }
    storage.noteChange(overwritten.length);
    List<Change> longer =
        new ArrayList<>(history.subList(history.size() == HISTORY ? 1 : 0, history.size()));
    longer.add(
        new Change(
            stamp,
            merge,
            size,
            storage.size(),
            overwritten,
            overwrites.before(),
            overwrites.entered() || storage.size() > size));
    next = new Version(storage, new Stamp(), longer);
    return next;
  }

  @Override
  public int size() {
    return size;
  }

  @Override
  public Block all() {
    return block(size, cells -> cells.read(size));
  }

  @Override
  public Block at(int[] rows) {
    return block(rows.length, cells -> cells.read(rows));
  }

  private Block block(int rows, Function<Cells, Vector> reader) {
    List<Lane> lanes = new ArrayList<>();
    for (int i = 0; i < storage.columns.size(); i++) {
      int column = i;
      lanes.add(new Lane(() -> read(column, reader)));
    }
    return new Block(rows, lanes);
  }

  private Vector read(int column, Function<Cells, Vector> reader) {
    synchronized (storage) {
      Cells cells = storage.columns.get(column);
      int value = column - storage.keys;
      List<Change> later = new ArrayList<>();
      for (Version it = next; it != null && value >= 0; it = it.next) {
        later.addAll(it.lastChange());
      }
      List<Vector> newest = later.stream().map(it -> cells.read(it.overwritten())).toList();
      try {
        for (int i = later.size() - 1; i >= 0; i--) {
          cells.write(later.get(i).overwritten(), later.get(i).oldValues().get(value));
        }
        return reader.apply(cells);
      } finally {
        for (int i = 0; i < later.size(); i++) {
          cells.write(later.get(i).overwritten(), newest.get(i));
        }
      }
    }
  }

  /** The merge that made this version, alone in a list. */
  List<Change> lastChange() {
    return history.subList(history.size() - 1, history.size());
  }

  /**
   * Whether all rows are known to pass a condition, as most often they do the test of the support.
   */
  boolean alwaysPasses(Expr condition) {
    synchronized (storage) {
      return Exprs.is(condition, ScalarFunction.NOT_EQUAL)
          && condition.children().get(0) instanceof Expr.Ref column
          && condition.children().get(1) instanceof Expr.Literal constant
          && storage.columns.get(column.index()).excludes(constant);
    }
  }

  boolean mayHoldNaN() {
    synchronized (storage) {
      return storage.columns.stream().skip(storage.keys).anyMatch(Cells::mayHoldNaN);
    }
  }

  /** The rows that a change has overwritten, as they were before it. */
  Block overwrittenBy(Change change) {
    List<Lane> lanes = new ArrayList<>(at(change.overwritten()).lanes().subList(0, storage.keys));
    change.oldValues().forEach(values -> lanes.add(Lane.of(values)));
    return new Block(change.overwritten().length, lanes);
  }

  /** Whether an index by these expressions stays right when values change. */
  boolean canIndex(List<Expr> by) {
    return Exprs.columns(by).length() <= storage.keys;
  }

  @Override
  public Index index(List<Expr> by) {
    synchronized (storage) {
      return storage.index(by);
    }
  }

  @Override
  public Stamp stamp() {
    return stamp;
  }

  @Override
  public Room room() {
    return storage.room;
  }

  @Override
  public Optional<List<Change>> since(Stamp earlier) {
    for (int i = 0; i < history.size(); i++) {
      if (history.get(i).before().equals(earlier)) {
        return Optional.of(history.subList(i, history.size()));
      }
    }
    return Relation.super.since(earlier);
  }
}
