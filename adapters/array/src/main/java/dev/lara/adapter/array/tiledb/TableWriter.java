package dev.lara.adapter.array.tiledb;

import dev.lara.adapter.Execution;
import dev.lara.adapter.Table;
import dev.lara.data.Batch;
import dev.lara.data.BatchStream;
import dev.lara.data.Shipment;
import dev.lara.data.Vector;
import dev.lara.error.ErrorKind;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Makes tables and adds to them. Either write shows all its rows at once, or none. */
final class TableWriter {
  private static final String LAYOUT_OPTION = "layout";

  private final ArrayFolder folder;
  private final Execution execution;

  TableWriter(ArrayFolder folder, Execution execution) {
    this.folder = folder;
    this.execution = execution;
  }

  /** Makes a table, which takes the place of one that has its name if {@code replaces} is set. */
  long create(String table, Shipment rows, Map<String, String> options, boolean replaces) {
    boolean dense = asksForDense(options);
    if (dense) {
      DenseWriter.requireSuitable(rows.header());
    }
    if (!replaces) {
      folder.requireFree(table);
    }
    try (Workspace workspace = folder.workspace(execution)) {
      Built built = build(workspace, rows, dense, execution);
      try (OpenArray array = OpenArray.forWriting(built.array())) {
        array.putMetadata(TableMetadata.KEY, TableMetadata.format(rows.header()));
      }
      try (Execution.Resource lock = folder.lock(execution)) {
        execution.checkCancelled();
        folder
            .find(table)
            .filter(old -> replaces)
            .ifPresentOrElse(
                old -> folder.replace(old, built.array(), workspace),
                () -> folder.publish(built.array(), table));
      }
      return built.rows();
    }
  }

  /** An array in a workspace, which still lacks its metadata. */
  record Built(Path array, long rows) {}

  static Built build(Workspace workspace, Shipment rows, boolean dense, Execution execution) {
    Layout layout = OwnLayout.sparse(rows.header());
    Path staged = workspace.resolve("sparse");
    SchemaWriter.create(staged, layout.schema());
    long count = new Staging(staged, layout, execution).fill(rows, 0);
    if (dense) {
      DenseWriter.create(workspace.resolve("dense"), staged, layout, execution);
    }
    return new Built(dense ? workspace.resolve("dense") : staged, count);
  }

  private static boolean asksForDense(Map<String, String> options) {
    for (String option : options.keySet()) {
      if (!option.equals(LAYOUT_OPTION)) {
        throw new Fault(
            ErrorKind.UNKNOWN_NAME,
            "no option \"" + option + "\"; the only one is \"" + LAYOUT_OPTION + "\"");
      }
    }
    String layout = options.getOrDefault(LAYOUT_OPTION, "sparse");
    return switch (layout.toLowerCase(Locale.ROOT)) {
      case "sparse" -> false;
      case "dense" -> true;
      default ->
          throw new Fault(
              ErrorKind.BAD_VALUE, "the layout is 'sparse' or 'dense', not '" + layout + "'");
    };
  }

  /**
   * Adds rows to a table.
   *
   * @param opener opens the table's array, and fails if it is no longer the table's
   */
  long insert(Table table, Supplier<OpenTable> opener, Shipment rows) {
    try (Workspace workspace = folder.workspace(execution)) {
      Staging staging;
      long firstNumber;
      OpenTable before = opener.get();
      try (before) {
        if (before.layout().schema().dense()) {
          return refuseDense(table, before.array(), before.layout(), rows);
        }
        before.requireWritable();
        firstNumber = before.read(before::nextNumber);
        staging = before.read(() -> before.newStaging(workspace, execution));
      }
      long count = staging.fill(rows, firstNumber);
      if (count > 0) {
        commit(table, opener, before.layout(), staging, workspace);
      }
      return count;
    }
  }

  private void commit(
      Table table,
      Supplier<OpenTable> opener,
      Layout staged,
      Staging staging,
      Workspace workspace) {
    try (Execution.Resource lock = folder.lock(execution);
        OpenTable target = opener.get()) {
      if (!target.layout().schema().dimensions().equals(staged.schema().dimensions())) {
        throw Fault.conflict("it was replaced");
      }
      staging.requireAbsent(table, target.array(), key -> false);
      Commits commits = new Commits(target.array().path());
      if (target.layout().madeByLara()) {
        commits.removeUncommitted();
      }
      // An earlier time could lie before a delete, which would then remove these rows too.
      long time = commits.nextTime();
      if (staging.mergesInOrder()) {
        staging.copyTo(target.array().path(), time);
      } else {
        Path twin = commits.newTwin(workspace.resolve("twin"));
        staging.copyTo(twin, time);
        commits.adopt(twin);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Every cell of a dense array is a row already, so all that is left to find is the error. */
  private long refuseDense(Table table, OpenArray array, Layout layout, Shipment rows) {
    try (BatchStream stream = rows.open()) {
      for (Batch batch = stream.next(); batch != null; batch = stream.next()) {
        if (batch.rows() == 0) {
          continue;
        }
        List<Vector> key = new ArrayList<>();
        for (String name : layout.header().keys()) {
          int position = rows.header().indexOf(name);
          if (position < 0 || batch.vector(position).isNull(0)) {
            throw Staging.nullKey(name);
          }
          key.add(batch.vector(position));
        }
        for (List<@Nullable Object> found :
            ArrayScan.keysAmong(table, array, layout, new Batch(1, key), execution).toRows()) {
          throw Staging.duplicateKey(layout.header(), found);
        }
        throw DenseEdit.cannotGrow();
      }
      return 0;
    }
  }
}
