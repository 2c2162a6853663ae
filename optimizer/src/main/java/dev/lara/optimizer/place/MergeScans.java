package dev.lara.optimizer.place;

import dev.lara.adapter.Site;
import dev.lara.adapter.SiteKind;
import dev.lara.algebra.rows.PruneColumns;
import dev.lara.algebra.rows.RuleLog;
import dev.lara.algebra.scalar.Facts;
import dev.lara.optimizer.cost.CostModel;
import dev.lara.optimizer.cost.Estimator;
import dev.lara.optimizer.site.Sites;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.ToDoubleFunction;

/**
 * Law 22. Fragments that each scan the same table become one scan, whose result the hub parts
 * again.
 *
 * <pre>a: Sum(Filter(T, p), f), a: Sum(Filter(T, q), g)
 *   →  a: Sum(Filter(T, p OR q), f FILTER p, g FILTER q)</pre>
 *
 * <p>Fragments that give rows are merged too, and each row then says which of them want it. The
 * rule leaves out a fragment that could fail on the others' rows, one that an index serves, and one
 * that waits for another's keys.
 */
final class MergeScans {
  private record Member(int id, TableRead read) {}

  private final Drafts drafts;
  private final RuleLog log;

  MergeScans(Drafts drafts, RuleLog log) {
    this.drafts = drafts;
    this.log = log;
  }

  void apply() {
    if (!log.allows(Placer.MERGE_SCANS) || groups().isEmpty()) {
      return;
    }
    // The keys that all the fragments take are then one input, and are tested once.
    new ShareSubexpression(drafts, log).mergeEqualFragments();
    for (List<Member> group : groups()) {
      List<Member> left = new ArrayList<>(group);
      while (left.size() > 1) {
        List<Member> together = independent(left);
        left.removeAll(together);
        if (together.size() > 1) {
          merge(together);
        }
      }
    }
  }

  /**
   * The totals in one store's query that are worth cutting out as fragments, so that they can be
   * merged. The hub then does the rest, so all its other tables together must be cheap to fetch.
   */
  static List<Plan> totalsToMerge(Plan query, Site store, Estimator estimator) {
    Map<Object, List<Plan>> byShape = new LinkedHashMap<>();
    for (Plan.Aggregate total : Plans.find(query, Plan.Aggregate.class)) {
      if (total.keys().isEmpty() && !Facts.isCorrelated(total)) {
        costlyScan(total, store, estimator)
            .filter(read -> read.sum().orElseThrow().keys().isEmpty())
            .ifPresent(
                read ->
                    byShape.computeIfAbsent(read.shape(), unused -> new ArrayList<>()).add(total));
      }
    }
    List<Plan> totals =
        byShape.values().stream().filter(same -> same.size() > 1).flatMap(List::stream).toList();
    if (totals.isEmpty()) {
      return totals;
    }
    ToDoubleFunction<Plan> fetchAll =
        plan ->
            Plans.find(plan, Plan.Scan.class).stream()
                .mapToDouble(scan -> CostModel.fetch(store.kind(), estimator.of(scan)))
                .sum();
    double others = fetchAll.applyAsDouble(query) - totals.stream().mapToDouble(fetchAll).sum();
    return others < CostModel.SCAN_WORTH_SHARING ? totals : List.of();
  }

  private static Optional<TableRead> costlyScan(Plan plan, Site site, Estimator estimator) {
    if (!CostModel.speaksSql(site.kind()) || site.kind() == SiteKind.CLUSTER) {
      return Optional.empty();
    }
    return TableRead.of(plan)
        .filter(read -> !read.asksOnlyForExtremes())
        .filter(
            read -> {
              double scan =
                  CostModel.work(site.kind(), Plans.find(plan, Plan.Scan.class).get(0), estimator);
              return scan >= CostModel.SCAN_WORTH_SHARING
                  && CostModel.work(site.kind(), plan, estimator) >= scan;
            });
  }

  private List<List<Member>> groups() {
    Map<Object, List<Member>> byShape = new LinkedHashMap<>();
    for (int id : drafts.live()) {
      Drafts.Draft draft = drafts.get(id);
      if (!drafts.sites().isHub(draft.site())) {
        costlyScan(draft.plan(), draft.site(), drafts.estimator())
            .ifPresent(
                read ->
                    byShape
                        .computeIfAbsent(read.shape(), unused -> new ArrayList<>())
                        .add(new Member(id, read)));
      }
    }
    return byShape.values().stream().filter(group -> group.size() > 1).toList();
  }

  /** The first member, and those that can run beside it: none of them needs another's rows. */
  private List<Member> independent(List<Member> members) {
    List<Member> chosen = new ArrayList<>();
    Set<Integer> needed = new HashSet<>();
    for (Member member : members) {
      Set<Integer> own = drafts.neededBy(drafts.get(member.id).plan());
      if (chosen.size() < CostModel.MOST_SCANS_MERGED
          && !needed.contains(member.id)
          && chosen.stream().noneMatch(other -> own.contains(other.id))) {
        chosen.add(member);
        needed.addAll(own);
      }
    }
    return chosen;
  }

  private void merge(List<Member> members) {
    Site store = drafts.get(members.get(0).id).site();
    MergedRead merged = MergedRead.of(members.stream().map(Member::read).toList());
    Plan query = new PruneColumns().apply(merged.query()).orElse(merged.query());
    double apart =
        members.stream()
            .mapToDouble(member -> drafts.cost(store, drafts.get(member.id).plan()))
            .sum();
    // Under an OR, keys can no longer be left out if there turn out to be too many.
    double keys =
        Plans.find(query, Plan.Input.class).stream()
            .distinct()
            .mapToDouble(drafts.estimator()::rows)
            .sum();
    if (keys > CostModel.MAX_ROWS_SENT / 10.0
        || drafts.cost(store, query) > apart - CostModel.SCAN_WORTH_SHARING
        || !Sites.accepts(store, query)) {
      return;
    }
    Plan.Input all = drafts.add(store, query);
    for (int i = 0; i < members.size(); i++) {
      drafts.restate(
          members.get(i).id,
          new Drafts.Draft(drafts.sites().hub(), merged.parts().get(i).apply(all), Map.of()));
    }
    log.record(Placer.MERGE_SCANS);
  }
}
