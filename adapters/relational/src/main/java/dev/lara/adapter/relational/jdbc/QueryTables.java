package dev.lara.adapter.relational.jdbc;

import dev.lara.adapter.StoreConfig;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableName;
import dev.lara.adapter.relational.sql.SqlTable;
import dev.lara.adapter.relational.sql.StoredColumn;
import dev.lara.data.DataType;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;

/**
 * The tables that stand for {@code store.query('...')}, whose identifier is that query in
 * parentheses.
 */
public final class QueryTables {
  private QueryTables() {}

  /** Starts such a table. Its name holds its text, so that plans tell two queries apart. */
  public static TableBuilder builder(StoreConfig config, String query) {
    return new TableBuilder(
        config,
        TableName.of("query('" + query.substring(1, query.length() - 1).replace("'", "''") + "')"));
  }

  /** Adds a column, of which nothing is known but its type. */
  public static void add(TableBuilder table, StoredColumn column, DataType type) {
    if (table.has(column.name())) {
      throw new LaraException(
              ErrorKind.AMBIGUOUS_NAME,
              "query(...) gives two columns named \"" + column.name() + "\"")
          .withHint("rename one with AS");
    }
    table.add(column, type, true, 0);
  }

  public static boolean is(Table table) {
    return table.handle() instanceof SqlTable stored && stored.identifier().startsWith("(");
  }

  /** Whether a plan reads one, and so must run where nothing can be written. */
  public static boolean occurIn(Plan plan) {
    return Plans.find(plan, Plan.Scan.class).stream().anyMatch(scan -> is(scan.table()));
  }

  /** For a store that cannot make a part of a transaction read-only. */
  public static LaraException refusedInTransaction(String store) {
    return new LaraException(
            ErrorKind.UNSUPPORTED,
            store
                + ".query(...) cannot run in a transaction that writes to "
                + store
                + ", where it could write too")
        .withHint("copy its rows to a table in another store first");
  }
}
