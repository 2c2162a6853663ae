package dev.lara.sql.system;

import com.google.common.base.Suppliers;
import dev.lara.adapter.Cluster;
import dev.lara.adapter.Store;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableName;
import dev.lara.adapter.TableStatistics;
import dev.lara.catalog.Namespace;
import dev.lara.catalog.Relation;
import dev.lara.catalog.Scope;
import dev.lara.data.Name;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.error.Suggestions;
import dev.lara.plan.Expr;
import dev.lara.plan.Plan;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/**
 * The system tables and functions as one statement sees them. They show the catalog as it is when
 * the statement is planned, so a plan that {@linkplain #isUsed uses} them serves only one run.
 */
public final class SystemCatalog {
  private final Scope scope;
  private final SessionInfo session;
  private final Supplier<ObjectIds> ids;
  private final SystemStore store = new SystemStore(this);
  private final Supplier<Inventory> inventory;
  private final Supplier<CatalogLookups> lookups;
  private volatile boolean used;

  public SystemCatalog(Scope scope, SessionInfo session, Supplier<ObjectIds> ids) {
    this.session = session;
    this.ids = ids;
    this.scope = scope;
    this.inventory = Suppliers.memoize(() -> new Inventory(scope, session, ids.get(), this::addTo));
    this.lookups = Suppliers.memoize(() -> new CatalogLookups(inventory()));
  }

  /** The same connection's catalog in another scope. */
  public SystemCatalog over(Scope other) {
    return new SystemCatalog(other, session, ids);
  }

  /** The catalog behind names that {@link #addTo} has given. */
  static SystemCatalog of(Namespace names) {
    return ((SystemStore) names.store(SystemStore.NAME)).catalog();
  }

  /**
   * Makes a bound plan ready to run. Each of its system tables is cut down to the rows that can
   * matter, and each function that reads the catalog is replaced by its answers for those rows.
   *
   * @param withValues puts the values of parameters in their places
   */
  public static Plan complete(Plan plan, UnaryOperator<Expr> withValues) {
    return Narrowing.apply(plan, withValues);
  }

  public boolean isUsed() {
    return used;
  }

  Inventory inventory() {
    used = true;
    return inventory.get();
  }

  CatalogLookups lookups() {
    return lookups.get();
  }

  /** The same names, and the system tables wherever no other table or view has their names. */
  public Namespace addTo(Namespace names) {
    return new Namespace() {
      @Override
      public Relation resolve(List<Name> name) {
        Relation relation = SystemCatalog.this.resolve(name, names);
        return relation instanceof Relation.View view
            ? view.withScope(addTo(view.scope()))
            : relation;
      }

      @Override
      public Relation.Stored query(Name storeName, String text) {
        return names.query(storeName, text);
      }

      @Override
      public Store store(String name) {
        return name.equals(SystemStore.NAME) ? store : names.store(name);
      }

      @Override
      public TableStatistics statistics(Table table) {
        return table.handle() instanceof SystemScan
            ? store.statistics(table)
            : names.statistics(table);
      }

      @Override
      public List<Cluster> clusters() {
        return names.clusters();
      }
    };
  }

  private Relation resolve(List<Name> name, Namespace names) {
    if (name.size() == 3 && name.get(0).match(List.of(session.database())).isPresent()) {
      return inDatabase(name, names);
    }
    String table = name.get(name.size() - 1).preferred();
    String schema = name.size() == 1 ? SystemTable.PG_CATALOG : name.get(0).preferred();
    boolean mayBeSystem =
        name.size() == 1
            ? table.startsWith("pg_")
            : name.size() == 2
                && (schema.equals(SystemTable.PG_CATALOG)
                    || schema.equals(SystemTable.INFORMATION_SCHEMA));
    if (!mayBeSystem) {
      return names.resolve(name);
    }
    Optional<Relation> system =
        store
            .describe(new TableName(schema, table))
            .map(found -> new Relation.Stored(found, List.of(), Map.of()));
    if (name.size() == 2 && name.get(0).match(scope.storeNames()).isEmpty()) {
      return system.orElseThrow(() -> unknown(schema, table));
    }
    try {
      return names.resolve(name);
    } catch (LaraException e) {
      // A store on the search path that is down must not keep a client from listing the others.
      boolean missing =
          e.kind() == ErrorKind.UNKNOWN_NAME
              || (name.size() == 1 && e.kind() == ErrorKind.STORE_UNAVAILABLE);
      return system.filter(found -> missing).orElseThrow(() -> e);
    }
  }

  /**
   * Some tools write {@code database.schema.table}. A store with the database's name comes first.
   */
  private Relation inDatabase(List<Name> name, Namespace names) {
    try {
      return names.resolve(name);
    } catch (LaraException e) {
      boolean isStore = name.get(0).match(scope.storeNames()).isPresent();
      if (e.kind() != ErrorKind.UNKNOWN_NAME) {
        throw e;
      }
      try {
        return resolve(name.subList(1, 3), names);
      } catch (LaraException other) {
        throw isStore && other.kind() == ErrorKind.UNKNOWN_NAME ? e : other;
      }
    }
  }

  private LaraException unknown(String schema, String table) {
    List<String> known =
        store.tables().stream()
            .filter(name -> name.schema().equals(schema))
            .map(TableName::name)
            .toList();
    return new LaraException(
        ErrorKind.UNKNOWN_NAME,
        "no table \"" + table + "\" in schema " + schema + Suggestions.didYouMean(table, known));
  }
}
