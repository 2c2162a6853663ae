package dev.lara.engine.session;

import dev.lara.adapter.Execution;
import dev.lara.catalog.Destination;
import dev.lara.engine.exec.Profile;
import dev.lara.optimizer.explain.Explanation;
import dev.lara.plan.Expr;
import dev.lara.session.Result;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.LongSupplier;
import java.util.function.LongUnaryOperator;

/** A statement that writes the rows of a query to a table. */
interface Writing extends Action {
  Destination destination();

  List<Result> run(List<Expr.Literal> parameters, Execution execution, Trace trace);

  @Override
  default List<Result> run(List<Expr.Literal> parameters, Execution execution) {
    return run(parameters, execution, new Trace(Profile.discarding()));
  }

  /** What it would do. */
  Explanation plan(List<Expr.Literal> parameters, Execution execution);

  @Override
  default Explanation explain(List<Expr.Literal> parameters, boolean analyze, Execution execution) {
    if (!analyze) {
      return plan(parameters, execution);
    }
    Trace trace = new Trace(Profile.collecting());
    run(parameters, execution, trace);
    return trace.explain(destination());
  }

  /** The plan of a query, under the write that takes its rows or runs it in place. */
  default Explanation ending(Explanation query, String statement, boolean inStore) {
    return query.writingTo(
        destination().toString(), destination().store(), statement, inStore, Optional.empty());
  }

  /** What one run did. */
  final class Trace {
    private final Profile profile;
    private final long started = System.nanoTime();
    private final List<String> statements = new ArrayList<>();
    private long changed;
    private long sent;
    private long nanos;

    Trace(Profile profile) {
      this.profile = profile;
    }

    Profile profile() {
      return profile;
    }

    /**
     * Makes one write, and gives its count of rows.
     *
     * @param rowsSent how many it sends to the store, given that count
     */
    long record(String statement, LongUnaryOperator rowsSent, LongSupplier write) {
      long start = System.nanoTime();
      long count = write.getAsLong();
      statements.add(statement);
      changed += count;
      sent += rowsSent.applyAsLong(count);
      nanos += System.nanoTime() - start;
      return count;
    }

    private Explanation explain(Destination destination) {
      Duration time = Duration.ofNanos(nanos);
      Duration start = Duration.ofNanos(System.nanoTime() - started).minus(time);
      return profile
          .explain(true)
          .writingTo(
              destination.toString(),
              destination.store(),
              statements.isEmpty() ? "nothing to write" : String.join(";\n", statements),
              false,
              Optional.of(new Explanation.Actuals(1, changed, 0, sent, start, time)));
    }
  }
}
