package dev.lara.engine.prepare;

import com.google.common.base.Suppliers;
import dev.lara.adapter.Execution;
import dev.lara.adapter.Table;
import dev.lara.algebra.LaraRel;
import dev.lara.algebra.rows.RuleLog;
import dev.lara.algebra.scalar.Folding;
import dev.lara.algebra.scalar.Literals;
import dev.lara.catalog.Namespace;
import dev.lara.data.BatchStream;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import dev.lara.data.Shipment;
import dev.lara.engine.exec.Bindings;
import dev.lara.engine.exec.Profile;
import dev.lara.engine.program.Recursion;
import dev.lara.engine.query.Query;
import dev.lara.engine.query.QueryContext;
import dev.lara.engine.query.RealSums;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.optimizer.PlacedPlan;
import dev.lara.optimizer.explain.Explanation;
import dev.lara.optimizer.place.Fragment;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import dev.lara.sql.BoundQuery;
import dev.lara.sql.Environment;
import dev.lara.sql.Sharing;
import dev.lara.sql.SqlQuery;
import dev.lara.sql.rewrite.Normalizer;
import java.time.Duration;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A SQL query, with one plan for each list of types that its parameters have had. */
final class PreparedSql implements Query {
  /** A plain query has nothing computed before it runs. */
  private static final Environment.Evaluator NO_STAGES =
      new Environment.Evaluator() {
        @Override
        public BoundQuery hold(String name, BoundQuery query) {
          throw new SqlOrProgram.NeedsStages();
        }

        @Override
        public boolean hasStages() {
          return false;
        }

        @Override
        public BoundQuery program(String text, Namespace namespace, int firstParameter) {
          throw new SqlOrProgram.NeedsStages();
        }
      };

  /** A query that has been bound. It is placed when it first runs. */
  private final class Bound {
    final BoundQuery query;
    final boolean repeatsNames;

    final List<Expr.Parameter> inlined;
    private @Nullable PlacedPlan placed;
    private volatile Set<Table> selfChecked = Set.of();

    Bound(BoundQuery query, boolean repeatsNames, List<Expr.Parameter> inlined) {
      this.inlined = inlined;
      this.query = query;
      this.repeatsNames = repeatsNames;
    }

    synchronized PlacedPlan placed(Execution execution) {
      if (placed == null) {
        RuleLog log = context.newRuleLog(execution);
        LaraRel expression = Normalizer.toAlgebra(query.plan(), log);
        if (Recursion.needsStages(expression, context, log)) {
          throw new SqlOrProgram.NeedsStages();
        }
        placed =
            earlier.apply(expression).orElseGet(() -> context.newPlanner().plan(expression, log));
        if (context.isWholeStatement()) {
          SoleQueries sole = SoleQueries.of(placed);
          placed = sole.plan();
          selfChecked = sole.checked();
        }
      }
      return placed;
    }
  }

  private final SqlQuery sql;
  private final List<Column> target;
  private final QueryContext context;
  private final Function<LaraRel, Optional<PlacedPlan>> earlier;
  private final Map<List<DataType>, Bound> bySignature = new ConcurrentHashMap<>();
  private final Set<Table> tables = ConcurrentHashMap.newKeySet();
  private final Supplier<List<Optional<DataType>>> parameterTypes =
      Suppliers.memoize(this::findParameterTypes);

  /** {@code earlier} gives the plan of an expression, if the statement has made one already. */
  PreparedSql(
      SqlQuery sql,
      List<Column> target,
      QueryContext context,
      Function<LaraRel, Optional<PlacedPlan>> earlier) {
    this.earlier = earlier;
    this.sql = sql;
    this.target = target;
    this.context = context;
  }

  @Override
  public int parameterCount() {
    return sql.parameterCount();
  }

  @Override
  public List<Optional<DataType>> parameterTypes() {
    return parameterTypes.get();
  }

  private List<Optional<DataType>> findParameterTypes() {
    Map<Integer, DataType> types = new HashMap<>();
    // A parameter that stands in several places is text only if none of them gives it a type.
    Consumer<Expr> note =
        part -> {
          if (part instanceof Expr.Parameter parameter) {
            types.merge(
                parameter.index(),
                parameter.type(),
                (first, next) -> first.equals(DataType.VARCHAR) || next.isNamed() ? next : first);
          }
        };
    withoutValues()
        .ifPresent(
            bound -> {
              Plans.visit(
                  bound.query.plan(),
                  node -> node.exprs().forEach(expr -> Exprs.visit(expr, note)));
              bound.inlined.forEach(note);
            });
    return IntStream.range(0, parameterCount())
        .mapToObj(index -> Optional.ofNullable(types.get(index)))
        .toList();
  }

  @Override
  public Optional<Header> header() {
    return withoutValues().map(bound -> bound.query.shownHeader());
  }

  @Override
  public Optional<Header> header(List<Expr.Literal> parameters) {
    return Optional.of(bind(parameters).query.shownHeader());
  }

  /** Types that do not fit while the parameters are untyped may fit once they have values. */
  private Optional<Bound> withoutValues() {
    try {
      return Optional.of(bind(Collections.nCopies(parameterCount(), Literals.NULL)));
    } catch (LaraException e) {
      if (parameterCount() == 0 || e.kind() != ErrorKind.TYPE_MISMATCH) {
        throw e;
      }
      return Optional.empty();
    }
  }

  @Override
  public List<Table> tables() {
    return List.copyOf(tables);
  }

  @Override
  public Set<Table> selfChecked(List<Expr.Literal> parameters) {
    Bound bound = bySignature.get(Exprs.types(parameters));
    return bound == null ? Set.of() : bound.selfChecked;
  }

  @Override
  public PreparedSql assignedTo(List<Column> columns) {
    return new PreparedSql(sql, columns, context, earlier);
  }

  @Override
  public Optional<Plan> asWritten(List<Expr.Literal> parameters, Execution execution) {
    Bound bound = bind(parameters);
    return Optional.of(withValues(bound.query.plan(), parameters, execution));
  }

  @Override
  public Optional<LaraRel> expression(Execution execution) {
    return Optional.of(
        Normalizer.toAlgebra(bind(List.of()).query.plan(), context.newRuleLog(execution)));
  }

  @Override
  public Optional<Plan> whollyIn(String store, List<Expr.Literal> parameters, Execution execution) {
    List<Fragment> fragments = bind(parameters).placed(execution).placement().fragments();
    return fragments.size() == 1 && fragments.get(0).site().name().equals(store)
        ? Optional.of(withValues(fragments.get(0).plan(), parameters, execution))
        : Optional.empty();
  }

  /** A plan that is only explained may lack values. */
  private Plan withValues(Plan plan, List<Expr.Literal> parameters, Execution execution) {
    Bindings bindings = Bindings.of(parameters, context.scalars().coercions(), execution);
    return Plans.rewriteExprs(
        plan,
        expr ->
            expr instanceof Expr.Parameter parameter && parameter.index() < parameters.size()
                ? bindings.valueOf(parameter)
                : Folding.fold(expr));
  }

  @Override
  public List<Shipment> run(List<Expr.Literal> parameters, Execution execution, Profile profile) {
    Bound bound = bind(parameters);
    PlacedPlan placed = bound.placed(execution);
    return List.of(
        new Shipment.Streamed(
            bound.query.shownHeader(), () -> stream(placed, parameters, execution, profile)));
  }

  @Override
  public Explanation explain(List<Expr.Literal> parameters, boolean analyze, Execution execution) {
    long start = System.nanoTime();
    PlacedPlan placed =
        bind(parameters).placed(execution).plannedIn(Duration.ofNanos(System.nanoTime() - start));
    Profile profile = Profile.collecting();
    profile.add("", placed);
    if (analyze) {
      try (BatchStream rows = stream(placed, parameters, execution, profile)) {
        while (rows.next() != null) {
          execution.checkCancelled();
        }
      }
    }
    return profile.explain(analyze);
  }

  /** Whether the query uses a WITH query or a view twice, which could be computed once instead. */
  boolean repeatsNames(List<Expr.Literal> parameters) {
    return bind(parameters).repeatsNames;
  }

  private BatchStream stream(
      PlacedPlan placed, List<Expr.Literal> parameters, Execution execution, Profile profile) {
    return context.executor().stream(
        placed,
        Bindings.of(parameters, context.scalars().coercions(), execution),
        execution,
        profile);
  }

  private Bound bind(List<Expr.Literal> parameters) {
    List<DataType> signature = Exprs.types(parameters);
    Bound known = bySignature.get(signature);
    if (known != null) {
      return known;
    }
    Sharing sharing = new Sharing(Set.of());
    Environment environment = new Environment(context.scalars(), parameters, NO_STAGES, sharing);
    BoundQuery query =
        target.isEmpty()
            ? sql.bind(context.namespace(), environment)
            : sql.bindAssigned(context.namespace(), environment, target);
    tables.addAll(environment.tables());
    Bound bound =
        new Bound(
            new BoundQuery(
                RealSums.spellOut(query.plan(), context.namespace()::statistics),
                query.names(),
                query.shown()),
            !sharing.choices().isEmpty() || !sharing.required().isEmpty(),
            environment.inlined());

    if (environment.isReusable()) {
      bySignature.put(signature, bound);
    }
    return bound;
  }
}
