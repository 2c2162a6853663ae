package dev.lara.optimizer.place;

import static java.util.Objects.requireNonNull;

import dev.lara.adapter.Effort;
import dev.lara.adapter.NativeQuery;
import dev.lara.adapter.Site;
import dev.lara.adapter.SiteKind;
import dev.lara.optimizer.cost.CostModel;
import dev.lara.optimizer.cost.CyclicJoins;
import dev.lara.optimizer.cost.Estimate;
import dev.lara.optimizer.cost.Estimator;
import dev.lara.optimizer.site.Sites;
import dev.lara.plan.Plan;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** The fragments of a placement that is being worked out. */
public final class Drafts {
  /** A fragment so far. */
  public record Draft(Site site, Plan plan, Map<Integer, Long> keyLimits) {
    public Draft with(Plan replacement) {
      return new Draft(site, replacement, keyLimits);
    }
  }

  private static final String SESSION_STORE = "temp";

  private final Sites sites;
  private final Estimator outside;
  private final int root;
  private final Map<Integer, Draft> drafts = new HashMap<>();
  private final Map<Integer, Estimate> estimates = new HashMap<>();
  private final IdentityHashMap<Plan, Set<Integer>> inputs;
  private final Map<Integer, Estimate> restated = new HashMap<>();
  private Estimator estimator;

  /**
   * Starts with the whole plan on the hub. Ids follow those of the tables that it already reads.
   */
  Drafts(Plan plan, Sites sites, Estimator outside) {
    this(
        sites,
        outside,
        1 + Fragment.inputsOf(plan).stream().mapToInt(id -> id).max().orElse(0),
        new IdentityHashMap<>());
    drafts.put(root, new Draft(sites.hub(), plan, Map.of()));
  }

  private Drafts(
      Sites sites, Estimator outside, int root, IdentityHashMap<Plan, Set<Integer>> inputs) {
    this.inputs = inputs;
    this.sites = sites;
    this.outside = outside;
    this.root = root;
    this.estimator = outside.withInputs(this::estimate);
  }

  /** A copy in which to try an alternative. */
  public Drafts copy() {
    Drafts copy = new Drafts(sites, outside, root, inputs);
    copy.drafts.putAll(drafts);
    copy.estimates.putAll(estimates);
    copy.restated.putAll(restated);
    return copy;
  }

  public Sites sites() {
    return sites;
  }

  public int root() {
    return root;
  }

  /** Whether an input is a fragment, and not a table that the hub already holds. */
  public boolean has(int id) {
    return drafts.containsKey(id);
  }

  public Draft get(int id) {
    return requireNonNull(drafts.get(id));
  }

  /** Adds a fragment, and gives the input that reads it. */
  public Plan.Input add(Site site, Plan plan) {
    int id = root + drafts.size();
    drafts.put(id, new Draft(site, plan, Map.of()));
    return new Plan.Input(id, plan.types());
  }

  /** The input that gives a hub plan's rows to another site. */
  public Plan.Input cut(Plan onHub) {
    return onHub instanceof Plan.Input input ? input : add(sites.hub(), onHub);
  }

  public void set(int id, Draft draft) {
    drafts.put(id, draft);
    estimates.keySet().removeIf(other -> other == id || !inputsOf(get(other).plan).isEmpty());
    estimator = outside.withInputs(this::estimate);
  }

  /** Gives a fragment another way to the same rows, which says less about how many they are. */
  void restate(int id, Draft draft) {
    restated.put(id, estimate(id));
    set(id, draft);
  }

  /** This is asked after every change, of plans that have mostly stayed the same. */
  private Set<Integer> inputsOf(Plan plan) {
    return inputs.computeIfAbsent(plan, Fragment::inputsOf);
  }

  /** Valid until the next {@link #set}. */
  public Estimator estimator() {
    return estimator;
  }

  private Estimate estimate(int id) {
    if (!has(id)) {
      return outside.input(id);
    }
    Estimate estimate = restated.getOrDefault(id, estimates.get(id));
    if (estimate == null) {
      estimate = estimator.of(get(id).plan);
      estimates.put(id, estimate);
    }
    return estimate;
  }

  /** The fragments that a plan needs, directly or not, each after its own inputs. */
  public Set<Integer> neededBy(Plan plan) {
    Set<Integer> needed = new LinkedHashSet<>();
    inputsOf(plan).forEach(id -> collect(id, needed));
    return needed;
  }

  /** The fragments that the result needs, the root last. */
  public Set<Integer> live() {
    Set<Integer> live = new LinkedHashSet<>();
    collect(root, live);
    return live;
  }

  private void collect(int id, Set<Integer> found) {
    if (has(id) && !found.contains(id)) {
      inputsOf(get(id).plan).forEach(input -> collect(input, found));
      found.add(id);
    }
  }

  /** The cost of running a plan at a site, with its inputs sent there and its rows fetched. */
  public double cost(Site site, Plan plan) {
    double work =
        effort(site, plan)
            .map(Effort::nanos)
            .orElseGet(
                () ->
                    CostModel.work(site.kind(), plan, estimator)
                        + CyclicJoins.risk(site.kind(), plan, estimator));
    double cost = CostModel.of(site.kind()).perFragment() + work;
    if (sites.isHub(site)) {
      return cost;
    }
    return cost
        + CostModel.fetch(
            goesStraightToKernels(site, plan) ? SiteKind.COMPUTE : site.kind(), estimator.of(plan))
        + inputsOf(plan).stream()
            .filter(id -> site.kind() != SiteKind.COMPUTE || !outside.repeats(id))
            .mapToDouble(id -> CostModel.send(site.kind(), estimate(id)))
            .sum();
  }

  /**
   * The session's own store hands its columns to a compute site within the process. Other stores'
   * rows pay in full wherever they go, as do its own once they meet those, or a detour through the
   * kernels would look cheaper than a plan that moves fewer rows.
   */
  private boolean goesStraightToKernels(Site site, Plan plan) {
    if (!site.name().equals(SESSION_STORE)) {
      return false;
    }
    List<Draft> live = live().stream().map(this::get).toList();
    return live.stream()
            .map(Draft::site)
            .allMatch(it -> it.equals(site) || sites.isHub(it) || it.kind() == SiteKind.COMPUTE)
        && live.stream()
            .filter(reader -> reader.site.kind() == SiteKind.COMPUTE)
            .flatMap(reader -> inputsOf(reader.plan).stream())
            .anyMatch(id -> has(id) && get(id).site.equals(site) && get(id).plan.equals(plan));
  }

  /**
   * A compute site's own estimate. Other sites are not asked, since translating takes them long.
   */
  Optional<Effort> effort(Site site, Plan plan) {
    if (site.kind() == SiteKind.CLUSTER) {
      return Optional.of(ClusterSite.of(site, sites).effort(plan, estimator));
    }
    return site.kind() == SiteKind.COMPUTE && site.translate(plan) instanceof NativeQuery query
        ? query.effort(estimator)
        : Optional.empty();
  }

  /** The cost of all that the result needs, counting equal fragments once. */
  public double cost() {
    return live().stream()
        .map(this::get)
        .distinct()
        .mapToDouble(draft -> cost(draft.site, draft.plan))
        .sum();
  }
}
