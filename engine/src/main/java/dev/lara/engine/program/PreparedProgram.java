package dev.lara.engine.program;

import dev.lara.adapter.Execution;
import dev.lara.adapter.Table;
import dev.lara.data.BatchStream;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import dev.lara.data.Shipment;
import dev.lara.engine.exec.Profile;
import dev.lara.engine.query.Query;
import dev.lara.engine.query.QueryContext;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.language.bind.EmbeddedPrograms;
import dev.lara.language.bind.Evaluation;
import dev.lara.language.bind.Machine;
import dev.lara.language.program.Program;
import dev.lara.optimizer.explain.Explanation;
import dev.lara.plan.Expr;
import dev.lara.sql.Sharing;
import dev.lara.sql.SqlQuery;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * A program, or a SQL query with programs in it. Each run starts with a dry run, so that what can
 * be checked is checked before any data is read. Plans are kept from one run to the next.
 */
public final class PreparedProgram implements Query {
  /** Goes through the statement, given the columns of an INSERT or none, and gives its outputs. */
  private interface Script extends BiFunction<Evaluation, List<Column>, List<Evaluation.Output>> {}

  private final Script script;
  private final int parameterCount;
  private final List<Column> target;
  private final QueryContext context;
  private final PlanCache plans;
  private final Set<Table> tables = ConcurrentHashMap.newKeySet();

  private volatile SharingSearch.@Nullable Decision sharing;

  private PreparedProgram(
      Script script, int parameterCount, List<Column> target, QueryContext context) {
    this.script = script;
    this.parameterCount = parameterCount;
    this.target = target;
    this.context = context;
    this.plans = new PlanCache(context);
  }

  /** Parses {@code LARA { ... }}. */
  public static Query of(String text, QueryContext context) {
    Program program = EmbeddedPrograms.parse(text);
    return new PreparedProgram(
        (evaluation, target) ->
            target.isEmpty() ? evaluation.of(program) : evaluation.of(program, target),
        program.parameters(),
        List.of(),
        context);
  }

  /** For a query that reads a program, in its own text or through a view. */
  public static PreparedProgram of(SqlQuery sql, QueryContext context) {
    return new PreparedProgram(
        (evaluation, target) ->
            evaluation.of(
                environment ->
                    target.isEmpty()
                        ? sql.bind(context.namespace(), environment)
                        : sql.bindAssigned(context.namespace(), environment, target)),
        sql.parameterCount(),
        List.of(),
        context);
  }

  @Override
  public int parameterCount() {
    return parameterCount;
  }

  /** A parameter takes the type of its value. */
  @Override
  public List<Optional<DataType>> parameterTypes() {
    return Collections.nCopies(parameterCount, Optional.empty());
  }

  @Override
  public Optional<Header> header() {
    try (Execution execution = new Execution()) {
      Runs runs = new Runs(List.of(), execution, Set.of());
      try {
        List<Evaluation.Output> outputs = runs.evaluate(runs.dryRun);
        return runs.dryRun.hasGuessed()
            ? Optional.empty()
            : outputs.stream().findFirst().map(output -> output.stage().header());
      } catch (LaraException e) {
        // Types that do not fit while the parameters are untyped may fit once they have values.
        if (runs.dryRun.hasGuessed()
            || (parameterCount > 0 && e.kind() == ErrorKind.TYPE_MISMATCH)) {
          return Optional.empty();
        }
        throw e;
      }
    }
  }

  @Override
  public List<Table> tables() {
    return List.copyOf(tables);
  }

  @Override
  public PreparedProgram assignedTo(List<Column> columns) {
    return new PreparedProgram(script, parameterCount, columns, context);
  }

  @Override
  public List<Shipment> run(List<Expr.Literal> parameters, Execution execution) {
    return new Runs(parameters, execution, sharing(parameters, execution).exceptions())
        .run(plans, Profile.discarding());
  }

  /** Whether any named result is better treated against its language's default. */
  public boolean sharesNames(List<Expr.Literal> parameters, Execution execution) {
    return !sharing(parameters, execution).exceptions().isEmpty();
  }

  private SharingSearch.Decision sharing(List<Expr.Literal> parameters, Execution execution) {
    SharingSearch.Decision known = sharing;
    if (known != null) {
      return known;
    }
    Runs survey = new Runs(parameters, execution, Set.of());
    survey.ofDryRun();
    PlanCache trials = new PlanCache(context);
    SharingSearch.Decision decided =
        SharingSearch.decide(
            survey.names,
            context.newRuleLog(execution),
            exceptions -> new Runs(parameters, execution, exceptions).cost(trials));
    sharing = decided;
    return decided;
  }

  @Override
  public Explanation explain(List<Expr.Literal> parameters, boolean analyze, Execution execution) {
    Profile profile = Profile.collecting();
    SharingSearch.Decision decided = sharing(parameters, execution);
    Runs runs = new Runs(parameters, execution, decided.exceptions());
    if (analyze) {
      runs.run(new PlanCache(context), profile).forEach(PreparedProgram::discard);
    } else {
      runs.plan(new PlanCache(context), profile);
    }
    return profile.explain(analyze).after(decided.rules(), decided.notes(), decided.time());
  }

  private static void discard(Shipment output) {
    try (BatchStream rows = output.open()) {
      while (rows.next() != null) {}
    }
  }

  /** The dry run and the run of one execution. */
  private final class Runs {
    final List<Expr.Literal> parameters;
    final Execution execution;
    final Instant now = Instant.now().truncatedTo(ChronoUnit.MICROS);
    final Calculator calculator;
    final Sharing names;
    final Evaluation dryRun;

    Runs(List<Expr.Literal> parameters, Execution execution, Set<Sharing.Name> exceptions) {
      this.names = new Sharing(exceptions);
      this.parameters = parameters;
      this.execution = execution;
      this.calculator = new Calculator(context.executor(), execution);
      this.dryRun =
          evaluation(
              new DryRun(context, calculator, execution, Optional.empty(), Profile.discarding()));
    }

    /** Plans every stage without reading data, and gives their cost. */
    double plan(PlanCache cache, Profile profile) {
      DryRun planning = new DryRun(context, calculator, execution, Optional.of(cache), profile);
      evaluate(evaluation(planning)).forEach(output -> planning.note(output.stage()));
      return planning.cost();
    }

    /** A statement that cannot be planned this way says why when it runs. */
    double cost(PlanCache cache) {
      try {
        return plan(cache, Profile.discarding());
      } catch (LaraException e) {
        execution.checkCancelled();
        return Double.POSITIVE_INFINITY;
      }
    }

    Evaluation evaluation(Machine machine) {
      return new Evaluation(
          machine,
          context.namespace(),
          context.scalars(),
          context.settings().maxIterations(),
          names,
          parameterCount,
          parameters,
          now);
    }

    List<Evaluation.Output> evaluate(Evaluation evaluation) {
      List<Evaluation.Output> outputs = script.apply(evaluation, target);
      tables.addAll(evaluation.tables());
      return outputs;
    }

    List<Shipment> run(PlanCache cache, Profile profile) {
      if (parameters.size() < parameterCount) {
        throw new LaraException(
            ErrorKind.BAD_VALUE, "parameter " + (parameters.size() + 1) + " has no value");
      }
      ProgramRun run = new ProgramRun(context, cache, calculator, execution, profile, now);
      return ofDryRun().orElseGet(() -> evaluate(evaluation(run))).stream()
          .map(run::output)
          .toList();
    }

    /** The outputs, if the dry run is enough to have them. */
    private Optional<List<Evaluation.Output>> ofDryRun() {
      try {
        return Optional.of(evaluate(dryRun)).filter(outputs -> dryRun.isComplete());
      } catch (LaraException e) {
        if (!dryRun.hasGuessed()) {
          throw e;
        }
        return Optional.empty();
      }
    }
  }
}
