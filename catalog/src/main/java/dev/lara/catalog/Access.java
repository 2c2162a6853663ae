package dev.lara.catalog;

import dev.lara.adapter.TableName;
import dev.lara.data.Name;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Decides what the names in one text may reach. Whatever it refuses is treated as missing, so that
 * no error tells a hidden name from one that does not exist.
 *
 * @param limits the rights that must all allow a thing; none if everything is allowed
 */
record Access(Bindings bindings, Set<Rights> limits) {
  static Access of(Bindings bindings, Rights rights) {
    return new Access(bindings, Set.of()).and(rights);
  }

  private Access and(Rights rights) {
    return rights.isLimited()
        ? new Access(
            bindings,
            Stream.concat(limits.stream(), Stream.of(rights))
                .collect(Collectors.toUnmodifiableSet()))
        : this;
  }

  /**
   * What the text of a view of the catalog may reach. A view lends its readers everything, unless
   * its author was limited. Such an author could otherwise write a name that comes to mean a hidden
   * table, or keep a table after losing the right to it.
   */
  Access inside(Notes.ViewNote view) {
    return view.author().isLimited() ? and(view.author()) : of(bindings, Rights.ALL);
  }

  boolean isLimited() {
    return !limits.isEmpty();
  }

  /** The shared stores in which anything is allowed. */
  List<String> stores() {
    List<String> all = bindings.storeNames();
    return isLimited() ? all.stream().filter(this::seesStore).toList() : all;
  }

  boolean seesStore(String store) {
    return allowsIn(store, grant -> true);
  }

  boolean allowsWholeStore(String store) {
    return allowsIn(store, grant -> grant.names().size() == 1);
  }

  /** Whether an entry names a schema, or a table in it. */
  boolean seesSchema(String store, String schema) {
    return allowsIn(store, grant -> coversSchema(grant, store, schema));
  }

  boolean allows(String store, TableName table) {
    return allowsIn(
        store,
        grant ->
            coversSchema(grant, store, table.schema())
                && (grant.whole()
                    || means(
                        grant.names().get(grant.names().size() - 1),
                        table.name(),
                        () -> namesIn(store, table.schema()))));
  }

  /** Whether a view of the catalog may be named. */
  boolean allowsView(String view) {
    return everyLimitHas(
        grant ->
            grant.isOfView()
                && means(
                    grant.names().get(0), view, bindings.workspace().shared().notes()::viewNames));
  }

  private boolean allowsIn(String store, Predicate<Rights.Grant> covers) {
    return !isLimited()
        || store.equals(Catalog.TEMP)
        || everyLimitHas(
            grant ->
                !grant.isOfView()
                    && means(grant.names().get(0), store, bindings.workspace().shared()::storeNames)
                    && covers.test(grant));
  }

  private boolean everyLimitHas(Predicate<Rights.Grant> covers) {
    return limits.stream().allMatch(rights -> rights.grants().stream().anyMatch(covers));
  }

  private boolean coversSchema(Rights.Grant grant, String store, String schema) {
    List<Name> names = grant.names();
    if (names.size() == 1) {
      return true;
    } else if (names.size() == 2 && !grant.whole()) {
      return schema.equals(bindings.store(store).store().defaultSchema());
    }
    return means(
        names.get(1),
        schema,
        () -> bindings.tables(store).stream().map(TableName::schema).distinct().toList());
  }

  private List<String> namesIn(String store, String schema) {
    return bindings.tables(store).stream()
        .filter(table -> table.schema().equals(schema))
        .map(TableName::name)
        .toList();
  }

  /** An entry means what the same name would in a query, so never two names that differ in case. */
  private static boolean means(Name entry, String name, Supplier<List<String>> siblings) {
    return entry.preferred().equals(name)
        || (entry.spelling() != Name.Spelling.QUOTED
            && entry.text().equalsIgnoreCase(name)
            && siblings.get().stream()
                .filter(name::equalsIgnoreCase)
                .toList()
                .equals(List.of(name)));
  }
}
