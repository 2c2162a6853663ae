package dev.lara.optimizer.reuse;

import dev.lara.algebra.rows.Nodes;
import dev.lara.algebra.scalar.Literals;
import dev.lara.plan.Expr;
import dev.lara.plan.Plan;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/**
 * Rows that stand in for others, and have some expressions over those ready as their columns.
 *
 * @param known by an expression's canonical form, its value in these rows
 */
record Substitute(Plan rows, Map<Expr, Expr> known, UnaryOperator<Expr> canonical) {
  /** An expression as one over these rows, if they have all that it needs. */
  Optional<Expr> express(Expr expr) {
    return from(canonical.apply(expr));
  }

  Optional<List<Expr>> express(List<Expr> exprs) {
    return all(exprs, this::express);
  }

  private Optional<Expr> from(Expr expr) {
    Expr ready = Literals.isConstant(expr) ? expr : known.get(expr);
    if (ready != null || expr instanceof Expr.Ref) {
      return Optional.ofNullable(ready);
    }
    return all(expr.children(), this::from)
        .map(parts -> expr.mapChildren(child -> parts.get(expr.children().indexOf(child))));
  }

  /** The rows that pass some conditions. */
  Optional<Plan> where(List<Expr> conditions) {
    return express(conditions).map(terms -> Nodes.filter(rows, terms));
  }

  /** Some expressions of the rows that pass some conditions. */
  Optional<Plan> select(List<Expr> outputs, List<Expr> conditions) {
    return where(conditions)
        .flatMap(kept -> express(outputs).map(exprs -> Nodes.project(kept, exprs)));
  }

  /** The results of a step that must succeed for every item. */
  static <T, R> Optional<List<R>> all(List<T> items, Function<T, Optional<R>> step) {
    List<R> results = items.stream().flatMap(item -> step.apply(item).stream()).toList();
    return results.size() == items.size() ? Optional.of(results) : Optional.empty();
  }
}
