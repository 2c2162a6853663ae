package dev.lara.adapter.array.tiledb;

import static java.util.Objects.requireNonNull;

import dev.lara.data.Batch;
import dev.lara.data.BytesVector;
import dev.lara.data.DataType;
import dev.lara.data.LongVector;
import dev.lara.data.Vector;
import dev.lara.data.VectorBuilder;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Where a column of a table lies in its array.
 *
 * @param dimension the position of {@code field} among the dimensions, or {@link #ATTRIBUTE}
 * @param companion the attribute that holds the keys that are not their own {@link Coordinates}
 * @param labels the enumeration that the field's values index
 */
record StoredColumn(
    DataType type, Field field, int dimension, @Nullable Field companion, @Nullable Cells labels) {
  static final int ATTRIBUTE = -1;

  boolean isDimension() {
    return dimension != ATTRIBUTE;
  }

  /** The fields that a read needs. */
  Stream<Field> sources() {
    if (companion == null) {
      return Stream.of(field);
    }
    return Coordinates.isApproximate(type) ? Stream.of(companion) : Stream.of(field, companion);
  }

  /** The column for reading a snapshot, without a companion that is known to be all NULL. */
  StoredColumn readIn(OpenArray array) {
    boolean unused =
        companion != null
            && array.written(dimension, field.type()).filter(Coordinates::areExact).isPresent();
    return unused ? new StoredColumn(type, field, dimension, null, null) : this;
  }

  /** Some columns of the cells that a reader gave. */
  static Batch decode(List<StoredColumn> columns, Map<Field, Cells> read) {
    return new Batch(
        read.values().iterator().next().count(),
        columns.stream().map(column -> column.decode(read)).toList());
  }

  Vector decode(Map<Field, Cells> read) {
    if (companion != null && Coordinates.isApproximate(type)) {
      return CellDecoder.decode(requireNonNull(read.get(companion)), type);
    }
    Cells cells = requireNonNull(read.get(field));
    if (labels != null) {
      return CellDecoder.lookUp(cells, CellDecoder.decode(labels, type), labels.count());
    }
    Vector values = CellDecoder.decode(cells, type);
    return companion == null ? values : corrected(values, requireNonNull(read.get(companion)));
  }

  private Vector corrected(Vector coordinates, Cells exact) {
    if (IntStream.range(0, exact.count()).allMatch(exact::isNull)) {
      return coordinates;
    }
    Vector keys = CellDecoder.decode(exact, type);
    VectorBuilder merged = new VectorBuilder(type);
    for (int row = 0; row < exact.count(); row++) {
      merged.appendFrom(keys.isNull(row) ? coordinates : keys, row);
    }
    return merged.build();
  }

  List<Cells> encode(Vector values, int rows) {
    if (companion == null) {
      return List.of(CellEncoder.encode(values, rows, field));
    }
    Coordinates.Placed placed = Coordinates.place(values, rows);
    return List.of(
        CellEncoder.encode(placed.coordinates(), rows, field),
        CellEncoder.encode(placed.exact(), rows, companion));
  }

  /** Whether this is a dimension whose coordinates rise with its values. */
  boolean hasOrderedCoordinates() {
    if (!isDimension()) {
      return false;
    } else if (field.type().isString()) {
      return BytesVector.holds(type);
    }
    return field.type().isFloating() || LongVector.holds(type);
  }

  /** Where a value of such a dimension lies, or else the last coordinate before it. */
  Object coordinateOf(Object value) {
    CellType stored = field.type();
    if (companion != null) {
      return Coordinates.of(value, type);
    } else if (stored.isString()) {
      return CellEncoder.encode(value, type, field).data();
    } else if (stored.isFloating()) {
      return value;
    }
    long whole = LongVector.encode(value, type);
    return stored.isClock() && !type.kind().isExact() ? stored.toTicks(whole) : whole;
  }
}
