package dev.lara.optimizer.place;

import dev.lara.adapter.Site;
import dev.lara.algebra.rows.Nodes;
import dev.lara.algebra.rows.RuleLog;
import dev.lara.algebra.scalar.Facts;
import dev.lara.optimizer.cost.CostModel;
import dev.lara.optimizer.site.Sites;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Optional;
import java.util.Set;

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
    Optional<Drafts> best = Optional.empty();
    double toBeat =
        candidates.isEmpty() || forced.isPresent()
            ? 0
            : costWithKeys(drafts) * CostModel.SHARE_TO_SEND_TABLES;
    for (Candidate candidate : candidates) {
      Optional<Drafts> moved = trialsLeft > 0 ? move(drafts, candidate) : Optional.empty();
      if (moved.isPresent() && forced.isPresent()) {
        return moved;
      } else if (moved.isPresent()) {
        trialsLeft--;
        double cost = costWithKeys(moved.get());
        best = cost < toBeat ? moved : best;
        toBeat = Math.min(toBeat, cost);
      }
    }
    return best;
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

  private Plan inline(Drafts drafts, Plan node, Site store) {
    if (!reads(drafts, node, store) && !Facts.isCorrelated(node)) {
      return drafts.cut(node);
    }
    return node instanceof Plan.Input input
        ? drafts.get(input.id()).plan()
        : Plans.mapChildren(node, child -> inline(drafts, child, store));
  }

  private Optional<Drafts> move(Drafts original, Candidate candidate) {
    Drafts drafts = original.copy();
    Plan inStore = inline(drafts, candidate.node, candidate.store);
    double rowsSent =
        Plans.find(inStore, Plan.Input.class).stream().mapToDouble(drafts.estimator()::rows).sum();
    if (forced.isEmpty() && rowsSent > CostModel.MAX_ROWS_SENT / 2.0) {
      return Optional.empty();
    }
    Drafts.Draft root = drafts.get(drafts.root());
    if (isSortOfResult(root.plan(), candidate.node) && !root.plan().equals(candidate.node)) {
      return Optional.empty();
    }
    drafts.set(
        drafts.root(),
        root.with(replace(root.plan(), candidate.node, drafts.add(candidate.store, inStore))));
    return Optional.of(drafts);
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

  @SuppressWarnings("ReferenceEquality") // An equal plan elsewhere has other neighbours.
  private static Plan replace(Plan plan, Plan node, Plan replacement) {
    return plan == node
        ? replacement
        : plan.withInputs(
            plan.inputs().stream().map(input -> replace(input, node, replacement)).toList());
  }

  private double costWithKeys(Drafts drafts) {
    Drafts trial = drafts.copy();
    new SendKeys(trial, log.fork()).apply();
    return trial.cost();
  }
}
