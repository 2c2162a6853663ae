package dev.lara.optimizer.place;

import static java.util.stream.Collectors.joining;

import dev.lara.adapter.Site;
import dev.lara.adapter.Translation;
import dev.lara.algebra.rows.Nodes;
import dev.lara.algebra.rows.RuleLog;
import dev.lara.algebra.rows.Tidying;
import dev.lara.algebra.scalar.Facts;
import dev.lara.algebra.scalar.Hazard;
import dev.lara.algebra.scalar.Literals;
import dev.lara.optimizer.cost.CostModel;
import dev.lara.optimizer.cost.Estimator;
import dev.lara.optimizer.site.Shipped;
import dev.lara.optimizer.site.Sites;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.JoinKind;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;

/**
 * Cuts a plan into fragments where the search has put a shipped table. The store also takes what it
 * can of the filters, projections and limits directly above that table, a term at a time. A plan
 * without shipped tables, as the run-time fallback has, is cut at the largest pieces that its
 * stores accept.
 */
final class Splitter {
  private final Drafts drafts;
  private final Tidying tidying;
  private final Sites sites;
  private final RuleLog log;
  private final boolean cutsTotals;
  private final Set<Plan> staying = Collections.newSetFromMap(new IdentityHashMap<>());
  private final IdentityHashMap<Plan, Optional<Site>> homes = new IdentityHashMap<>();
  private final Set<Plan> sharedSums = new HashSet<>();
  private final Set<String> notes = new LinkedHashSet<>();

  /** With {@code byCost}, a store need not get all that it can run. */
  Splitter(Drafts drafts, RuleLog log, boolean byCost) {
    this.cutsTotals = byCost && log.allows(Placer.MERGE_SCANS);
    this.drafts = drafts;
    this.sites = drafts.sites();
    this.log = log;
    this.tidying = new Tidying(log);
  }

  /** Splits the root, and says why work stays on the hub. */
  List<String> split() {
    Drafts.Draft root = drafts.get(drafts.root());
    Plan plan = withStoreQueries(root.plan());
    Optional<Site> home = homeOf(plan);
    if (home.isPresent() && !hasTotalsToMerge(plan, home.get())) {
      drafts.set(drafts.root(), root.with(drafts.add(home.get(), plan)));
    } else {
      findSharedSums(plan);
      drafts.set(drafts.root(), root.with(ordered(plan)));
    }
    return List.copyOf(notes);
  }

  /**
   * Puts each store's query, with the steps above it that only pick rows and columns, in the place
   * of its shipped table. The other steps are the hub's, and {@link #staying} remembers them.
   */
  private Plan withStoreQueries(Plan plan) {
    if (Shipped.occursIn(plan) && !picksFromShipped(plan)) {
      Plan step = Plans.mapChildren(plan, this::withStoreQueries);
      staying.add(step);
      return step;
    }
    Plan piece = tidying.prune(tidying.tidy(Shipped.inline(plan)));
    return homeOf(piece).isPresent()
        ? piece
        : tidying.prune(Plans.rewrite(piece, this::separateTerms));
  }

  private static boolean picksFromShipped(Plan plan) {
    boolean picks =
        plan instanceof Plan.Project || plan instanceof Plan.Filter || plan instanceof Plan.Sort;
    return picks ? picksFromShipped(plan.inputs().get(0)) : Shipped.isScan(plan);
  }

  private Optional<Site> homeOf(Plan plan) {
    return staying.contains(plan) ? Optional.empty() : homes.computeIfAbsent(plan, sites::homeOf);
  }

  /** Rows lose their order between sites, so the hub makes the last sort if it comes after one. */
  private Plan ordered(Plan plan) {
    if (plan instanceof Plan.Project project
        && homeOf(plan).isEmpty()
        && isOrdered(project.input())) {
      return sortedOnHub(project);
    }
    return split(plan);
  }

  private static boolean isOrdered(Plan plan) {
    return plan instanceof Plan.Project project
        ? isOrdered(project.input())
        : plan instanceof Plan.Sort sort && !sort.keys().isEmpty();
  }

  private Plan sortedOnHub(Plan plan) {
    if (plan instanceof Plan.Project project) {
      Plan sorted = sortedOnHub(project.input());
      return Plans.mapChildren(
          project.withInput(sorted), child -> child.equals(sorted) ? child : split(child));
    }
    Plan.Sort sort = (Plan.Sort) plan;
    boolean storeLimits = sort.limit() != Plan.Sort.NO_LIMIT && homeOf(sort).isPresent();
    return storeLimits
        ? new Plan.Sort(split(sort), sort.keys(), 0, Plan.Sort.NO_LIMIT)
        : onHub(sort);
  }

  private Plan split(Plan plan) {
    Optional<Site> home = homeOf(plan);
    return home.isPresent() && !holdsSharedSum(plan) && !hasTotalsToMerge(plan, home.get())
        ? fetch(home.get(), plan)
        : onHub(plan);
  }

  /** Marks them to be fetched one by one, which {@link MergeScans} makes one query again. */
  private boolean hasTotalsToMerge(Plan plan, Site store) {
    List<Plan> totals =
        cutsTotals ? MergeScans.totalsToMerge(plan, store, drafts.estimator()) : List.of();
    sharedSums.addAll(totals);
    return !totals.isEmpty();
  }

  /** A store would compute a repeated aggregate at each use. Fetching it once may cost less. */
  private void findSharedSums(Plan plan) {
    Estimator estimator = drafts.estimator();
    Set<Plan> seen = new HashSet<>();
    for (Plan sum :
        log.allows(Placer.SHARE) ? Plans.find(plan, Plan.Aggregate.class) : List.<Plan>of()) {
      if (!seen.add(sum)) {
        sites
            .homeOf(sum)
            .filter(
                store ->
                    CostModel.work(store.kind(), sum, estimator)
                        > 2
                            * (CostModel.of(store.kind()).perFragment()
                                + CostModel.fetch(store.kind(), estimator.of(sum))))
            .ifPresent(store -> sharedSums.add(sum));
      }
    }
  }

  private boolean holdsSharedSum(Plan plan) {
    return !sharedSums.isEmpty()
        && !sharedSums.contains(plan)
        && Plans.find(plan, Plan.Aggregate.class).stream().anyMatch(sharedSums::contains);
  }

  /** A constant, or a second copy of a column, need not travel. */
  private Plan fetch(Site store, Plan plan) {
    if (plan instanceof Plan.Project project && Hazard.of(project.exprs()) != Hazard.VOLATILE) {
      List<Expr> sent =
          project.exprs().stream().filter(expr -> !Literals.isConstant(expr)).distinct().toList();
      Plan narrow = Nodes.project(project.input(), sent);
      if (sent.size() < project.exprs().size()
          && !isOrdered(plan)
          && Sites.accepts(store, narrow)) {
        return new Plan.Project(
            drafts.add(store, narrow),
            project.exprs().stream()
                .map(
                    expr ->
                        Literals.isConstant(expr)
                            ? expr
                            : new Expr.Ref(sent.indexOf(expr), expr.type()))
                .toList());
      }
    }
    return drafts.add(store, plan);
  }

  private Plan onHub(Plan plan) {
    explain(plan);
    Optional<Site> home =
        plan instanceof Plan.Sort sort && sort.keys().isEmpty() && sort.offset() > 0
            ? sites.storeOf(plan).filter(store -> !staying.contains(plan))
            : Optional.empty();
    if (home.isPresent()
        && plan instanceof Plan.Sort sort
        && sort.limit() < Plan.Sort.NO_LIMIT - sort.offset()) {
      // A store that cannot skip rows can still stop early.
      return sort.withInput(
          split(new Plan.Sort(sort.input(), List.of(), 0, sort.offset() + sort.limit())));
    }
    return Plans.mapChildren(plan, this::split);
  }

  /** Notes the reason at the lowest node that cannot go to a store. */
  private void explain(Plan plan) {
    List<Plan> children = Plans.children(plan);
    if (children.isEmpty() || children.stream().anyMatch(child -> Nodes.stores(child).size() > 1)) {
      return;
    }
    String what =
        plan instanceof Plan.SetOperation set
            ? set.kind().name().toLowerCase(Locale.ROOT)
            : plan.getClass().getSimpleName().toLowerCase(Locale.ROOT);
    Optional<Site> store = sites.storeOf(plan);
    if (store.isEmpty() && Nodes.stores(plan).size() > 1) {
      notes.add(
          what
              + ": its inputs lie in "
              + Nodes.stores(plan).stream()
                  .map(name -> name.isEmpty() ? sites.hub().name() : name)
                  .collect(joining(" and ")));
    } else if (store.isPresent()
        && !Facts.isCorrelated(plan)
        && plan.inputs().stream().allMatch(input -> Sites.accepts(store.get(), input))) {
      if (Sites.offer(store.get(), plan) instanceof Translation.Declined declined) {
        notes.add(what + ": " + store.get().name() + " declined it: " + declined.reason());
      } else if (staying.contains(plan) && plan instanceof Plan.Join) {
        notes.add(
            what + ": it gives far more rows than its inputs in " + store.get().name() + " have");
      }
    }
  }

  /** Parts a condition into the terms that the store below can apply, and the others. */
  private Plan separateTerms(Plan node) {
    if (node instanceof Plan.Filter filter && sites.homeOf(node).isEmpty()) {
      return sites
          .homeOf(filter.input())
          .map(
              store ->
                  separate(store, filter.condition(), terms -> Nodes.filter(filter.input(), terms)))
          .orElse(node);
    } else if (node instanceof Plan.Join join
        && join.kind() == JoinKind.INNER
        && Exprs.conjuncts(join.condition()).size() > 1) {
      Function<List<Expr>, Plan> joinOn = terms -> join.mapExprs(unused -> Exprs.and(terms));
      return sites
          .storeOf(node)
          .filter(
              store -> !Sites.accepts(store, node) && Sites.accepts(store, joinOn.apply(List.of())))
          .map(store -> separate(store, join.condition(), joinOn))
          .orElse(node);
    }
    return node;
  }

  private Plan separate(Site store, Expr condition, Function<List<Expr>, Plan> applying) {
    List<Expr> taken = new ArrayList<>();
    List<Expr> left = new ArrayList<>();
    Predicate<Expr> fits =
        term -> Sites.accepts(store, applying.apply(Nodes.concat(taken, List.of(term))));
    for (Expr term : Exprs.conjuncts(condition)) {
      // A term that can fail does not overtake one that may be its guard.
      boolean mayMove = left.isEmpty() || Hazard.of(term).isMovable();
      if (mayMove
          && Nodes.stores(new Plan.Filter(Plan.Values.UNIT, term)).stream()
              .allMatch(store.name()::equals)
          && fits.test(term)) {
        taken.add(term);
      } else if (mayMove
          && log.allows(Placer.BIND_SCALAR)
          && BindScalar.appliesTo(term)
          && fits.test(BindScalar.apply(term, subquery -> 0))) {
        taken.add(BindScalar.apply(term, subquery -> drafts.cut(split(subquery)).id()));
        log.record(Placer.BIND_SCALAR);
      } else {
        left.add(term);
      }
    }
    return Nodes.filter(applying.apply(taken), left);
  }
}
