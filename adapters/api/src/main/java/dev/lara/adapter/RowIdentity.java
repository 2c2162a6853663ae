package dev.lara.adapter;

import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.util.List;

/**
 * What tells the rows of a table apart.
 *
 * @param table the table to read. It has the described table's columns, and after them any hidden
 *     ones, such as a row's address. The store accepts plans over it as it does over any table
 * @param columns the names of the columns that together identify a row. The first is never NULL
 */
public record RowIdentity(Table table, List<String> columns) {
  public RowIdentity {
    columns = List.copyOf(columns);
  }

  /** The identity of a table whose store enforces its key. */
  public static RowIdentity ofKey(Table table) {
    if (table.header().keys().isEmpty()) {
      throw new LaraException(
              ErrorKind.UNSUPPORTED,
              "table " + table + " has no key, so its store cannot tell which row to change")
          .withHint("give it one: CREATE OR REPLACE TABLE name KEY (column) AS TABLE name");
    }
    return new RowIdentity(table, table.header().keys());
  }
}
