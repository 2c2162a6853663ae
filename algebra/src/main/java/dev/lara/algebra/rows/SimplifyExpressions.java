package dev.lara.algebra.rows;

import dev.lara.algebra.scalar.Facts;
import dev.lara.algebra.scalar.Simplifier;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import java.util.BitSet;
import java.util.Optional;

/**
 * Law 10. Computes what is constant, and drops a filter or a projection that does nothing.
 *
 * <pre>Filter(A, x IS NOT NULL AND 1 = 1)  →  A      where x holds no NULL</pre>
 */
public final class SimplifyExpressions implements Rule {
  @Override
  public Optional<Plan> apply(Plan node) {
    if (node.exprs().isEmpty() && !(node instanceof Plan.Project)) {
      return Optional.empty();
    }
    BitSet notNull = Facts.notNullInInputs(node);
    boolean isCondition = node instanceof Plan.Filter || node instanceof Plan.Join;
    Plan simpler =
        node.mapExprs(
            expr ->
                isCondition
                    ? Simplifier.condition(expr, notNull)
                    : Simplifier.simplify(expr, notNull));
    if (simpler instanceof Plan.Filter filter && filter.condition().equals(Exprs.TRUE)) {
      return Optional.of(filter.input());
    } else if (simpler instanceof Plan.Project project
        && project.exprs().equals(Exprs.refs(project.input().types()))) {
      return Optional.of(project.input());
    }
    return simpler.exprs().equals(node.exprs()) ? Optional.empty() : Optional.of(simpler);
  }
}
