package dev.lara.engine.session;

import dev.lara.adapter.Execution;
import dev.lara.adapter.Table;
import dev.lara.catalog.Catalog;
import dev.lara.catalog.Namespace;
import dev.lara.catalog.Relation;
import dev.lara.catalog.Scope;
import dev.lara.catalog.StoreTransaction;
import dev.lara.catalog.Workspace;
import dev.lara.engine.prepare.QueryRunner;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.error.Position;
import dev.lara.language.statement.QualifiedName;
import dev.lara.language.statement.Text;
import dev.lara.optimizer.reuse.Copies;
import dev.lara.sql.SqlQuery;
import dev.lara.sql.system.SystemCatalog;
import dev.lara.sql.text.Phrase;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/** What one statement works with: its connection as it was when the statement began. */
record Context(
    User user,
    SessionSettings settings,
    Scope scope,
    SystemCatalog system,
    Supplier<QueryRunner> runner,
    Buffers buffers,
    Workspace workspace,
    TransactionBlock block,
    Optional<StoreTransaction> transaction) {
  Context withScope(Scope other) {
    return new Context(
        user, settings, other, system, runner, buffers, workspace, block, transaction);
  }

  /** A fresh view of the catalog, in which one store is as a transaction sees it. */
  Context within(StoreTransaction open, Execution execution) {
    Scope fresh = workspace.scope(settings.searchPath(), Optional.of(open), execution);
    return new Context(
        user,
        settings,
        fresh,
        system.over(fresh),
        runner,
        buffers,
        workspace,
        block,
        Optional.of(open));
  }

  /** Plans a query that was put together from the parts of a statement that starts there. */
  PlannedQuery plan(
      Phrase query, Position start, Namespace namespace, UnaryOperator<SqlQuery> shown) {
    return PlannedQuery.of(
        start,
        () ->
            runner
                .get()
                .prepare(
                    shown.apply(SqlQuery.of(query)), system.addTo(namespace), settings.query()));
  }

  PlannedQuery plan(Text query) {
    return plan(query, scope);
  }

  PlannedQuery plan(Text query, Namespace namespace) {
    return PlannedQuery.of(
        query.start(),
        () -> runner.get().prepare(query.content(), system.addTo(namespace), settings.query()));
  }

  /** Plans a query whose rows make a new table. */
  PlannedQuery planTable(Text query) {
    return PlannedQuery.of(
        query.start(),
        () ->
            runner
                .get()
                .prepare(
                    query.content(),
                    system.addTo(scope),
                    settings.query(),
                    settings.conventions()::store));
  }

  /** Plans a query whose rows go to the client. */
  PlannedQuery planResult(Text query, Copies copies) {
    scope.assume(runner.get().rowCounts().asNow());
    return PlannedQuery.of(
        query.start(),
        () ->
            runner
                .get()
                .prepareResult(
                    query.content(),
                    system.addTo(scope),
                    settings.query(),
                    settings.conventions()::present,
                    copies));
  }

  Relation resolve(QualifiedName name) {
    return Faults.at(name, () -> scope.resolve(name.parts()));
  }

  /** The table that a name means, for a statement that cannot take a view. */
  Table table(QualifiedName name, String statement) {
    if (resolve(name) instanceof Relation.Stored stored) {
      return stored.table();
    }
    throw new LaraException(
            ErrorKind.UNSUPPORTED, statement + " takes a table, but " + name + " is a view")
        .at(name.position());
  }

  /** Refuses a change outside the connection's own {@code temp} to one who may not make it. */
  void requireWriter(String store, String action) {
    if (!store.equals(Catalog.TEMP)) {
      require(Role.WRITER, action);
    }
    block.admitWrite(store, () -> scope.begin(store));
  }

  void require(Role role, String action) {
    if (!user.role().includes(role)) {
      throw new LaraException(
          ErrorKind.DENIED,
          action
              + " needs the role "
              + role
              + ", but "
              + user.name()
              + " has the role "
              + user.role());
    } else if (settings.readOnly()) {
      throw new LaraException(ErrorKind.DENIED, action + " cannot run on a read-only connection");
    }
  }
}
