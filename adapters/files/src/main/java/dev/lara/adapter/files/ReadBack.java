package dev.lara.adapter.files;

import dev.lara.adapter.Execution;
import dev.lara.adapter.files.format.FileTable;
import dev.lara.adapter.files.format.Selection;
import dev.lara.adapter.files.format.Source;
import dev.lara.data.Batch;
import dev.lara.data.BatchStream;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import dev.lara.data.ValueOrder;
import dev.lara.data.ValueText;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Reads the draft of another program's file, and refuses it unless it holds just what it should.
 */
record ReadBack(OpenFile file, RowPatch patch, Path draft, Execution execution) {
  /**
   * A text file's header, types and date order are guessed from its rows, so a change to some rows
   * could alter how the others are read.
   */
  void checkValues() throws IOException {
    Header header = file.table().header();
    FileTable written = open();
    List<Integer> columns = new ArrayList<>();
    List<DataType> types = new ArrayList<>();
    // A JSON file loses a column along with the last row that has it.
    for (Column column : header.columns()) {
      int position = written.header().indexOf(column.name());
      if (position >= 0) {
        columns.add(position);
        types.add(
            column.type().equals(DataType.VARCHAR)
                ? column.type()
                : written.header().types().get(position));
      }
    }
    if (columns.size() != written.header().columns().size()) {
      throw differs("its columns would get other names");
    }
    int[] places =
        header.names().stream().map(written.header()::indexOf).mapToInt(columns::indexOf).toArray();
    try (Rows expected = new Rows(patch.appliedTo(scan(file.table(), Selection.all(header))));
        Rows found = new Rows(scan(written, new Selection(columns, types, Map.of(), () -> {})))) {
      for (List<@Nullable Object> wanted = expected.next();
          wanted != null;
          wanted = expected.next()) {
        List<@Nullable Object> row = found.require();
        for (int i = 0; i < places.length; i++) {
          Object value = places[i] < 0 ? null : row.get(places[i]);
          if (!means(value, wanted.get(i), header.types().get(i))) {
            throw differs(i, wanted.get(i), value)
                .withHint(file.source().setType(header.names().get(i)));
          }
        }
      }
      if (found.next() != null) {
        throw differs("it would be read as more rows than it should have");
      }
    }
  }

  private static boolean means(@Nullable Object found, @Nullable Object wanted, DataType type) {
    if (found == null
        || wanted == null
        || (found.getClass() == wanted.getClass() && !(found instanceof List))) {
      return ValueOrder.compare(found, wanted) == 0;
    }
    try {
      return ValueOrder.compare(
                  found instanceof Number && wanted instanceof Number
                      ? found
                      : ValueText.parse(ValueText.format(found), type),
                  wanted)
              == 0
          || ValueText.format(found).equals(ValueText.format(wanted));
    } catch (LaraException notOfThatType) {
      return false;
    }
  }

  /**
   * A Parquet file's types may hold more than Lara's, which shows in the text that DuckDB gives
   * them.
   */
  void checkUntouchedCells() throws IOException {
    Header header = file.table().header();
    Selection asText =
        new Selection(
            Selection.all(header).columns(),
            Collections.nCopies(header.columns().size(), DataType.VARCHAR),
            Map.of(),
            () -> {});
    Iterator<RowPatch.Update> updates = patch.updates();
    try (Rows old = new Rows(scan(file.table(), asText));
        Rows found = new Rows(scan(open(), asText))) {
      int position = 0;
      for (List<@Nullable Object> wanted = old.next();
          wanted != null;
          wanted = old.next(), position++) {
        if (!patch.deletes(position)) {
          List<Integer> assigned = patch.updates(position) ? updates.next().assigned() : List.of();
          List<@Nullable Object> row = found.require();
          for (int i = 0; i < row.size(); i++) {
            if (!assigned.contains(i) && !Objects.equals(row.get(i), wanted.get(i))) {
              throw differs(i, wanted.get(i), row.get(i));
            }
          }
        }
      }
    }
  }

  private FileTable open() throws IOException {
    try {
      return file.format().open(file.source().at(draft));
    } catch (LaraException e) {
      throw unreadable(e);
    }
  }

  private LaraException unreadable(LaraException cause) {
    return cause.kind() == ErrorKind.BAD_VALUE
        ? differs("it could no longer be read").withDetail(cause.reason())
        : cause;
  }

  private BatchStream scan(FileTable table, Selection selection) throws IOException {
    return FileWrites.counted(
        table.scanner().scan(selection.stoppedBy(execution)), new AtomicLong(), execution);
  }

  private LaraException differs(int column, @Nullable Object wanted, @Nullable Object found) {
    return differs(
        "%s in column \"%s\" would be read back as %s"
            .formatted(
                Source.quote(ValueText.format(wanted)),
                file.table().header().names().get(column),
                Source.quote(ValueText.format(found))));
  }

  private LaraException differs(String problem) {
    return file.source().unchangeable("after the change, " + problem);
  }

  /** A stream's rows, one at a time. */
  private final class Rows implements AutoCloseable {
    private final BatchStream stream;
    private @Nullable Batch batch = new Batch(0, List.of());
    private int row;

    Rows(BatchStream stream) {
      this.stream = stream;
    }

    @Nullable List<@Nullable Object> next() {
      while (batch != null && row == batch.rows()) {
        batch = stream.next();
        row = 0;
      }
      return batch == null ? null : batch.row(row++);
    }

    /** The next row of the draft. */
    List<@Nullable Object> require() {
      List<@Nullable Object> values;
      try {
        values = next();
      } catch (LaraException e) {
        throw unreadable(e);
      }
      if (values == null) {
        throw differs("it would be read as fewer rows than it should have");
      }
      return values;
    }

    @Override
    public void close() {
      stream.close();
    }
  }
}
