package dev.lara.optimizer.place;

import dev.lara.algebra.rows.RuleLog;
import dev.lara.algebra.scalar.Facts;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import dev.lara.plan.ScalarFunction;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.IntUnaryOperator;

/**
 * Law 19. What a plan asks for twice is computed once: equal fragments become one, and a join or an
 * aggregate that the hub would repeat becomes a fragment of its own. A volatile plan is left alone.
 */
final class ShareSubexpression {
  private final Drafts drafts;
  private final RuleLog log;

  ShareSubexpression(Drafts drafts, RuleLog log) {
    this.drafts = drafts;
    this.log = log;
  }

  void apply() {
    if (log.allows(Placer.SHARE) && drafts.live().size() > 1) {
      mergeEqualFragments();
      cutRepeatedWork();
      new ShareScan(drafts, log).apply();
    }
  }

  void mergeEqualFragments() {
    if (!log.allows(Placer.SHARE)) {
      return;
    }
    Map<Drafts.Draft, Integer> first = new HashMap<>();
    Map<Integer, Integer> merged = new HashMap<>();
    for (int id : drafts.live()) {
      if (Fragment.inputsOf(drafts.get(id).plan()).stream().anyMatch(merged::containsKey)) {
        drafts.set(id, renumbered(drafts.get(id), merged));
      }
      Integer earlier =
          isVolatile(drafts.get(id).plan()) ? null : first.putIfAbsent(drafts.get(id), id);
      if (earlier != null) {
        merged.put(id, earlier);
        log.record(Placer.SHARE);
      }
    }
  }

  private static Drafts.Draft renumbered(Drafts.Draft draft, Map<Integer, Integer> merged) {
    IntUnaryOperator current = id -> merged.getOrDefault(id, id);
    Plan tables =
        Plans.rewrite(
            draft.plan(),
            node ->
                node instanceof Plan.Input input
                    ? new Plan.Input(current.applyAsInt(input.id()), input.types())
                    : node);
    Plan scalars =
        Plans.rewriteExprs(
            tables,
            expr ->
                Fragment.sourceOf(expr).stream()
                    .<Expr>mapToObj(id -> Fragment.scalarOf(current.applyAsInt(id), expr.type()))
                    .findFirst()
                    .orElse(expr));
    Map<Integer, Long> limits = new TreeMap<>();
    draft.keyLimits().forEach((id, limit) -> limits.put(current.applyAsInt(id), limit));
    // Keys that have merged with a table that the fragment joins may no longer be left out.
    Plans.find(draft.plan(), Plan.Input.class).stream()
        .filter(input -> !draft.keyLimits().containsKey(input.id()))
        .forEach(input -> limits.remove(current.applyAsInt(input.id())));
    return new Drafts.Draft(draft.site(), scalars, limits);
  }

  private void cutRepeatedWork() {
    List<Integer> onHub =
        drafts.live().stream().filter(id -> drafts.sites().isHub(drafts.get(id).site())).toList();
    Map<Plan, Integer> uses = new HashMap<>();
    onHub.forEach(id -> count(drafts.get(id).plan(), uses));
    uses.entrySet()
        .removeIf(
            use ->
                use.getValue() < 2 || Facts.isCorrelated(use.getKey()) || isVolatile(use.getKey()));
    if (uses.isEmpty()) {
      return;
    }
    Map<Plan, Plan> shared = new HashMap<>();
    for (int id : onHub) {
      drafts.set(id, drafts.get(id).with(share(drafts.get(id).plan(), uses.keySet(), shared)));
    }
    log.record(Placer.SHARE);
  }

  private static void count(Plan plan, Map<Plan, Integer> uses) {
    boolean costly = plan instanceof Plan.Join || plan instanceof Plan.Aggregate;
    if (!costly || uses.merge(plan, 1, Integer::sum) == 1) {
      Plans.children(plan).forEach(child -> count(child, uses));
    }
  }

  private Plan share(Plan plan, Set<Plan> repeated, Map<Plan, Plan> shared) {
    Plan known = shared.get(plan);
    if (known != null) {
      return known;
    }
    Plan rebuilt = Plans.mapChildren(plan, child -> share(child, repeated, shared));
    return repeated.contains(plan)
        ? shared.computeIfAbsent(plan, unused -> drafts.cut(rebuilt))
        : rebuilt;
  }

  private static boolean isVolatile(Plan plan) {
    return Plans.containsExpr(plan, expr -> Exprs.is(expr, ScalarFunction.RANDOM));
  }
}
