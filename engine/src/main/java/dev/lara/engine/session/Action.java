package dev.lara.engine.session;

import dev.lara.adapter.Execution;
import dev.lara.catalog.Scope;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import dev.lara.data.Shipment;
import dev.lara.engine.exec.Profile;
import dev.lara.engine.prepare.Attempt;
import dev.lara.language.statement.Statement;
import dev.lara.optimizer.explain.Explanation;
import dev.lara.plan.Expr;
import dev.lara.session.Result;
import java.util.List;
import java.util.Optional;

/** A statement that has been checked and planned, and can run any number of times. */
interface Action {
  List<Result> run(List<Expr.Literal> parameters, Execution execution);

  /** The query inside, which has the statement's parameters. */
  default Optional<PlannedQuery> query() {
    return Optional.empty();
  }

  /** The shape of the first result, if that is a table and is known before running. */
  default Optional<Header> header() {
    return Optional.empty();
  }

  /** The same, for parameters of the types that these have. */
  default Optional<Header> header(List<Expr.Literal> parameters) {
    return header();
  }

  default List<Optional<DataType>> parameterTypes() {
    return query().map(PlannedQuery::parameterTypes).orElse(List.of());
  }

  /** The plan of a statement that has a query, after running it once if it is to be analyzed. */
  default Explanation explain(List<Expr.Literal> parameters, boolean analyze, Execution execution) {
    return query().orElseThrow().explain(parameters, analyze, execution);
  }

  /** A query by itself. */
  record Read(PlannedQuery planned) implements Action {
    @Override
    public List<Result> run(List<Expr.Literal> parameters, Execution execution) {
      List<Shipment> outputs = planned.run(parameters, execution, Profile.discarding());
      // Until a row has been handed over, a table that changed under the query is a reason to
      // retry.
      return outputs.size() == 1
          ? List.of(new Result.Rows(Attempt.started(outputs.get(0), execution)))
          : outputs.stream().<Result>map(Result.Rows::new).toList();
    }

    @Override
    public Optional<PlannedQuery> query() {
      return Optional.of(planned);
    }

    @Override
    public Optional<Header> header() {
      return planned.header();
    }

    @Override
    public Optional<Header> header(List<Expr.Literal> parameters) {
      return planned.header(parameters);
    }
  }

  /** EXPLAIN. With ANALYZE, a write measures its query and then takes place. */
  record Explain(Statement.Explain how, Action explained, Scope scope) implements Action {
    private static final List<Column> COLUMNS =
        List.of(new Column("plan", DataType.VARCHAR, false));

    @Override
    public List<Result> run(List<Expr.Literal> parameters, Execution execution) {

      Explanation explanation;
      try (Phase reading = new Phase(execution)) {
        explanation = explained.explain(parameters, how.analyze(), reading.execution());
      }
      explanation = Redaction.of(how.verbose() ? explanation : explanation.brief(), scope);

      String plan =
          switch (how.format()) {
            case TEXT -> explanation.toText();
            case JSON -> explanation.toJson();
            case HTML -> explanation.toHtml();
          };

      return List.of(Result.of(COLUMNS, List.of(List.of(plan))));
    }

    @Override
    public List<Optional<DataType>> parameterTypes() {
      return explained.parameterTypes();
    }

    @Override
    public Optional<Header> header() {
      return Optional.of(Header.of(COLUMNS));
    }
  }
}
