package dev.lara.adapter.files.cells;

import dev.lara.adapter.files.format.Setting;
import dev.lara.adapter.files.format.Source;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Finds the table in rows that were laid out for people to read. */
public final class Sheets {
  private Sheets() {}

  public static Body body(Source source, CellRows.Opener rows, Layout layout) throws IOException {
    if (source.intact().isPresent()) {
      Source.Written written = source.intact().get();
      return new Body(
          written.header().names(),
          List.of(),
          1,
          layout,
          () -> new AllRows(rows.open(), written.rows()));
    }
    HeaderFinder.Start start = HeaderFinder.find(source, rows, layout);
    Optional<CellRow> header = start.header();
    CellRows.Opener data = () -> new DataRows(source, rows.open(), start, layout.isEven());
    if (source.options().is(Setting.LAYOUT, "grid")) {
      return Grid.body(source, header.orElse(null), data, layout);
    }
    List<String> names =
        header.stream()
            .flatMap(row -> row.cells().stream())
            .map(cell -> cell.trimmed().replaceAll("\\s*\\R\\s*", " "))
            .toList();
    return new Body(names, List.of(), start.line(), layout, data);
  }

  /** The rows that Lara wrote under its header, among which an empty one is a row of NULLs. */
  private static final class AllRows extends CellRows.Derived {
    private long remaining;
    private boolean started;

    AllRows(CellRows input, long count) {
      super(input);
      this.remaining = count;
    }

    @Override
    public void skip(Filter needless) {
      input.skip(needless);
    }

    @Override
    public @Nullable CellRow next() throws IOException {
      if (!started) {
        started = true;
        input.next();
      }
      if (remaining == 0) {
        return null;
      }
      remaining--;
      CellRow row = input.next();
      return row == null ? new CellRow(0, List.of()) : row;
    }
  }
}
