package dev.lara.engine.prepare;

import dev.lara.adapter.Execution;
import dev.lara.adapter.Table;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import dev.lara.data.Shipment;
import dev.lara.engine.exec.Profile;
import dev.lara.engine.program.PreparedProgram;
import dev.lara.engine.query.Query;
import dev.lara.optimizer.explain.Explanation;
import dev.lara.plan.Expr;
import dev.lara.plan.Plan;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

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

  private final PreparedSql plain;
  private final PreparedProgram program;
  private volatile boolean inStages;
  private volatile boolean namesWeighed;

  SqlOrProgram(PreparedSql plain, PreparedProgram program) {
    this.plain = plain;
    this.program = program;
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
  public Query assignedTo(List<Column> target) {
    return new SqlOrProgram(plain.assignedTo(target), program.assignedTo(target));
  }

  @Override
  public List<Shipment> run(List<Expr.Literal> parameters, Execution execution, Profile profile) {
    return ask(parameters, execution, query -> query.run(parameters, execution, profile));
  }

  /** Names that are used twice would be written out twice, which may not even end. */
  @Override
  public Optional<Plan> asWritten(List<Expr.Literal> parameters) {
    return ask(
        query ->
            !inStages && plain.repeatsNames(parameters)
                ? Optional.empty()
                : query.asWritten(parameters));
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
