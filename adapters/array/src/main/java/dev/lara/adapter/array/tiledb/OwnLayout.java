package dev.lara.adapter.array.tiledb;

import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * The arrays that Lara makes: a dimension for each key and an attribute for each other column. This
 * is a stored format, whose version {@link TableMetadata} holds.
 */
final class OwnLayout {
  private static final String RESERVED = "lara:";

  /** TileDB keeps names with two leading underscores, and JNI garbles NUL and surrogates. */
  private static final Pattern USABLE_NAME =
      Pattern.compile("(?!__|" + RESERVED + ")[\\x20-\\uD7FF\\uE000-\\uFFFF]+");

  private static final int DENSE_TILE_CELLS = 1 << 16;

  private OwnLayout() {}

  /**
   * Keys that differ can share a coordinate, so the array allows duplicates, which also lets TileDB
   * scan it without merging. Lara checks the keys itself.
   */
  static Layout sparse(Header header) {
    List<StoredColumn> columns = columns(header, true);
    List<Schema.Dimension> dimensions =
        header.keys().isEmpty()
            ? List.of(Coordinates.dimension(RESERVED + "row", DataType.BIGINT))
            : header.keyPositions().stream()
                .map(columns::get)
                .map(key -> Coordinates.dimension(key.field().name(), key.type()))
                .toList();
    List<Schema.Attribute> attributes =
        columns.stream()
            .map(column -> column.isDimension() ? column.companion() : column.field())
            .filter(Objects::nonNull)
            .map(field -> new Schema.Attribute(field, null, null))
            .toList();
    return new Layout(
        stored(header), new Schema(false, true, dimensions, attributes), columns, true);
  }

  static Layout dense(Header header, List<Span> box) {
    List<StoredColumn> columns = columns(header, false);
    List<Schema.Dimension> dimensions = new ArrayList<>();
    for (int key : header.keyPositions()) {
      Span span = box.get(dimensions.size());
      dimensions.add(
          new Schema.Dimension(columns.get(key).field(), span, denseExtent(span, box.size())));
    }
    List<Schema.Attribute> attributes = new ArrayList<>();
    for (int i = 0; i < columns.size(); i++) {
      StoredColumn column = columns.get(i);
      Object fill = header.defaults().get(header.names().get(i));
      if (!column.isDimension()) {
        attributes.add(
            new Schema.Attribute(
                column.field(),
                fill == null ? null : CellEncoder.encode(fill, column.type(), column.field()),
                null));
      }
    }
    return new Layout(
        stored(header), new Schema(true, false, dimensions, attributes), columns, true);
  }

  /** Makes tiles of equal size, so that the last is not mostly padding. */
  static long denseExtent(Span span, int dimensions) {
    long side = Math.max(1, Math.round(Math.pow(DENSE_TILE_CELLS, 1.0 / dimensions)));
    return (long) Math.ceil(span.length() / Math.ceil(span.length() / side));
  }

  /** The layout of an array with Lara's metadata, unless another program has changed its fields. */
  static Optional<Layout> recognise(Header header, Schema schema) {
    List<StoredColumn> columns = columns(header, !schema.dense());
    Set<Field> expected =
        schema.dense()
            ? columns.stream().map(StoredColumn::field).collect(Collectors.toSet())
            : Set.copyOf(sparse(header).schema().fields());
    return expected.equals(Set.copyOf(schema.fields()))
        ? Optional.of(new Layout(stored(header), schema, columns, true))
        : Optional.empty();
  }

  private static List<StoredColumn> columns(Header header, boolean sparse) {
    List<StoredColumn> columns = new ArrayList<>();
    for (Column column : header.columns()) {
      DataType type = column.type();
      String name =
          USABLE_NAME.matcher(column.name()).matches()
              ? column.name()
              : RESERVED + "column" + columns.size();
      int key = header.keys().indexOf(column.name());
      Field companion =
          key >= 0 && sparse && Coordinates.needsCompanion(type)
              ? Field.of(RESERVED + "exact" + key, CellType.storing(type), true)
              : null;
      columns.add(
          key < 0
              ? new StoredColumn(
                  type,
                  Field.of(name, CellType.storing(type), true),
                  StoredColumn.ATTRIBUTE,
                  null,
                  null)
              : new StoredColumn(
                  type, Field.of(name, Coordinates.cellType(type), false), key, companion, null));
    }
    return List.copyOf(columns);
  }

  private static Header stored(Header header) {
    return new Header(
        header.columns().stream()
            .map(
                column ->
                    new Column(
                        column.name(), column.type(), !header.keys().contains(column.name())))
            .toList(),
        header.keys(),
        header.defaults());
  }
}
