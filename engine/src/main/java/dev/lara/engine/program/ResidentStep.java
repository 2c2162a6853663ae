package dev.lara.engine.program;

import dev.lara.algebra.LaraRel;
import dev.lara.algebra.Printer;
import dev.lara.engine.exec.Profile;
import dev.lara.engine.query.QueryContext;
import dev.lara.language.bind.Stage;
import dev.lara.optimizer.explain.Explanation;
import dev.lara.resident.ResidentQuery;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** A stage that runs on resident tables, with what EXPLAIN says of it. */
final class ResidentStep implements Profile.Describable {
  private final ResidentQuery query;
  private final String site;
  private final String title;
  private final LaraRel expression;
  private final Map<Integer, String> names;
  private final Duration planningTime;
  private boolean retired;
  private double estimatedRows;
  private long runs;
  private long rows;
  private long loaded;
  private long firstStart;
  private long nanos;

  ResidentStep(
      ResidentQuery query,
      String site,
      Stage stage,
      Map<Integer, String> names,
      Duration planningTime) {
    this.query = query;
    this.site = site;
    this.title = stage.title();
    // The stage's own expression is a weak key, which its step must not keep alive.
    this.expression = stage.expression().detached();
    this.names = names;
    this.planningTime = planningTime;
  }

  ResidentQuery query() {
    return query;
  }

  boolean isInUse() {
    return !retired;
  }

  void retire() {
    retired = true;
  }

  void expect(double estimate) {
    estimatedRows = estimate;
  }

  void noteRun(long rowsGiven, long rowsLoaded, long startNanos) {
    if (runs++ == 0) {
      firstStart = startNanos;
      estimatedRows = (double) rowsGiven;
    }
    rows += rowsGiven;
    loaded += rowsLoaded;
    nanos += System.nanoTime() - startNanos;
  }

  @Override
  public Explanation.Step describe(boolean analyzed, long startNanos) {
    String text = Printer.print(expression);
    Explanation.Actuals actuals =
        new Explanation.Actuals(
            runs,
            rows,
            0,
            loaded,
            Duration.ofNanos(firstStart - startNanos),
            Duration.ofNanos(nanos));
    return new Explanation.Step(
        title,
        List.of(new Explanation.Expression(text, text)),
        List.of(),
        query.derivesFrontier()
            ? List.of(QueryContext.KEEP_RESIDENT, QueryContext.DERIVE_FRONTIER)
            : List.of(QueryContext.KEEP_RESIDENT),
        retired ? List.of("the kernels gave this step up, and the optimizer placed it") : List.of(),
        planningTime,
        List.of(
            new Explanation.Piece(
                1,
                site,
                query.text(number -> names.getOrDefault(number, "rows")),
                List.of(),
                estimatedRows,
                Duration.ZERO,
                Optional.of(actuals).filter(it -> analyzed))));
  }
}
