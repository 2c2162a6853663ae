package dev.lara.optimizer;

import dev.lara.adapter.Execution;
import dev.lara.adapter.NativeQuery;
import dev.lara.adapter.Table;
import dev.lara.adapter.relational.DuckDbHub;
import dev.lara.algebra.LaraRel;
import dev.lara.algebra.Supports;
import dev.lara.algebra.rows.RuleLog;
import dev.lara.algebra.scalar.Folding;
import dev.lara.algebra.scalar.Scalars;
import dev.lara.language.bind.Evaluation;
import dev.lara.language.bind.Formula;
import dev.lara.language.bind.Machine;
import dev.lara.language.bind.Stage;
import dev.lara.language.program.Program;
import dev.lara.optimizer.cost.Estimator;
import dev.lara.optimizer.cost.RowCounts;
import dev.lara.optimizer.reuse.CacheAccess;
import dev.lara.optimizer.reuse.Copies;
import dev.lara.optimizer.reuse.MaterializedView;
import dev.lara.optimizer.site.Sites;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import dev.lara.sql.BoundQuery;
import dev.lara.sql.Sharing;
import dev.lara.sql.SqlQuery;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Binds, plans and evaluates queries over the {@link MadeUpCatalog}. */
public final class MadeUp {
  private static final MadeUpCatalog CATALOG = new MadeUpCatalog();
  private static final Scalars SCALARS = new Scalars(ZoneOffset.UTC);
  private static final DuckDbHub HUB = new DuckDbHub();

  public static final Sites SITES =
      new Sites(MadeUpStore.hub(), List.of(), CATALOG::store, List::of);

  /** Binds statements that are one query. What they only check is not run. */
  private record OneQuery(Set<String> disabled) implements Machine {
    @Override
    public Held hold(Stage stage) {
      throw new AssertionError("not one query: " + stage.purpose());
    }

    @Override
    public Optional<List<List<Object>>> fetch(Stage stage) {
      return Optional.empty();
    }

    @Override
    public Formula compile(Expr expr) {
      return row -> {
        Expr filled =
            Exprs.rewrite(
                expr,
                part ->
                    part instanceof Expr.Ref column
                        ? new Expr.Literal(row[column.index()], column.type())
                        : Folding.fold(part));
        return filled instanceof Expr.Literal known
            ? known.value()
            : run(new Plan.Project(Plan.Values.UNIT, List.of(filled))).get(0).get(0);
      };
    }

    @Override
    public boolean isDryRun() {
      return true;
    }

    @Override
    public RuleLog newRuleLog() {
      return new RuleLog(disabled, () -> {});
    }

    @Override
    public void checkCancelled() {}
  }

  private MadeUp() {}

  public static RuleLog newLog(String... disabled) {
    return new RuleLog(Set.of(disabled), () -> {});
  }

  public static Estimator newEstimator() {
    return new Estimator(
        CATALOG::statistics,
        id -> {
          throw new AssertionError("no table is held");
        });
  }

  private static Evaluation evaluation() {
    return new Evaluation(
        new OneQuery(Set.of()),
        CATALOG,
        SCALARS,
        1,
        new Sharing(Set.of()),
        0,
        List.of(),
        Instant.EPOCH);
  }

  /** A SQL query, or the one output of any other text, which is taken as a program. */
  public static LaraRel algebra(String text) {
    List<Evaluation.Output> outputs =
        text.startsWith("SELECT") || text.startsWith("WITH")
            ? evaluation().of(environment -> SqlQuery.parse(text).bind(CATALOG, environment))
            : evaluation().of(Program.parse(text));
    return outputs.get(0).stage().expression();
  }

  /** A SQL query as it is bound, before any rule. */
  public static Plan bound(String sql) {
    List<Plan> plans = new ArrayList<>();
    evaluation()
        .of(
            environment -> {
              BoundQuery query = SqlQuery.parse(sql).bind(CATALOG, environment);
              plans.add(query.plan());
              return query;
            });
    return plans.get(0);
  }

  public static PlacedPlan plan(String text, String... disabled) {
    return plan(algebra(text), newLog(disabled));
  }

  public static PlacedPlan plan(LaraRel query, RuleLog log) {
    return new Planner(SITES, CATALOG::statistics, true, Optional.empty()).plan(query, log);
  }

  /** A table's rows in order: all of a bag's, and the support of any other. */
  public static List<String> rows(LaraRel table) {
    return rows((table.shape().bag() ? table : Supports.of(table)).plan());
  }

  /** A materialized view of a query, in a store, which holds the query's rows. */
  public static MaterializedView view(String text, String store, long claimedRows) {
    LaraRel query = algebra(text);
    Table table = CATALOG.add(store, query.plan().types(), run(withRows(query.plan())));
    return new MaterializedView("v", query, table, claimedRows, Duration.ofSeconds(90));
  }

  public static PlacedPlan plan(String text, MaterializedView view) {
    return new Planner(
            SITES,
            CATALOG::statistics,
            true,
            Optional.empty(),
            new Copies(() -> List.of(view), CacheAccess.NONE),
            new RowCounts())
        .plan(algebra(text), newLog());
  }

  private static Plan withRows(Plan plan) {
    return Plans.rewrite(
        plan, node -> node instanceof Plan.Scan scan ? CATALOG.rowsOf(scan) : node);
  }

  /** A plan's rows in order, with each number written the same whatever its type. */
  public static List<String> rows(Plan plan) {
    return run(withRows(plan)).stream()
        .map(
            row ->
                row.stream()
                    .map(
                        it ->
                            it instanceof Number number
                                ? (Object) (number.doubleValue() + 0.0)
                                : it)
                    .toList()
                    .toString())
        .sorted()
        .toList();
  }

  private static List<List<Object>> run(Plan plan) {
    try (Execution execution = new Execution()) {
      return ((NativeQuery) HUB.translate(plan)).open(execution, Map.of()).toRows();
    }
  }
}
