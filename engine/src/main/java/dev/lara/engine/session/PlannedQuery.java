package dev.lara.engine.session;

import dev.lara.adapter.Execution;
import dev.lara.adapter.Table;
import dev.lara.algebra.LaraRel;
import dev.lara.data.BatchStream;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import dev.lara.data.Shipment;
import dev.lara.engine.exec.Profile;
import dev.lara.engine.query.Query;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.error.Position;
import dev.lara.optimizer.explain.Explanation;
import dev.lara.plan.Expr;
import dev.lara.plan.Plan;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;

/** A query inside a statement. The places in its errors count from the statement's start. */
final class PlannedQuery {
  private final Position start;
  private final Query query;

  /** Gives the query's rows in its place, if they can be had more cheaply. */
  private final Optional<Function<Execution, BatchStream>> shortcut;

  private PlannedQuery(
      Position start, Query query, Optional<Function<Execution, BatchStream>> shortcut) {
    this.shortcut = shortcut;
    this.start = start;
    this.query = query;
  }

  static PlannedQuery of(Position start, Supplier<Query> planner) {
    return new PlannedQuery(start, shifted(start, planner), Optional.empty());
  }

  /** The same query without parameters, whose rows are to be computed in another way. */
  PlannedQuery computedBy(Function<Execution, BatchStream> rows) {
    return new PlannedQuery(start, query, Optional.of(rows));
  }

  Optional<LaraRel> expression(Execution execution) {
    return shifted(start, () -> query.expression(execution));
  }

  List<Optional<DataType>> parameterTypes() {
    return shifted(start, query::parameterTypes);
  }

  Optional<Header> header() {
    return shifted(start, query::header);
  }

  Optional<Header> header(List<Expr.Literal> parameters) {
    return shifted(start, () -> query.header(parameters));
  }

  PlannedQuery assignedTo(List<Column> target) {
    return of(start, () -> query.assignedTo(target));
  }

  List<Table> tables() {
    return query.tables();
  }

  Set<Table> selfChecked(List<Expr.Literal> parameters) {
    return query.selfChecked(parameters);
  }

  Optional<Plan> asWritten(List<Expr.Literal> parameters, Execution execution) {
    return shifted(start, () -> query.asWritten(parameters, execution));
  }

  Optional<Plan> whollyIn(String store, List<Expr.Literal> parameters, Execution execution) {
    return shortcut.isPresent()
        ? Optional.empty()
        : shifted(start, () -> query.whollyIn(store, parameters, execution));
  }

  List<Shipment> run(List<Expr.Literal> parameters, Execution execution, Profile profile) {
    return shifted(start, () -> query.run(parameters, execution, profile)).stream()
        .map(rows -> Shipments.mapErrors(rows, fault -> Faults.translate(fault).within(start)))
        .toList();
  }

  /** The one output of a query that is written to a table. */
  Shipment runForOne(List<Expr.Literal> parameters, Execution execution, Profile profile) {
    if (shortcut.isPresent()) {
      return new Shipment.Streamed(header().orElseThrow(), () -> shortcut.get().apply(execution));
    }
    List<Shipment> outputs = run(parameters, execution, profile);
    if (outputs.size() != 1) {
      throw new LaraException(
              ErrorKind.ARITY,
              "a table is written from one output, but the program has " + outputs.size())
          .at(start);
    }
    return outputs.get(0);
  }

  Explanation explain(List<Expr.Literal> parameters, boolean analyze, Execution execution) {
    return shifted(start, () -> query.explain(parameters, analyze, execution));
  }

  private static <T> T shifted(Position start, Supplier<T> work) {
    try {
      return work.get();
    } catch (LaraException e) {
      throw e.within(start);
    }
  }
}
