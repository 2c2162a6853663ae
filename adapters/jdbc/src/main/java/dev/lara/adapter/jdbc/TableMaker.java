package dev.lara.adapter.jdbc;

import dev.lara.adapter.Execution;
import dev.lara.adapter.StoreConfig;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableName;
import dev.lara.adapter.relational.jdbc.Snapshot;
import dev.lara.data.Column;
import dev.lara.data.Header;
import dev.lara.data.Shipment;
import dev.lara.data.TypeKind;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;

/**
 * Makes, renames and drops tables. DDL seldom takes part in a transaction, so a new table is filled
 * under another name, and gets its own once it is whole.
 */
record TableMaker(
    StoreConfig config,
    JdbcStore store,
    JdbcSessions sessions,
    Database database,
    Execution execution) {
  /** The standard has no statement for it. Each is given the table, and its new name. */
  private static final List<String> RENAMES =
      List.of("ALTER TABLE %s RENAME TO %s", "RENAME TABLE %s TO %s");

  private static TableName newStage(TableName name) {
    return new TableName(
        name.schema(),
        "lara_stage_" + UUID.randomUUID().toString().replace("-", "").substring(0, 16));
  }

  long create(
      TableName name, Shipment rows, Map<String, String> options, Optional<Table> replaced) {
    TableName filled = newStage(name);
    define(filled, rows.header(), options);
    try {
      TableName trial = newStage(name);
      if (tryRename(filled, trial).isEmpty()) {
        filled = trial;
      } else if (replaced.isPresent()) {
        throw new LaraException(
                ErrorKind.UNSUPPORTED,
                "store " + config.name() + " cannot rename a table, so it cannot replace one")
            .withHint("use TRUNCATE and INSERT in one transaction");
      } else {
        drop(filled);
        define(name, rows.header(), options);
        filled = name;
      }
      long count = fill(filled, name, rows);
      if (replaced.isPresent()) {
        swap(name, filled);
      } else if (!filled.equals(name)) {
        rename(filled, name);
      }
      return count;
    } catch (RuntimeException e) {
      discard(filled, e);
      throw e;
    }
  }

  private Declarations declarations() {
    return sessions.ask(connection -> new Declarations(config.name(), connection.getMetaData()));
  }

  private void define(TableName name, Header header, Map<String, String> options) {
    Iterator<String> definitions = declarations().candidates(header, options, database).iterator();
    Optional<LaraException> refusal;
    do {
      refusal = attempt("CREATE TABLE " + database.identifier(name) + " " + definitions.next());
    } while (refusal.isPresent() && definitions.hasNext());
    if (refusal.isPresent()) {
      throw refusal.get();
    }
  }

  /** Runs DDL that the database may not understand, and gives its refusal. */
  private Optional<LaraException> attempt(String sql) {
    try {
      sessions.define(sql, execution);
      return Optional.empty();
    } catch (LaraException e) {
      return switch (e.kind()) {
        case STORE_ERROR, UNSUPPORTED, BAD_VALUE, LIMIT_EXCEEDED -> Optional.of(e);
        default -> throw e;
      };
    }
  }

  private long fill(TableName filled, TableName name, Shipment rows) {
    Table table =
        store
            .describeAsStored(filled)
            .filter(made -> made.header().names().equals(rows.header().names()))
            .orElseThrow(
                () ->
                    new LaraException(
                        ErrorKind.UNSUPPORTED,
                        "store "
                            + config.name()
                            + " does not keep the names of "
                            + name
                            + " as they are"));
    for (Column column : rows.header().columns()) {
      TypeKind wanted = column.type().kind();
      TypeKind made = table.header().types().get(table.header().indexOf(column.name())).kind();
      if (made != wanted
          && !(wanted.isWhole() && made.isExact())
          && !(wanted == TypeKind.REAL && made == TypeKind.DOUBLE)) {
        throw declarations().lacking(column);
      }
    }
    try {
      return store.insert(table, rows, config.name() + "." + name, execution);
    } catch (LaraException e) {
      throw e.reworded(e.reason().replace(filled.name(), name.name()), notes -> notes);
    }
  }

  /** If the old table cannot go, as when a view depends on it, it gets its name back. */
  private void swap(TableName name, TableName filled) {
    execution.checkCancelled();
    TableName aside = newStage(name);
    try (Execution uncancelled = new Execution()) {
      TableMaker steps = new TableMaker(config, store, sessions, database, uncancelled);
      Snapshot.of(sessions, execution).close();
      store
          .swaps()
          .run(
              () -> {
                steps.rename(name, aside);
                Deque<Runnable> undo = new ArrayDeque<>();
                undo.push(() -> steps.rename(aside, name));
                try {
                  steps.rename(filled, name);
                  undo.push(() -> steps.rename(name, filled));
                  steps.drop(aside);
                } catch (LaraException e) {
                  try {
                    undo.forEach(Runnable::run);
                  } catch (LaraException stuck) {
                    throw e.withDetail("The old table may be left as " + aside);
                  }
                  throw e;
                }
              });
    }
  }

  private void discard(TableName filled, RuntimeException cause) {
    boolean unreachable =
        cause instanceof LaraException own
            && own.kind() == ErrorKind.STORE_UNAVAILABLE
            && own.reason().startsWith("store " + config.name() + " ");
    if (!unreachable) {
      try (Execution uncancelled = new Execution()) {
        sessions.define("DROP TABLE " + database.identifier(filled), uncancelled);
      } catch (LaraException e) {
        cause.addSuppressed(e);
      }
    }
  }

  private Optional<LaraException> tryRename(TableName from, TableName to) {
    LaraException failure =
        new LaraException(
            ErrorKind.STORE_ERROR, "store " + config.name() + " could not rename " + from);
    for (String form : RENAMES) {
      Optional<LaraException> refusal =
          attempt(form.formatted(database.identifier(from), database.quote(to.name())));
      if (refusal.isEmpty()) {
        return refusal;
      }
      // A refusal may be only about the syntax, and there is no telling which.
      failure = failure.withDetail(refusal.get().reason());
    }
    return Optional.of(failure);
  }

  void rename(TableName from, TableName to) {
    Optional<LaraException> refusal = tryRename(from, to);
    if (refusal.isPresent()) {
      store.checkFree(to);
      throw refusal.get();
    }
  }

  private void drop(TableName name) {
    sessions.define("DROP TABLE " + database.identifier(name), execution);
  }
}
