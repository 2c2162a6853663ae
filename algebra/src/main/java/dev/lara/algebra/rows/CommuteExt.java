package dev.lara.algebra.rows;

import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * Law 8. An ext that keeps every row can wait until after a step that only picks rows, which can
 * then move on toward the tables.
 *
 * <pre>
 * Filter(Project(A, f), p)       →  Project(Filter(A, p ∘ f), f)
 * SemiJoin(Project(A, f), B, p)  →  Project(SemiJoin(A, B, p ∘ f), f)
 * Top(n, Project(A, f))          →  Project(Top(n, A), f)
 * </pre>
 *
 * <p>It declines for a window, which needs all its rows, and to repeat volatile or large work.
 */
public final class CommuteExt implements Rule {
  @Override
  public Optional<Plan> apply(Plan node) {
    if (node.inputs().isEmpty()
        || !(node.inputs().get(0) instanceof Plan.Project project)
        || !onlyPicksRows(node, project)
        || Nodes.hasWindow(project)) {
      return Optional.empty();
    }
    List<Plan> inputs = new ArrayList<>(node.inputs());
    inputs.set(0, project.input());
    List<Expr> otherSide =
        node instanceof Plan.Join semi ? Exprs.refs(semi.right().types()) : List.of();
    List<Expr> columns =
        Nodes.concat(
            project.exprs(),
            otherSide.stream()
                .map(column -> Nodes.shift(column, Nodes.width(project.input())))
                .toList());
    if (!Nodes.canInline(columns, node.exprs())
        || Exprs.columns(node.exprs()).stream()
            .mapToObj(columns::get)
            .anyMatch(Nodes::hasSubquery)) {
      return Optional.empty();
    }
    return Optional.of(
        project.withInput(
            node.withInputs(inputs).mapExprs(expr -> Exprs.substitute(expr, columns::get))));
  }

  private static boolean onlyPicksRows(Plan node, Plan.Project project) {
    if (node instanceof Plan.Sort sort) {
      // An order by a computed column is left where that column is computed once.
      return sort.limit() != Plan.Sort.NO_LIMIT
          && Exprs.columns(sort.exprs()).stream()
              .mapToObj(project.exprs()::get)
              .allMatch(Expr.Ref.class::isInstance);
    }
    return node instanceof Plan.Filter
        || (node instanceof Plan.Join join && !join.kind().keepsRightColumns());
  }
}
