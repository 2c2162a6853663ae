package dev.lara.algebra.rows;

import dev.lara.plan.Plan;
import java.util.List;

/** The phases that bring a plan to the form in which its joins and sums are compared by cost. */
public final class Normalizer {
  private static final Rule PRUNE = new PruneColumns();
  private static final Rule IMPLY = new ImplyFilters();
  private static final Rule DISTINCT_KEYS = new JoinDistinctKeys();
  private static final List<Rule> TIDY =
      List.of(
          new SimplifyExpressions(),
          new DropEmpty(),
          new FuseExt(),
          new CommuteExt(),
          new DecorrelateExists(),
          new DecorrelateScalar(),
          new StrengthenOuterJoin(),
          new PushFilter(),
          new PushSemiJoin(),
          new DropUnusedJoin(),
          new DropIdleUnion(),
          new FlattenUnion());
  private static final List<Rule> WITH_LIMITS = Nodes.concat(TIDY, List.of(new PushLimit()));

  /**
   * Each round carries a filter over one more join. Beyond that, keys that are sent do the same.
   */
  private static final int IMPLYING_ROUNDS = 4;

  private final RuleLog log;

  public Normalizer(RuleLog log) {
    this.log = log;
  }

  public static List<String> ruleNames() {
    return Nodes.concat(WITH_LIMITS, List.of(PRUNE, IMPLY, DISTINCT_KEYS)).stream()
        .map(Rule::name)
        .toList();
  }

  public Plan normalize(Plan plan) {
    Rewriter tidy = new Rewriter(TIDY, log);
    Plan result = tidy.rewrite(prune(tidy.rewrite(plan)));
    for (int round = 0; round < IMPLYING_ROUNDS; round++) {
      Plan implied = Rewriter.once(IMPLY, result, log);
      if (implied.equals(result)) {
        break;
      }
      result = tidy.rewrite(implied);
    }
    return tidy(Rewriter.once(DISTINCT_KEYS, result, log));
  }

  /** Tidies a plan that other laws have rebuilt. */
  public Plan tidy(Plan plan) {
    return new Rewriter(WITH_LIMITS, log).rewrite(plan);
  }

  public Plan prune(Plan plan) {
    return log.attempt(PRUNE, plan).orElse(plan);
  }
}
