package dev.lara.engine.prepare;

import com.google.common.base.Suppliers;
import dev.lara.adapter.Execution;
import dev.lara.adapter.Table;
import dev.lara.adapter.scan.NamedColumns;
import dev.lara.algebra.LaraRel;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import dev.lara.data.Shipment;
import dev.lara.engine.exec.Profile;
import dev.lara.engine.program.PreparedProgram;
import dev.lara.engine.query.Query;
import dev.lara.engine.query.QueryContext;
import dev.lara.optimizer.explain.Explanation;
import dev.lara.plan.Expr;
import dev.lara.plan.Plan;
import dev.lara.sql.SqlQuery;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * A SQL query that runs in stages, as a program does, if it reads a program or computes a named
 * result once. That cannot be seen from its text, since either may lie in a view.
 */
final class SqlOrProgram implements Query {
  /** Ends the binding of a plain query, which cannot compute anything on the way. */
  static final class NeedsStages extends RuntimeException {
    private static final long serialVersionUID = 1;

    NeedsStages() {
      super(null, null, false, false);
    }
  }

  private final SqlQuery sql;
  private final List<Column> target;
  private final QueryContext context;
  private final PreparedSql plain;
  private final PreparedProgram program;

  /** The query to run instead, if this one meets a number that its decimals do not hold. */
  private final Supplier<Optional<Query>> fallback = Suppliers.memoize(this::afterOverflow);

  private volatile boolean inStages;
  private volatile boolean namesWeighed;

  SqlOrProgram(SqlQuery sql, List<Column> target, QueryContext context) {
    this.sql = sql;
    this.target = target;
    this.context = context;

    this.program = PreparedProgram.of(sql, context).assignedTo(target);
    this.plain = new PreparedSql(sql, target, context, program::trialPlan);
  }

  private Optional<Query> afterOverflow() {
    return sql.afterOverflow(!target.isEmpty()).map(own -> new SqlOrProgram(own, target, context));
  }

  private <T> T ask(Function<Query, T> question) {
    try {
      return question.apply(inStages ? program : plain);
    } catch (NeedsStages e) {
      inStages = true;
      return question.apply(program);
    }
  }

  /** As the other, for a question whose answer is planned. */
  private <T> T ask(
      List<Expr.Literal> parameters, Execution execution, Function<Query, T> question) {
    return ask(
        query -> {
          if (!inStages && !namesWeighed) {
            if (plain.repeatsNames(parameters) && program.sharesNames(parameters, execution)) {
              throw new NeedsStages();
            }
            namesWeighed = true;
          }
          return question.apply(query);
        });
  }

  @Override
  public int parameterCount() {
    return plain.parameterCount();
  }

  @Override
  public List<Optional<DataType>> parameterTypes() {
    return ask(Query::parameterTypes);
  }

  @Override
  public Optional<Header> header() {
    return ask(Query::header);
  }

  @Override
  public Optional<Header> header(List<Expr.Literal> parameters) {
    return ask(query -> query.header(parameters));
  }

  @Override
  public List<Table> tables() {
    return ask(Query::tables);
  }

  @Override
  public Set<Table> selfChecked(List<Expr.Literal> parameters) {
    return inStages ? Set.of() : plain.selfChecked(parameters);
  }

  @Override
  public Query assignedTo(List<Column> columns) {
    return new SqlOrProgram(sql, columns, context);
  }

  @Override
  public List<Shipment> run(List<Expr.Literal> parameters, Execution execution, Profile profile) {
    return ask(
        parameters,
        execution,
        query ->
            mayOverflow(query, parameters, execution)
                ? List.of(
                    Attempt.either(
                        own -> query.run(parameters, own, profile).get(0),
                        () ->
                            fallback.get().orElseThrow().run(parameters, execution, profile).get(0),
                        execution))
                : query.run(parameters, execution, profile));
  }

  private boolean mayOverflow(Query query, List<Expr.Literal> parameters, Execution execution) {
    if (inStages) {
      // This dry run finds the program's tables, and is not repeated.
      var unused = program.sharesNames(parameters, execution);
    }
    return query.tables().stream().anyMatch(table -> !NamedColumns.ownDigitsOf(table).equals(table))
        && fallback.get().isPresent();
  }

  /** Names that are used twice would be written out twice, which may not even end. */
  @Override
  public Optional<Plan> asWritten(List<Expr.Literal> parameters, Execution execution) {
    return ask(
        query ->
            !inStages && plain.repeatsNames(parameters)
                ? Optional.empty()
                : query.asWritten(parameters, execution));
  }

  @Override
  public Optional<LaraRel> expression(Execution execution) {
    return ask(
        query ->
            !inStages && plain.repeatsNames(List.of())
                ? program.expression(execution)
                : query.expression(execution));
  }

  @Override
  public Optional<Plan> whollyIn(String store, List<Expr.Literal> parameters, Execution execution) {
    return ask(parameters, execution, query -> query.whollyIn(store, parameters, execution));
  }

  @Override
  public Explanation explain(List<Expr.Literal> parameters, boolean analyze, Execution execution) {
    return ask(parameters, execution, query -> query.explain(parameters, analyze, execution));
  }
}
