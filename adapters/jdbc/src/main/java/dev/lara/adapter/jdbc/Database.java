package dev.lara.adapter.jdbc;

import dev.lara.adapter.TableName;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.SQLException;
import java.sql.SQLFeatureNotSupportedException;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * How a database names things, which is asked once.
 *
 * @param catalog the one that its connections use, or null if it has none
 * @param schema the default one, or empty if it has none
 * @param quote what encloses an identifier, or empty if nothing does
 * @param escape what precedes a wildcard that a pattern means literally, or empty
 */
record Database(@Nullable String catalog, String schema, String quote, String escape) {
  static Database of(Connection connection) throws SQLException {
    DatabaseMetaData facts = connection.getMetaData();
    return new Database(
        connection.getCatalog(),
        facts.supportsSchemasInDataManipulation() ? currentSchema(connection) : "",
        Objects.requireNonNullElse(facts.getIdentifierQuoteString(), "").strip(),
        Objects.requireNonNullElse(facts.getSearchStringEscape(), ""));
  }

  private static String currentSchema(Connection connection) throws SQLException {
    try {
      return Objects.requireNonNullElse(connection.getSchema(), "");
    } catch (SQLFeatureNotSupportedException | AbstractMethodError e) {
      return "";
    }
  }

  String quote(String name) {
    if (!quote.isEmpty()) {
      return quote + name.replace(quote, quote + quote) + quote;
    } else if (!name.matches("[A-Za-z_]\\w*")) {
      throw new LaraException(
          ErrorKind.UNSUPPORTED, "the database cannot quote the name \"" + name + "\"");
    }
    return name;
  }

  String identifier(TableName table) {
    return (table.schema().isEmpty() ? "" : quote(table.schema()) + ".") + quote(table.name());
  }

  /** A pattern of the metadata that matches a name. Without an escape it may match others too. */
  String pattern(String name) {
    return escape.isEmpty()
        ? name
        : name.replace(escape, escape + escape)
            .replace("_", escape + "_")
            .replace("%", escape + "%");
  }
}
