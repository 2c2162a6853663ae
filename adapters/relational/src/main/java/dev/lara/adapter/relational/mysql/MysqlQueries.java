package dev.lara.adapter.relational.mysql;

import dev.lara.adapter.StoreConfig;
import dev.lara.adapter.Table;
import dev.lara.adapter.relational.jdbc.QueryTables;
import dev.lara.adapter.relational.jdbc.Session;
import dev.lara.adapter.relational.jdbc.TableBuilder;
import dev.lara.adapter.relational.sql.Decimals;
import dev.lara.adapter.relational.sql.StoredColumn;
import dev.lara.data.DataType;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Locale;

/** Finds the columns of a query in MySQL's own SQL. */
final class MysqlQueries {
  private MysqlQueries() {}

  /**
   * The query as a table.
   *
   * @param session in a read-only transaction, since the server may compute a part of the query
   * @param query in parentheses
   */
  static Table describe(Session session, StoreConfig config, Flavor flavor, String query)
      throws SQLException {
    TableBuilder table = QueryTables.builder(config, query);
    try (Statement statement = session.jdbc().createStatement();
        ResultSet rows = statement.executeQuery("SELECT * FROM " + query + " AS q LIMIT 0")) {
      ResultSetMetaData columns = rows.getMetaData();
      for (int i = 1; i <= columns.getColumnCount(); i++) {
        String spelling =
            columns.getColumnTypeName(i).toLowerCase(Locale.ROOT).replace("integer", "int");
        MysqlTypes.Declared declared =
            new MysqlTypes.Declared(
                spelling.split(" ", 2)[0],
                spelling,
                columns.getPrecision(i),
                columns.getScale(i),
                "",
                "");
        DataType type = declared.type();
        StoredColumn column =
            MysqlTypes.column(columns.getColumnLabel(i), declared, type, false, flavor);
        QueryTables.add(
            table, type.equals(DataType.VARCHAR) ? ofUnknownCollation(column) : column, type);
        if (declared.name().equals("decimal") && Decimals.losesPlaces(declared.scale(), type)) {
          table.markFiner(column.name());
        }
      }
    }
    // It may read a table of any engine.
    return table.build(query, true);
  }

  private static StoredColumn ofUnknownCollation(StoredColumn column) {
    return new StoredColumn(
        column.name(),
        column.identifier(),
        column.declaredType(),
        column.reading(),
        StoredColumn.Fidelity.READING);
  }
}
