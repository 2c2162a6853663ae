package dev.lara.engine.session;

import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import dev.lara.data.ValueText;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** How DESCRIBE shows a column. */
final class ColumnRows {
  static final List<Column> COLUMNS =
      List.of(
          new Column("name", DataType.VARCHAR),
          new Column("type", DataType.VARCHAR),
          new Column("nullable", DataType.BOOLEAN),
          new Column("key", DataType.INTEGER),
          new Column("default", DataType.VARCHAR));

  private ColumnRows() {}

  static List<@Nullable Object> of(Column column, Header header) {
    int key = header.keys().indexOf(column.name());
    Object value = header.defaults().get(column.name());
    return Arrays.<@Nullable Object>asList(
        column.name(),
        column.type().toString(),
        column.nullable(),
        key < 0 ? null : (Object) (key + 1L),
        value == null ? null : ValueText.format(value));
  }
}
