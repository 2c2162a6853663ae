package dev.lara.optimizer.place;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Suppliers;
import dev.lara.adapter.Site;
import dev.lara.adapter.Translation;
import dev.lara.algebra.scalar.Facts;
import dev.lara.optimizer.site.Sites;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;

/** Gives a cluster each node of the hub's that it accepts, from the leaves up. */
final class ClusterMove {
  /**
   * A node in both of the forms that its parent may need.
   *
   * @param remote as part of a plan for the cluster, if it can be one
   * @param local as part of a plan for the hub. This may add a fragment, so it is made on demand
   * @param moved whether the cluster computes the local form too
   */
  private record Part(Optional<Plan> remote, Supplier<Plan> local, boolean moved) {}

  private final Drafts drafts;
  private final ClusterSite cluster;
  private final boolean forced;
  private final Set<String> notes = new LinkedHashSet<>();
  private boolean changed;

  /** Unless it is forced, a node that reads nothing that the cluster can fetch stays on the hub. */
  ClusterMove(Drafts drafts, ClusterSite cluster, boolean forced) {
    this.drafts = drafts;
    this.cluster = cluster;
    this.forced = forced;
  }

  /** Changes the drafts, and tells whether anything moved. */
  boolean apply() {
    for (int id : drafts.live()) {
      Drafts.Draft draft = drafts.get(id);
      if (drafts.sites().isHub(draft.site())) {
        Plan plan = forced ? Plans.rewrite(draft.plan(), this::withLastStepsOnHub) : draft.plan();
        drafts.set(id, draft.with(ordered(plan).local.get()));
      }
    }
    return changed;
  }

  List<String> notes() {
    return List.copyOf(notes);
  }

  /**
   * A cluster that declines only the last steps of a store's piece, such as an exact division, can
   * still do the rest.
   */
  private Plan withLastStepsOnHub(Plan node) {
    if (!(node instanceof Plan.Input input) || !drafts.has(input.id())) {
      return node;
    }
    Drafts.Draft piece = drafts.get(input.id());
    return drafts.sites().isHub(piece.site()) || Sites.accepts(cluster, piece.plan())
        ? node
        : cutAtAcceptedSum(piece.site(), piece.plan()).orElse(node);
  }

  private Optional<Plan> cutAtAcceptedSum(Site store, Plan plan) {
    if (plan instanceof Plan.Aggregate) {
      return Sites.accepts(cluster, plan) && Sites.accepts(store, plan)
          ? Optional.of(drafts.add(store, plan))
          : Optional.empty();
    }
    return plan instanceof Plan.Unary step && Plans.children(plan).size() == 1
        ? cutAtAcceptedSum(store, step.input()).map(step::withInput)
        : Optional.empty();
  }

  /** Rows lose their order between sites, so the last sort and the steps after it stay together. */
  private Part ordered(Plan plan) {
    Part whole = part(plan);
    if (!(plan instanceof Plan.Project && isSorted(plan))) {
      return whole;
    }
    boolean together = whole.moved && isSorted(whole.remote.orElseThrow());
    return together ? whole : new Part(Optional.empty(), () -> sortedOnHub(plan), false);
  }

  private static boolean isSorted(Plan plan) {
    return plan instanceof Plan.Project project
        ? isSorted(project.input())
        : plan instanceof Plan.Sort;
  }

  private Plan sortedOnHub(Plan plan) {
    return plan instanceof Plan.Project project
        ? project.withInput(sortedOnHub(project.input()))
        : Plans.mapChildren(plan, child -> part(child).local.get());
  }

  private Part part(Plan node) {
    if (node instanceof Plan.Input input) {
      return piece(input);
    }
    Map<Plan, Part> children = new HashMap<>();
    Plans.children(node).forEach(child -> children.put(child, part(child)));
    Part onHub =
        new Part(
            Optional.empty(),
            Suppliers.memoize(
                () ->
                    Plans.mapChildren(
                        node, child -> requireNonNull(children.get(child)).local.get())),
            false);
    if (!(forced || children.values().stream().anyMatch(child -> child.remote.isPresent()))
        || isDependent(node)
        || children.keySet().stream().anyMatch(ClusterMove::isDependent)) {
      return onHub;
    }
    Plan remote =
        Plans.mapChildren(
            node,
            child -> {
              Part part = requireNonNull(children.get(child));
              return part.remote.orElseGet(() -> drafts.cut(part.local.get()));
            });
    if (cluster.translate(remote) instanceof Translation.Declined declined) {
      String what = node.getClass().getSimpleName().toLowerCase(Locale.ROOT);
      notes.add(what + ": " + cluster.name() + " declined it: " + declined.reason());
      return onHub;
    }
    // Rows that are written out are at hand on the hub.
    return node instanceof Plan.Values
        ? new Part(Optional.of(node), () -> node, false)
        : moved(remote);
  }

  /** Whether the plan has no rows of its own, apart from the query around it. */
  private static boolean isDependent(Plan plan) {
    return Facts.isCorrelated(plan) || Plans.isInsideRecursion(plan);
  }

  /** A store's piece is taken over if the cluster holds or can fetch all of its tables. */
  private Part piece(Plan.Input input) {
    Optional<Drafts.Draft> reachable =
        Optional.of(input.id())
            .filter(drafts::has)
            .map(drafts::get)
            .filter(
                draft ->
                    !drafts.sites().isHub(draft.site()) && Sites.accepts(cluster, draft.plan()));
    boolean isForeign =
        reachable.filter(draft -> !draft.site().name().equals(cluster.name())).isPresent();
    return forced && isForeign
        ? moved(reachable.orElseThrow().plan())
        : new Part(reachable.map(Drafts.Draft::plan), () -> input, false);
  }

  private Part moved(Plan remote) {
    return new Part(
        Optional.of(remote),
        Suppliers.memoize(
            () -> {
              changed = true;
              return drafts.add(cluster, remote);
            }),
        true);
  }
}
