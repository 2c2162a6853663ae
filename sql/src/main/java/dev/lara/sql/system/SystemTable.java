package dev.lara.sql.system;

import static java.util.Objects.requireNonNull;

import dev.lara.adapter.TableName;
import dev.lara.builtin.PgType;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.data.NamedType;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The name and the columns of a system table.
 *
 * @param oid 0 if PostgreSQL has no fixed one for it
 */
record SystemTable(TableName name, long oid, List<Column> columns) {
  static final String PG_CATALOG = "pg_catalog";
  static final String INFORMATION_SCHEMA = "information_schema";

  static final Map<TableName, SystemTable> ALL = read();

  /** The value of a column, where a row that gives none has NULL, or PostgreSQL's own zero. */
  @Nullable Object valueOf(Row row, int position) {
    Column column = columns.get(position);
    Object value = row.get(column.name());
    DataType type = column.type();
    boolean hasZero =
        type.kind().isNumeric()
            || type.equals(DataType.BOOLEAN)
            || NamedType.CHARACTER.equals(type.named());
    return value == null && hasZero && name.schema().equals(PG_CATALOG) ? type.zero() : value;
  }

  private static Map<TableName, SystemTable> read() {
    try (InputStream in = requireNonNull(SystemTable.class.getResourceAsStream("tables.txt"))) {
      String text = new String(in.readAllBytes(), StandardCharsets.UTF_8);
      Map<TableName, SystemTable> tables = new LinkedHashMap<>();
      for (String entry : text.replaceAll("(?m)^#.*", "").strip().split("\\R(?=\\w)", -1)) {
        SystemTable table = parse(entry);
        tables.put(table.name, table);
      }
      return Collections.unmodifiableMap(tables);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static SystemTable parse(String entry) {
    String[] lines = entry.split("\\R", 2);
    String[] head = lines[0].split("[. ]", -1);
    return new SystemTable(
        new TableName(head[0], head[1]),
        head.length > 2 ? Long.parseLong(head[2]) : 0,
        Stream.of(lines[1].strip().split("\\s+", -1))
            .map(column -> column.split(":", -1))
            .map(parts -> new Column(parts[0], type(parts.length > 1 ? parts[1] : "text")))
            .toList());
  }

  private static DataType type(String name) {
    return name.endsWith("[]")
        ? DataType.array(type(name.substring(0, name.length() - 2)))
        : PgType.named(name).orElseThrow().type();
  }
}
