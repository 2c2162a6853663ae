package dev.lara.adapter.keyvalue.encoding;

import dev.lara.adapter.RowIdentity;
import dev.lara.adapter.Table;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import java.util.ArrayList;
import java.util.List;

/**
 * The handle of a table without keys that is read in order to be changed. Such a table has one more
 * column, the last, which holds the hidden number under which each row is stored.
 */
public record RowAddress(long id) {
  private static final String COLUMN = "lara:row";

  /** The identity of the rows of a table that Lara made. */
  public static RowIdentity identify(Table table) {
    if (!table.header().keys().isEmpty()) {
      return RowIdentity.ofKey(table);
    }
    return withColumn(table, new RowAddress(TableDescriptor.id(table)));
  }

  /** Adds a column of bytes to a table, under a name that no other has, to identify its rows. */
  public static RowIdentity withColumn(Table table, Object handle) {
    String name = COLUMN;
    while (table.header().names().contains(name)) {
      name += "_";
    }
    List<Column> columns = new ArrayList<>(table.header().columns());
    columns.add(new Column(name, DataType.BINARY, false));
    Header header = new Header(columns, table.header().keys(), table.header().defaults());
    return new RowIdentity(new Table(table.store(), table.name(), header, handle), List.of(name));
  }
}
