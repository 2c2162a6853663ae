package dev.lara.optimizer.cost;

import dev.lara.adapter.SiteKind;
import dev.lara.algebra.scalar.Facts;
import dev.lara.algebra.scalar.JoinKeys;
import dev.lara.plan.ConjunctiveQuery;
import dev.lara.plan.Expr;
import dev.lara.plan.JoinKind;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import java.util.HashSet;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Prices the risk in running a cyclic join pair by pair. Statistics say how many keys a table has,
 * but not that a few of them hold most of its rows, as the hubs of a real graph do. A many-to-many
 * join then gives tens of times the rows that are expected, and the join that closes the cycle
 * throws nearly all of them away. A multiway join runs no such risk.
 */
public final class CyclicJoins {
  /** A join with more than this many times the rows of its larger side is many-to-many. */
  private static final double MANY_TO_MANY = 1.2;

  private CyclicJoins() {}

  /** In nanoseconds, beyond {@link CostModel#work}: each hidden pair is built, and then probed. */
  public static double risk(SiteKind kind, Plan plan, Estimator estimator) {
    double pairs = plan instanceof Plan.Aggregate sum ? hiddenPairs(sum, estimator) : 0;
    return pairs > 0
        ? CostModel.pass(kind, pairs, pairs)
        : plan.inputs().stream().mapToDouble(input -> risk(kind, input, estimator)).sum();
  }

  /**
   * The rows that the joins under a sum may give beyond their estimates. None unless they are
   * cyclic.
   */
  public static double hiddenPairs(Plan.Aggregate sum, Estimator estimator) {
    return Plans.find(sum, Plan.Join.class).size() > 1
            && ConjunctiveQuery.of(withoutSums(sum.input())).isCyclic()
        ? beyondEstimates(sum.input(), estimator)
        : 0;
  }

  /**
   * In a skewed table of n rows, a row can expect up to √n partners. Knowing no better, this takes
   * the geometric mean of that and the estimate.
   */
  private static double beyondEstimates(Plan plan, Estimator estimator) {
    double below =
        plan.inputs().stream().mapToDouble(input -> beyondEstimates(input, estimator)).sum();
    if (!(plan instanceof Plan.Join join) || join.kind() != JoinKind.INNER) {
      return below;
    }
    double left = estimator.rows(join.left());
    double right = estimator.rows(join.right());
    double expected = estimator.rows(join);
    double skewed = Math.min(left, right) * Math.sqrt(Math.max(left, right));
    return expected > MANY_TO_MANY * Math.max(left, right) || followsEdges(join)
        ? below + Math.max(1, Math.sqrt(expected * skewed) - expected)
        : below;
  }

  /**
   * A table that is joined with itself, and not by its key, is a graph whatever its statistics say.
   */
  private static boolean followsEdges(Plan.Join join) {
    JoinKeys keys = JoinKeys.of(join);
    return tables(join.left()).equals(tables(join.right()))
        && !Facts.isUnique(join.left(), JoinKeys.plainColumns(keys.left()))
        && !Facts.isUnique(join.right(), JoinKeys.plainColumns(keys.right()));
  }

  private static Set<Object> tables(Plan plan) {
    Set<Object> tables = new HashSet<>(Plans.find(plan, Plan.Input.class));
    Plans.find(plan, Plan.Scan.class).forEach(scan -> tables.add(scan.table()));
    return tables;
  }

  /** A sum that was taken early leaves the cycle as it is, so only its keys are kept. */
  private static Plan withoutSums(Plan plan) {
    return Plans.rewrite(
        plan,
        node ->
            node instanceof Plan.Aggregate sum
                ? new Plan.Project(
                    sum.input(),
                    Stream.concat(
                            sum.keys().stream(),
                            sum.calls().stream().map(call -> new Expr.Literal(null, call.type())))
                        .toList())
                : node);
  }
}
