package dev.lara.engine.session;

import dev.lara.adapter.Execution;
import dev.lara.catalog.Destination;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.data.Header;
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

  /** The table that the query's rows are written to. */
  default Optional<Destination> destination() {
    return Optional.empty();
  }

  /** A query by itself. */
  record Read(PlannedQuery planned) implements Action {
    @Override
    public List<Result> run(List<Expr.Literal> parameters, Execution execution) {
      return planned.run(parameters, execution).stream().<Result>map(Result.Rows::new).toList();
    }

    @Override
    public Optional<PlannedQuery> query() {
      return Optional.of(planned);
    }

    @Override
    public Optional<Header> header() {
      return planned.header();
    }
  }

  /** EXPLAIN. With ANALYZE, a write measures its query and then takes place. */
  record Explain(Statement.Explain how, Action explained, PlannedQuery planned) implements Action {
    private static final List<Column> COLUMNS =
        List.of(new Column("plan", DataType.VARCHAR, false));

    @Override
    public List<Result> run(List<Expr.Literal> parameters, Execution execution) {
      Optional<Destination> target = explained.destination();
      Explanation explanation;
      try (Phase reading = new Phase(execution)) {
        explanation = planned.explain(parameters, how.analyze(), reading.execution());
      }
      explanation = how.verbose() ? explanation : explanation.brief();
      if (target.isPresent()) {
        explanation = explanation.writingTo(target.get().toString());
      }
      String plan =
          switch (how.format()) {
            case TEXT -> explanation.toText();
            case JSON -> explanation.toJson();
            case HTML -> explanation.toHtml();
          };
      if (how.analyze() && !(explained instanceof Read)) {
        explained.run(parameters, execution);
      }
      return List.of(Result.of(COLUMNS, List.of(List.of(plan))));
    }

    @Override
    public Optional<PlannedQuery> query() {
      return Optional.of(planned);
    }

    @Override
    public Optional<Header> header() {
      return Optional.of(Header.of(COLUMNS));
    }
  }
}
