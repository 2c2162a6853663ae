package dev.lara.adapter.files.array;

import dev.lara.adapter.files.format.Setting;
import dev.lara.adapter.files.format.Source;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The columns of an array's table: a key for each axis, and then the value. */
public final class ArrayHeader {
  private ArrayHeader() {}

  /** The key of the first index along each axis. */
  public static long base(Source source) {
    return source.options().number(Setting.BASE).orElse(1);
  }

  /**
   * @param axisNames those that the file gives, which may be none
   * @param own the type of the values. The catalog may ask for doubles instead
   */
  public static Header of(Source source, int axes, List<String> axisNames, DataType own) {
    String value = source.options().text(Setting.VALUE).orElse("v");
    List<String> usual =
        axes == 1
            ? List.of("i")
            : axes == 2
                ? List.of("r", "c")
                : IntStream.rangeClosed(1, axes).mapToObj(axis -> "d" + axis).toList();
    List<String> keys =
        Stream.of(source.config().keys(), axisNames, usual)
            .filter(
                names ->
                    names.size() == axes
                        && Set.copyOf(names).size() == axes
                        && !names.contains(value)
                        && !names.contains(""))
            .findFirst()
            .orElseThrow(
                () ->
                    new LaraException(
                        ErrorKind.BAD_CATALOG,
                        source + ": the value cannot have the name of a key"));
    List<Column> columns = new ArrayList<>();
    keys.forEach(key -> columns.add(new Column(key, DataType.BIGINT, false)));
    columns.add(
        new Column(
            value, source.declaredType(value).filter(DataType.DOUBLE::equals).orElse(own), false));
    for (Column column : columns) {
      if (!source.declaredType(column.name()).orElse(column.type()).equals(column.type())) {
        throw new LaraException(
            ErrorKind.BAD_CATALOG,
            source
                + ": an array's keys are bigint, and its values are read as "
                + own
                + " or as double");
      }
    }
    return new Header(columns, keys, Map.of());
  }
}
