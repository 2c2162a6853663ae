package dev.lara.sql.system;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Suppliers;
import dev.lara.adapter.SiteKind;
import dev.lara.adapter.TableName;
import dev.lara.catalog.Catalog;
import dev.lara.catalog.JoinedName;
import dev.lara.catalog.Location;
import dev.lara.catalog.Namespace;
import dev.lara.catalog.Scope;
import dev.lara.catalog.Views;
import dev.lara.data.Name;
import dev.lara.data.NamePattern;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The schemas, tables and views that one statement sees. It asks the statement's scope, so it holds
 * only what the user is allowed, and it asks each store only when that is needed.
 */
final class Inventory {
  /** Stands for what lies in no store: the system tables, and the views of the catalog. */
  static final String NO_STORE = "";

  static final String PUBLIC = "public";
  static final long PG_CATALOG_OID = 11;
  static final long USER_OID = 10;

  private static final System.Logger LOG = System.getLogger(Inventory.class.getName());
  private static final long PUBLIC_OID = 2200;
  private static final long INFORMATION_SCHEMA_OID = 13_000;
  private static final Set<SiteKind> SQL_STORES =
      Set.of(SiteKind.SQL_SERVER, SiteKind.SQL_EMBEDDED, SiteKind.COLUMNAR);

  /** After so many single tables, a store is asked for all. Only SQL stores do that cheaply. */
  private static final int SINGLE_SQL_TABLES = 2;

  private static final int SINGLE_OTHER_TABLES = 32;

  /** What is known of one store. */
  private static final class Contents {
    final Map<TableName, ListedRelation> relations = new LinkedHashMap<>();
    final Map<TableName, ListedRelation.Description> described = new HashMap<>();
    final Map<TableName, LaraException> faults = new HashMap<>();
    @Nullable LaraException unlisted;
    boolean allDescribed;
  }

  final SessionInfo session;
  final ObjectIds ids;
  private final Scope scope;
  private final UnaryOperator<Namespace> withSystem;
  private final Map<String, Contents> contents = new HashMap<>();
  private final Supplier<List<String>> stores;
  private final Map<String, Boolean> writable = new ConcurrentHashMap<>();
  private volatile boolean describesView;

  Inventory(Scope scope, SessionInfo session, ObjectIds ids, UnaryOperator<Namespace> withSystem) {
    this.withSystem = withSystem;
    this.scope = scope;
    this.session = session;
    this.ids = ids;
    this.stores =
        Suppliers.memoize(
            () -> Stream.concat(Stream.of(Catalog.TEMP), scope.storeNames().stream()).toList());
  }

  List<String> stores() {
    return stores.get();
  }

  Scope scope() {
    return scope;
  }

  /** Whether a view's query is being bound only for its columns, so that no rows are wanted. */
  boolean describesView() {
    return describesView;
  }

  synchronized boolean isListed(String store) {
    return contents.containsKey(store);
  }

  /** A store that cannot be reached has none. */
  synchronized List<ListedRelation> relations(String store) {
    return List.copyOf(contentsOf(store).relations.values());
  }

  /** Those of every store, and the system's own. */
  Stream<ListedRelation> allRelations() {
    return Stream.concat(Stream.of(NO_STORE), stores().stream())
        .flatMap(store -> relations(store).stream());
  }

  synchronized Optional<ListedRelation> relation(String store, TableName name) {
    return Optional.ofNullable(contentsOf(store).relations.get(name));
  }

  /** Throws the reason for which a store lists nothing, if there is one. */
  synchronized void requireListed(String store) {
    LaraException fault = contentsOf(store).unlisted;
    if (fault != null) {
      throw fault;
    }
  }

  /** Throws the reason for which one of a store's tables has been shown without columns, if any. */
  synchronized void requireDescribed(ListedRelation relation) {
    LaraException fault = contentsOf(relation.schema().store()).faults.get(relation.stored());
    if (fault != null) {
      throw fault;
    }
  }

  /** A store's own schema, which is known without reaching it, and then its further ones. */
  List<Schema> schemas(String store) {
    Stream<Schema> own =
        store.equals(NO_STORE)
            ? Stream.of(SystemTable.PG_CATALOG, SystemTable.INFORMATION_SCHEMA, PUBLIC)
                .filter(name -> !stores().contains(name))
                .map(this::builtIn)
            : Stream.of(ownSchema(store));
    return store.equals(NO_STORE)
        ? own.toList()
        : Stream.concat(own, relations(store).stream().map(ListedRelation::schema))
            .distinct()
            .toList();
  }

  /** A store with the name of a built-in schema shares that schema. */
  Schema ownSchema(String store) {
    long oid =
        switch (store) {
          case SystemTable.PG_CATALOG -> PG_CATALOG_OID;
          case SystemTable.INFORMATION_SCHEMA -> INFORMATION_SCHEMA_OID;
          case PUBLIC -> PUBLIC_OID;
          default -> ids.of(store, "schema");
        };
    return new Schema(store, oid, store);
  }

  private Schema builtIn(String name) {
    return new Schema(name, ownSchema(name).oid(), NO_STORE);
  }

  Schema schema(String store, String schema) {
    return schema.isEmpty() || schema.equals(scope.store(store).defaultSchema())
        ? ownSchema(store)
        : new Schema(
            JoinedName.of(store, schema, stores()), ids.of(store, "schema", schema), store);
  }

  /** Whether a schema's name, or the OID of anything, might belong to a store. */
  boolean mayLieIn(Object nameOrOid, String store) {
    return nameOrOid instanceof Long oid
        ? ids.mayLieIn(oid, store) || oid == ownSchema(store).oid()
        : nameOrOid.equals(store)
            || JoinedName.spellings(store, "").stream().anyMatch(nameOrOid.toString()::startsWith);
  }

  boolean mayHaveForeignKeys(ListedRelation relation) {
    String store = relation.schema().store();
    return relation.mayHaveKey() && !store.equals(Catalog.TEMP) && speaksSql(store);
  }

  private boolean speaksSql(String store) {
    return SQL_STORES.contains(scope.store(store).kind());
  }

  /** The OID of a part of a table: its index, or one of its constraints. */
  long partOid(ListedRelation table, String kind, String name) {
    return ids.of(table.schema().store(), kind, table.stored().schema(), table.name(), name);
  }

  long indexOid(ListedRelation table) {
    return partOid(table, "index", "");
  }

  /** The query of one of Lara's views, if the user may see it. A store's views show none. */
  Optional<String> viewQuery(ListedRelation view) {
    String store = view.schema().store();
    return view.isView() && (store.equals(NO_STORE) || store.equals(Catalog.TEMP))
        ? scope.views().query(view.name())
        : Optional.empty();
  }

  boolean mayWrite(ListedRelation relation) {
    return relation.mayHaveKey()
        && writable.computeIfAbsent(relation.schema().store(), session::mayWrite);
  }

  private Contents contentsOf(String store) {
    Contents known = contents.get(store);
    if (known != null) {
      return known;
    }
    Contents found = new Contents();
    try {
      if (store.equals(NO_STORE)) {
        addSystemTables(found);
      } else {
        addTables(store, found);
      }
      if (store.equals(NO_STORE) || store.equals(Catalog.TEMP)) {
        addViews(store, found);
      }
    } catch (LaraException e) {
      found.unlisted = leftOut("store " + store, e);
    }
    contents.put(store, found);
    return found;
  }

  private void addSystemTables(Contents found) {
    for (SystemTable table : SystemTable.ALL.values()) {
      TableName name = table.name();
      long oid = table.oid() != 0 ? table.oid() : ids.of(NO_STORE, name.schema(), name.name());
      found.relations.put(
          name,
          new ListedRelation(
              builtIn(name.schema()),
              name,
              oid,
              false,
              () -> ListedRelation.Description.of(table.columns())));
    }
  }

  private void addTables(String store, Contents found) {
    List<TableName> names = scope.tablesIn(new Location(store, ""));
    Set<TableName> views = names.isEmpty() ? Set.of() : scope.viewsIn(store);
    for (TableName name : names) {
      found.relations.put(
          name,
          new ListedRelation(
              schema(store, name.schema()),
              name,
              ids.of(store, "table", name.schema(), name.name()),
              views.contains(name),
              () -> describe(store, name)));
    }
  }

  private void addViews(String store, Contents found) {
    Views views = scope.views();
    boolean temporary = store.equals(Catalog.TEMP);
    for (String name : views.names()) {
      if (views.isTemporary(name) == temporary) {
        found.relations.put(
            TableName.of(name),
            new ListedRelation(
                temporary ? ownSchema(store) : builtIn(PUBLIC),
                TableName.of(name),
                ids.of(store, "view", name),
                true,
                () -> describeView(name, found)));
      }
    }
  }

  private synchronized ListedRelation.Description describe(String store, TableName name) {
    Contents known = contentsOf(store);
    if (!known.allDescribed && !known.described.containsKey(name)) {
      boolean all =
          known.described.size() >= (speaksSql(store) ? SINGLE_SQL_TABLES : SINGLE_OTHER_TABLES);
      List<LaraException> skipped = Collections.synchronizedList(new ArrayList<>());
      try {
        scope
            .describeAll(
                new Location(store, all ? "" : name.schema()),
                all ? NamePattern.ANY : NamePattern.exactly(name.name()),
                skipped::add)
            .forEach(
                table ->
                    known.described.put(
                        table.table().name(), ListedRelation.Description.of(table)));
      } catch (LaraException e) {
        skipped.add(e);
      }
      skipped.forEach(fault -> leftOut("a table of store " + store, fault));
      known.allDescribed = all;
      if (known.described.putIfAbsent(name, ListedRelation.Description.NONE) == null
          && !skipped.isEmpty()) {
        known.faults.put(name, skipped.get(0));
      }
    }
    return known.described.getOrDefault(name, ListedRelation.Description.NONE);
  }

  private synchronized ListedRelation.Description describeView(String name, Contents known) {
    TableName key = TableName.of(name);
    if (known.described.putIfAbsent(key, ListedRelation.Description.NONE) == null) {
      describesView = true;
      try {
        scope
            .findView(new Name(name, Name.Spelling.QUOTED))
            .flatMap(view -> session.columnsOf(view.text(), withSystem.apply(view.scope())))
            .ifPresent(
                header ->
                    known.described.put(key, ListedRelation.Description.of(header.columns())));
      } catch (LaraException e) {
        // The reason may name what the view reads, which its user need not be allowed to know.
        leftOut("view " + name, e);
      } finally {
        describesView = false;
      }
    }
    return requireNonNull(known.described.get(key));
  }

  private static LaraException leftOut(String what, LaraException fault) {
    if (fault.kind() == ErrorKind.CANCELLED) {
      throw fault;
    }
    LOG.log(System.Logger.Level.WARNING, "the system catalog lacks {0}: {1}", what, fault.reason());
    return fault;
  }
}
