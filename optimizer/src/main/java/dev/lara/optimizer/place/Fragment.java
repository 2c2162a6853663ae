package dev.lara.optimizer.place;

import dev.lara.adapter.Site;
import dev.lara.data.DataType;
import dev.lara.optimizer.cost.RowCounts;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.Set;

/**
 * A piece of a plan that one site runs. It reads the rows of other fragments, and tables that the
 * hub already holds, as {@link Plan.Input}s with their ids.
 *
 * @param cost in nanoseconds, with that of moving its inputs in and its rows out
 * @param keyLimits for each input that is only a filter of keys, the count above which it is
 *     cheaper to read without them
 * @param inputs the ids of all that it needs first, as tables or as scalars
 * @param fingerprint what its count of rows is kept under in {@link RowCounts}, if that can be kept
 */
public record Fragment(
    int id,
    Site site,
    Plan plan,
    String text,
    double estimatedRows,
    double cost,
    Map<Integer, Long> keyLimits,
    Set<Integer> inputs,
    OptionalLong fingerprint) {
  private static final int FIRST_SCALAR = -2;

  public Fragment at(Site other) {
    return new Fragment(id, other, plan, text, estimatedRows, cost, keyLimits, inputs, fingerprint);
  }

  /** The parameter that stands for the one value that a fragment gives. */
  static Expr.Parameter scalarOf(int id, DataType type) {
    return new Expr.Parameter(FIRST_SCALAR - id, type);
  }

  /** The fragment whose value a parameter stands for, unless it is one of the statement's own. */
  public static OptionalInt sourceOf(Expr expr) {
    return expr instanceof Expr.Parameter parameter && parameter.index() <= FIRST_SCALAR
        ? OptionalInt.of(FIRST_SCALAR - parameter.index())
        : OptionalInt.empty();
  }

  /** The ids of all that a plan needs first, as tables or as scalars. */
  static Set<Integer> inputsOf(Plan plan) {
    Set<Integer> ids = new LinkedHashSet<>();
    Plans.visit(
        plan,
        node -> {
          if (node instanceof Plan.Input input) {
            ids.add(input.id());
          }
          node.exprs()
              .forEach(expr -> Exprs.visit(expr, part -> sourceOf(part).ifPresent(ids::add)));
        });
    return ids;
  }

  /**
   * The plan without its filter by one input's keys. It gives more rows, which a later join drops.
   */
  public static Plan withoutKeys(Plan plan, int input) {
    return Plans.rewrite(
        plan,
        node ->
            node instanceof Plan.Join join
                    && join.right() instanceof Plan.Input keys
                    && keys.id() == input
                ? join.left()
                : node);
  }
}
