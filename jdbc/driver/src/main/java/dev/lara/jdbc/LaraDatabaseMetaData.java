package dev.lara.jdbc;

import dev.lara.jdbc.ForeignKeyMetadata.Tables;
import dev.lara.session.Result;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A connection's view of the catalog. A store that is left out of a list leaves a warning. */
final class LaraDatabaseMetaData extends Features {
  private final LaraConnection connection;
  private final String url;
  private final String user;
  private final CatalogMetadata catalog;
  private final ForeignKeyMetadata foreignKeys;

  LaraDatabaseMetaData(LaraConnection connection, String url, String user) {
    this.connection = connection;
    this.url = url;
    this.user = user;
    CatalogBrowser browser =
        new CatalogBrowser(connection.session(), error -> connection.warn(error.getMessage()));
    this.catalog = new CatalogMetadata(browser);
    this.foreignKeys = new ForeignKeyMetadata(browser);
  }

  private ResultSet show(Supplier<Result.Rows> table) throws SQLException {
    connection.checkOpen();
    return LaraResultSet.of(SqlErrors.call(table));
  }

  @Override
  public Connection getConnection() {
    return connection;
  }

  @Override
  public String getURL() {
    return url;
  }

  @Override
  public String getUserName() {
    return user;
  }

  @Override
  public boolean isReadOnly() throws SQLException {
    return connection.isReadOnly();
  }

  @Override
  public ResultSet getCatalogs() throws SQLException {
    return show(catalog::catalogs);
  }

  @Override
  public ResultSet getSchemas() throws SQLException {
    return getSchemas(null, null);
  }

  @Override
  public ResultSet getSchemas(@Nullable String store, @Nullable String schemas)
      throws SQLException {
    return show(() -> catalog.schemas(store, schemas));
  }

  @Override
  public ResultSet getTableTypes() throws SQLException {
    return show(catalog::tableTypes);
  }

  @Override
  public ResultSet getTables(String store, String schemas, String names, String @Nullable [] types)
      throws SQLException {
    return show(() -> catalog.tables(store, schemas, names, types == null ? null : List.of(types)));
  }

  @Override
  public ResultSet getColumns(String store, String schemas, String tables, String names)
      throws SQLException {
    return show(() -> catalog.columns(store, schemas, tables, names));
  }

  @Override
  public ResultSet getPrimaryKeys(String store, String schema, String table) throws SQLException {
    return show(() -> catalog.primaryKeys(store, schema, table));
  }

  @Override
  public ResultSet getIndexInfo(
      String store, String schema, String table, boolean unique, boolean approximate)
      throws SQLException {
    return show(() -> catalog.indexes(store, schema, table));
  }

  @Override
  public ResultSet getBestRowIdentifier(
      String store, String schema, String table, int scope, boolean nullable) throws SQLException {
    return show(() -> catalog.rowIdentifiers(store, schema, table));
  }

  @Override
  public ResultSet getTypeInfo() throws SQLException {
    return show(catalog::types);
  }

  @Override
  public ResultSet getVersionColumns(String store, String schema, String table)
      throws SQLException {
    return show(MetadataTable.ROW_IDENTIFIERS::empty);
  }

  @Override
  public ResultSet getImportedKeys(String store, String schema, String table) throws SQLException {
    return show(() -> foreignKeys.between(new Tables(store, schema, table), Tables.ANY));
  }

  @Override
  public ResultSet getExportedKeys(String store, String schema, String table) throws SQLException {
    return show(() -> foreignKeys.between(Tables.ANY, new Tables(store, schema, table)));
  }

  @Override
  public ResultSet getCrossReference(
      String parentStore,
      String parentSchema,
      String parent,
      String store,
      String schema,
      String table)
      throws SQLException {
    return show(
        () ->
            foreignKeys.between(
                new Tables(store, schema, table), new Tables(parentStore, parentSchema, parent)));
  }

  @Override
  public ResultSet getProcedures(String store, String schemas, String names) throws SQLException {
    return show(MetadataTable.PROCEDURES::empty);
  }

  @Override
  public ResultSet getProcedureColumns(
      String store, String schemas, String procedures, String names) throws SQLException {
    return show(MetadataTable.PROCEDURE_COLUMNS::empty);
  }

  @Override
  public ResultSet getFunctions(String store, String schemas, String names) throws SQLException {
    return show(MetadataTable.FUNCTIONS::empty);
  }

  @Override
  public ResultSet getFunctionColumns(String store, String schemas, String functions, String names)
      throws SQLException {
    return show(MetadataTable.FUNCTION_COLUMNS::empty);
  }

  @Override
  public ResultSet getTablePrivileges(String store, String schemas, String tables)
      throws SQLException {
    return show(MetadataTable.TABLE_PRIVILEGES::empty);
  }

  @Override
  public ResultSet getColumnPrivileges(String store, String schema, String table, String names)
      throws SQLException {
    return show(MetadataTable.COLUMN_PRIVILEGES::empty);
  }

  @Override
  public ResultSet getUDTs(String store, String schemas, String names, int[] types)
      throws SQLException {
    return show(MetadataTable.USER_TYPES::empty);
  }

  @Override
  public ResultSet getSuperTypes(String store, String schemas, String names) throws SQLException {
    return show(MetadataTable.SUPER_TYPES::empty);
  }

  @Override
  public ResultSet getSuperTables(String store, String schemas, String names) throws SQLException {
    return show(MetadataTable.SUPER_TABLES::empty);
  }

  @Override
  public ResultSet getAttributes(String store, String schemas, String types, String names)
      throws SQLException {
    return show(MetadataTable.ATTRIBUTES::empty);
  }

  @Override
  public ResultSet getPseudoColumns(String store, String schemas, String tables, String names)
      throws SQLException {
    return show(MetadataTable.PSEUDO_COLUMNS::empty);
  }

  @Override
  public ResultSet getClientInfoProperties() throws SQLException {
    return show(MetadataTable.CLIENT_INFO::empty);
  }
}
