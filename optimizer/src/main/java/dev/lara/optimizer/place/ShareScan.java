package dev.lara.optimizer.place;

import dev.lara.adapter.Site;
import dev.lara.algebra.rows.Nodes;
import dev.lara.algebra.rows.RuleLog;
import dev.lara.algebra.scalar.Facts;
import dev.lara.algebra.scalar.Hazard;
import dev.lara.algebra.scalar.JoinKeys;
import dev.lara.optimizer.cost.CostModel;
import dev.lara.optimizer.site.Sites;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Frame;
import dev.lara.plan.JoinKind;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Law 19. Rows that are joined with their own aggregate are read once, under a window.
 *
 * <pre>Join(A, Sum(A by k), A.k = k)  →  Project(A, sum OVER (PARTITION BY k))</pre>
 *
 * <p>It declines where sorting the rows would cost more than finding them again, and so pays after
 * a filter or sent keys have left few of a large table.
 */
final class ShareScan {
  private final Drafts drafts;
  private final RuleLog log;

  ShareScan(Drafts drafts, RuleLog log) {
    this.drafts = drafts;
    this.log = log;
  }

  void apply() {
    for (int id : drafts.live()) {
      Drafts.Draft draft = drafts.get(id);
      if (!drafts.sites().isHub(draft.site()) && CostModel.speaksSql(draft.site().kind())) {
        Plan shared =
            Plans.rewrite(
                draft.plan(),
                node ->
                    node instanceof Plan.Join join ? share(join, draft.site()).orElse(node) : node);
        if (!shared.equals(draft.plan()) && Sites.accepts(draft.site(), shared)) {
          drafts.set(id, draft.with(shared));
          log.record(Placer.SHARE);
        }
      }
    }
  }

  private Optional<Plan> share(Plan.Join join, Site site) {
    if (join.kind() != JoinKind.INNER || !Hazard.of(join.condition()).isMovable()) {
      return Optional.empty();
    }
    return share(join, true, site).or(() -> share(join, false, site));
  }

  private Optional<Plan> share(Plan.Join join, boolean sumsOnRight, Site site) {
    Plan sums = sumsOnRight ? join.right() : join.left();
    Plan below =
        sums instanceof Plan.Project project && Hazard.of(project.exprs()).isMovable()
            ? project.input()
            : sums;
    if (!(below instanceof Plan.Aggregate aggregate)
        || aggregate.keys().isEmpty()
        || !aggregate.groupingSets().isEmpty()
        || Hazard.of(aggregate.exprs()) == Hazard.VOLATILE
        || Facts.isCorrelated(join)) {
      return Optional.empty();
    }
    List<Expr> outputs = sums instanceof Plan.Project ? sums.exprs() : Exprs.refs(sums.types());
    return SameRows.of(sumsOnRight ? join.left() : join.right(), aggregate.input())
        .filter(same -> pays(same.rows(), site))
        .filter(same -> meetsOnlyItsOwnGroup(join, sumsOnRight, aggregate, outputs, same))
        .map(
            same -> {
              List<Expr> summed = SameRows.over(outputs, asWindows(aggregate, same));
              // The condition stays, and still drops the rows whose key is NULL.
              return new Plan.Filter(
                  new Plan.Project(
                      same.rows(),
                      sumsOnRight
                          ? Nodes.concat(same.first(), summed)
                          : Nodes.concat(summed, same.first())),
                  join.condition());
            });
  }

  /** Whether the join equates each key of a group with that same key of the row. */
  private static boolean meetsOnlyItsOwnGroup(
      Plan.Join join,
      boolean sumsOnRight,
      Plan.Aggregate aggregate,
      List<Expr> outputs,
      SameRows same) {
    JoinKeys equal = JoinKeys.of(join);
    List<Expr> ofRow = SameRows.over(sumsOnRight ? equal.left() : equal.right(), same.first());
    List<Expr> ofGroup = SameRows.over(sumsOnRight ? equal.right() : equal.left(), outputs);
    List<List<Expr>> equated =
        IntStream.range(0, ofRow.size())
            .mapToObj(i -> List.of(ofRow.get(i), ofGroup.get(i)))
            .toList();
    List<Expr> keys = SameRows.over(aggregate.keys(), same.second());
    return IntStream.range(0, keys.size())
        .allMatch(i -> equated.contains(List.of(keys.get(i), new Expr.Ref(i, keys.get(i).type()))));
  }

  /** The aggregate's columns for the group of each row. */
  private static List<Expr> asWindows(Plan.Aggregate aggregate, SameRows same) {
    List<Expr> keys = SameRows.over(aggregate.keys(), same.second());
    return Nodes.concat(
        keys,
        aggregate.calls().stream()
            .map(call -> call.mapExprs(expr -> Exprs.substitute(expr, same.second()::get)))
            .map(call -> new Expr.Over(call, keys, List.of(), Frame.DEFAULT))
            .toList());
  }

  private boolean pays(Plan rows, Site site) {
    return CostModel.window(site.kind(), drafts.estimator().rows(rows))
        < CostModel.work(site.kind(), rows, drafts.estimator()) / 2;
  }
}
