package dev.lara.engine.session;

import dev.lara.adapter.Table;
import dev.lara.catalog.Catalog;
import dev.lara.catalog.Namespace;
import dev.lara.catalog.Relation;
import dev.lara.catalog.Scope;
import dev.lara.engine.prepare.QueryRunner;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.language.statement.QualifiedName;
import dev.lara.language.statement.Text;
import java.util.function.Supplier;

/** What one statement works with: its connection as it was when the statement began. */
record Context(
    User user,
    SessionSettings settings,
    Scope scope,
    Supplier<QueryRunner> runner,
    Buffers buffers) {
  Context withScope(Scope other) {
    return new Context(user, settings, other, runner, buffers);
  }

  PlannedQuery plan(Text query) {
    return plan(query, scope);
  }

  PlannedQuery plan(Text query, Namespace namespace) {
    return PlannedQuery.of(
        query.start(), () -> runner.get().prepare(query.content(), namespace, settings.query()));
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
