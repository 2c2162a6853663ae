package dev.lara.optimizer.place;

import dev.lara.adapter.Effort;
import dev.lara.adapter.Site;
import dev.lara.adapter.SiteKind;
import dev.lara.algebra.rows.RuleLog;
import dev.lara.optimizer.cost.CostModel;
import dev.lara.optimizer.site.Sites;
import dev.lara.plan.Plan;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * A join under a sum is a matrix product, so it moves to a site that multiplies, from the hub or
 * out of a store, together with the steps around it.
 *
 * <pre>a: Sum(Join(A, B))  →  kernels: Sum(Join(a: A, a: B))</pre>
 *
 * <p>It declines where the site expects to save less than moving the tables costs, and, even under
 * {@code SET place}, where they would not fit in its memory.
 */
final class UseKernels {
  /** Bounds the planning time. The largest regions come first. */
  private static final int MAX_TRIALS = 24;

  private final Optional<String> forced;
  private final RuleLog log;
  private final Set<String> notes = new LinkedHashSet<>();
  private int trials;

  UseKernels(Optional<String> forced, RuleLog log) {
    this.forced = forced;
    this.log = log;
  }

  /**
   * The drafts with their products moved, or as they are.
   *
   * @param finish the later steps of placement, which can make either choice cheaper
   */
  Drafts apply(Drafts drafts, UnaryOperator<Drafts> finish) {
    Drafts moved = drafts;
    for (Site site : drafts.sites().compute()) {
      if (log.allows(Placer.USE_KERNELS) && forced.orElse(site.name()).equals(site.name())) {
        moved = moveAll(moved, site);
      }
    }
    if (moved.equals(drafts)
        || (forced.isEmpty()
            && cost(finish.apply(moved.copy())) >= cost(finish.apply(drafts.copy())))) {
      return drafts;
    }
    log.record(Placer.USE_KERNELS);
    return moved;
  }

  /** Why a product stays on the hub. */
  List<String> notes() {
    return List.copyOf(notes);
  }

  private Drafts moveAll(Drafts drafts, Site kernels) {
    Drafts current = drafts;
    Set<Integer> settled = new HashSet<>();
    Deque<Integer> open = new ArrayDeque<>(drafts.live());
    while (!open.isEmpty()) {
      Optional<Drafts> moved = moveOne(current, open.peek(), kernels);
      if (moved.isPresent()) {
        current = moved.get();
        open = new ArrayDeque<>(current.live());
        open.removeAll(settled);
      } else {
        settled.add(open.pop());
      }
    }
    return current;
  }

  private Optional<Drafts> moveOne(Drafts drafts, int id, Site kernels) {
    Drafts.Draft draft = drafts.get(id);
    if (draft.site().kind() == SiteKind.COMPUTE) {
      return Optional.empty();
    }
    Stream<Drafts> alternatives =
        new KernelRegion(drafts, draft.site(), kernels, forced.isPresent())
            .tops(draft.plan())
            .filter(top -> forced.isPresent() || trials++ < MAX_TRIALS)
            .flatMap(top -> move(drafts.copy(), id, top, kernels).stream());
    return forced.isPresent()
        ? alternatives.findFirst()
        : alternatives
            .min(Comparator.comparingDouble(UseKernels::cost))
            .filter(best -> cost(best) < cost(drafts));
  }

  private Optional<Drafts> move(Drafts drafts, int id, Plan top, Site kernels) {
    Drafts.Draft draft = drafts.get(id);
    KernelRegion region = new KernelRegion(drafts, draft.site(), kernels, forced.isPresent());
    Plan taken = region.cut(top);
    if (!Sites.accepts(kernels, taken)) {
      return Optional.empty();
    } else if (!drafts.effort(kernels, taken).map(Effort::fits).orElse(true)) {
      notes.add("join: its tables would not fit in the memory of " + kernels.name());
      return Optional.empty();
    }
    if (top.equals(draft.plan()) && id != drafts.root()) {
      drafts.set(id, new Drafts.Draft(kernels, taken, Map.of()));
    } else {
      Plan rest = region.remainder(replace(draft.plan(), top, drafts.add(kernels, taken)));
      drafts.set(id, new Drafts.Draft(drafts.sites().hub(), rest, Map.of()));
    }
    return Optional.of(drafts);
  }

  private static Plan replace(Plan plan, Plan node, Plan replacement) {
    return plan.equals(node)
        ? replacement
        : plan.withInputs(
            plan.inputs().stream().map(input -> replace(input, node, replacement)).toList());
  }

  private static double cost(Drafts drafts) {
    Plan root = drafts.get(drafts.root()).plan();
    double cost = drafts.cost();
    for (int id : drafts.live()) {
      Drafts.Draft draft = drafts.get(id);
      if (draft.site().kind() == SiteKind.COMPUTE) {
        // The result goes straight to the caller, as the hub's own does.
        boolean isResult = root instanceof Plan.Input only && only.id() == id;
        double spared =
            isResult ? CostModel.fetch(SiteKind.COMPUTE, drafts.estimator().of(root)) : 0;
        cost +=
            CostModel.KERNEL_SURCHARGE * (drafts.cost(draft.site(), draft.plan()) - spared)
                - spared;
      }
    }
    return cost;
  }
}
