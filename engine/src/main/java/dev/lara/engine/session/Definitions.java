package dev.lara.engine.session;

import dev.lara.adapter.Execution;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableName;
import dev.lara.adapter.TransactionalStore;
import dev.lara.catalog.Catalog;
import dev.lara.catalog.Destination;
import dev.lara.catalog.Location;
import dev.lara.catalog.Scope;
import dev.lara.catalog.StoreTransaction;
import dev.lara.catalog.Views;
import dev.lara.data.Name;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.error.Suggestions;
import dev.lara.language.statement.QualifiedName;
import dev.lara.language.statement.Statement;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The statements that change stores and views, and DROP TABLE. */
final class Definitions {
  private Definitions() {}

  static void changeStore(
      Statement.StoreChange change, Catalog catalog, Context context, Execution execution) {
    context.require(Role.ADMIN, "changing a store");
    try {
      apply(change, catalog, execution);
    } catch (LaraException e) {
      throw Faults.at(change.store(), e);
    }
  }

  private static void apply(Statement.StoreChange change, Catalog catalog, Execution execution) {
    if (change instanceof Statement.CreateStore create) {
      if (!create.ifNotExists() || catalog.find(create.store().last()).isEmpty()) {
        catalog.create(
            create.store().last().preferred(),
            create.type(),
            create.options(),
            create.validate(),
            execution);
      }
    } else if (change instanceof Statement.AlterStore alter) {
      catalog.alter(alter.store().last(), alter.options());
    } else if (change instanceof Statement.DropStore drop
        && (!drop.ifExists() || catalog.find(drop.store().last()).isPresent())) {
      catalog.drop(drop.store().last());
    }
  }

  static void dropTable(Statement.DropTable drop, Context context, Execution execution) {
    QualifiedName name = drop.table();
    if (drop.ifExists() && Faults.at(name, () -> context.scope().find(name.parts())).isEmpty()) {
      return;
    }
    Table table = context.table(name, "DROP TABLE");
    context.requireWriter(table.store(), "DROP TABLE");
    context.scope().destination(table).drop(table, execution);
  }

  static void createView(Statement.CreateView create, Context context) {
    QualifiedName view = create.view();
    Views views = context.scope().views();
    boolean temporary = isInTemp(view);
    Optional<String> existing = Faults.at(view, () -> view.last().match(views.names()));
    if (existing.isPresent() && create.ifNotExists()) {
      return;
    }
    checkFree(view, context, create.orReplace());
    String name = existing.orElse(view.last().preferred());
    PlannedQuery query = context.plan(create.query(), views.scopeFor(name));
    if (!query.parameterTypes().isEmpty()) {
      throw new LaraException(ErrorKind.UNSUPPORTED, "a view cannot have parameters")
          .at(create.query().start());
    }
    // A program is checked only when its columns are asked for.
    var unused = query.header();
    temporary |= views.restOnTemp();
    if (!temporary) {
      context.require(Role.WRITER, "CREATE VIEW");
    }
    views.create(name, create.query().content(), temporary, create.orReplace());
  }

  /** Refuses a name for a view that is taken, or that a table of the connection would hide. */
  static void checkFree(QualifiedName view, Context context, boolean mayReplace) {
    Scope scope = context.scope();
    Optional<String> existing = Faults.at(view, () -> view.last().match(scope.views().names()));
    boolean hidden =
        view.last()
            .match(scope.tablesIn(Location.TEMP).stream().map(TableName::name).toList())
            .isPresent();
    boolean materialized = existing.filter(scope.materializedViews()::exists).isPresent();
    if (hidden || materialized || (existing.isPresent() && !mayReplace)) {
      throw new LaraException(
              ErrorKind.ALREADY_EXISTS,
              "there is already a "
                  + (hidden ? "table temp." : materialized ? "materialized view " : "view ")
                  + view.last())
          .at(view.position());
    }
  }

  static void truncate(Statement.Truncate truncate, Context context, Execution execution) {
    List<Table> tables =
        truncate.tables().stream().map(name -> context.table(name, "TRUNCATE")).distinct().toList();
    String store = tables.get(0).store();
    context.requireWriter(store, "TRUNCATE");
    if (tables.size() == 1) {
      context
          .scope()
          .destination(tables.get(0))
          .change(
              "TRUNCATE",
              open -> {
                open.truncate(tables.get(0), execution);
                return 0;
              });
    } else if (tables.stream().anyMatch(table -> !table.store().equals(store))
        || !(context.scope().destination(tables.get(0)).mutable("TRUNCATE")
            instanceof TransactionalStore open)) {
      throw new LaraException(
          ErrorKind.UNSUPPORTED, "TRUNCATE empties several tables at once only in one SQL store");
    } else if (context.transaction().isPresent()) {
      open.truncate(tables, execution);
      tables.forEach(table -> context.scope().destination(table).change("TRUNCATE", unused -> 0));
    } else {
      try (StoreTransaction transaction = context.scope().begin(store).orElseThrow()) {
        truncate(truncate, context.within(transaction, execution), execution);
        transaction.commit(execution);
      }
    }
  }

  static void renameTable(Statement.RenameTable rename, Context context, Execution execution) {
    QualifiedName name = rename.table();
    if (rename.ifExists() && Faults.at(name, () -> context.scope().find(name.parts())).isEmpty()) {
      return;
    }
    Table table = context.table(name, "ALTER TABLE");
    context.requireWriter(table.store(), "ALTER TABLE");
    List<Name> path =
        Stream.concat(
                Stream.of(table.store(), table.name().schema())
                    .filter(part -> !part.isEmpty())
                    .map(part -> new Name(part, Name.Spelling.QUOTED)),
                Stream.of(rename.name().last()))
            .toList();
    Destination renamed = Faults.at(rename.name(), () -> context.scope().destination(path));
    if (renamed.exists()) {
      throw new LaraException(ErrorKind.ALREADY_EXISTS, "there is already a table " + renamed)
          .at(rename.name().position());
    }
    context.scope().destination(table).rename(table, renamed.name(), execution);
  }

  static void dropView(Statement.DropView drop, Context context) {
    Views views = context.scope().views();
    Optional<String> name = findView(drop.view(), drop.ifExists(), context);
    if (name.isPresent()) {
      if (context.scope().materializedViews().exists(name.get())) {
        throw new LaraException(ErrorKind.UNSUPPORTED, name.get() + " is a materialized view")
            .at(drop.view().position())
            .withHint("DROP MATERIALIZED VIEW " + Name.spell(name.get()));
      } else if (!views.isTemporary(name.get())) {
        context.require(Role.WRITER, "DROP VIEW");
      }
      views.drop(name.get());
    }
  }

  /** The view that a statement names. With IF EXISTS there may be none. */
  static Optional<String> findView(QualifiedName view, boolean ifExists, Context context) {
    Views views = context.scope().views();
    boolean onlyTemporary = isInTemp(view);
    List<String> names =
        views.names().stream().filter(n -> !onlyTemporary || views.isTemporary(n)).toList();
    Optional<String> name = Faults.at(view, () -> view.last().match(names));
    if (name.isEmpty() && !ifExists) {
      throw new LaraException(
              ErrorKind.UNKNOWN_NAME,
              "no view \"" + view + "\"" + Suggestions.didYouMean(view.toString(), names))
          .at(view.position());
    }
    return name;
  }

  static boolean isInTemp(QualifiedName view) {
    List<Name> parts = view.parts();
    if (parts.size() > 2 || (parts.size() == 2 && !parts.get(0).preferred().equals(Catalog.TEMP))) {
      throw new LaraException(ErrorKind.UNSUPPORTED, "a view lies in the catalog, not in a store")
          .at(view.position())
          .withHint("call it just " + view.last());
    }
    return parts.size() == 2;
  }
}
