package dev.lara.sql.system;

import static java.util.Objects.requireNonNull;

import dev.lara.adapter.Table;
import dev.lara.adapter.scan.NamedColumns;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import dev.lara.data.NamedType;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The handle of a system table: the rows that one scan of it may still need. Left alone, it gives
 * them all. It goes through three stages, each dearer than the last, and {@link Narrowing} drops
 * what it can before each: the stores are chosen, they are listed, and their tables are described.
 */
final class SystemScan implements NamedColumns {
  final SystemTable table;
  final Inventory inventory;
  private final RowSupply supply;
  private final List<String> stores;
  private @Nullable List<RowGroup> groups;

  SystemScan(SystemTable table, Inventory inventory) {
    this(
        table,
        inventory,
        table.name().schema().equals(SystemTable.PG_CATALOG)
            ? new PgCatalog(inventory).supply(table.name().name())
            : new InformationSchema(inventory).supply(table.name().name()));
  }

  SystemScan(SystemTable table, Inventory inventory, RowSupply supply) {
    this.table = table;
    this.inventory = inventory;
    this.supply = supply;
    this.stores = new ArrayList<>(supply.located().isEmpty() ? List.of() : inventory.stores());
  }

  Table asTable() {
    return new Table(
        SystemStore.NAME,
        table.name(),
        Header.of(
            table.columns().stream()
                .map(column -> new Column(column.name(), column.type().plain()))
                .toList()),
        this);
  }

  @Override
  public Map<String, NamedType> namedTypes() {
    Map<String, NamedType> types = new HashMap<>();
    for (Column column : table.columns()) {
      DataType type = column.type();
      NamedType named =
          type.named() == null && type.element() != null ? type.element().named() : type.named();
      if (named != null) {
        types.put(column.name(), named);
      }
    }
    return types;
  }

  /** Drops the stores for which a column cannot have a wanted value, if the column tells stores. */
  boolean keepStores(int column, Predicate<String> mayMatter) {
    return !isListed()
        && supply.located().contains(name(column))
        && stores.removeIf(mayMatter.negate());
  }

  boolean isListed() {
    return groups != null;
  }

  /** How many stores, or tables, the next stage would ask about. Negative after the last stage. */
  long nextCost() {
    if (groups == null) {
      return stores.stream().filter(store -> !inventory.isListed(store)).count();
    }
    long undescribed = groups.stream().filter(group -> group.describe().isPresent()).count();
    return undescribed == 0 ? -1 : undescribed;
  }

  /**
   * Goes on to the next stage. A store or a table that cannot be read is left out of a wider
   * listing, but is an error in a query that asks about it alone.
   */
  synchronized void advance() {
    if (groups == null) {
      groups =
          Stream.concat(Stream.of(Inventory.NO_STORE), stores.stream())
              .flatMap(supply.groups())
              .toList();
      if (stores.size() == 1 && groups.stream().noneMatch(group -> group.relation().isEmpty())) {
        inventory.requireListed(stores.get(0));
      }
      return;
    }
    List<ListedRelation> subjects =
        groups.stream().flatMap(group -> group.relation().stream()).distinct().limit(2).toList();
    groups = groups.stream().flatMap(RowGroup::rows).map(RowGroup::of).toList();
    if (subjects.size() == 1) {
      inventory.requireDescribed(subjects.get(0));
    }
  }

  /** Drops the listed rows that fail a test of some columns, as far as those are known. */
  boolean keepRows(List<Integer> columns, Predicate<List<@Nullable Object>> mayMatter) {
    List<RowGroup> before = groups;
    if (before == null) {
      return false;
    }
    List<RowGroup> kept =
        before.stream()
            .filter(
                group ->
                    !columns.stream().allMatch(column -> group.knows(name(column)))
                        || mayMatter.test(valuesOf(group.shared(), columns)))
            .toList();
    groups = kept;
    return kept.size() < before.size();
  }

  /** The values that a column may have, other than NULL, if they are known yet. */
  Optional<Set<Object>> values(int column) {
    if (groups == null || !groups.stream().allMatch(group -> group.knows(name(column)))) {
      return Optional.empty();
    }
    Set<Object> values = new HashSet<>();
    groups.forEach(
        group -> Optional.ofNullable(table.valueOf(group.shared(), column)).ifPresent(values::add));
    return Optional.of(values);
  }

  synchronized int rowCount() {
    while (nextCost() >= 0) {
      advance();
    }
    return requireNonNull(groups).size();
  }

  synchronized List<List<@Nullable Object>> rows(List<Integer> columns) {
    return rowCount() == 0
        ? List.of()
        : requireNonNull(groups).stream().map(group -> valuesOf(group.shared(), columns)).toList();
  }

  private List<@Nullable Object> valuesOf(Row row, List<Integer> columns) {
    List<@Nullable Object> values = new ArrayList<>(columns.size());
    columns.forEach(column -> values.add(table.valueOf(row, column)));
    return values;
  }

  private String name(int column) {
    return table.columns().get(column).name();
  }
}
