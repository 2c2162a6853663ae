package dev.lara.engine.query;

import dev.lara.adapter.Execution;
import dev.lara.adapter.Table;
import dev.lara.algebra.LaraRel;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import dev.lara.data.Shipment;
import dev.lara.engine.exec.Profile;
import dev.lara.optimizer.explain.Explanation;
import dev.lara.plan.Expr;
import dev.lara.plan.Plan;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** A SQL query or a Lara program. Positions in its errors are relative to its text. */
public interface Query {
  int parameterCount();

  /** The type that each parameter's place gives it, where it gives one. */
  List<Optional<DataType>> parameterTypes();

  /** The header of the first output, if it is known without running. */
  Optional<Header> header();

  /** The same, for parameters of the types that these have. */
  Optional<Header> header(List<Expr.Literal> parameters);

  /** The stored tables on whose descriptions its plans rest. If one changes, prepare it again. */
  List<Table> tables();

  /**
   * Those of its tables that a run with these parameters checks for changes by itself. This plans
   * nothing.
   */
  default Set<Table> selfChecked(List<Expr.Literal> parameters) {
    return Set.of();
  }

  /** The same query with its columns cast, by position, as INSERT does. */
  Query assignedTo(List<Column> target);

  /** One shipment for each output. Each streams, and is valid until the execution is closed. */
  default List<Shipment> run(List<Expr.Literal> parameters, Execution execution) {
    return run(parameters, execution, Profile.discarding());
  }

  /** Runs the query, and records what it does as its rows are read. */
  List<Shipment> run(List<Expr.Literal> parameters, Execution execution, Profile profile);

  /**
   * The query as it was written, with the parameters' values in it, unless it has several steps.
   */
  default Optional<Plan> asWritten(List<Expr.Literal> parameters, Execution execution) {
    return Optional.empty();
  }

  /** The algebra of a query without parameters, unless it has several steps or outputs. */
  Optional<LaraRel> expression(Execution execution);

  /** The plan with the parameters' values in it, if the optimizer gives all of it to this store. */
  default Optional<Plan> whollyIn(
      String store, List<Expr.Literal> parameters, Execution execution) {
    return Optional.empty();
  }

  /** With {@code analyze} it runs the query and throws the rows away. */
  Explanation explain(List<Expr.Literal> parameters, boolean analyze, Execution execution);
}
