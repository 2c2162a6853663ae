package dev.lara.adapter.relational.sql;

import static dev.lara.data.DataType.BIGINT;
import static java.util.Objects.requireNonNull;

import dev.lara.data.DataType;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import dev.lara.plan.ScalarFunction;
import java.util.List;
import java.util.Optional;

/**
 * Writes the rows of a series so that they stream. As one array, a long series would be built in a
 * single step, which no memory limit covers and no cancel interrupts.
 */
record SeriesWriter(PlanWriter plans, ExprWriter exprs, Dialect dialect) {
  /** The elements of each short series that a long one is divided into. */
  private static final long RUN = 1024;

  /** Nothing if the node unnests another array, or a series that must be an array after all. */
  Optional<Select> write(Plan.Unnest unnest) {
    if (!(unnest.array() instanceof Expr.Call series)
        || series.function() != ScalarFunction.SERIES
        || Shapes.isRandom(series.arguments())) {
      return Optional.empty();
    }
    DataType element = requireNonNull(series.type().element());
    List<Expr> arguments = series.arguments();
    if (unnest.input().equals(Plan.Values.UNIT) && !Shapes.crossesQueries(arguments)) {
      return dialect
          .seriesQuery(exprs.write(arguments, List.of()), element)
          .map(query -> plans.table(query, "s", List.of("c0"), List.of(element)));
    }
    // The positions in an array are no more than the array is.
    boolean bounded = Shapes.any(arguments, part -> Exprs.is(part, ScalarFunction.CARDINALITY));
    Expr step = arguments.get(2);
    return !bounded && isSmall(step)
        ? Optional.of(inRuns(unnest, series, Exprs.cast(step, BIGINT)))
        : Optional.empty();
  }

  /** Whether a step fits an integer, so that the length of a run of such steps cannot overflow. */
  private static boolean isSmall(Expr step) {
    if (step instanceof Expr.Literal literal) {
      return literal.value() instanceof Long size && size != 0 && size == size.intValue();
    }
    DataType type = (Exprs.is(step, ScalarFunction.CAST) ? step.children().get(0) : step).type();
    return step.type().kind().isWhole() && type.kind().isWhole() && !type.equals(BIGINT);
  }

  /** A lateral join with just a series, as the unnesting that it amounts to. */
  static Optional<Plan> asUnnest(Plan.Lateral lateral) {
    if (lateral.outer()
        || !(lateral.right() instanceof Plan.Unnest unnest)
        || !unnest.input().equals(Plan.Values.UNIT)
        || !Exprs.is(unnest.array(), ScalarFunction.SERIES)
        || Exprs.contains(unnest.array(), Expr.Subquery.class::isInstance)
        || Shapes.isRandom(lateral.arguments())) {
      return Optional.empty();
    }
    Expr series =
        Exprs.rewrite(
            unnest.array(),
            part ->
                part instanceof Expr.Outer outer && outer.scope() == lateral.scope()
                    ? lateral.arguments().get(outer.index())
                    : part);
    return Optional.of(new Plan.Unnest(lateral.left(), series));
  }

  /** Unnests the starts of short runs, and then each run. A lateral join would not stream. */
  private Select inRuns(Plan.Unnest unnest, Expr.Call series, Expr step) {
    Select starts = plans.rows(unnest.input());
    int width = starts.columns.size();
    Expr from = Exprs.cast(series.arguments().get(0), BIGINT);
    Expr to = Exprs.cast(series.arguments().get(1), BIGINT);
    starts.columns =
        Lists.concat(
            starts.columns,
            List.of(
                dialect.unnest(exprs.write(series(from, to, times(step, RUN)), starts.columns)),
                exprs.write(to, starts.columns),
                exprs.write(step, starts.columns)));
    Select runs = plans.nestUnordered(starts, unnest);
    Expr start = new Expr.Ref(width, BIGINT);
    Expr stride = new Expr.Ref(width + 2, BIGINT);
    Expr rest = Exprs.call(ScalarFunction.SUBTRACT, BIGINT, new Expr.Ref(width + 1, BIGINT), start);
    Expr length =
        Exprs.call(
            ScalarFunction.CASE,
            BIGINT,
            Exprs.test(ScalarFunction.GREATER, stride, new Expr.Literal(0L, BIGINT)),
            Exprs.call(ScalarFunction.LEAST, BIGINT, rest, times(stride, RUN - 1)),
            Exprs.call(ScalarFunction.GREATEST, BIGINT, rest, times(stride, RUN - 1)));
    Expr run = series(start, Exprs.call(ScalarFunction.ADD, BIGINT, start, length), stride);
    Sql elements = dialect.unnest(exprs.write(Exprs.cast(run, series.type()), runs.columns));
    runs.columns = Lists.concat(runs.columns.subList(0, width), List.of(elements));
    runs.stage = Select.Stage.SEALED;
    return runs;
  }

  private static Expr times(Expr step, long factor) {
    return Exprs.call(ScalarFunction.MULTIPLY, BIGINT, step, new Expr.Literal(factor, BIGINT));
  }

  private static Expr series(Expr from, Expr to, Expr step) {
    return Exprs.call(ScalarFunction.SERIES, DataType.array(BIGINT), from, to, step);
  }
}
