package dev.lara.adapter.files;

import dev.lara.adapter.files.format.Batches;
import dev.lara.adapter.files.format.FileTable;
import dev.lara.adapter.files.format.Selection;
import dev.lara.adapter.files.format.Source;
import dev.lara.adapter.scan.Domain;
import dev.lara.data.Batch;
import dev.lara.data.BatchStream;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import dev.lara.data.ValueText;
import dev.lara.data.Vector;
import dev.lara.error.LaraException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The files of a folder as one table. A condition on a {@code key=value} folder skips its files.
 */
final class FolderTable {
  /** A file, with the values that the folders above it give. */
  record Part(OpenFile file, Map<String, String> partition) {}

  private final Source source;
  private final List<Part> parts;
  private final Header header;

  private FolderTable(Source source, List<Part> parts, Header header) {
    this.source = source;
    this.parts = parts;
    this.header = header;
  }

  static FileTable of(Source source, List<Part> parts) {
    FolderColumns columns = new FolderColumns();
    parts.forEach(part -> columns.add(part.file().table()));
    parts.forEach(part -> columns.add(part.partition()));
    FolderTable table = new FolderTable(source, parts, source.retyped(columns.header()));
    return new FileTable(
        table.header,
        parts.stream().mapToLong(part -> part.file().table().rows()).sum(),
        selection -> table.new Rows(selection),
        FileTable.Appender.refusing(source, "it is a folder of files"),
        columns.inferences(source),
        Optional.empty());
  }

  /** The value that a column has in all rows of a file that lacks it. */
  private @Nullable Object constant(Part part, String column, DataType type) {
    for (Map.Entry<String, String> folder : part.partition().entrySet()) {
      if (folder.getKey().equalsIgnoreCase(column) && !folder.getValue().isEmpty()) {
        try {
          return ValueText.parse(folder.getValue(), type);
        } catch (LaraException e) {
          throw part.file()
              .source()
              .fault("its folder does not give \"" + column + "\" a valid " + type)
              .withHint(source.setType(column) + " to varchar");
        }
      }
    }
    return null;
  }

  /** One file after another, each opened when its turn comes. */
  private final class Rows implements BatchStream {
    private final Selection selection;
    private final Iterator<Part> remaining = parts.iterator();
    private BatchStream current = BatchStream.of(List.of());

    Rows(Selection selection) {
      this.selection = selection;
    }

    @Override
    public @Nullable Batch next() {
      Batch batch = current.next();
      while (batch == null && remaining.hasNext()) {
        selection.checkpoint().run();
        current.close();
        try {
          current = open(remaining.next());
        } catch (IOException e) {
          throw new UncheckedIOException(e);
        }
        batch = current.next();
      }
      return batch;
    }

    private BatchStream open(Part part) throws IOException {
      List<Integer> own = new ArrayList<>();
      List<DataType> types = new ArrayList<>();
      Map<Integer, Domain> domains = new HashMap<>();
      List<Function<Batch, Vector>> vectors = new ArrayList<>();
      for (int column : selection.columns()) {
        String name = header.columns().get(column).name();
        DataType type = selection.types().get(vectors.size());
        Domain domain = selection.domains().get(column);
        int position = FolderColumns.positionIn(part.file().table().header(), name);
        if (position < 0) {
          Object value = constant(part, name, type);
          if (domain != null && !domain.contains(value)) {
            return BatchStream.of(List.of());
          }
          vectors.add(batch -> Batches.repeated(value, type, batch.rows()));
          continue;
        }
        if (!own.contains(position)) {
          own.add(position);
          types.add(type);
        }
        if (domain != null) {
          domains.put(position, domain);
        }
        int index = own.indexOf(position);
        vectors.add(batch -> batch.vector(index));
      }
      BatchStream rows =
          part.file()
              .scan(new Selection(own, types, domains, selection.checkpoint()))
              .orElseThrow(() -> FileTables.changed(source.store() + "." + source.table()));
      return Batches.map(
          rows,
          batch ->
              new Batch(
                  batch.rows(), vectors.stream().map(vector -> vector.apply(batch)).toList()));
    }

    @Override
    public void close() {
      current.close();
    }
  }
}
