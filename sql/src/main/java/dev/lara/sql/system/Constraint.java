package dev.lara.sql.system;

import static java.util.stream.Collectors.joining;

import dev.lara.adapter.ForeignKey;
import dev.lara.builtin.PgText;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * A table's primary key, or one of its foreign keys.
 *
 * @param reference absent for the primary key
 */
record Constraint(
    ListedRelation table,
    long oid,
    String name,
    List<String> columns,
    Optional<Constraint.Reference> reference) {
  /** A foreign key, with the table that it refers to. */
  record Reference(ForeignKey key, ListedRelation target) {}

  /** None or one. */
  static List<Constraint> primaryKeys(ListedRelation table, Inventory inventory) {
    return table.describe().keys().stream()
        .map(
            key ->
                new Constraint(
                    table,
                    inventory.partOid(table, "key", ""),
                    table.keyName(),
                    key,
                    Optional.empty()))
        .toList();
  }

  static List<Constraint> foreignKeys(ListedRelation table, Inventory inventory) {
    List<Constraint> all = new ArrayList<>();
    for (ForeignKey key : table.describe().foreignKeys()) {
      inventory
          .relation(table.schema().store(), key.target())
          .ifPresent(
              target ->
                  all.add(
                      new Constraint(
                          table,
                          inventory.partOid(table, "reference", key.name()),
                          key.name(),
                          key.columns(),
                          Optional.of(new Reference(key, target)))));
    }
    return all;
  }

  static List<Constraint> all(ListedRelation table, Inventory inventory) {
    return table.mayHaveKey()
        ? Stream.concat(
                primaryKeys(table, inventory).stream(), foreignKeys(table, inventory).stream())
            .toList()
        : List.of();
  }

  /** The clause that would declare it, as PostgreSQL writes it. */
  String definition(SearchPath path) {
    if (reference.isEmpty()) {
      return "PRIMARY KEY " + listed(columns);
    }
    ForeignKey key = reference.get().key;
    return "FOREIGN KEY "
        + listed(columns)
        + " REFERENCES "
        + path.spell(reference.get().target)
        + listed(key.targetColumns())
        + action("UPDATE", key.onUpdate())
        + action("DELETE", key.onDelete());
  }

  /** The statement that would make the index of a table's primary key. */
  static String indexDefinition(ListedRelation table, String tableName) {
    return "CREATE UNIQUE INDEX "
        + PgText.quoteName(table.keyName())
        + " ON "
        + tableName
        + " USING btree "
        + listed(table.describe().key());
  }

  private static String action(String event, ForeignKey.Action action) {
    return action == ForeignKey.Action.NO_ACTION ? "" : " ON " + event + " " + action;
  }

  private static String listed(List<String> columns) {
    return columns.stream().map(PgText::quoteName).collect(joining(", ", "(", ")"));
  }
}
