package dev.lara.catalog;

import dev.lara.adapter.Execution;
import dev.lara.adapter.SiteKind;
import dev.lara.adapter.Store;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableName;
import dev.lara.adapter.TableStatistics;
import dev.lara.data.Name;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Function;

/**
 * What the names of one statement were found to mean. Each is looked up once, so the statement sees
 * one catalog throughout; and looking them up again tells whether its plan still holds.
 */
final class Bindings {
  /** A name, or with a query the name of the store that is to run it. */
  private record Use(Scope scope, List<Name> name, Optional<String> query) {
    Optional<Relation> lookUp() {
      return query.isPresent()
          ? Optional.of(scope.lookUpQuery(name.get(0), query.get()))
          : scope.lookUp(name);
    }
  }

  private final Workspace workspace;
  private final Rights rights;
  private final Map<String, OpenStore> stores = new LinkedHashMap<>();
  private final Map<Use, Relation> relations = new LinkedHashMap<>();
  private final Map<String, List<TableName>> listings = new HashMap<>();
  private final Map<Table, TableStatistics> estimates = new HashMap<>();

  /** The estimates as the first run that asked for each found them. */
  private final Map<Table, TableStatistics> firstEstimates = new HashMap<>();

  private final Optional<StoreTransaction> transaction;
  private Execution execution;
  private Instant began = Instant.now();

  /**
   * Each store's stamp from before this run read it, once {@link #watchWrites} has asked for that.
   */
  private final Map<String, String> stamps = new HashMap<>();

  private boolean watchesWrites;

  /** While the names are looked up again: the tables about which no store need be asked. */
  private Set<Table> trusted = Set.of();

  /** While the names are looked up again: the catalog's stores, which are listed only once. */
  private Optional<List<String>> listedStores = Optional.empty();

  /** What a plan takes for granted, besides the meaning of its names. */
  private final List<BooleanSupplier> assumptions = new ArrayList<>();

  Bindings(Workspace workspace, Optional<StoreTransaction> transaction, Execution execution) {
    this.transaction = transaction;
    this.workspace = workspace;
    this.rights = workspace.rights();
    this.execution = execution;
  }

  Workspace workspace() {
    return workspace;
  }

  /** The user's rights when the statement began. */
  Rights rights() {
    return rights;
  }

  /** What the user's own text may reach. */
  Access access() {
    return Access.of(this, rights);
  }

  synchronized Execution execution() {
    return execution;
  }

  Notes notes(String store) {
    return transactionOn(store)
        .map(StoreTransaction::notes)
        .orElseGet(() -> workspace.owner(store).notes());
  }

  private Optional<StoreTransaction> transactionOn(String store) {
    return transaction.filter(open -> open.store().equals(store));
  }

  private Optional<OpenStore> acquire(String name) {
    return transactionOn(name)
        .map(StoreTransaction::view)
        .or(() -> workspace.owner(name).acquire(name, execution));
  }

  synchronized OpenStore store(String name) {
    OpenStore store = stores.get(name);
    if (store == null) {
      if (!name.equals(Catalog.TEMP)) {
        Catalog.checkNotReserved(name);
      }
      store =
          acquire(name)
              .orElseThrow(
                  () ->
                      Catalog.unknownStore(
                          new Name(name, Name.Spelling.QUOTED), access().stores()));
      stores.put(name, store);
      stamp(name, store);
    }
    return store;
  }

  private void stamp(String name, OpenStore store) {
    if (watchesWrites && store.file().caches()) {
      stamps.put(name, workspace.owner(name).stamps().take(WriteStamps.Subject.store(store)));
    }
  }

  /** Lets the statement use the cache. This comes before it names a store. */
  synchronized void watchWrites() {
    watchesWrites = true;
  }

  /** Empty for a table that is not cached, and for the result of a query in a store's language. */
  synchronized Optional<CacheTerms> cacheTerms(Table table) {
    String stamp = stamps.get(table.store());
    if (stamp == null
        || relations.entrySet().stream()
            .noneMatch(
                use ->
                    use.getKey().query.isEmpty()
                        && use.getValue() instanceof Relation.Stored stored
                        && stored.table().store().equals(table.store())
                        && stored.table().name().equals(table.name()))) {
      return Optional.empty();
    }
    OpenStore store = store(table.store());
    return Optional.of(store.file().cachePolicy(table.name()))
        .filter(CachePolicy::isOn)
        .map(policy -> new CacheTerms(policy.staleness(), List.of(store, stamp), began));
  }

  void noteWrite(String store, WriteStamps.Subject subject) {
    transactionOn(store)
        .ifPresentOrElse(
            open -> open.noteWrite(subject), () -> workspace.owner(store).stamps().expire(subject));
  }

  synchronized void assume(BooleanSupplier holds) {
    assumptions.add(holds);
  }

  synchronized List<String> storeNames() {
    return listedStores.orElseGet(workspace.shared()::storeNames);
  }

  synchronized List<String> storesUsed() {
    return List.copyOf(stores.keySet());
  }

  synchronized <T> T ask(String store, Function<Store, T> question) {
    return store(store).ask(execution, question);
  }

  synchronized Optional<Table> describe(String store, TableName name) {
    return trusted.stream()
        .filter(table -> table.store().equals(store) && table.name().equals(name))
        .findFirst()
        .or(() -> store(store).describe(execution, name));
  }

  synchronized List<TableName> tables(String store) {
    return listings.computeIfAbsent(store, name -> ask(name, Store::tables));
  }

  /**
   * A table's statistics, which stay the same for the whole run. Those of a server's other tables
   * are taken with them: a program plans as it runs, and by then may hold a pooler's only
   * connection.
   */
  synchronized TableStatistics statistics(Table table) {
    if (!estimates.containsKey(table)
        && store(table.store()).store().kind() == SiteKind.SQL_SERVER) {
      for (Relation relation : relationsRead()) {
        if (relation instanceof Relation.Stored other
            && other.table().store().equals(table.store())) {
          prefetch(other.table());
        }
      }
    }
    TableStatistics found = estimate(table);
    firstEstimates.putIfAbsent(table, found);
    return found;
  }

  synchronized boolean hasSameStatistics() {
    try {
      return firstEstimates.entrySet().stream()
          .allMatch(first -> estimate(first.getKey()).equals(first.getValue()));
    } catch (LaraException e) {
      if (e.kind() == ErrorKind.STORE_UNAVAILABLE || e.kind() == ErrorKind.CANCELLED) {
        throw e;
      }
      // The table may be gone, which planning again will say.
      return false;
    }
  }

  private void prefetch(Table table) {
    try {
      estimate(table);
    } catch (LaraException e) {
      // Any other fault is met again, if the table is read after all.
      if (e.kind() == ErrorKind.STORE_UNAVAILABLE || e.kind() == ErrorKind.CANCELLED) {
        throw e;
      }
    }
  }

  private TableStatistics estimate(Table table) {
    return estimates.computeIfAbsent(
        table,
        unused -> {
          Notes notes = notes(table.store());
          return store(table.store())
              .statistics(
                  table,
                  () ->
                      notes.statistics(
                          table, ask(table.store(), store -> store.statistics(table))));
        });
  }

  synchronized boolean isListed(String store) {
    return listings.containsKey(store);
  }

  synchronized Optional<Relation> relation(Scope scope, List<Name> name, Optional<String> query) {
    Use use = new Use(scope, List.copyOf(name), query);
    Optional<Relation> found = Optional.ofNullable(relations.get(use)).or(use::lookUp);
    found.ifPresent(relation -> relations.put(use, relation));
    return found;
  }

  synchronized List<Relation> relationsRead() {
    return relations.entrySet().stream()
        .filter(use -> !use.getKey().scope().isForTarget())
        .map(Map.Entry::getValue)
        .toList();
  }

  /** What views have read that the user's own text could not have named. */
  synchronized List<Relation> relationsHidden() {
    if (!rights.isLimited()) {
      return List.of();
    }
    Access own = access();
    return List.copyOf(relations.entrySet()).stream()
        .filter(use -> !use.getKey().scope().access().limits().contains(rights))
        .filter(use -> !isAllowed(own, use.getKey(), use.getValue()))
        .map(Map.Entry::getValue)
        .toList();
  }

  private static boolean isAllowed(Access access, Use use, Relation relation) {
    if (relation instanceof Relation.Stored stored) {
      Table table = stored.table();
      return use.query.isPresent()
          ? access.allowsWholeStore(table.store())
          : access.allows(table.store(), table.name());
    }
    return access.allowsView(((Relation.View) relation).name());
  }

  /** Has the stores drop what they have kept of the tables named, and tells whether any did. */
  synchronized boolean forgetDescriptions() {
    boolean any = false;
    for (Relation relation : relations.values()) {
      if (relation instanceof Relation.Stored stored) {
        OpenStore open = stores.get(stored.table().store());
        any |= open != null && open.store().forgetDescription(stored.table());
      }
    }
    return any;
  }

  /** Moves on to another run, and tells whether every name still means what it did. */
  synchronized boolean renew(Execution next, Set<Table> checkedLater) {
    trusted = checkedLater;
    try {
      listedStores = Optional.of(workspace.shared().storeNames());
      return renew(next);
    } finally {
      listedStores = Optional.empty();
      trusted = Set.of();
    }
  }

  private boolean renew(Execution next) {
    execution = next;
    began = Instant.now();
    listings.clear();
    estimates.clear();
    if (!rights.equals(workspace.rights())) {
      return false;
    }
    for (Map.Entry<String, OpenStore> store : stores.entrySet()) {
      String name = store.getKey();
      if (!acquire(name).equals(Optional.of(store.getValue()))) {
        return false;
      }
      stamp(name, store.getValue());
    }
    return relations.entrySet().stream()
            .allMatch(use -> use.getKey().lookUp().equals(Optional.of(use.getValue())))
        && assumptions.stream().allMatch(BooleanSupplier::getAsBoolean);
  }
}
