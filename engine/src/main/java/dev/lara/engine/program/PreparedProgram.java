package dev.lara.engine.program;

import com.google.common.base.Suppliers;
import dev.lara.adapter.Execution;
import dev.lara.adapter.Table;
import dev.lara.algebra.LaraRel;
import dev.lara.catalog.Namespace;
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
import dev.lara.language.bind.Stage;
import dev.lara.language.program.Program;
import dev.lara.optimizer.PlacedPlan;
import dev.lara.optimizer.explain.Explanation;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.sql.Sharing;
import dev.lara.sql.SqlQuery;
import dev.lara.sql.WrittenText;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A program, or a SQL query with programs in it. The first run starts with a dry run, so that what
 * can be checked is checked before any data is read. Plans are kept from one run to the next.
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

  private volatile @Nullable Choices choices;
  private volatile boolean hasLoop;

  /** The types of parameters with which a dry run has passed, and has left work for a run. */
  private final Set<List<DataType>> checked = ConcurrentHashMap.newKeySet();

  /** What the first execution settles for all: how files are read, and which names are shared. */
  private record Choices(Namespace namespace, SharingSearch.Decision sharing, PlanCache trials) {}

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
    return header(List.of());
  }

  @Override
  public Optional<Header> header(List<Expr.Literal> parameters) {
    try (Execution execution = new Execution()) {
      return survey(parameters, execution).header();
    } catch (LaraException e) {
      // Types that do not fit while the parameters are untyped may fit once they have values.
      if (parameterCount > 0 && e.kind() == ErrorKind.TYPE_MISMATCH) {
        return Optional.empty();
      }
      throw e;
    }
  }

  /** A dry run without exceptions to the defaults, over a reading of the files that it accepts. */
  private Runs survey(List<Expr.Literal> parameters, Execution execution) {
    return WrittenText.bind(
        context.namespace(),
        namespace -> {
          Runs runs = new Runs(parameters, execution, namespace, Set.of());
          var unused = runs.dryOutputs.get();
          return runs;
        });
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
  public List<Shipment> run(List<Expr.Literal> parameters, Execution execution, Profile profile) {
    return new Runs(parameters, execution, choices(parameters, execution)).run(plans, profile);
  }

  @Override
  public Optional<LaraRel> expression(Execution execution) {
    Runs runs = survey(List.of(), execution);
    return runs.dryOutputs
        .get()
        .filter(outputs -> outputs.size() == 1 && !runs.dryRun.hasGuessed())
        .map(outputs -> outputs.get(0).stage())
        .filter(stage -> stage.tables().isEmpty() && stage.scalars().isEmpty())
        .map(Stage::expression);
  }

  /** Whether any named result is better treated against its language's default. */
  public boolean sharesNames(List<Expr.Literal> parameters, Execution execution) {
    return !choices(parameters, execution).sharing.exceptions().isEmpty();
  }

  /** The plan that the search for shared names has made of an expression, if it has. */
  public Optional<PlacedPlan> trialPlan(LaraRel expression) {
    return Optional.ofNullable(choices).flatMap(known -> known.trials.planOf(expression));
  }

  private Choices choices(List<Expr.Literal> parameters, Execution execution) {
    Choices known = choices;
    if (known == null) {
      Runs survey = survey(parameters, execution);
      PlanCache trials = new PlanCache(context);
      known =
          new Choices(
              survey.namespace,
              SharingSearch.decide(
                  survey.names,
                  survey.dryOutputs.get().stream()
                      .flatMap(List::stream)
                      .anyMatch(output -> Recursion.mayStopEarly(output.stage().expression())),
                  context.newRuleLog(execution),
                  exceptions ->
                      new Runs(parameters, execution, survey.namespace, exceptions).cost(trials)),
              trials);
      choices = known;
    }
    return known;
  }

  @Override
  public Explanation explain(List<Expr.Literal> parameters, boolean analyze, Execution execution) {
    Profile profile = Profile.collecting();
    Choices chosen = choices(parameters, execution);
    SharingSearch.Decision decided = chosen.sharing;
    Runs runs = new Runs(parameters, execution, chosen);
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
    final Calculator calculator;
    final Sharing names;
    final Namespace namespace;
    final DryRun dryMachine;
    final Evaluation dryRun;
    final Supplier<Optional<List<Evaluation.Output>>> dryOutputs = Suppliers.memoize(this::runDry);

    Runs(List<Expr.Literal> parameters, Execution execution, Choices choices) {
      this(parameters, execution, choices.namespace, choices.sharing.exceptions());
    }

    Runs(
        List<Expr.Literal> parameters,
        Execution execution,
        Namespace namespace,
        Set<Sharing.Name> exceptions) {
      this.namespace = namespace;
      this.names = new Sharing(exceptions);
      this.parameters = parameters;
      this.execution = execution;
      this.calculator = new Calculator(context.executor(), execution);
      this.dryMachine =
          new DryRun(context, calculator, execution, Optional.empty(), Profile.discarding());
      this.dryRun = evaluation(dryMachine);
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
          namespace,
          context.scalars(),
          context.settings().maxIterations(),
          names,
          parameterCount,
          parameters,
          execution.transactionStarted());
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
      ProgramRun run = new ProgramRun(context, cache, calculator, execution, profile, hasLoop);
      Optional<List<Evaluation.Output>> complete =
          checked.contains(Exprs.types(parameters))
              ? Optional.empty()
              : dryOutputs.get().filter(outputs -> dryRun.isComplete());
      if (complete.isEmpty()) {
        checked.add(Exprs.types(parameters));
      }
      return complete.orElseGet(() -> evaluate(evaluation(run))).stream().map(run::output).toList();
    }

    Optional<Header> header() {
      return dryOutputs
          .get()
          .filter(outputs -> !dryRun.hasGuessed())
          .flatMap(outputs -> outputs.stream().findFirst())
          .map(Evaluation.Output::header);
    }

    /** The dry run's outputs, unless it met an error that a real run may not. */
    private Optional<List<Evaluation.Output>> runDry() {
      try {
        List<Evaluation.Output> outputs = evaluate(dryRun);
        hasLoop = dryMachine.hasMetLoop();
        return Optional.of(outputs);
      } catch (LaraException e) {
        if (!dryRun.hasGuessed()) {
          throw e;
        }
        return Optional.empty();
      }
    }
  }
}
