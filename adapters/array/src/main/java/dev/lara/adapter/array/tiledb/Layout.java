package dev.lara.adapter.array.tiledb;

import static java.util.Objects.requireNonNull;

import dev.lara.adapter.TableConfig;
import dev.lara.data.Header;
import dev.lara.error.ErrorKind;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * How a table lies in an array.
 *
 * @param columns one for each column of the header
 * @param madeByLara whether the array carries Lara's {@link TableMetadata}
 */
record Layout(Header header, Schema schema, List<StoredColumn> columns, boolean madeByLara) {
  /** A dense array that declares more cells is taken to be open-ended. */
  static final double MAX_DENSE_CELLS = 1 << 30;

  static Layout of(OpenArray array, TableConfig config) {
    Schema schema = array.schema();
    return array
        .metadata(TableMetadata.KEY)
        .map(TableMetadata::parse)
        .flatMap(header -> OwnLayout.recognise(header, schema))
        .orElseGet(() -> ForeignLayout.of(schema, config));
  }

  /** Whether the one dimension only numbers the rows of a table without keys. */
  boolean numbersRows() {
    return columns.stream().noneMatch(StoredColumn::isDimension);
  }

  /**
   * The box that holds the table's rows, unless it has none: a dense array's domain, or else the
   * least box around what was written.
   */
  Optional<List<Span>> box(OpenArray array) {
    if (schema.dense()) {
      List<Span> domain =
          schema.dimensions().stream().map(each -> requireNonNull(each.domain())).toList();
      if (Span.volume(domain) <= MAX_DENSE_CELLS) {
        return Optional.of(domain);
      }
    }
    List<Field> dimensions = schema.dimensionFields();
    List<Span> written =
        IntStream.range(0, dimensions.size())
            .mapToObj(i -> array.written(i, dimensions.get(i).type()))
            .flatMap(Optional::stream)
            .toList();
    return written.size() == dimensions.size() ? Optional.of(written) : Optional.empty();
  }

  /** TileDB would refuse cells outside a domain too, but not by name, and it lets NaN through. */
  void requireInsideDomain(Cells cells) {
    int index = schema.dimensionFields().indexOf(cells.field());
    Span domain = index < 0 || madeByLara ? null : schema.dimensions().get(index).domain();
    for (int cell = 0; domain != null && cell < cells.count(); cell++) {
      CellType type = cells.field().type();
      Object at = Span.coordinate(type, Cells.view(cells.data()), cell);
      boolean inside =
          type == CellType.UINT64
              ? Long.compareUnsigned(
                      (Long) at - (Long) domain.low(), (Long) domain.high() - (Long) domain.low())
                  <= 0
              : !domain.intersect(new Span(at, at)).isEmpty();
      if (!inside) {
        throw new Fault(
            ErrorKind.BAD_VALUE,
            at
                + " lies outside dimension \""
                + cells.field().name()
                + "\", which spans "
                + domain.low()
                + " to "
                + domain.high());
      }
    }
  }
}
