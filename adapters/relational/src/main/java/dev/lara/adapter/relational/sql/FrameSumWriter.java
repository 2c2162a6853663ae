package dev.lara.adapter.relational.sql;

import dev.lara.builtin.Builtins;
import dev.lara.builtin.Invocation;
import dev.lara.data.DataType;
import dev.lara.plan.AggregateFunction;
import dev.lara.plan.Aggregation;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Frame;
import dev.lara.plan.Plan;
import dev.lara.plan.ScalarFunction;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.ToIntBiFunction;
import java.util.function.ToIntFunction;

/**
 * Writes a projection with sums of {@code real} values over unbounded frames. In the plan each row
 * collects its whole frame, which takes quadratic time and memory. Here each partition is collected
 * once, Java gives the sums of all its rows, and a join hands them out by position.
 *
 * <p>The rows are computed and numbered only once, together with the projection's other windows. So
 * the input may be random, and all windows agree on the order of peers.
 */
final class FrameSumWriter {
  /** A sum, by the positions of the columns that it is made from. */
  private record Sum(Frame frame, List<Integer> keys, int value, int number, int size, int rank) {}

  private final PlanWriter plans;
  private final Dialect dialect;
  private final Scope scope;
  private final List<Expr> held = new ArrayList<>();

  FrameSumWriter(PlanWriter plans, Dialect dialect, Scope scope) {
    this.plans = plans;
    this.dialect = dialect;
    this.scope = scope;
  }

  static boolean isSum(Expr expr) {
    return Exprs.is(expr, ScalarFunction.BUILTIN)
        && Invocation.of((Expr.Call) expr)
            .filter(call -> call.name().equals("$sum_of_reals"))
            .isPresent()
        && expr.children().get(1) instanceof Expr.Over over
        && over.call().function() == AggregateFunction.ARRAY_AGG
        && !over.call().distinct()
        && over.call().order().isEmpty()
        && (startsAtFirst(over.frame())
            || over.frame().end().edge() == Frame.Edge.UNBOUNDED_FOLLOWING);
  }

  private static boolean startsAtFirst(Frame frame) {
    return frame.start().edge() == Frame.Edge.UNBOUNDED_PRECEDING;
  }

  Select write(Plan.Project project) {
    Map<Expr, Sum> sums = new LinkedHashMap<>();
    project.exprs().forEach(item -> hold(item, sums));
    Plan rows = new Plan.Project(project.input(), List.copyOf(held));
    Select select = plans.nest(plans.write(rows), rows);

    // The result takes the subquery's alias, so its columns and its order stay as they are written.
    String alias = select.from.substring(select.from.lastIndexOf(' ') + 1);
    String name = "lara_" + scope.alias("held");
    String source = name + " AS " + alias;
    List<Sql> row = new ArrayList<>(select.columns);
    StringBuilder list = new StringBuilder(alias + ".*");
    StringBuilder from = new StringBuilder(source);
    for (Sum sum : sums.values()) {
      String found = name + "_" + row.size();
      list.append(", %1$s.total AS %1$s".formatted(found));
      from.append(join(sum, source, found, select.columns));
      row.add(Sql.verbatim(DataType.REAL, alias + "." + found));
    }
    select.from =
        "(WITH %s AS MATERIALIZED (SELECT * FROM %s) SELECT %s FROM %s) AS %s"
            .formatted(name, select.from, list, from, alias);
    held.addAll(sums.keySet());
    select.columns = plans.exprs().write(Lists.map(project.exprs(), this::overHeld), row);
    select.computed = true;
    select.stage = Select.Stage.SEALED;
    return select;
  }

  /** Notes the columns and windows that an expression needs. */
  private void hold(Expr expr, Map<Expr, Sum> sums) {
    if (isSum(expr)) {
      sums.computeIfAbsent(expr, unused -> sum((Expr.Over) expr.children().get(1)));
    } else if (expr instanceof Expr.Over || expr instanceof Expr.Ref) {
      var unused = place(expr);
    } else {
      expr.children().forEach(part -> hold(part, sums));
    }
  }

  private Expr overHeld(Expr expr) {
    return held.contains(expr)
        ? new Expr.Ref(held.indexOf(expr), expr.type())
        : expr.mapChildren(this::overHeld);
  }

  private int place(Expr column) {
    if (!held.contains(column)) {
      held.add(column);
    }
    return held.indexOf(column);
  }

  private Sum sum(Expr.Over over) {
    Frame frame = over.frame();
    Frame whole =
        new Frame(
            frame.rows(), frame.start(), frame.end(), frame.groups(), Frame.Exclusion.NO_OTHERS);
    ToIntBiFunction<Aggregation, Frame> window =
        (call, rows) -> place(new Expr.Over(call, over.partition(), over.order(), rows));
    ToIntFunction<AggregateFunction> numbering =
        function -> window.applyAsInt(Aggregation.of(function, DataType.BIGINT), Frame.DEFAULT);
    boolean needsPeers =
        frame.exclusion() == Frame.Exclusion.GROUP || frame.exclusion() == Frame.Exclusion.TIES;
    Expr value = over.call().arguments().get(0);
    return new Sum(
        frame,
        Lists.map(over.partition(), this::place),
        place(
            Exprs.call(
                ScalarFunction.CASE,
                value.type(),
                over.call().filter(),
                value,
                new Expr.Literal(null, value.type()))),
        numbering.applyAsInt(AggregateFunction.ROW_NUMBER),
        window.applyAsInt(Aggregation.of(AggregateFunction.COUNT, DataType.BIGINT), whole),
        needsPeers ? numbering.applyAsInt(AggregateFunction.RANK) : -1);
  }

  private String join(Sum sum, String source, String found, List<Sql> row) {
    Sql number = row.get(sum.number);
    List<Sql> keys = Lists.map(sum.keys, row::get);
    StringBuilder list = new StringBuilder();
    StringBuilder condition = new StringBuilder(number.text() + " = " + found + ".n");
    for (int i = 0; i < keys.size(); i++) {
      list.append("%s AS k%d, ".formatted(keys.get(i).text(), i));
      condition.append(
          " AND %s IS NOT DISTINCT FROM %s.k%d".formatted(keys.get(i).text(), found, i));
    }
    return (" JOIN (SELECT %sunnest(range(1, count(*) + 1)) AS n,"
            + " nullif(unnest(string_split(%s, ',')), '')::FLOAT AS total FROM %s%s) AS %s ON %s")
        .formatted(
            list,
            totals(sum, row).text(),
            source,
            keys.isEmpty() ? "" : " GROUP BY " + Sql.list(keys),
            found,
            condition);
  }

  /** The sums of one partition's rows, as a list with commas. */
  private Sql totals(Sum sum, List<Sql> row) {
    IntFunction<Sql> listed =
        column ->
            column < 0
                ? dialect.literal("", DataType.VARCHAR)
                : Sql.atom(DataType.VARCHAR, "string_agg($0, ',')", row.get(column));
    List<Sql> operands =
        List.of(
            Sql.atom(
                DataType.VARCHAR,
                "string_agg(coalesce(#0::FLOAT::VARCHAR, 'null'), ',' ORDER BY $1)",
                row.get(sum.value),
                row.get(sum.number)),
            listed.apply(sum.size),
            listed.apply(sum.rank),
            dialect.literal(startsAtFirst(sum.frame), DataType.BOOLEAN),
            dialect.literal(sum.frame.exclusion().name(), DataType.VARCHAR));
    Expr call =
        Builtins.named("$frame_sums")
            .get(0)
            .call(Exprs.refs(Lists.map(operands, Sql::type)), DataType.VARCHAR);
    return plans.exprs().write(call, operands);
  }
}
