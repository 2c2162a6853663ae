package dev.lara.sql.rewrite;

import dev.lara.algebra.rows.Nodes;
import dev.lara.algebra.rows.Rule;
import dev.lara.algebra.scalar.Facts;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;

/**
 * Law 7. UNION, INTERSECT and EXCEPT take no heed of repeated rows. Saying so of each input lets
 * law 1 remove the repeats before they leave their stores.
 *
 * <pre>Intersect(Join(A, B), C)  →  Intersect(Distinct(Join(A, B)), C)</pre>
 *
 * <p>It declines under ALL. It leaves an input alone that lies in one store, which might sort or
 * hash it for nothing, and one whose rows are unique.
 */
public final class DistinctBeforeSetOperation implements Rule {
  @Override
  public Optional<Plan> apply(Plan node) {
    // An aggregate without keys would give a row for no input.
    if (!(node instanceof Plan.SetOperation set) || set.all() || set.types().isEmpty()) {
      return Optional.empty();
    }
    List<Expr> columns = Exprs.refs(set.types());
    Predicate<Plan> gains =
        input ->
            !(input instanceof Plan.SetOperation inner && !inner.all())
                && Nodes.stores(input).size() > 1
                && !Facts.isUnique(input, Exprs.columns(columns));
    return set.inputs().stream().noneMatch(gains)
        ? Optional.empty()
        : Optional.of(
            set.withInputs(
                set.inputs().stream()
                    .map(input -> gains.test(input) ? Nodes.distinct(input, columns) : input)
                    .toList()));
  }
}
