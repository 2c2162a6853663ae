package dev.lara.adapter.array.tiledb;

import dev.lara.adapter.Change;
import dev.lara.adapter.Execution;
import dev.lara.adapter.Table;
import dev.lara.data.Batch;
import dev.lara.data.Shipment;
import dev.lara.error.ErrorKind;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Supplier;

/**
 * One statement's change to an array, for which it holds the store's lock. A small change is added
 * to the array. A large one, or one too many, makes Lara write an array of its own anew.
 */
final class ArrayEdit implements Execution.Resource {
  /** Every read tests each cell against each delete, so they must not pile up. */
  private static final int MOST_DELETES = 8;

  /** The keys of a delete are held in memory, here and in every reader. */
  private static final int MOST_DELETED_KEYS = 100_000;

  private static final int FEW_KEYS = 1000;
  private static final int LARGE_FRACTION = 8;

  /** How many times over a dense array's cells may lie on disk. */
  private static final int MOST_DENSE_COPIES = 3;

  private final Execution held = new Execution();
  private final ArrayFolder folder;
  private final Table table;
  private final Execution execution;
  private final Workspace workspace;
  private final Commits commits;
  private final OpenTable target;

  /** {@code opener} opens the table's array, and fails if it is no longer the table's. */
  ArrayEdit(ArrayFolder folder, Table table, Supplier<OpenTable> opener, Execution execution) {
    this.folder = folder;
    this.table = table;
    this.execution = execution;
    try {
      workspace = hold(folder.workspace(execution));
      hold(folder.lock(execution));
      // They are listed first, so that a foreign write that the open array lacks is noticed.
      commits =
          new Commits(
              folder
                  .find(table.name().name())
                  .orElseThrow(() -> Fault.conflict("it was dropped or renamed")));
      target = hold(opener.get());
      target.requireWritable();
    } catch (RuntimeException e) {
      held.close();
      throw e;
    }
  }

  private <T extends Execution.Resource> T hold(T resource) {
    held.share(new Object(), Execution.Resource.class, () -> resource);
    return resource;
  }

  void apply(List<Change> list) throws IOException {
    RowChanges changes = new RowChanges(target.layout().header(), list);
    boolean dense = target.layout().schema().dense();
    if (changes.changes().isEmpty()) {
      return;
    } else if (dense) {
      DenseEdit.requireOnlyValues(changes);
    }
    if (changes.removedCount() > 0 && canRewrite() && shouldRewrite(changes.removedCount())) {
      Shipment kept = Survivors.of(table, target, changes, workspace, execution);
      rewrite(
          RowChanges.chain(
              changes.table(),
              List.of(kept, changes.overwritten(), changes.arrivals()),
              Batch::vectors));
      return;
    }
    Path twin = commits.newTwin(workspace.resolve("twin"));
    if (dense) {
      new DenseEdit(target, execution).write(changes, workspace, twin, commits.nextTime());
    } else {
      SparseEdit edit = new SparseEdit(table, target, changes, execution);
      if (edit.deletes()) {
        requireDeletable(changes.removedCount());
      }
      edit.write(workspace, twin, commits.nextTime());
    }
    adopt(twin);
  }

  void truncate() throws IOException {
    if (target.layout().schema().dense()) {
      throw DenseEdit.cannotShrink();
    } else if (canRewrite()) {
      rewrite(Shipment.of(target.layout().header(), List.of()));
      return;
    }
    Path twin = commits.newTwin(workspace.resolve("twin"));
    CellDeleter.deleteAll(
        twin, commits.nextTime(), target.layout().schema().dimensionFields().get(0));
    adopt(twin);
  }

  /**
   * Another program's array would lose its history and settings, and a link would become a copy.
   */
  private boolean canRewrite() {
    return target.layout().madeByLara() && !Files.isSymbolicLink(target.array().path());
  }

  private boolean shouldRewrite(long removed) {
    Layout layout = target.layout();
    long written = target.array().writtenCells();
    if (layout.schema().dense()) {
      return (double) (written + removed)
          > MOST_DENSE_COPIES * Span.volume(layout.box(target.array()).orElseThrow());
    }
    return layout.numbersRows()
        || commits.edits() >= MOST_DELETES
        || removed > Math.min(MOST_DELETED_KEYS, Math.max(FEW_KEYS, written / LARGE_FRACTION));
  }

  private void requireDeletable(long removed) {
    if (target.layout().numbersRows()) {
      throw new Fault(
          ErrorKind.UNSUPPORTED, "it has no key, and it is a link, which Lara does not write anew");
    } else if (removed > MOST_DELETED_KEYS) {
      throw new Fault(
              ErrorKind.LIMIT_EXCEEDED,
              "a statement that deletes rows or changes keys in another program's array, or a link, changes at most "
                  + MOST_DELETED_KEYS
                  + " rows")
          .withHint("change them in parts, or use CREATE OR REPLACE TABLE");
    }
  }

  private void adopt(Path twin) throws IOException {
    commits.requireUnchanged();
    if (target.layout().madeByLara()) {
      commits.removeUncommitted();
    }
    execution.checkCancelled();
    commits.adopt(twin);
  }

  private void rewrite(Shipment rows) throws IOException {
    Path old = target.array().path();
    Path array =
        TableWriter.build(workspace, rows, target.layout().schema().dense(), execution).array();
    // Other programs may have added metadata of their own.
    Workspace.copy(old.resolve("__meta"), array.resolve("__meta"));
    execution.checkCancelled();
    commits.requireUnchanged();
    folder.replace(old, array, workspace);
  }

  @Override
  public void close() {
    held.close();
  }
}
