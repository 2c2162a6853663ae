package dev.lara.optimizer.place;

import dev.lara.adapter.Site;
import dev.lara.algebra.rows.Nodes;
import dev.lara.algebra.rows.RuleLog;
import dev.lara.algebra.scalar.Facts;
import dev.lara.optimizer.cost.CostModel;
import dev.lara.optimizer.cost.Estimator;
import dev.lara.optimizer.site.Sites;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Law 17. Small tables are sent into the SQL store that holds a large one, which then joins them
 * and does all that follows.
 *
 * <pre>hub: Sum(Join(a: A, b: B))  →  b: Sum(Join(rows of A, B))</pre>
 *
 * <p>Each candidate is weighed against the whole plan without it, sent keys included.
 */
final class ShipTable {
  /** Bounds the planning time of very large joins. The candidates nearest the root come first. */
  private static final int MAX_TRIALS = 12;

  /** A trial's time grows with the square of the plan's fragments, so a huge plan gets fewer. */
  private static final int MAX_FRAGMENTS_TRIED = 256;

  private record Candidate(Plan node, Site store) {}

  private final Optional<String> forced;
  private final RuleLog log;
  private final IdentityHashMap<Plan, Set<Site>> sitesRead = new IdentityHashMap<>();
  private final SentTables sentTables = new SentTables();
  private int trialsLeft;

  ShipTable(Optional<String> forced, RuleLog log) {
    this.forced = forced;
    this.log = log;
  }

  Drafts apply(Drafts drafts) {
    if (!log.allows(Placer.SHIP_TABLE)) {
      return drafts;
    }
    int fragments = 1 + Fragment.inputsOf(drafts.get(drafts.root()).plan()).size();
    trialsLeft = Math.min(MAX_TRIALS, 1 + MAX_FRAGMENTS_TRIED / fragments);
    Drafts current = drafts;
    for (Optional<Drafts> next = improve(current); next.isPresent(); next = improve(current)) {
      current = next.get();
      log.record(Placer.SHIP_TABLE);
    }
    return current;
  }

  private Optional<Drafts> improve(Drafts drafts) {
    if (trialsLeft == 0) {
      return Optional.empty();
    }
    sitesRead.clear();
    Plan root = drafts.get(drafts.root()).plan();
    List<Candidate> candidates = new ArrayList<>();
    stores(drafts, root).forEach(store -> collect(drafts, root, store, true, candidates));
    if (candidates.isEmpty() || forced.isPresent()) {
      return candidates.stream()
          .flatMap(candidate -> move(drafts, List.of(candidate)).stream())
          .findFirst();
    }
    Drafts withKeys = withKeys(drafts);
    double cost = cost(withKeys);
    double toBeat = cost * CostModel.SHARE_TO_SEND_TABLES;
    List<List<Candidate>> trials = new ArrayList<>();
    List<Candidate> together =
        lieApart(candidates) ? clearGains(drafts, withKeys, candidates) : List.of();
    if (together.size() > 1) {
      trials.add(together);
    }
    for (Candidate candidate : candidates) {
      if (mostSaved(withKeys, candidate) > cost - toBeat) {
        trials.add(List.of(candidate));
      }
    }
    Optional<Drafts> best = Optional.empty();
    for (List<Candidate> trial : trials) {
      Optional<Drafts> moved = trialsLeft > 0 ? move(drafts, trial) : Optional.empty();
      if (moved.isPresent()) {
        trialsLeft--;
        double placed = cost(withKeys(moved.get()));
        if (placed < toBeat && trial.size() > 1) {
          return moved;
        }
        best = placed < toBeat ? moved : best;
        toBeat = Math.min(toBeat, placed);
      }
    }
    return best;
  }

  /** Whether any two could move together. Along a chain of joins, each lies inside another. */
  private static boolean lieApart(List<Candidate> candidates) {
    List<Set<Plan>> steps =
        candidates.stream()
            .map(ShipTable::steps)
            .sorted(Comparator.comparingInt(Set::size))
            .toList();
    return IntStream.range(1, steps.size())
        .anyMatch(i -> !steps.get(i).containsAll(steps.get(i - 1)));
  }

  private static Set<Plan> steps(Candidate candidate) {
    Set<Plan> steps = Collections.newSetFromMap(new IdentityHashMap<>());
    steps.addAll(Plans.find(candidate.node, Plan.class));
    steps.removeIf(Plan.Input.class::isInstance);
    return steps;
  }

  /** The fragments that a move would replace. */
  private static List<Drafts.Draft> replaced(Drafts drafts, Candidate candidate) {
    return Fragment.inputsOf(candidate.node).stream()
        .filter(drafts::has)
        .map(drafts::get)
        .filter(draft -> draft.site().equals(candidate.store))
        .toList();
  }

  /**
   * The store still has its tables to read. At best nothing crosses, and the hub has nothing to do.
   */
  private static double mostSaved(Drafts withKeys, Candidate candidate) {
    Estimator estimator = withKeys.estimator();
    return withKeys.cost(withKeys.sites().hub(), candidate.node)
        + replaced(withKeys, candidate).stream()
            .mapToDouble(
                draft ->
                    withKeys.cost(draft.site(), draft.plan())
                        - CostModel.work(draft.site().kind(), draft.plan(), estimator))
            .sum();
  }

  /**
   * The moves that pay by themselves, none inside another. A query over many large tables has more
   * of them than there are trials, and each is too small a share of the whole to pass alone.
   */
  private List<Candidate> clearGains(Drafts drafts, Drafts withKeys, List<Candidate> candidates) {
    IdentityHashMap<Candidate, Double> gains = new IdentityHashMap<>();
    for (Candidate candidate : candidates) {
      double before =
          withKeys.cost(drafts.sites().hub(), candidate.node)
              + replaced(withKeys, candidate).stream()
                  .mapToDouble(draft -> withKeys.cost(draft.site(), draft.plan()))
                  .sum();
      Drafts trial = drafts.copy();
      Plan inStore = query(trial, candidate);
      double after = trial.cost(candidate.store, inStore);
      if (after < before * CostModel.SHARE_TO_SEND_TABLES && canSend(trial, inStore)) {
        gains.put(candidate, before - after);
      }
    }
    List<Candidate> chosen = new ArrayList<>();
    Set<Plan> covered = Collections.newSetFromMap(new IdentityHashMap<>());
    for (Candidate candidate :
        candidates.stream()
            .filter(gains::containsKey)
            .sorted(Comparator.comparing(gains::get, Comparator.reverseOrder()))
            .toList()) {
      Set<Plan> steps = steps(candidate);
      if (steps.stream().noneMatch(covered::contains)) {
        covered.addAll(steps);
        chosen.add(candidate);
      }
    }
    return chosen;
  }

  private List<Site> stores(Drafts drafts, Plan root) {
    return Fragment.inputsOf(root).stream()
        .filter(drafts::has)
        .map(id -> drafts.get(id).site())
        .filter(
            site ->
                !drafts.sites().isHub(site)
                    && CostModel.speaksSql(site.kind())
                    && forced.orElse(site.name()).equals(site.name()))
        .distinct()
        .toList();
  }

  /** Each join that reads the store, with as many of the steps above it as the store accepts. */
  private void collect(
      Drafts drafts, Plan node, Site store, boolean uncovered, List<Candidate> candidates) {
    if (node instanceof Plan.Input || !reads(drafts, node, store)) {
      return;
    }
    boolean isCandidate =
        uncovered && combines(node) && Sites.accepts(store, inline(drafts.copy(), node, store));
    if (isCandidate) {
      candidates.add(new Candidate(node, store));
    }
    for (Plan input : node.inputs()) {
      collect(
          drafts,
          input,
          store,
          node.inputs().size() > 1 || (uncovered && !isCandidate),
          candidates);
    }
  }

  private static boolean combines(Plan node) {
    return Plans.children(node).size() > 1
        ? !Nodes.isUnionAll(node)
        : node instanceof Plan.Unary unary && combines(unary.input());
  }

  /** This is asked of every node under every join, so the answers are kept. */
  private boolean reads(Drafts drafts, Plan node, Site store) {
    return sitesRead(drafts, node).contains(store);
  }

  private Set<Site> sitesRead(Drafts drafts, Plan node) {
    Set<Site> sites = sitesRead.get(node);
    if (sites == null) {
      sites = new HashSet<>();
      if (node instanceof Plan.Input input && drafts.has(input.id())) {
        sites.add(drafts.get(input.id()).site());
      }
      for (Plan child : Plans.children(node)) {
        sites.addAll(sitesRead(drafts, child));
      }
      sitesRead.put(node, sites);
    }
    return sites;
  }

  /** What the store would run. The tables that it is sent are added to the drafts. */
  private Plan query(Drafts drafts, Candidate candidate) {
    Plan lean =
        SentTables.withKeysAsFilters(
            inline(drafts, sentTables.withoutConstants(candidate.node), candidate.store), drafts);
    return Sites.accepts(candidate.store, lean)
        ? lean
        : inline(drafts, candidate.node, candidate.store);
  }

  private Plan inline(Drafts drafts, Plan node, Site store) {
    if (!reads(drafts, node, store) && !Facts.isCorrelated(node)) {
      return drafts.cut(node);
    }
    return node instanceof Plan.Input input
        ? drafts.get(input.id()).plan()
        : Plans.mapChildren(node, child -> inline(drafts, child, store));
  }

  private Optional<Drafts> move(Drafts original, List<Candidate> candidates) {
    Drafts drafts = original.copy();
    Drafts.Draft root = drafts.get(drafts.root());
    IdentityHashMap<Plan, Plan> moved = new IdentityHashMap<>();
    for (Candidate candidate : candidates) {
      Plan inStore = query(drafts, candidate);
      if (!canSend(drafts, inStore)
          || (isSortOfResult(root.plan(), candidate.node) && !root.plan().equals(candidate.node))) {
        return Optional.empty();
      }
      moved.put(candidate.node, drafts.add(candidate.store, inStore));
    }
    drafts.set(drafts.root(), root.with(replace(root.plan(), moved)));
    return Optional.of(drafts);
  }

  private boolean canSend(Drafts drafts, Plan inStore) {
    return forced.isPresent()
        || Plans.find(inStore, Plan.Input.class).stream()
                .mapToDouble(drafts.estimator()::rows)
                .sum()
            <= CostModel.MAX_ROWS_SENT / 2.0;
  }

  /** The result's order would be lost if the hub still had a step to take after that sort. */
  private static boolean isSortOfResult(Plan root, Plan node) {
    boolean leadsToSort =
        root instanceof Plan.Sort
            || (root instanceof Plan.Project project
                && isSortOfResult(project.input(), project.input()));
    return root.equals(node)
        ? leadsToSort
        : root instanceof Plan.Project project && isSortOfResult(project.input(), node);
  }

  /** Goes by identity, since an equal plan elsewhere has other neighbours. */
  private static Plan replace(Plan plan, IdentityHashMap<Plan, Plan> moved) {
    Plan replacement = moved.get(plan);
    return replacement != null
        ? replacement
        : plan.withInputs(plan.inputs().stream().map(input -> replace(input, moved)).toList());
  }

  private Drafts withKeys(Drafts drafts) {
    Drafts trial = drafts.copy();
    new SendKeys(trial, log.fork()).apply();
    return trial;
  }

  private double cost(Drafts withKeys) {
    Drafts trial = withKeys.copy();
    new MergeScans(trial, log.fork()).apply();
    return trial.cost();
  }
}
