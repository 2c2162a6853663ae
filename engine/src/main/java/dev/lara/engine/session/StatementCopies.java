package dev.lara.engine.session;

import com.google.common.base.Suppliers;
import dev.lara.adapter.Execution;
import dev.lara.adapter.Table;
import dev.lara.catalog.Materialization;
import dev.lara.catalog.MaterializedViews;
import dev.lara.catalog.Scope;
import dev.lara.engine.cache.FragmentCache;
import dev.lara.engine.cache.StatementCache;
import dev.lara.error.LaraException;
import dev.lara.optimizer.reuse.Copies;
import dev.lara.optimizer.reuse.MaterializedView;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/** Finds the materialized views and the cache that may answer a query in place of its tables. */
final class StatementCopies {
  private final Context context;

  private StatementCopies(Context context) {
    this.context = context;
  }

  /** This comes before the query is bound. A transaction that has written must see its own rows. */
  static Copies of(Context context, FragmentCache cache) {
    if (!context.settings().cache() || context.transaction().isPresent()) {
      return Copies.NONE;
    }
    return new Copies(
        Suppliers.memoize(new StatementCopies(context)::views),
        new StatementCache(cache, context.runner().get().hub(), context.scope()));
  }

  private List<MaterializedView> views() {
    Scope scope = context.scope();
    List<Table> tables = scope.tablesRead();
    MaterializedViews views = scope.materializedViews();
    List<MaterializedViews.Fresh> fresh = views.fresh(tables);
    scope.assume(() -> views.fresh(tables).equals(fresh));
    return fresh.stream().flatMap(view -> bind(view, views.apart()).stream()).toList();
  }

  private Optional<MaterializedView> bind(MaterializedViews.Fresh view, MaterializedViews views) {
    Materialization.Contents contents = view.note().contents();
    try (Execution execution = new Execution()) {
      ViewQuery query = ViewQuery.of(view.name(), view.note(), views, context, execution);
      return query
          .expression()
          .filter(
              found ->
                  query.fingerprint().equals(contents.fingerprint())
                      && found.shape().names().size() == view.table().header().columns().size())
          .map(
              found ->
                  new MaterializedView(
                      view.name(),
                      found,
                      view.table(),
                      contents.rows(),
                      Duration.between(contents.asOf(), Instant.now())));
    } catch (LaraException e) {
      // A view whose query no longer binds says so when it is refreshed.
      return Optional.empty();
    }
  }
}
