package dev.lara.adapter.scan;

import static java.util.stream.Collectors.toSet;

import dev.lara.adapter.Table;
import dev.lara.data.NamedType;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * The handle of a table with columns that are read as text, but are of another type in their store.
 * SQL then compares them as that type does, or refuses to compare them.
 */
public interface NamedColumns {
  /** The store's type of each such column, or of its elements, by the column's name. */
  Map<String, NamedType> namedTypes();

  /**
   * The table, whose handle this is, with each column whose numbers have scales of their own as a
   * {@link NamedType#NUMERIC}, and not as a decimal of one scale. Each column {@linkplain
   * #withoutLength without a length} then has its blanks too.
   */
  default Table withOwnDigits(Table table) {
    return table;
  }

  /**
   * A column's type as {@link dev.lara.adapter.TransactionalStore#TYPE_OPTION} takes it, if that
   * says more than Lara's own.
   */
  default Optional<String> definition(int column) {
    return Optional.empty();
  }

  /**
   * Whether the table's rows may include those of its partitions, or of tables that inherit from
   * it.
   */
  default boolean hasChildren() {
    return false;
  }

  /** {@link #withOwnDigits} of any table. */
  static Table ownDigitsOf(Table table) {
    return table.handle() instanceof NamedColumns columns ? columns.withOwnDigits(table) : table;
  }

  /** The columns of any table that are a {@code bpchar} without a length, or an array of it. */
  static Set<String> withoutLength(Table table) {
    Map<String, NamedType> types = of(table);
    return types.keySet().stream()
        .filter(name -> NamedType.PADDED.equals(types.get(name)))
        .collect(toSet());
  }

  /** The named types of any table. */
  static Map<String, NamedType> of(Table table) {
    return table.handle() instanceof NamedColumns columns ? columns.namedTypes() : Map.of();
  }
}
