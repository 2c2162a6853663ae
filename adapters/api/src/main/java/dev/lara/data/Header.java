package dev.lara.data;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * The shape of a table. One without keys is a bag of rows, as in SQL.
 *
 * @param keys the names of the columns that identify a row, in key order. They hold no NULL, and no
 *     two rows agree on all of them
 * @param defaults by name, the value of a column at keys that have no row, where one was chosen
 */
public record Header(List<Column> columns, List<String> keys, Map<String, Object> defaults) {
  public Header {
    columns = List.copyOf(columns);
    keys = List.copyOf(keys);
    defaults = Collections.unmodifiableMap(new LinkedHashMap<>(defaults));
  }

  public static Header of(List<Column> columns) {
    return new Header(columns, List.of(), Map.of());
  }

  /** A header for columns that go by their positions. */
  public static Header numbered(List<DataType> types) {
    return of(
        IntStream.range(0, types.size()).mapToObj(i -> new Column("c" + i, types.get(i))).toList());
  }

  public List<String> names() {
    return columns.stream().map(Column::name).toList();
  }

  public List<DataType> types() {
    return columns.stream().map(Column::type).toList();
  }

  /** The position of the column with exactly this name, or -1. */
  public int indexOf(String name) {
    return names().indexOf(name);
  }

  public List<Integer> keyPositions() {
    return keys.stream().map(this::indexOf).toList();
  }
}
