package dev.lara.adapter.jdbc;

import dev.lara.adapter.ForeignKey;
import dev.lara.adapter.StoreConfig;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableName;
import dev.lara.adapter.relational.jdbc.TableBuilder;
import dev.lara.adapter.relational.sql.Lists;
import dev.lara.adapter.relational.sql.StoredColumn;
import dev.lara.data.DataType;
import java.sql.DatabaseMetaData;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.SQLFeatureNotSupportedException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads tables, keys and types from a driver's metadata. */
record JdbcCatalog(StoreConfig config, Database database, DatabaseMetaData facts) {
  private static final Pattern NO_USER_TABLE =
      Pattern.compile("(?i)SYSTEM|INDEX|SEQUENCE|TYPE|TEMPORARY");

  private record IndexPart(String index, boolean unique, int position, String column) {}

  /** Every table and view, and whether it is a view. */
  Map<TableName, Boolean> tables() throws SQLException {
    return tables(null, "%");
  }

  private Map<TableName, Boolean> tables(@Nullable String schema, String pattern)
      throws SQLException {
    Map<TableName, Boolean> found = new LinkedHashMap<>();
    try (ResultSet rows = facts.getTables(database.catalog(), schema, pattern, null)) {
      while (rows.next()) {
        TableName name = name(rows, "TABLE_");
        String kind = text(rows, "TABLE_TYPE");
        if (!kind.isEmpty()
            && !NO_USER_TABLE.matcher(kind).find()
            && !name.schema().equalsIgnoreCase("INFORMATION_SCHEMA")) {
          found.put(name, kind.contains("VIEW"));
        }
      }
    }
    return found;
  }

  private TableName name(ResultSet row, String prefix) throws SQLException {
    return new TableName(
        database.schema().isEmpty() ? "" : text(row, prefix + "SCHEM"), text(row, prefix + "NAME"));
  }

  private static String text(ResultSet row, String column) throws SQLException {
    return Objects.requireNonNullElse(row.getString(column), "");
  }

  private static @Nullable String schema(TableName name) {
    return name.schema().isEmpty() ? null : name.schema();
  }

  private @Nullable String schemaPattern(TableName name) {
    return name.schema().isEmpty() ? null : database.pattern(name.schema());
  }

  Optional<Table> describe(TableName name) throws SQLException {
    Boolean view = tables(schemaPattern(name), database.pattern(name.name())).get(name);
    if (view == null) {
      return Optional.empty();
    }
    List<String> keys = view ? List.of() : keys(name);
    TableBuilder builder = new TableBuilder(config, name);
    List<JdbcColumn> columns = new ArrayList<>();
    try (ResultSet rows =
        facts.getColumns(
            database.catalog(), schemaPattern(name), database.pattern(name.name()), "%")) {
      while (rows.next()) {
        if (name(rows, "TABLE_").equals(name)) {
          JdbcColumn column = column(rows, builder);
          columns.add(column);
          builder.add(
              new StoredColumn(
                  column.name(),
                  column.identifier(),
                  column.typeName(),
                  StoredColumn.AS_STORED,
                  StoredColumn.Fidelity.OPAQUE),
              column.type(),
              // A view may claim NOT NULL for the far side of an outer join.
              view || rows.getInt("NULLABLE") != DatabaseMetaData.columnNoNulls,
              keys.indexOf(column.name()) + 1);
        }
      }
    }
    if (columns.isEmpty()) {
      return Optional.empty();
    } else if (!keys.stream().allMatch(builder::has)) {
      builder.forgetKey();
    }
    List<IndexPart> parts = view ? List.of() : indexParts(name);
    String identifier = database.identifier(name);
    return Optional.of(
        new Table(
            config.name(),
            name,
            builder.build(identifier).header(),
            new JdbcTable(
                identifier,
                view,
                List.copyOf(columns),
                Stream.concat(Stream.of(keys), indexes(parts.stream(), builder).stream())
                    .filter(index -> !index.isEmpty())
                    .distinct()
                    .toList(),
                indexes(parts.stream().filter(IndexPart::unique), builder))));
  }

  private JdbcColumn column(ResultSet row, TableBuilder builder) throws SQLException {
    String name = text(row, "COLUMN_NAME");
    int code = row.getInt("DATA_TYPE");
    String typeName = text(row, "TYPE_NAME").toUpperCase(Locale.ROOT);
    int size = (int) Math.min(row.getLong("COLUMN_SIZE"), Integer.MAX_VALUE);
    int digits = row.getInt("DECIMAL_DIGITS");
    if (row.wasNull() || typeName.equals("DECFLOAT")) {
      digits = JdbcTypes.secondDigits(code, size);
    }
    Optional<DataType> own = JdbcTypes.of(code, typeName, size, digits);
    Optional<DataType> given = builder.retyped(name);
    JdbcColumn.Reading reading =
        own.isPresent() ? JdbcColumn.Reading.TYPED : JdbcColumn.Reading.OPAQUE;
    return new JdbcColumn(
        name,
        database.quote(name),
        code,
        typeName,
        size,
        digits,
        row.getString("COLUMN_DEF") != null || isGenerated(row),
        given.or(() -> own).orElse(DataType.VARCHAR),
        given.isPresent() && !given.equals(own) ? JdbcColumn.Reading.RETYPED : reading);
  }

  private static boolean isGenerated(ResultSet column) {
    try {
      return !"NO".equals(column.getString("IS_AUTOINCREMENT"));
    } catch (SQLException olderDriver) {
      return true;
    }
  }

  private List<String> keys(TableName name) throws SQLException {
    SortedMap<Integer, String> keys = new TreeMap<>();
    try (ResultSet rows = facts.getPrimaryKeys(database.catalog(), schema(name), name.name())) {
      while (rows.next()) {
        if (name(rows, "TABLE_").equals(name)) {
          keys.put(rows.getInt("KEY_SEQ"), text(rows, "COLUMN_NAME"));
        }
      }
    } catch (SQLFeatureNotSupportedException e) {
      return List.of();
    }
    return List.copyOf(keys.values());
  }

  private ResultSet indexInfo(TableName name) throws SQLException {
    return facts.getIndexInfo(database.catalog(), schema(name), name.name(), false, true);
  }

  private List<IndexPart> indexParts(TableName name) throws SQLException {
    List<IndexPart> parts = new ArrayList<>();
    try (ResultSet rows = indexInfo(name)) {
      while (rows.next()) {
        if (rows.getInt("TYPE") != DatabaseMetaData.tableIndexStatistic
            && text(rows, "FILTER_CONDITION").isEmpty()) {
          parts.add(
              new IndexPart(
                  text(rows, "INDEX_NAME"),
                  !rows.getBoolean("NON_UNIQUE"),
                  rows.getInt("ORDINAL_POSITION"),
                  text(rows, "COLUMN_NAME")));
        }
      }
    } catch (SQLFeatureNotSupportedException e) {
      return List.of();
    }
    return parts;
  }

  /** Leaves out those over expressions. */
  private static List<List<String>> indexes(Stream<IndexPart> parts, TableBuilder table) {
    return parts
        .sorted(Comparator.comparing(IndexPart::position))
        .collect(
            Collectors.groupingBy(
                IndexPart::index,
                TreeMap::new,
                Collectors.mapping(IndexPart::column, Collectors.toList())))
        .values()
        .stream()
        .filter(columns -> columns.stream().allMatch(table::has))
        .toList();
  }

  /** The count of rows that the database keeps for the table or for a unique index, if any. */
  OptionalDouble rows(TableName name) throws SQLException {
    long most = 0;
    try (ResultSet rows = indexInfo(name)) {
      while (rows.next()) {
        if (!rows.getBoolean("NON_UNIQUE")
            || rows.getInt("TYPE") == DatabaseMetaData.tableIndexStatistic) {
          most = Math.max(most, rows.getLong("CARDINALITY"));
        }
      }
    } catch (SQLFeatureNotSupportedException e) {
      return OptionalDouble.empty();
    }
    return most > 0 ? OptionalDouble.of((double) most) : OptionalDouble.empty();
  }

  List<ForeignKey> foreignKeys(TableName name) throws SQLException {
    Map<String, ForeignKey> keys = new LinkedHashMap<>();
    // The driver gives each key's columns in their order.
    try (ResultSet rows = facts.getImportedKeys(database.catalog(), schema(name), name.name())) {
      while (rows.next()) {
        TableName target = name(rows, "PKTABLE_");
        String given = text(rows, "FK_NAME");
        ForeignKey part =
            new ForeignKey(
                given.isEmpty() ? name.name() + "_" + target.name() + "_fkey" : given,
                List.of(text(rows, "FKCOLUMN_NAME")),
                target,
                List.of(text(rows, "PKCOLUMN_NAME")),
                action(rows.getInt("UPDATE_RULE")),
                action(rows.getInt("DELETE_RULE")));
        keys.merge(part.name(), part, JdbcCatalog::extended);
      }
    } catch (SQLFeatureNotSupportedException e) {
      return List.of();
    }
    return List.copyOf(keys.values());
  }

  private static ForeignKey extended(ForeignKey key, ForeignKey part) {
    return new ForeignKey(
        key.name(),
        Lists.concat(key.columns(), part.columns()),
        key.target(),
        Lists.concat(key.targetColumns(), part.targetColumns()),
        key.onUpdate(),
        key.onDelete());
  }

  private static ForeignKey.Action action(int rule) {
    return switch (rule) {
      case DatabaseMetaData.importedKeyCascade -> ForeignKey.Action.CASCADE;
      case DatabaseMetaData.importedKeyRestrict -> ForeignKey.Action.RESTRICT;
      case DatabaseMetaData.importedKeySetNull -> ForeignKey.Action.SET_NULL;
      case DatabaseMetaData.importedKeySetDefault -> ForeignKey.Action.SET_DEFAULT;
      default -> ForeignKey.Action.NO_ACTION;
    };
  }

  /** Whether another table has a foreign key to this one. */
  boolean isReferenced(TableName name) throws SQLException {
    try (ResultSet rows = facts.getExportedKeys(database.catalog(), schema(name), name.name())) {
      while (rows.next()) {
        if (!name(rows, "FKTABLE_").equals(name)) {
          return true;
        }
      }
      return false;
    } catch (SQLFeatureNotSupportedException e) {
      return false;
    }
  }
}
