package dev.lara.adapter.array.tiledb;

import dev.lara.adapter.Execution;
import dev.lara.error.ErrorKind;
import java.nio.file.Path;
import java.util.function.Supplier;

/** A table's array, open for reading, and how the table lies in it. */
record OpenTable(OpenArray array, Layout layout) implements Execution.Resource {
  /** Does work that reads the array, which fails with CONFLICT if that is taken away meanwhile. */
  <T> T read(Supplier<T> work) {
    try {
      return work.get();
    } catch (Fault e) {
      throw array.hasMoved() ? Fault.conflict("it was dropped, renamed or rewritten") : e;
    }
  }

  void requireWritable() {
    if (layout.columns().stream().anyMatch(column -> column.labels() != null)) {
      throw new Fault(
          ErrorKind.UNSUPPORTED, "an array with an enumerated attribute can only be read");
    }
  }

  /** The coordinate of the next row of a table without keys. Concurrent inserts may share one. */
  long nextNumber() {
    return layout.numbersRows()
        ? layout.box(array).map(box -> (Long) box.get(0).high() + 1).orElse(0L)
        : 0;
  }

  /** A place for rows on their way into this array, which is sparse. */
  Staging newStaging(Workspace workspace, Execution execution) {
    Path staged = workspace.resolve("rows");
    SchemaWriter.createLike(staged, array.path());
    return new Staging(staged, layout, execution);
  }

  @Override
  public void close() {
    array.close();
  }
}
