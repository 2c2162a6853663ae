package dev.lara.engine.session;

import com.google.common.util.concurrent.Striped;
import dev.lara.adapter.Execution;
import dev.lara.catalog.Catalog;
import dev.lara.catalog.Location;
import dev.lara.catalog.Materialization;
import dev.lara.catalog.MaterializedViews;
import dev.lara.catalog.Scope;
import dev.lara.catalog.Staleness;
import dev.lara.catalog.yaml.YamlNode;
import dev.lara.data.Name;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.error.Position;
import dev.lara.language.statement.QualifiedName;
import dev.lara.language.statement.Statement;
import java.time.ZoneId;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Lock;

/** CREATE, REFRESH and DROP MATERIALIZED VIEW. */
final class MaterializedStatements {
  private static final long PAUSE_MILLIS = 50;

  /** Two refreshes of one view take turns. In two processes, the one that began later wins. */
  private static final Striped<Lock> TURNS = Striped.lazyWeakLock(1024);

  private MaterializedStatements() {}

  static void perform(Statement.Materialized statement, Context context, Execution execution) {
    Lock turn = TURNS.get(statement.view().last().text().toLowerCase(Locale.ROOT));
    try {
      while (!turn.tryLock(PAUSE_MILLIS, TimeUnit.MILLISECONDS)) {
        execution.checkCancelled();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new LaraException(ErrorKind.CANCELLED, "the statement was interrupted", e);
    }
    try {
      if (statement instanceof Statement.CreateMaterialized create) {
        create(create, context, execution);
      } else if (statement instanceof Statement.DropMaterialized drop) {
        find(drop.view(), drop.ifExists(), context).ifPresent(name -> drop(name, context));
      } else {
        refresh(find(statement.view(), false, context).orElseThrow(), context, execution);
      }
    } finally {
      turn.unlock();
    }
  }

  private static Optional<String> find(QualifiedName view, boolean ifExists, Context context) {
    Optional<String> name = Definitions.findView(view, ifExists, context);
    if (name.isPresent() && context.scope().materializedViews().find(name.get()).isEmpty()) {
      throw new LaraException(
              ErrorKind.UNSUPPORTED, "the view " + name.get() + " is not materialized")
          .at(view.position());
    }
    return name;
  }

  private static void create(
      Statement.CreateMaterialized create, Context context, Execution execution) {
    Scope scope = context.scope();
    QualifiedName view = create.view();
    if (create.ifNotExists() && Definitions.findView(view, true, context).isPresent()) {
      return;
    }
    Definitions.checkFree(view, context, false);
    String name = view.last().preferred();
    boolean namedTemp = Definitions.isInTemp(view);
    Location place =
        create
            .place()
            .map(given -> Faults.at(given, () -> scope.locate(given.parts())))
            .orElse(namedTemp ? Location.TEMP : scope.searchPath().get(0));
    boolean temporary = place.store().equals(Catalog.TEMP);
    requireWriter(place.store(), "CREATE MATERIALIZED VIEW", context);
    if (!temporary) {
      scope.views().checkAllowed(name);
    }
    ZoneId zone = context.settings().query().timeZone();
    ViewQuery query =
        ViewQuery.bind(create.query(), scope.views().scopeFor(name), zone, context, execution);
    var unused = query.query().header();
    if (!temporary && (namedTemp || scope.views().restOnTemp())) {
      throw new LaraException(
              ErrorKind.UNSUPPORTED,
              "a materialized view of the connection's temp can be kept only in temp")
          .at(view.position());
    }
    new Refresh(
            name,
            create.query().content(),
            zone,
            options(create.options()),
            create.keys(),
            query,
            context)
        .run(place, Optional.empty(), execution);
  }

  /** The view's own options under their usual spellings, and the others as they are. */
  private static Map<String, String> options(Map<String, String> given) {
    Map<String, String> options = new LinkedHashMap<>();
    given.forEach(
        (key, value) ->
            options.put(
                Refresh.OWN_OPTIONS.stream()
                    .filter(own -> YamlNode.sameKey(own, key))
                    .findFirst()
                    .orElse(key),
                value));
    String staleness = options.get(Materialization.MAX_STALENESS);
    if (staleness != null && Staleness.parse(staleness).isEmpty()) {
      throw new LaraException(
          ErrorKind.BAD_VALUE,
          "max_staleness is a length of time such as '1 hour', not \"" + staleness + "\"");
    }
    return options;
  }

  private static void refresh(String name, Context context, Execution execution) {
    MaterializedViews views = context.scope().materializedViews();
    Materialization view = views.find(name).orElseThrow();
    Materialization.Contents contents = view.contents();
    requireWriter(contents.store(), "REFRESH MATERIALIZED VIEW", context);
    List<QualifiedName> keys =
        view.keys().stream()
            .map(
                key ->
                    new QualifiedName(List.of(new Name(key, Name.Spelling.QUOTED)), Position.START))
            .toList();
    try {
      new Refresh(
              name,
              view.query(),
              view.timeZone(),
              view.options(),
              keys,
              ViewQuery.of(name, view, views, context, execution),
              context)
          .run(
              new Location(contents.store(), contents.table().schema()),
              Optional.of(view),
              execution);
    } catch (LaraException e) {
      // The place of the error is one in the view's text, and not in this statement.
      throw e.position().isEmpty()
          ? e
          : new LaraException(e.kind(), "in view \"" + name + "\": " + e.reason(), e.getCause());
    }
  }

  private static void drop(String name, Context context) {
    MaterializedViews views = context.scope().materializedViews();
    String store = views.find(name).orElseThrow().contents().store();
    requireWriter(store, "DROP MATERIALIZED VIEW", context);
    context.scope().views().drop(name);
    views.sweep(name, store, table -> true);
  }

  /** Unlike other writes, these are no part of a transaction. */
  private static void requireWriter(String store, String action, Context context) {
    if (context.block().isReadOnly()) {
      throw new LaraException(ErrorKind.DENIED, "the transaction is read-only");
    } else if (!store.equals(Catalog.TEMP)) {
      context.require(Role.WRITER, action);
    }
  }
}
