package dev.lara.algebra.rows;

import dev.lara.algebra.scalar.Hazard;
import dev.lara.plan.Exprs;
import dev.lara.plan.JoinKind;
import dev.lara.plan.Plan;
import java.util.List;
import java.util.Optional;

/**
 * Law 15. The first n rows come from the first n of each branch of a UNION ALL, and from the first
 * n of the side that a left join keeps whole, if the order reads only that side.
 *
 * <pre>Top(n, LeftJoin(A, B))  →  Top(n, LeftJoin(Top(n, A), B))</pre>
 *
 * <p>It does not pass an inner join or a filter, which may drop those rows, nor a window.
 */
public final class PushLimit implements Rule {
  @Override
  public Optional<Plan> apply(Plan node) {
    if (!(node instanceof Plan.Sort sort)
        || sort.limit() == Plan.Sort.NO_LIMIT
        || Hazard.of(sort.exprs()) != Hazard.NONE) {
      return Optional.empty();
    }
    long needed =
        sort.limit() > Plan.Sort.NO_LIMIT - sort.offset()
            ? Plan.Sort.NO_LIMIT
            : sort.offset() + sort.limit();
    Plan input = sort.input();
    if (input instanceof Plan.Sort inner && sort.keys().isEmpty() && inner.offset() == 0) {
      return Optional.of(
          new Plan.Sort(
              inner.input(),
              inner.keys(),
              sort.offset(),
              Math.min(
                  sort.limit(),
                  inner.limit() == Plan.Sort.NO_LIMIT
                      ? inner.limit()
                      : Math.max(0, inner.limit() - sort.offset()))));
    } else if (Nodes.stores(input).size() < 2 || needed == Plan.Sort.NO_LIMIT) {
      return Optional.empty();
    } else if (Nodes.isUnionAll(input)
        && !input.inputs().stream().allMatch(branch -> isLimited(branch, needed))) {
      return Optional.of(
          sort.withInput(
              input.withInputs(
                  input.inputs().stream().map(branch -> top(branch, sort, needed)).toList())));
    } else if (input instanceof Plan.Join join
        && join.kind() == JoinKind.LEFT
        && !isLimited(join.left(), needed)
        && Exprs.columns(sort.exprs()).length() <= Nodes.width(join.left())) {
      return Optional.of(
          sort.withInput(join.withInputs(List.of(top(join.left(), sort, needed), join.right()))));
    }
    return Optional.empty();
  }

  private static Plan top(Plan input, Plan.Sort sort, long rows) {
    return isLimited(input, rows) ? input : new Plan.Sort(input, sort.keys(), 0, rows);
  }

  private static boolean isLimited(Plan plan, long rows) {
    return plan instanceof Plan.Project project
        ? isLimited(project.input(), rows)
        : plan instanceof Plan.Sort sort
            ? sort.limit() <= rows
            : plan instanceof Plan.Values
                || (Nodes.isUnionAll(plan)
                    && plan.inputs().stream().allMatch(input -> isLimited(input, rows)));
  }
}
