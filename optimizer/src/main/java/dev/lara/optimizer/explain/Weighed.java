package dev.lara.optimizer.explain;

import dev.lara.algebra.LaraRel;
import dev.lara.algebra.Printer;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/**
 * One way to compute a part of a plan that the optimizer weighed, for {@code EXPLAIN (VERBOSE)}.
 * Its costs are those of the whole plan with that part, in nanoseconds.
 *
 * @param cost as the search saw it
 * @param placedCost with sent keys, sent tables and the kernels, if it came that far
 */
public record Weighed(
    LaraRel expression,
    List<String> laws,
    String site,
    double cost,
    Optional<Double> placedCost,
    boolean chosen) {

  /** The verdict, the costs, the site and the laws, in a line. */
  String summary() {
    return (chosen ? "chosen" : "rejected")
        + ", cost "
        + time(cost)
        + placedCost.map(nanos -> ", placed " + time(nanos)).orElse("")
        + ", on "
        + site
        + (laws.isEmpty() ? ", as written" : ", by " + String.join(", ", laws));
  }

  String text() {
    return Printer.print(expression);
  }

  private static String time(double nanos) {
    return Figures.time(Duration.ofNanos((long) nanos));
  }
}
