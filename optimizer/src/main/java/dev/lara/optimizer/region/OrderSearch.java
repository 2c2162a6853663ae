package dev.lara.optimizer.region;

import dev.lara.algebra.rows.RuleLog;
import dev.lara.optimizer.cost.CostModel;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/**
 * Finds the cheapest order in which to join a region's factors and sum its keys away. Joins inside
 * one store come first. What is left is enumerated by dynamic programming, or greedily if too
 * large.
 */
final class OrderSearch {
  static final int MOST_ENUMERATED = 12;

  /** A budget in steps and not in time, so that a query always gets the same plan. */
  private static final int MOST_JOINS_WEIGHED = 4000;

  private final OrderSteps steps;
  private final List<PartialOrder> factors;
  private final boolean crossesSites;
  private final RuleLog log;

  OrderSearch(OrderSteps steps, RuleLog log) {
    this.log = log;
    this.steps = steps;
    this.factors = steps.factors();
    this.crossesSites = !factors.stream().allMatch(factors.get(0)::canJoinInStore);
  }

  PartialOrder best() {
    List<PartialOrder> islands =
        greedily(factors, this::joinInsideStore).stream()
            .map(island -> steps.summedIfCheaper(island, crossesSites))
            .toList();
    return enumerate(islands)
        .orElseGet(
            () -> {
              List<PartialOrder> components =
                  greedily(
                      islands,
                      (a, b) -> steps.areLinked(a, b) ? Optional.of(join(a, b)) : Optional.empty());
              return greedily(components, (a, b) -> Optional.of(join(a, b))).get(0);
            });
  }

  /** For the two sides of a left join, which cannot change places but can each be summed. */
  PartialOrder asWritten() {
    return steps.join(
        steps.summedIfCheaper(factors.get(0), true),
        steps.summedIfCheaper(factors.get(1), true),
        false);
  }

  private Optional<PartialOrder> joinInsideStore(PartialOrder a, PartialOrder b) {
    return a.canJoinInStore(b) && steps.shareKeys(a, b)
        ? Optional.of(steps.join(a, b, true))
            .filter(
                joined ->
                    joined.rows() <= CostModel.MOST_GROWTH_JOINED_FIRST * (a.rows() + b.rows()))
        : Optional.empty();
  }

  private PartialOrder join(PartialOrder a, PartialOrder b) {
    log.checkCancelled();
    boolean inStore = a.canJoinInStore(b);
    PartialOrder near = steps.summedIfCheaper(steps.join(a, b, inStore), crossesSites);
    if (!inStore || !crossesSites) {
      return near;
    }
    PartialOrder onHub = steps.summedIfCheaper(steps.join(a, b, false), true);
    return near.costOnHub() <= onHub.costOnHub() ? near : onHub;
  }

  /** Makes the smallest join that is offered, for as long as there is one. */
  private static List<PartialOrder> greedily(
      List<PartialOrder> start,
      BiFunction<PartialOrder, PartialOrder, Optional<PartialOrder>> offer) {
    List<PartialOrder> parts = new ArrayList<>();
    List<PartialOrder> offers = new ArrayList<>();
    Consumer<PartialOrder> admit =
        part -> {
          parts.forEach(other -> offer.apply(other, part).ifPresent(offers::add));
          parts.add(part);
        };
    start.forEach(admit);
    while (!offers.isEmpty()) {
      PartialOrder smallest =
          Collections.min(offers, Comparator.comparingDouble(PartialOrder::rows));
      parts.removeIf(part -> part.factors().intersects(smallest.factors()));
      offers.removeIf(other -> other.factors().intersects(smallest.factors()));
      admit.accept(smallest);
    }
    return parts;
  }

  /** The best of all trees without a plain product, if there is one within the budget. */
  private Optional<PartialOrder> enumerate(List<PartialOrder> parts) {
    if (parts.size() > MOST_ENUMERATED) {
      return Optional.empty();
    }
    PartialOrder[] best = new PartialOrder[1 << parts.size()];
    IntStream.range(0, parts.size()).forEach(i -> best[1 << i] = parts.get(i));
    int weighed = 0;
    for (int set = 1; set < best.length; set++) {
      for (int half = (set - 1) & set; half > (set ^ half); half = (half - 1) & set) {
        PartialOrder a = best[half];
        PartialOrder b = best[set ^ half];
        if (a == null || b == null || !steps.areLinked(a, b)) {
          continue;
        } else if (++weighed > MOST_JOINS_WEIGHED) {
          return Optional.empty();
        }
        PartialOrder joined = join(a, b);
        if (best[set] == null || weight(joined) < weight(best[set])) {
          best[set] = joined;
        }
      }
    }
    return Optional.ofNullable(best[best.length - 1]);
  }

  private double weight(PartialOrder product) {
    return crossesSites ? product.costOnHub() : product.cost();
  }
}
