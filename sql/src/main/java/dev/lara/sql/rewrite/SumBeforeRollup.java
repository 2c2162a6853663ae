package dev.lara.sql.rewrite;

import dev.lara.algebra.rows.Nodes;
import dev.lara.algebra.rows.Rule;
import dev.lara.algebra.scalar.Facts;
import dev.lara.algebra.scalar.JoinKeys;
import dev.lara.algebra.scalar.Literals;
import dev.lara.plan.AggregateFunction;
import dev.lara.plan.Aggregation;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.PartialSums;
import dev.lara.plan.Plan;
import dev.lara.plan.ScalarFunction;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;

/**
 * Law 5. Every grouping set of a ROLLUP or a CUBE is a coarser sum of the groups by all its keys.
 * That one plain sum is taken first, and the other laws can then move it through joins and into
 * stores.
 *
 * <pre>Rollup(A, by a, b, sum(v))  →  Rollup(Sum(A, by a, b, sum(v) as s), by a, b, sum(s))</pre>
 *
 * <p>It declines if a call needs all of a group's rows at once, or the keys are unique already.
 */
public final class SumBeforeRollup implements Rule {
  @Override
  public Optional<Plan> apply(Plan node) {
    if (!(node instanceof Plan.Aggregate rollup)
        || rollup.groupingSets().isEmpty()
        || rollup.keys().isEmpty()
        || Facts.isUnique(rollup.input(), JoinKeys.plainColumns(rollup.keys()))) {
      return Optional.empty();
    }
    List<Aggregation> sums = rollup.calls().stream().filter(call -> !isGrouping(call)).toList();
    return PartialSums.of(new Plan.Aggregate(rollup.input(), rollup.keys(), sums))
        .map(steps -> inTwoSteps(rollup, steps));
  }

  private static boolean isGrouping(Aggregation call) {
    return call.function() == AggregateFunction.GROUPING;
  }

  private static Plan inTwoSteps(Plan.Aggregate rollup, PartialSums steps) {
    List<Expr> keys = Exprs.refs(Exprs.types(rollup.keys()));
    List<Aggregation> calls = new ArrayList<>(steps.merging());
    List<Expr> columns = new ArrayList<>(keys);
    Iterator<Expr> merged = steps.results().listIterator(keys.size());
    for (Aggregation call : rollup.calls()) {
      if (isGrouping(call)) {
        columns.add(new Expr.Ref(keys.size() + calls.size(), call.type()));
        Expr[] tested =
            call.arguments().stream()
                .map(key -> keys.get(rollup.keys().indexOf(key)))
                .toArray(Expr[]::new);
        calls.add(Aggregation.of(call.function(), call.type(), tested));
      } else if (call.function() == AggregateFunction.COUNT) {
        // The grand total has a row even for no input, where the sum of no counts is NULL.
        columns.add(
            Exprs.call(ScalarFunction.COALESCE, call.type(), merged.next(), Literals.bigint(0)));
      } else {
        columns.add(merged.next());
      }
    }
    return Nodes.project(
        new Plan.Aggregate(steps.partial(), keys, calls, rollup.groupingSets()), columns);
  }
}
