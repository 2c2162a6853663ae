package dev.lara.adapter.array.tiledb;

import static java.util.Objects.requireNonNull;

import dev.lara.adapter.Change;
import dev.lara.adapter.Execution;
import dev.lara.error.ErrorKind;
import io.tiledb.libtiledb.tiledb_layout_t;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Spells new values for cells of a dense array as fragments. A dense fragment is a full box, so the
 * updates are sorted into blocks of about one tile. In each block the box around them is read,
 * patched and written again.
 */
final class DenseEdit {
  /** A cell's new values: one of the cells that were read from the staged rows. */
  private record Update(List<Long> coordinates, List<Cells> values, int cell) {}

  private final OpenTable target;
  private final Execution execution;
  private final List<Field> attributes;

  DenseEdit(OpenTable target, Execution execution) {
    this.target = target;
    this.execution = execution;
    this.attributes =
        target.layout().schema().attributes().stream().map(Schema.Attribute::field).toList();
  }

  static void requireOnlyValues(RowChanges changes) {
    if (changes.has(Change.Delete.class) || changes.movesRows()) {
      throw cannotShrink();
    } else if (changes.has(Change.Insert.class)) {
      throw cannotGrow();
    }
  }

  static Fault cannotShrink() {
    return new Fault(
            ErrorKind.UNSUPPORTED,
            "every cell of a dense array is a row, so none can be deleted or get another key")
        .withHint("update its values, or replace it with a sparse array");
  }

  static Fault cannotGrow() {
    return new Fault(ErrorKind.UNSUPPORTED, "a dense array cannot grow")
        .withHint("make a new table from its rows and the others");
  }

  /** Writes fragments with this time to the array's twin. */
  void write(RowChanges changes, Workspace workspace, Path twin, long time) {
    Layout blocks = blocks();
    Path staged = workspace.resolve("rows");
    SchemaWriter.create(staged, blocks.schema());
    new Staging(staged, blocks, execution).add(changes.overwritten(), 0);
    List<Schema.Dimension> dimensions = blocks.schema().dimensions();
    List<Update> block = new ArrayList<>();
    try (OpenArray source = OpenArray.forReading(staged);
        CellReader reader = CellReader.inOrder(source, blocks.schema().fields());
        OpenArray out = OpenArray.forWriting(twin, time)) {
      for (Map<Field, Cells> read = reader.next(); read != null; read = reader.next()) {
        List<Cells> cells = List.copyOf(read.values());
        List<Cells> values = cells.subList(dimensions.size(), cells.size());
        for (int cell = 0; cell < cells.get(0).count(); cell++) {
          Update update =
              new Update(coordinates(cells.subList(0, dimensions.size()), cell), values, cell);
          if (!block.isEmpty() && !inOneBlock(block.get(0), update, dimensions)) {
            patch(block, out);
            block.clear();
          }
          block.add(update);
        }
      }
      patch(block, out);
    }
  }

  /**
   * A sparse layout whose tiles are the blocks. Its fields get names that TileDB does not reserve.
   */
  private Layout blocks() {
    Layout layout = target.layout();
    List<Field> fields = layout.schema().fields();
    UnaryOperator<Field> renamed =
        field ->
            new Field(
                "f" + fields.indexOf(field), field.type(), field.valuesPerCell(), field.nullable());
    List<Span> box = layout.box(target.array()).orElseThrow(Survivors::missing);
    Schema schema =
        new Schema(
            false,
            true,
            IntStream.range(0, box.size())
                .mapToObj(
                    i ->
                        new Schema.Dimension(
                            renamed.apply(fields.get(i)),
                            box.get(i),
                            OwnLayout.denseExtent(box.get(i), box.size())))
                .toList(),
            attributes.stream()
                .map(field -> new Schema.Attribute(renamed.apply(field), null, null))
                .toList());
    List<StoredColumn> columns =
        layout.columns().stream()
            .map(
                column ->
                    new StoredColumn(
                        column.type(),
                        renamed.apply(column.field()),
                        column.dimension(),
                        null,
                        null))
            .toList();
    return new Layout(layout.header(), schema, columns, false);
  }

  private static List<Long> coordinates(List<Cells> dimensions, int cell) {
    return dimensions.stream()
        .map(along -> along.field().type().getLong(Cells.view(along.data()), cell))
        .toList();
  }

  private static boolean inOneBlock(
      Update first, Update second, List<Schema.Dimension> dimensions) {
    for (int i = 0; i < dimensions.size(); i++) {
      long low = (Long) requireNonNull(dimensions.get(i).domain()).low();
      long extent = requireNonNull(dimensions.get(i).tileExtent());
      if ((first.coordinates().get(i) - low) / extent
          != (second.coordinates().get(i) - low) / extent) {
        return false;
      }
    }
    return true;
  }

  private void patch(List<Update> block, OpenArray out) {
    execution.checkCancelled();
    List<Span> box =
        IntStream.range(0, block.get(0).coordinates().size())
            .mapToObj(
                i ->
                    block.stream()
                        .mapToLong(update -> update.coordinates().get(i))
                        .summaryStatistics())
            .map(along -> new Span(along.getMin(), along.getMax()))
            .toList();
    @Nullable Update[] updates = new Update[(int) Span.volume(box)];
    block.forEach(update -> updates[place(update, box)] = update);
    List<CellsBuilder> patched =
        attributes.stream().map(field -> new CellsBuilder(field, updates.length)).toList();
    Region region = Region.of(target.layout().schema(), box);
    try (CellReader reader =
        new CellReader(
            target.array(), attributes, tiledb_layout_t.TILEDB_ROW_MAJOR, region, updates.length)) {
      int place = 0;
      for (Map<Field, Cells> read = reader.next(); read != null; read = reader.next()) {
        List<Cells> old = List.copyOf(read.values());
        for (int cell = 0; cell < old.get(0).count(); cell++) {
          Update update = updates[place++];
          for (int i = 0; i < old.size(); i++) {
            patched
                .get(i)
                .add(
                    update == null ? old.get(i) : update.values().get(i),
                    update == null ? cell : update.cell());
          }
        }
      }
    }
    CellWriter.writeBox(out, region, patched.stream().map(CellsBuilder::build).toList());
  }

  /** A cell's place in a box, the last dimension running fastest. */
  private static int place(Update update, List<Span> box) {
    long place = 0;
    for (int i = 0; i < box.size(); i++) {
      place =
          place * (long) box.get(i).length()
              + update.coordinates().get(i)
              - (Long) box.get(i).low();
    }
    return (int) place;
  }
}
