package dev.lara.sql.system;

import dev.lara.adapter.ForeignKey;
import dev.lara.adapter.TableName;
import dev.lara.catalog.TableMetadata;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.sql.named.NamedPlans;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * A table or a view, of which only the name is known until more is asked for.
 *
 * @param stored its name in its store
 * @param description gives no columns for one that cannot be described
 */
record ListedRelation(
    Schema schema,
    TableName stored,
    long oid,
    boolean isView,
    Supplier<ListedRelation.Description> description) {
  /** Columns with their named types and their nullability, a primary key, and foreign keys. */
  record Description(List<Column> columns, List<String> key, List<ForeignKey> foreignKeys) {
    static final Description NONE = of(List.of());

    static Description of(List<Column> columns) {
      return new Description(columns, List.of(), List.of());
    }

    static Description of(TableMetadata table) {
      List<DataType> types = NamedPlans.named(table.table()).header().types();
      List<Column> declared = table.header().columns();
      return new Description(
          IntStream.range(0, declared.size())
              .mapToObj(
                  i ->
                      new Column(
                          declared.get(i).name(), types.get(i), table.isNullable(declared.get(i))))
              .toList(),
          table.view() ? List.of() : table.header().keys(),
          table.foreignKeys());
    }

    /** The numbers of all columns, which count from 1. */
    List<Integer> numbers() {
      return IntStream.rangeClosed(1, columns.size()).boxed().toList();
    }

    List<Long> numbersOf(List<String> names) {
      List<String> all = columns.stream().map(Column::name).toList();
      return names.stream().map(name -> all.indexOf(name) + 1L).toList();
    }

    /** The primary key, as a list of none or one. */
    List<List<String>> keys() {
      return key.isEmpty() ? List.of() : List.of(key);
    }
  }

  String name() {
    return stored.name();
  }

  Description describe() {
    return description.get();
  }

  /** The name of its primary key, and of the index that clients expect to stand behind that. */
  String keyName() {
    return name() + "_pkey";
  }

  /** Views and system tables have no key, which is known without describing them. */
  boolean mayHaveKey() {
    return !isView && !schema.store().isEmpty();
  }
}
