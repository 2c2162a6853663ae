package dev.lara.optimizer.reuse;

import dev.lara.algebra.rows.Nodes;
import dev.lara.algebra.rows.RuleLog;
import dev.lara.algebra.rows.Tidying;
import dev.lara.algebra.scalar.Hazard;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.JoinKind;
import dev.lara.plan.Plan;
import java.util.List;
import java.util.Set;

/**
 * A plan as a select-project-join block: the product of some leaves, a filter, and a list of
 * expressions. Two plans that differ only in the order of their joins and in where they filter give
 * blocks that are easy to compare.
 *
 * @param leaves whole tables, and plans that are none of these steps. The expressions read their
 *     columns, one leaf after the other
 */
record Block(List<Plan> leaves, List<Expr> conditions, List<Expr> outputs) {
  static Block of(Plan plan) {
    if (plan instanceof Plan.Scan scan) {
      Block whole = leaf(Plan.Scan.of(scan.table()));
      return whole.giving(scan.columns().stream().map(whole.outputs::get).toList());
    } else if (!isTransparent(plan)) {
      return leaf(plan);
    } else if (plan instanceof Plan.Join join) {
      return of(join);
    }
    Block input = of(plan.inputs().get(0));
    if (!Nodes.canInline(input.outputs, plan.exprs())) {
      return leaf(plan);
    }
    return plan instanceof Plan.Filter filter
        ? input.where(filter.condition())
        : input.giving(plan.exprs().stream().map(input::resolve).toList());
  }

  /** Whether a node is a step of a block, with expressions that may be computed anywhere. */
  private static boolean isTransparent(Plan plan) {
    return (plan instanceof Plan.Filter
            || plan instanceof Plan.Project
            || (plan instanceof Plan.Join join && join.kind() != JoinKind.FULL))
        && Hazard.of(plan.exprs()) != Hazard.VOLATILE
        && plan.exprs().stream().noneMatch(Nodes::hasSubquery);
  }

  /** The one form in which queries and views are compared, whichever rules are turned off. */
  static Plan tidy(Plan plan) {
    Tidying tidying = new Tidying(new RuleLog(Set.of(), () -> {}));
    return tidying.prune(tidying.tidy(plan));
  }

  private static Block leaf(Plan plan) {
    return new Block(List.of(plan), List.of(), Exprs.refs(plan.types()));
  }

  /**
   * An outer, semi- or anti-join becomes one leaf over all columns of its tables. The filters of
   * its left side are the block's, so that they can differ between a query and a view.
   */
  private static Block of(Plan.Join join) {
    Block left = of(join.left());
    Block right = of(join.right());
    int width = left.offsetOf(left.leaves.size());
    Block pairs =
        new Block(
            Nodes.concat(left.leaves, right.leaves),
            Nodes.concat(left.conditions, shifted(right.conditions, width)),
            Nodes.concat(left.outputs, shifted(right.outputs, width)));
    if (join.kind() == JoinKind.INNER) {
      return pairs.where(join.condition());
    } else if (!right.outputs.stream().allMatch(Expr.Ref.class::isInstance)) {
      // An expression of the right side must be NULL where nothing matches.
      return leaf(join);
    }
    Plan whole =
        new Plan.Join(
            join.kind(),
            product(left.leaves),
            Nodes.filter(product(right.leaves), right.conditions),
            pairs.resolve(join.condition()));
    return new Block(List.of(whole), left.conditions, pairs.outputs.subList(0, Nodes.width(join)));
  }

  private static List<Expr> shifted(List<Expr> exprs, int by) {
    return exprs.stream().map(expr -> Nodes.shift(expr, by)).toList();
  }

  static Plan product(List<Plan> factors) {
    return factors.stream()
        .reduce((left, right) -> new Plan.Join(JoinKind.INNER, left, right, Exprs.TRUE))
        .orElseThrow();
  }

  boolean isOneTable() {
    return leaves.size() == 1 && leaves.get(0) instanceof Plan.Scan;
  }

  /** The position of a leaf's first column. */
  int offsetOf(int leaf) {
    return leaves.stream().limit(leaf).mapToInt(Nodes::width).sum();
  }

  /** An expression over the outputs, as one over the leaves. */
  Expr resolve(Expr expr) {
    return Exprs.substitute(expr, outputs::get);
  }

  Block where(Expr condition) {
    return new Block(
        leaves, Nodes.concat(conditions, Exprs.conjuncts(resolve(condition))), outputs);
  }

  Block giving(List<Expr> exprs) {
    return new Block(leaves, conditions, exprs);
  }
}
