package dev.lara.adapter.relational.mysql;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.lara.adapter.ForeignKey;
import dev.lara.adapter.ListedTable;
import dev.lara.adapter.Listing;
import dev.lara.adapter.StoreConfig;
import dev.lara.adapter.TableName;
import dev.lara.adapter.relational.jdbc.KeyPart;
import dev.lara.adapter.relational.jdbc.Session;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;

/**
 * Describes all the tables of a database, with their foreign keys, in one query. That is a union,
 * since MariaDB would join the tables of its catalog row by row.
 */
final class MysqlListing {
  /** What a row tells of, the list that it comes from, and its first values. */
  private enum Part {
    COLUMN(
        "columns",
        "table_schema",
        "TRUE",
        "ordinal_position",
        "column_name, data_type, column_type, numeric_precision, numeric_scale, collation_name, column_comment, is_nullable"),
    TABLE("tables", "table_schema", "table_type <> 'SEQUENCE'", "0", "engine, table_type"),
    INDEX(
        "statistics", "table_schema", "NOT non_unique", "seq_in_index", "index_name, column_name"),
    RULES(
        "referential_constraints",
        "constraint_schema",
        "TRUE",
        "0",
        "constraint_name, update_rule, delete_rule"),
    /** It comes after the rules that it needs. */
    REFERENCE(
        "key_column_usage",
        "table_schema",
        "referenced_table_name IS NOT NULL",
        "ordinal_position",
        "constraint_name, column_name, referenced_table_schema, referenced_table_name, referenced_column_name");

    private static final int VALUES = 8;

    private final String list;
    private final String schema;
    private final String condition;
    private final String place;
    private final String values;

    Part(String list, String schema, String condition, String place, String values) {
      this.list = list;
      this.schema = schema;
      this.condition = condition;
      this.place = place;
      this.values = values;
    }

    /** The lists have different collations, which a union would refuse to mix. */
    String query(boolean oneDatabase) {
      List<String> items =
          new ArrayList<>(List.of((schema + ", table_name, " + values).split(", ", -1)));
      items.addAll(Collections.nCopies(VALUES + 2 - items.size(), "NULL"));
      return "SELECT %s, %s + 0, %d FROM information_schema.%s WHERE %s AND %s AND table_name LIKE ? ESCAPE '\\'"
          .formatted(
              items.stream()
                  .map(item -> "CONVERT(" + item + " USING utf8mb4) COLLATE utf8mb4_bin")
                  .collect(joining(", ")),
              place,
              Arrays.asList(values()).indexOf(this),
              list,
              condition,
              oneDatabase
                  ? schema + " = ?"
                  : MysqlCatalog.OF_USERS.replace("table_schema", schema));
    }
  }

  private static final int PLACE = 11;
  private static final int PART = 12;

  private static final class Found {
    final List<MysqlCatalog.ColumnRow> columns = new ArrayList<>();
    final List<MysqlCatalog.Indexed> indexes = new ArrayList<>();
    final Map<String, List<ForeignKey.Action>> rules = new HashMap<>();
    final List<KeyPart> keyParts = new ArrayList<>();
    String engine = "";
    String type = "";
  }

  private MysqlListing() {}

  /** The tables of one database, or of all if none is given. */
  static List<ListedTable> read(
      Session session, StoreConfig config, Flavor flavor, String database, Listing listing)
      throws SQLException {
    boolean one = !database.isEmpty();
    Map<TableName, Found> tables = new LinkedHashMap<>();
    session.query(
        Arrays.stream(Part.values())
            .map(part -> part.query(one))
            .collect(joining(" UNION ALL ", "", " ORDER BY " + PART + ", " + PLACE)),
        row ->
            add(
                tables.computeIfAbsent(
                    new TableName(row.getString(1), row.getString(2)), unused -> new Found()),
                row),
        Collections.nCopies(
                Part.values().length,
                one ? List.of(database, listing.like()) : List.of(listing.like()))
            .stream()
            .flatMap(List::stream)
            .toArray(String[]::new));
    tables
        .entrySet()
        .removeIf(table -> table.getValue().type.isEmpty() || MysqlWriter.isStage(table.getKey()));
    return listing.each(
        tables.keySet(),
        name -> {
          Found found = requireNonNull(tables.get(name));
          return MysqlCatalog.table(
                  config, flavor, name, found.engine, found.indexes, found.columns)
              .map(
                  table ->
                      new ListedTable(
                          table, found.type.equals("VIEW"), KeyPart.assemble(found.keyParts)));
        });
  }

  private static Found add(Found found, ResultSet row) throws SQLException {
    String first = Objects.requireNonNullElse(row.getString(3), "");
    String second = Objects.requireNonNullElse(row.getString(4), "");
    switch (Part.values()[row.getInt(PART)]) {
      case COLUMN -> found.columns.add(MysqlCatalog.ColumnRow.read(row));
      case TABLE -> {
        found.engine = first.toLowerCase(Locale.ROOT);
        found.type = second;
      }
      case INDEX -> found.indexes.add(new MysqlCatalog.Indexed(first, second, 0, true));
      case RULES ->
          found.rules.put(
              first,
              List.of(ForeignKey.Action.parse(second), ForeignKey.Action.parse(row.getString(5))));
      case REFERENCE -> {
        // The server shows the rules only to a user who may do more than read.
        List<ForeignKey.Action> rules =
            found.rules.getOrDefault(first, Collections.nCopies(2, ForeignKey.Action.NO_ACTION));
        found.keyParts.add(
            new KeyPart(
                first,
                row.getInt(PLACE),
                second,
                new TableName(row.getString(5), row.getString(6)),
                row.getString(7),
                rules.get(0),
                rules.get(1)));
      }
    }
    return found;
  }
}
