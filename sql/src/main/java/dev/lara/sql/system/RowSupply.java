package dev.lara.sql.system;

import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Where a system table's rows come from.
 *
 * @param located the columns whose value tells a row's store: the name of a schema, or an OID
 * @param groups the rows for one store, or for {@link Inventory#NO_STORE}
 */
record RowSupply(Set<String> located, Function<String, Stream<RowGroup>> groups) {
  /** Rows that depend on no store. */
  static RowSupply fixed(Stream<Row> rows) {
    List<RowGroup> groups = rows.map(RowGroup::of).toList();
    return new RowSupply(
        Set.of(), store -> store.equals(Inventory.NO_STORE) ? groups.stream() : Stream.empty());
  }

  /** Rows for each table and view. The located columns are separated by blanks. */
  static RowSupply ofRelations(
      Inventory inventory, String located, Function<ListedRelation, Stream<RowGroup>> groups) {
    return new RowSupply(
        Set.of(located.split(" ", -1)),
        store ->
            inventory.relations(store).stream()
                .flatMap(relation -> groups.apply(relation).map(group -> group.about(relation))));
  }

  static RowSupply ofSchemas(Inventory inventory, String located, Function<Schema, Row> row) {
    return new RowSupply(
        Set.of(located.split(" ", -1)),
        store -> inventory.schemas(store).stream().map(row).map(RowGroup::of));
  }
}
