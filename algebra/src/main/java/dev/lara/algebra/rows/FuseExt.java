package dev.lara.algebra.rows;

import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import java.util.List;
import java.util.Optional;

/**
 * Law 8. Two exts in a row are one.
 *
 * <pre>
 * Project(Project(A, f), g)  →  Project(A, g ∘ f)
 * Filter(Filter(A, p), q)    →  Filter(A, p AND q)
 * </pre>
 *
 * <p>It declines to repeat a volatile or a large expression.
 */
public final class FuseExt implements Rule {
  @Override
  public Optional<Plan> apply(Plan node) {
    if (node instanceof Plan.Filter outer && outer.input() instanceof Plan.Filter inner) {
      return Optional.of(
          Nodes.filter(inner.input(), List.of(inner.condition(), outer.condition())));
    }
    boolean computes =
        node instanceof Plan.Project
            || (node instanceof Plan.Aggregate aggregate && aggregate.groupingSets().isEmpty());
    if (computes && node.inputs().get(0) instanceof Plan.Project inner && canFuse(node, inner)) {
      return Optional.of(
          node.withInputs(inner.inputs())
              .mapExprs(expr -> Exprs.substitute(expr, inner.exprs()::get)));
    }
    return Optional.empty();
  }

  private static boolean canFuse(Plan outer, Plan.Project inner) {
    // Subqueries stay in projections, where they can be turned into joins.
    return Nodes.canInline(inner.exprs(), outer.exprs())
        && (outer instanceof Plan.Project || inner.exprs().stream().noneMatch(Nodes::hasSubquery));
  }
}
