package dev.lara.language.bind;

import dev.lara.adapter.Table;
import dev.lara.algebra.scalar.Scalars;
import dev.lara.catalog.Namespace;
import dev.lara.data.Column;
import dev.lara.data.Header;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.error.Position;
import dev.lara.language.program.Program;
import dev.lara.plan.Expr;
import dev.lara.sql.BoundQuery;
import dev.lara.sql.Environment;
import dev.lara.sql.Sharing;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * One run, or one dry run, of a statement that is a program or has programs in it. The machine is
 * given each stage as it is reached, except the outputs, which are returned for the caller to
 * stream.
 */
public final class Evaluation {
  /**
   * A result of the statement, with the place that an error in computing it should point at.
   *
   * @param header what a client is told of it
   */
  public record Output(Stage stage, Optional<Position> position, Header header) {
    Output(Stage stage, Optional<Position> position) {
      this(stage, position, stage.header());
    }
  }

  private final Context context;
  private final Namespace namespace;

  /**
   * Starts one.
   *
   * @param values of the statement's parameters; a dry run may have fewer
   */
  public Evaluation(
      Machine machine,
      Namespace namespace,
      Scalars scalars,
      long maxIterations,
      Sharing sharing,
      int parameters,
      List<Expr.Literal> values,
      Instant now) {
    this.namespace = namespace;
    this.context =
        new Context(
            new Environment(scalars, values, new ForSql(), sharing),
            machine,
            new Intermediates(machine, scalars.coercions(), parameters, values, now),
            maxIterations);
  }

  /** Computes what a SQL query needs before it can run. */
  private final class ForSql implements Environment.Evaluator {
    @Override
    public BoundQuery program(String text, Namespace scope, int firstParameter) {
      return EmbeddedPrograms.query(EmbeddedPrograms.output(context, text, scope, firstParameter));
    }

    @Override
    public BoundQuery hold(String name, BoundQuery query) {
      return new BoundQuery(context.intermediates().hold(name, query.plan()), query.names());
    }
  }

  /** The outputs of a program. */
  public List<Output> of(Program program) {
    return guarded(
        () ->
            new Interpreter(context, namespace, program, 0)
                .run().stream()
                    .map(
                        output ->
                            new Output(
                                context.intermediates().stage("output", output.table()),
                                Optional.of(output.position())))
                    .toList());
  }

  /** The one output of a program, as an INSERT into these columns stores it. */
  public List<Output> of(Program program, List<Column> target) {
    return of(
        environment ->
            EmbeddedPrograms.query(EmbeddedPrograms.output(context, program, namespace, 0))
                .assignedTo(target, context.coercions()));
  }

  /** The output of a SQL query. Binding it runs the programs in it. */
  public List<Output> of(Function<Environment, BoundQuery> query) {
    return guarded(
        () -> {
          BoundQuery bound = query.apply(context.environment());
          Stage stage = context.intermediates().stage("output", bound);
          Header header = bound.shown().isPresent() ? bound.shownHeader() : stage.header();
          return List.of(new Output(stage, Optional.empty(), header));
        });
  }

  /** Functions and views can nest terms further than the parser sees. */
  private List<Output> guarded(Supplier<List<Output>> work) {
    try {
      return work.get();
    } catch (LaraException e) {
      throw hasGuessed()
          ? e.withHint(
              "a heading here depends on the data, which EXPLAIN does not read; try EXPLAIN ANALYZE")
          : e;
    } catch (StackOverflowError e) {
      throw new LaraException(
          ErrorKind.LIMIT_EXCEEDED, "the program's functions and views nest too deeply");
    }
  }

  /** Whether a dry run needed nothing computed, so that its outputs are those of a run. */
  public boolean isComplete() {
    return !context.intermediates().hasPretended();
  }

  /**
   * Whether a dry run went on after a loop that changed a heading, so that its errors may be false.
   */
  public boolean hasGuessed() {
    return context.intermediates().hasGuessed();
  }

  /** The stored tables that it has read about. */
  public List<Table> tables() {
    return context.environment().tables();
  }
}
