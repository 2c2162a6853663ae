package dev.lara.adapter.relational.postgresql;

import static java.util.Objects.requireNonNull;

import dev.lara.adapter.ForeignKey;
import dev.lara.adapter.ListedTable;
import dev.lara.adapter.StoreConfig;
import dev.lara.adapter.TableName;
import dev.lara.adapter.relational.jdbc.KeyPart;
import dev.lara.adapter.relational.jdbc.TableBuilder;
import dev.lara.adapter.relational.sql.Lists;
import dev.lara.adapter.relational.sql.StoredColumn;
import dev.lara.data.DataType;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;

/** Gathers the rows of {@link PostgresListing}'s query, in any order, and makes tables of them. */
final class CatalogRows {
  /** In the order of their numbers in the query. */
  private enum Kind {
    TABLE,
    VIEW,
    PARENT
  }

  private record Relation(long oid, String identifier, Kind kind, boolean constrained) {}

  /** Columns have the same shape if they agree in their type, its modifier and their collation. */
  private record Attribute(String name, String identifier, String shape, boolean notNull) {}

  private record Shape(PostgresTypes.Declared declared, String collation, boolean deterministic) {}

  /** How all columns of one shape are read as one type. */
  private record Reading(DataType type, StoredColumn nameless, boolean finer) {}

  private record Reference(String key, int attribute, List<String> details) {}

  /** What belongs to one table. Its columns go by their numbers. */
  private static final class Parts {
    final SortedMap<Integer, Attribute> attributes = new TreeMap<>();
    final List<Integer> key = new ArrayList<>();
    final List<Integer> unchecked = new ArrayList<>();
    final List<Reference> references = new ArrayList<>();
  }

  private final StoreConfig config;
  private final Map<TableName, Relation> relations = new HashMap<>();
  private final Map<Long, Parts> parts = new HashMap<>();
  private final Map<String, Shape> shapes = new HashMap<>();
  private final Map<String, Reading> usualReadings = new HashMap<>();
  private boolean utf8;
  private boolean defaultIsC;
  private String letterCollation = "";

  CatalogRows(StoreConfig config) {
    this.config = config;
  }

  CatalogRows add(ResultSet row) throws SQLException {
    long oid = row.getLong(2);
    int number = row.getInt(3);
    String name = row.getString(4);
    boolean flag = row.getBoolean(7);
    switch (row.getString(1)) {
      case "column" ->
          of(oid)
              .attributes
              .put(number, new Attribute(name, row.getString(5), row.getString(6), flag));
      case "table" ->
          relations.put(
              new TableName(row.getString(6), name),
              new Relation(oid, row.getString(5), Kind.values()[number], flag));
      case "key" -> of(oid).key.addAll(numbers(name));
      case "unchecked" -> of(oid).unchecked.addAll(numbers(name));
      case "reference" ->
          of(oid)
              .references
              .add(new Reference(name, number, PostgresStatistics.texts(row.getArray(8))));
      case "shape" ->
          shapes.put(
              row.getString(6),
              new Shape(
                  new PostgresTypes.Declared(
                      name, row.getInt(2), number, PostgresStatistics.texts(row.getArray(8))),
                  row.getString(5),
                  flag));
      default -> {
        utf8 = number == 1;
        defaultIsC = flag;
        letterCollation = name;
      }
    }
    return this;
  }

  private Parts of(long oid) {
    return parts.computeIfAbsent(oid, unused -> new Parts());
  }

  private static List<Integer> numbers(String text) {
    return Arrays.stream(text.split(" ", -1)).map(Integer::valueOf).toList();
  }

  Set<TableName> names() {
    return relations.keySet();
  }

  Optional<ListedTable> table(TableName name) {
    Relation relation = relations.get(name);
    if (relation == null) {
      return Optional.empty();
    }
    Parts own = of(relation.oid);
    TableBuilder table = new TableBuilder(config, name);
    if (relation.kind == Kind.PARENT) {
      table.markParent();
    }
    own.attributes.forEach(
        (number, column) -> {
          Reading reading =
              table
                  .retyped(column.name)
                  .map(type -> reading(column.shape, Optional.of(type)))
                  .orElseGet(
                      () ->
                          usualReadings.computeIfAbsent(
                              column.shape, shape -> reading(shape, Optional.empty())));
          table.add(
              reading.nameless.withName(column.name, column.identifier),
              reading.type,
              !column.notNull || !relation.constrained || own.unchecked.contains(number),
              relation.constrained ? own.key.indexOf(number) + 1 : 0);
          if (reading.finer) {
            table.markFiner(column.name);
          }
        });
    return Optional.of(
        new ListedTable(
            table.build(relation.identifier),
            relation.kind == Kind.VIEW,
            KeyPart.assemble(Lists.map(own.references, part -> keyPart(part, own)))));
  }

  private Reading reading(String key, Optional<DataType> retyped) {
    Shape shape = requireNonNull(shapes.get(key));
    DataType type = retyped.orElseGet(shape.declared::type);
    PostgresTypes.Collation collation =
        new PostgresTypes.Collation(
            shape.collation, shape.deterministic, defaultIsC, utf8, letterCollation);
    return new Reading(
        type,
        PostgresTypes.column("", "", shape.declared, collation, type),
        shape.declared.isFinerThan(type));
  }

  private static KeyPart keyPart(Reference part, Parts table) {
    List<String> details = part.details;
    return new KeyPart(
        part.key,
        Integer.parseInt(details.get(0)),
        requireNonNull(table.attributes.get(part.attribute)).name,
        new TableName(details.get(1), details.get(2)),
        details.get(3),
        action(details.get(4)),
        action(details.get(5)));
  }

  private static ForeignKey.Action action(String code) {
    return switch (code) {
      case "r" -> ForeignKey.Action.RESTRICT;
      case "c" -> ForeignKey.Action.CASCADE;
      case "n" -> ForeignKey.Action.SET_NULL;
      case "d" -> ForeignKey.Action.SET_DEFAULT;
      default -> ForeignKey.Action.NO_ACTION;
    };
  }
}
