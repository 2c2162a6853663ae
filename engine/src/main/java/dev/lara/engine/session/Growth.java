package dev.lara.engine.session;

import static java.util.Objects.requireNonNull;

import dev.lara.adapter.Execution;
import dev.lara.adapter.Table;
import dev.lara.algebra.DerivedTable;
import dev.lara.algebra.LaraRel;
import dev.lara.algebra.LaraTable;
import dev.lara.algebra.Lifter;
import dev.lara.algebra.rows.Nodes;
import dev.lara.catalog.Materialization;
import dev.lara.catalog.MaterializedViews;
import dev.lara.data.BatchStream;
import dev.lara.data.DataType;
import dev.lara.data.Name;
import dev.lara.data.TypeKind;
import dev.lara.data.ValueText;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.error.Suggestions;
import dev.lara.optimizer.reuse.MaterializedView;
import dev.lara.plan.AggregateFunction;
import dev.lara.plan.Aggregation;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import dev.lara.plan.ScalarFunction;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Refreshes a view from only the new rows of a table that grows along a column. By the distributive
 * law, the sum of all rows is the stored sum ⊕ the sum of the new ones.
 */
final class Growth {
  private final Refresh refresh;
  private final Context context;
  private final LaraRel definition;
  private final Table table;
  private final int column;
  private final String stamp;

  /** The view and how far it has read, if its rows can be built on. */
  private final Optional<MaterializedView> present;

  private final Optional<Materialization.Progress> before;
  private Optional<Materialization.Progress> after = Optional.empty();

  Growth(String columnName, Refresh refresh, Optional<Materialization> view) {
    this.refresh = refresh;
    this.context = refresh.context();
    this.definition =
        refresh
            .query()
            .expression()
            .filter(found -> Nodes.tables(found.plan()).size() == 1)
            .orElseThrow(Growth::notFoldable);
    this.table = Nodes.tables(definition.plan()).iterator().next();
    this.column = position(columnName, table);
    MaterializedViews views = context.scope().materializedViews();
    this.stamp = views.stampOfOldRows(table);
    this.before =
        view.map(Materialization::contents)
            .filter(contents -> contents.fingerprint().equals(refresh.query().fingerprint()))
            .flatMap(Materialization.Contents::progress)
            .filter(read -> read.stamp().equals(stamp));
    this.present =
        view.filter(unused -> before.isPresent())
            .map(Materialization::contents)
            .filter(views::isIntact)
            .flatMap(contents -> views.table(contents.store(), contents.table()))
            .map(this::viewOver);
  }

  private MaterializedView viewOver(Table stored) {
    return new MaterializedView(refresh.name(), definition, stored, 0, Duration.ZERO);
  }

  private static int position(String name, Table table) {
    List<String> names = table.header().names();
    int position =
        new Name(name, Name.Spelling.LARA)
            .match(names)
            .map(names::indexOf)
            .orElseThrow(
                () ->
                    new LaraException(
                        ErrorKind.UNKNOWN_NAME,
                        "grows_along: no column \""
                            + name
                            + "\" in "
                            + table
                            + Suggestions.didYouMean(name, names)));
    TypeKind kind = table.header().types().get(position).kind();
    if (!kind.isExact() && !kind.isMoment() && kind != TypeKind.DATE) {
      throw new LaraException(
          ErrorKind.TYPE_MISMATCH,
          "grows_along takes a column of exact numbers, dates or timestamps");
    }
    return position;
  }

  private static LaraException notFoldable() {
    return new LaraException(
            ErrorKind.UNSUPPORTED,
            "grows_along needs a view whose new rows can be folded into its old ones")
        .withDetail(
            "Such a view filters and maps one table, and may sum it by keys that it shows, without HAVING or DISTINCT aggregates.")
        .withHint("beside an average, keep its sum and its count");
  }

  /** Refuses a view that the next refresh could not build on. */
  void check(Table stored) {
    if (viewOver(stored).extendedBy(definition).isEmpty()) {
      throw notFoldable();
    }
  }

  /** How far the table has been read, once {@link #rows} has run. */
  Optional<Materialization.Progress> progress() {
    return after;
  }

  /** The view's next rows. */
  PlannedQuery rows() {
    return refresh.query().query().computedBy(this::next);
  }

  /** The bounds and the rows between them are read in one execution, and so in one snapshot. */
  private BatchStream next(Execution execution) {
    DataType type = table.header().types().get(column);
    Optional<Expr> read =
        before.map(progress -> new Expr.Literal(ValueText.parse(progress.greatest(), type), type));
    Expr value = new Expr.Ref(0, type);
    Aggregation count = Aggregation.of(AggregateFunction.COUNT, DataType.BIGINT);
    Plan bounds =
        new Plan.Aggregate(
            new Plan.Scan(table, List.of(column)),
            List.of(),
            List.of(
                Aggregation.of(AggregateFunction.MAX, type, value),
                count,
                new Aggregation(
                    AggregateFunction.COUNT,
                    List.of(),
                    false,
                    read.<Expr>map(bound -> Exprs.test(ScalarFunction.GREATER, value, bound))
                        .orElse(Exprs.TRUE),
                    List.of(),
                    DataType.BIGINT)));
    List<@Nullable Object> found = stream(Lifter.lift(bounds), execution).toRows().get(0);
    long all = (Long) requireNonNull(found.get(1));
    long added = (Long) requireNonNull(found.get(2));
    Expr greatest = new Expr.Literal(found.get(0), type);
    after =
        Optional.ofNullable(found.get(0))
            .map(last -> new Materialization.Progress(ValueText.format(last), all, stamp));
    // A row that came late, or has gone, changes the count of the old ones. Then all are read
    // again.
    Optional<LaraRel> extended =
        present
            .filter(unused -> before.orElseThrow().rows() == all - added)
            .flatMap(
                view ->
                    view.extendedBy(
                        over(
                            key ->
                                Exprs.and(
                                    List.of(
                                        Exprs.test(ScalarFunction.GREATER, key, read.orElseThrow()),
                                        Exprs.test(
                                            ScalarFunction.LESS_OR_EQUAL, key, greatest))))));
    return stream(
        extended.orElseGet(
            () ->
                over(
                    key ->
                        Exprs.or(
                            List.of(
                                Exprs.test(ScalarFunction.LESS_OR_EQUAL, key, greatest),
                                Exprs.test(ScalarFunction.IS_NULL, key))))),
        execution);
  }

  /** The view's query over the rows whose growing column passes a test. */
  private LaraRel over(UnaryOperator<Expr> test) {
    Plan whole = Plan.Scan.of(table);
    Plan rows = new Plan.Filter(whole, test.apply(Exprs.refs(whole.types()).get(column)));
    return LaraTable.rewriteScans(definition, scan -> DerivedTable.columnsOf(rows, scan));
  }

  private BatchStream stream(LaraRel expression, Execution execution) {
    return context.runner().get().stream(
        expression, context.scope(), context.settings().query(), execution);
  }
}
