package dev.lara.catalog;

import static java.util.stream.Collectors.joining;

import dev.lara.adapter.Cluster;
import dev.lara.adapter.Execution;
import dev.lara.adapter.Store;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableName;
import dev.lara.adapter.TableStatistics;
import dev.lara.adapter.TransactionalStore;
import dev.lara.data.Name;
import dev.lara.data.NamePattern;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.error.Suggestions;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Resolves names along a search path. A bare name means a table in {@code temp} if the path starts
 * there, then a view, then a table along the path. What the user's rights do not allow is missing
 * from every answer and every listing.
 */
public final class Scope implements Namespace {
  private final Bindings bindings;
  private final List<Location> searchPath;
  private final StoredTables tables;

  /** The views whose text this scope is inside, outermost first. */
  private final List<String> enclosingViews;

  /** Whether its names are those of tables to write, not to read. */
  private final boolean forTarget;

  private final Access access;

  /** False inside a view of the catalog, whose meaning a connection must not be able to change. */
  private final boolean seesTemporaryViews;

  /** For a text that the connection's user wrote. */
  static Scope of(Bindings bindings, List<Location> searchPath, List<String> enclosingViews) {
    return new Scope(bindings.access(), searchPath, enclosingViews, false, true);
  }

  private Scope(
      Access access,
      List<Location> searchPath,
      List<String> enclosingViews,
      boolean forTarget,
      boolean seesTemporaryViews) {
    this.access = access;
    this.forTarget = forTarget;
    this.seesTemporaryViews = seesTemporaryViews;
    this.bindings = access.bindings();
    this.searchPath = searchPath;
    this.enclosingViews = enclosingViews;
    this.tables = new StoredTables(access);
  }

  @Override
  public Relation resolve(List<Name> name) {
    return find(name).orElseThrow(() -> unknown(name));
  }

  /** As {@link #resolve}, but empty where only the table is missing. */
  public Optional<Relation> find(List<Name> name) {
    return bindings.relation(this, name, Optional.empty());
  }

  @Override
  public Relation.Stored query(Name store, String text) {
    return (Relation.Stored)
        bindings.relation(this, List.of(store), Optional.of(text)).orElseThrow();
  }

  @Override
  public Store store(String name) {
    return bindings.store(name).store();
  }

  @Override
  public TableStatistics statistics(Table table) {
    return bindings.statistics(table);
  }

  @Override
  public List<Cluster> clusters() {
    return bindings.workspace().shared().clusterNames().stream()
        .filter(access::seesStore)
        .map(name -> (Cluster) store(name))
        .toList();
  }

  /**
   * Moves on to another run, and tells whether every name that was resolved means the same.
   *
   * @param checkedLater tables that are taken to be unchanged, since the run's queries check them
   */
  public boolean renew(Execution execution, Set<Table> checkedLater) {
    return bindings.renew(execution, checkedLater);
  }

  /** Whether the statistics that the statement was planned with are still those of its tables. */
  public boolean hasSameStatistics() {
    return bindings.hasSameStatistics();
  }

  /** Has the stores drop what they have kept of the tables named, and tells whether any did. */
  public boolean forgetDescriptions() {
    return bindings.forgetDescriptions();
  }

  /** The same names, for the table that a statement writes, which does not count as read. */
  public Scope forTarget() {
    return new Scope(access, searchPath, enclosingViews, true, seesTemporaryViews);
  }

  Access access() {
    return access;
  }

  boolean isForTarget() {
    return forTarget;
  }

  /** The views that the statement has named so far, itself or through other views. */
  public List<Relation.View> viewsRead() {
    return bindings.relationsRead().stream()
        .filter(Relation.View.class::isInstance)
        .map(Relation.View.class::cast)
        .toList();
  }

  /** What those views have read that the user may not. Plans and errors must not tell of it. */
  public List<Relation> relationsHidden() {
    return bindings.relationsHidden();
  }

  /** Whether the statement has reached a store of which the user is allowed only a part. */
  public boolean usesStoreWithHiddenTables() {
    return !bindings.storesUsed().stream().allMatch(bindings.access()::allowsWholeStore);
  }

  /** Begins a transaction on a store, if it has those. */
  public Optional<StoreTransaction> begin(String store) {
    OpenStore open = bindings.store(store);
    return open.store() instanceof TransactionalStore transactional
        ? Optional.of(
            new StoreTransaction(
                open,
                transactional,
                bindings.notes(store),
                bindings.workspace().owner(store).stamps(),
                bindings.execution()))
        : Optional.empty();
  }

  /** The tables that names have been resolved to so far for reading, inside views too. */
  public List<Table> tablesRead() {
    return bindings.relationsRead().stream()
        .flatMap(
            r -> r instanceof Relation.Stored stored ? Stream.of(stored.table()) : Stream.empty())
        .toList();
  }

  /** The store, or the store and schema, that a name means. */
  public Location locate(List<Name> name) {
    return findLocation(name).orElseThrow(() -> Catalog.unknownStore(name.get(0), storeNames()));
  }

  private Optional<Location> findLocation(List<Name> name) {
    if (name.size() > 2) {
      throw new LaraException(
          ErrorKind.SYNTAX, "a name has at most three parts: store.schema.table");
    }
    Optional<String> store = findStore(name.get(0));
    if (store.isPresent()) {
      return Optional.of(
          name.size() == 1
              ? new Location(store.get(), "")
              : tables.schema(store.get(), name.get(1)));
    }
    // Tools that take stores for JDBC catalogs write schema.table.
    for (Location entry : name.size() == 1 ? searchPath : List.<Location>of()) {
      if (!entry.equals(Location.TEMP)) {
        Optional<String> schema = name.get(0).match(tables.schemas(entry.store()));
        if (schema.isPresent()) {
          return Optional.of(new Location(entry.store(), schema.get()));
        }
      }
    }
    return name.size() == 1
        ? JoinedName.split(name.get(0), storeNames())
            .map(joined -> tables.schema(joined.store(), joined.schema()))
        : Optional.empty();
  }

  /** The view that a bare name would mean if no table had that name. */
  public Optional<Relation.View> findView(Name name) {
    return view(name).map(Relation.View.class::cast);
  }

  /** The registered stores in which the user may see anything. None is reached. */
  public List<String> storeNames() {
    return access.stores();
  }

  /** A store's default schema and those that have tables, as far as the user may see them. */
  public List<String> schemas(String store) {
    return tables.schemas(store).stream().filter(schema -> !schema.isEmpty()).sorted().toList();
  }

  /** Those of a store's tables that it computes from a query. */
  public Set<TableName> viewsIn(String store) {
    return tables.views(store);
  }

  /**
   * The columns, keys and foreign keys of the tables in a place, in the order of their names. A SQL
   * store is asked once for all of them.
   *
   * @param location without a schema, every schema of its store
   * @param skipped is told of each table that cannot be described, which is then left out
   */
  public List<TableMetadata> describeAll(
      Location location, NamePattern names, Consumer<LaraException> skipped) {
    return tables.describeAll(location, names, skipped);
  }

  /** The tables in a place. Without a schema, those of every schema. */
  public List<TableName> tablesIn(Location location) {
    List<TableName> names = tables.list(location);
    if (names.isEmpty()
        && !location.schema().isEmpty()
        && !tables.schemas(location.store()).contains(location.schema())) {
      throw tables.unknownSchema(location);
    }
    return names;
  }

  public List<Location> searchPath() {
    return searchPath;
  }

  public Views views() {
    return new Views(bindings, searchPath, access);
  }

  public MaterializedViews materializedViews() {
    return new MaterializedViews(this);
  }

  /** Lets the statement read from the cache, and gives the terms for each table. */
  public Function<Table, Optional<CacheTerms>> useCache() {
    bindings.watchWrites();
    return bindings::cacheTerms;
  }

  /**
   * Makes {@link #renew} fail once something that the statement's plan rests on is no longer so.
   */
  public void assume(BooleanSupplier holds) {
    bindings.assume(holds);
  }

  /** Whether the user's own text may name a table. */
  public boolean allows(Table table) {
    return access.allows(table.store(), table.name());
  }

  /** Where a new table with this name goes: for a bare name, the first place on the search path. */
  public Destination destination(List<Name> name) {
    Name table = name.get(name.size() - 1);
    if (name.size() == 1 && views().find(table).isPresent()) {
      throw new LaraException(ErrorKind.ALREADY_EXISTS, "there is already a view " + table);
    }
    Location location =
        name.size() == 1 ? searchPath.get(0) : locate(name.subList(0, name.size() - 1));
    if (!access.seesStore(location.store())) {
      throw Catalog.unknownStore(new Name(location.store(), Name.Spelling.QUOTED), storeNames());
    }
    bindings.workspace().noteWrite(location.store());
    Optional<Relation.Stored> existing = tables.find(location, table);
    TableName target =
        existing
            .map(stored -> stored.table().name())
            .orElseGet(() -> tables.nameIn(location, table.preferred()));
    if (!access.allows(location.store(), target)) {
      throw new LaraException(
          ErrorKind.DENIED,
          "the name "
              + location.store()
              + "."
              + target
              + " is not among the tables that you are allowed");
    }
    return new Destination(bindings, location.store(), target, existing.isPresent());
  }

  /** An existing table, as something to change. */
  public Destination destination(Table table) {
    return new Destination(bindings, table.store(), table.name(), true);
  }

  Optional<Relation> lookUp(List<Name> name) {
    Name last = name.get(name.size() - 1);
    if (name.size() == 2
        && name.get(0).preferred().equals("public")
        && lastingView(last).isPresent()) {
      // The system catalog shows the views in a schema of this name.
      return findLocation(name.subList(0, 1))
          .flatMap(location -> tableIn(location, last))
          .or(() -> lastingView(last));
    } else if (name.size() > 1) {
      Location location = locate(name.subList(0, name.size() - 1));
      return tableIn(location, last)
          .or(() -> location.equals(Location.TEMP) ? temporaryView(last) : Optional.empty());
    }
    int beforeViews = searchPath.indexOf(Location.TEMP) == 0 ? 1 : 0;
    return tableAlong(searchPath.subList(0, beforeViews), last)
        .or(() -> view(last))
        .or(() -> tableAlong(searchPath.subList(beforeViews, searchPath.size()), last));
  }

  private Optional<Relation> tableAlong(List<Location> path, Name name) {
    return path.stream()
        .filter(location -> !tables.isKnownToLack(location, name))
        .flatMap(location -> tableIn(location, name).stream())
        .findFirst();
  }

  private Optional<Relation> tableIn(Location location, Name name) {
    return tables.find(location, name).map(Relation.class::cast);
  }

  private Optional<Relation> temporaryView(Name name) {
    return seesTemporaryViews
        ? views().findTemporary(name).flatMap(view -> view(view, access, true))
        : Optional.empty();
  }

  private Optional<Relation> view(Name name) {
    return seesTemporaryViews && views().findTemporary(name).isPresent()
        ? temporaryView(name)
        : lastingView(name);
  }

  private Optional<Relation> lastingView(Name name) {
    return views().findLasting(name).flatMap(view -> view(view, access.inside(view), false));
  }

  /** A view cannot see itself, so it may take the name of the table that it reads. */
  Optional<Relation> view(Notes.ViewNote view, Access inside, boolean temporary) {
    if (enclosingViews.contains(view.name())) {
      return Optional.empty();
    }
    List<String> enclosing =
        Stream.concat(enclosingViews.stream(), Stream.of(view.name())).toList();
    return Optional.of(
        new Relation.View(
            view.name(),
            view.query(),
            new Scope(inside, view.searchPath(), enclosing, false, temporary),
            List.of(inside.limits(), access.limits(), temporary),
            access.isLimited() && !inside.isLimited()));
  }

  Relation.Stored lookUpQuery(Name name, String text) {
    String store = findStore(name).orElseThrow(() -> Catalog.unknownStore(name, storeNames()));
    if (!access.allowsWholeStore(store)) {
      throw new LaraException(
          ErrorKind.DENIED,
          store
              + ".query(...) can read any table of its store, so it needs "
              + store
              + ".* among your rights");
    }
    return new Relation.Stored(store(store).query(text, bindings.execution()), List.of(), Map.of());
  }

  private Optional<String> findStore(Name name) {
    return name.match(List.of(Catalog.TEMP)).or(() -> name.match(storeNames()));
  }

  private LaraException unknown(List<Name> name) {
    Name last = name.get(name.size() - 1);
    if (name.size() > 1) {
      return tables.unknownTable(locate(name.subList(0, name.size() - 1)), last);
    } else if (last.match(enclosingViews).isPresent()) {
      return new LaraException(
          ErrorKind.UNKNOWN_NAME,
          "no table \"" + last + "\", and the view " + last + " cannot read itself");
    }
    Optional<LaraException> reason =
        searchPath.stream().flatMap(place -> tables.whyNoTable(place, last).stream()).findFirst();
    if (reason.isPresent()) {
      return reason.get();
    }
    List<String> known = new ArrayList<>(views().names());
    searchPath.forEach(location -> tables.list(location).forEach(table -> known.add(table.name())));
    String suggestion = Suggestions.didYouMean(last.text(), known);
    LaraException error =
        new LaraException(ErrorKind.UNKNOWN_NAME, "no table or view \"" + last + "\"" + suggestion);
    return suggestion.isEmpty()
        ? error.withHint(
            "write store."
                + last
                + ", or SET search_path, which is now "
                + searchPath.stream().map(Location::toString).collect(joining(", ")))
        : error;
  }

  /** Equal scopes give equal views, which is how a plan over a view is known to hold. */
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Scope that
        && access.equals(that.access)
        && seesTemporaryViews == that.seesTemporaryViews
        && forTarget == that.forTarget
        && searchPath.equals(that.searchPath)
        && enclosingViews.equals(that.enclosingViews);
  }

  @Override
  public int hashCode() {
    return Objects.hash(searchPath, enclosingViews);
  }
}
