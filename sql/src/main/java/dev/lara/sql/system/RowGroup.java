package dev.lara.sql.system;

import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * The rows that one object gives a system table, such as a table's rows in {@code pg_attribute}.
 *
 * @param shared the values that all of them have, which are known without describing the object
 * @param describe makes the rows, perhaps none. It is absent if {@code shared} is the one whole row
 * @param relation the table or view that they are about, if any
 */
record RowGroup(
    Row shared, Optional<Supplier<Stream<Row>>> describe, Optional<ListedRelation> relation) {
  static RowGroup of(Row row) {
    return new RowGroup(row, Optional.empty(), Optional.empty());
  }

  /** Rows that are each made from a copy of the shared values. */
  static <T> RowGroup of(Row shared, Supplier<List<T>> items, BiFunction<Row, T, Row> row) {
    return new RowGroup(
        shared,
        Optional.of(() -> items.get().stream().map(it -> row.apply(shared.copy(), it))),
        Optional.empty());
  }

  RowGroup about(ListedRelation subject) {
    return new RowGroup(shared, describe, Optional.of(subject));
  }

  boolean knows(String column) {
    return describe.isEmpty() ? !shared.isDeferred(column) : shared.columns().contains(column);
  }

  Stream<Row> rows() {
    return describe.map(Supplier::get).orElseGet(() -> Stream.of(shared));
  }
}
