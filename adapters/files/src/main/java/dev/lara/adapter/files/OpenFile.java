package dev.lara.adapter.files;

import dev.lara.adapter.ColumnStatistics;
import dev.lara.adapter.TableStatistics;
import dev.lara.adapter.files.format.FileFormat;
import dev.lara.adapter.files.format.FileTable;
import dev.lara.adapter.files.format.Selection;
import dev.lara.adapter.files.format.Source;
import dev.lara.data.Batch;
import dev.lara.data.BatchStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/**
 * A table's file in one state.
 *
 * @param state null unless the file holds exactly what Lara wrote
 * @param stamps those of the file and of its sidecar, from before they were read
 */
record OpenFile(
    Source source,
    FileFormat format,
    FileTable table,
    Sidecar.@Nullable State state,
    Map<Path, Stamp> stamps) {
  FileHandle handle() {
    return new FileHandle(
        source.fileName(),
        table.header(),
        table.inferences(),
        queryable(FileTable.Whole.class).map(FileTable.Whole::table),
        queryable(FileTable.Text.class).map(FileTable.Text::tentative));
  }

  <T extends FileTable.Queryable> Optional<T> queryable(Class<T> kind) {
    return table.queryable().filter(kind::isInstance).map(kind::cast);
  }

  TableStatistics statistics() {
    Map<String, ColumnStatistics> columns = new HashMap<>();
    List<String> names = table.header().names();
    table.scanner().statistics().forEach((column, known) -> columns.put(names.get(column), known));
    return new TableStatistics(OptionalDouble.of((double) table.rows()), columns, List.of());
  }

  boolean isCurrent() throws IOException {
    return Stamp.of(stamps.keySet()).equals(stamps);
  }

  /** The rows, or nothing if the file is no longer the one of which all this was learnt. */
  Optional<BatchStream> scan(Selection selection) throws IOException {
    BatchStream rows = table.scanner().scan(selection);
    if (!isCurrent()) {
      rows.close();
      return Optional.empty();
    }
    return Optional.of(watched(rows));
  }

  /** A file that another program writes over in place would otherwise give a short result. */
  BatchStream watched(BatchStream rows) {
    return new BatchStream() {
      @Override
      public @Nullable Batch next() {
        try {
          return rows.next();
        } finally {
          checkNotOverwritten();
        }
      }

      @Override
      public void close() {
        rows.close();
      }
    };
  }

  private void checkNotOverwritten() {
    try {
      if (Stamp.of(source.path()).overwrites(stamps.getOrDefault(source.path(), Stamp.MISSING))) {
        throw FileTables.changed(source.store() + "." + source.table());
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
