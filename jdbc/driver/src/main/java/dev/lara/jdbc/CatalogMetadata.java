package dev.lara.jdbc;

import dev.lara.data.DataType;
import dev.lara.data.NamePattern;
import dev.lara.data.TypeKind;
import dev.lara.jdbc.CatalogBrowser.Entry;
import dev.lara.jdbc.CatalogBrowser.Field;
import dev.lara.jdbc.MetadataTable.Row;
import dev.lara.session.Result;
import java.sql.DatabaseMetaData;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The catalog in the shapes of DatabaseMetaData: a store is a JDBC catalog. A null filter keeps
 * all.
 */
public final class CatalogMetadata {
  private static final int RADIX = 10;

  private final CatalogBrowser browser;

  public CatalogMetadata(CatalogBrowser browser) {
    this.browser = browser;
  }

  public Result.Rows catalogs() {
    return MetadataTable.CATALOGS.of(
        browser.stores().stream().map(store -> new Row().with("TABLE_CAT", store)));
  }

  public Result.Rows schemas(@Nullable String store, @Nullable String schemas) {
    return MetadataTable.SCHEMAS.of(
        browser.tables(store).stream()
            .filter(table -> table.matches(like(schemas), NamePattern.ANY))
            .filter(table -> table.schema() != null)
            .map(table -> new Entry(table.store(), table.schema(), ""))
            .distinct()
            .map(
                schema ->
                    new Row()
                        .with("TABLE_SCHEM", schema.schema())
                        .with("TABLE_CATALOG", schema.store())));
  }

  public Result.Rows tableTypes() {
    return MetadataTable.TABLE_TYPES.of(
        Stream.of("TABLE", "VIEW").map(type -> new Row().with("TABLE_TYPE", type)));
  }

  public Result.Rows tables(
      @Nullable String store,
      @Nullable String schemas,
      @Nullable String names,
      @Nullable List<String> types) {
    return MetadataTable.TABLES.of(
        browser.kinds(store).entrySet().stream()
            .filter(table -> table.getKey().matches(like(schemas), like(names)))
            .filter(
                table ->
                    types == null || types.stream().anyMatch(table.getValue()::equalsIgnoreCase))
            .sorted(Map.Entry.comparingByValue())
            .map(table -> row(table.getKey()).with("TABLE_TYPE", table.getValue())));
  }

  public Result.Rows columns(
      @Nullable String store,
      @Nullable String schemas,
      @Nullable String tables,
      @Nullable String names) {
    NamePattern wanted = like(names);
    return MetadataTable.COLUMNS.of(
        browser.fields(store, like(schemas), like(tables)).stream()
            .filter(field -> wanted.test(field.column().name()))
            .map(
                field ->
                    row(field)
                        .with(
                            "NULLABLE",
                            field.isNullable()
                                ? DatabaseMetaData.columnNullable
                                : DatabaseMetaData.columnNoNulls)
                        .with("IS_NULLABLE", field.isNullable() ? "YES" : "NO")
                        .with("COLUMN_DEF", field.defaultValue())
                        .with("ORDINAL_POSITION", field.position())
                        .with("IS_AUTOINCREMENT", "")
                        .with("IS_GENERATEDCOLUMN", "")));
  }

  Result.Rows primaryKeys(@Nullable String store, @Nullable String schema, String table) {
    return MetadataTable.PRIMARY_KEYS.of(
        keys(store, schema, table)
            .sorted(Comparator.comparing(field -> field.column().name()))
            .map(field -> row(field).with("KEY_SEQ", field.key())));
  }

  /** Lara shows just the index that a table's key is. */
  Result.Rows indexes(@Nullable String store, @Nullable String schema, String table) {
    return MetadataTable.INDEXES.of(
        keys(store, schema, table)
            .map(
                field ->
                    row(field)
                        .with("NON_UNIQUE", false)
                        .with("INDEX_NAME", "key")
                        .with("TYPE", DatabaseMetaData.tableIndexOther)
                        .with("ORDINAL_POSITION", field.key())));
  }

  Result.Rows rowIdentifiers(@Nullable String store, @Nullable String schema, String table) {
    return MetadataTable.ROW_IDENTIFIERS.of(
        keys(store, schema, table)
            .map(
                field ->
                    row(field)
                        .with("SCOPE", DatabaseMetaData.bestRowSession)
                        .with("PSEUDO_COLUMN", DatabaseMetaData.bestRowNotPseudo)));
  }

  public Result.Rows types() {
    return MetadataTable.TYPES.of(
        Arrays.stream(TypeKind.values())
            .filter(kind -> kind != TypeKind.ARRAY)
            .map(
                kind ->
                    kind == TypeKind.DECIMAL
                        ? DataType.decimal(DataType.MAX_PRECISION, DataType.MAX_PRECISION)
                        : new DataType(kind, 0, 0, null))
            .sorted(Comparator.comparing(JdbcTypes::code))
            .map(CatalogMetadata::typeRow));
  }

  private static Row typeRow(DataType type) {
    boolean bare = type.kind().isNumeric() || type.equals(DataType.BOOLEAN);
    boolean text = type.equals(DataType.VARCHAR);
    return typed(new Row(), type)
        .with("PRECISION", JdbcTypes.precision(type))
        .with("LITERAL_PREFIX", bare ? null : "'")
        .with("LITERAL_SUFFIX", bare ? null : "'")
        .with("CREATE_PARAMS", type.kind() == TypeKind.DECIMAL ? "precision,scale" : null)
        .with("NULLABLE", DatabaseMetaData.typeNullable)
        .with("CASE_SENSITIVE", text)
        .with("SEARCHABLE", text ? DatabaseMetaData.typeSearchable : DatabaseMetaData.typePredBasic)
        .with("UNSIGNED_ATTRIBUTE", false)
        .with("FIXED_PREC_SCALE", false)
        .with("AUTO_INCREMENT", false)
        .with("MINIMUM_SCALE", 0)
        .with("MAXIMUM_SCALE", JdbcTypes.scale(type));
  }

  private Stream<Field> keys(@Nullable String store, @Nullable String schema, String table) {
    return browser.fields(store, literally(schema), literally(table)).stream()
        .filter(field -> field.key() > 0)
        .sorted(Comparator.comparing(Field::key));
  }

  private static Row row(Entry table) {
    return new Row()
        .with("TABLE_CAT", table.store())
        .with("TABLE_SCHEM", table.schema())
        .with("TABLE_NAME", table.name());
  }

  private static Row row(Field field) {
    DataType type = field.column().type();
    return typed(row(field.table()), type)
        .with("COLUMN_NAME", field.column().name())
        .with("COLUMN_SIZE", JdbcTypes.precision(type))
        .with("DECIMAL_DIGITS", JdbcTypes.scale(type));
  }

  private static Row typed(Row row, DataType type) {
    return row.with("DATA_TYPE", JdbcTypes.code(type))
        .with("TYPE_NAME", JdbcTypes.name(type))
        .with("NUM_PREC_RADIX", type.kind().isNumeric() ? RADIX : null);
  }

  private static NamePattern literally(@Nullable String name) {
    return name == null ? NamePattern.ANY : NamePattern.exactly(name);
  }

  private static NamePattern like(@Nullable String pattern) {
    return pattern == null ? NamePattern.ANY : new NamePattern(pattern);
  }
}
