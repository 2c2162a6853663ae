package dev.lara.algebra;

import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Takes each call of a Java function out of its expression, into a node that the engine runs. */
public final class JavaCalls {
  private JavaCalls() {}

  public static Plan separate(Plan plan) {
    return Plans.containsExpr(plan, Expr.JavaCall.class::isInstance)
        ? Plans.rewrite(plan, JavaCalls::below)
        : plan;
  }

  /** The rows with the columns of a call after their own. */
  static Plan apply(Plan rows, Expr.JavaCall call) {
    return new Plan.Apply(
        new Plan.Project(
            rows,
            Stream.concat(Exprs.refs(rows.types()).stream(), call.arguments().stream()).toList()),
        call.function());
  }

  private static Plan below(Plan node) {
    if (!(node instanceof Plan.Unary unary)
        || node.exprs().stream()
            .noneMatch(expr -> Exprs.contains(expr, Expr.JavaCall.class::isInstance))) {
      return node;
    }
    int width = unary.input().types().size();
    List<Expr.JavaCall> calls = new ArrayList<>();
    Plan changed =
        node.mapExprs(
            expr ->
                Exprs.rewrite(
                    expr,
                    part -> {
                      if (part instanceof Expr.JavaCall call && !calls.contains(call)) {
                        calls.add(call);
                      }
                      return part instanceof Expr.JavaCall call
                          ? new Expr.Ref(width + calls.indexOf(call), call.type())
                          : part;
                    }));
    Plan input = unary.input();
    for (Expr.JavaCall call : calls) {
      input = apply(input, call);
    }
    Plan result = changed.withInputs(List.of(input));
    if (node instanceof Plan.Project || node instanceof Plan.Aggregate) {
      return result;
    }
    // Other nodes pass their input's columns on, and now there are more of those.
    List<Expr> columns = new ArrayList<>(Exprs.refs(result.types()));
    columns.subList(width, width + calls.size()).clear();
    return new Plan.Project(result, columns);
  }
}
