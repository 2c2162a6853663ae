package dev.lara.algebra.rows;

import dev.lara.plan.Plan;
import java.util.List;

/**
 * The rewrites of a relational plan that always pay. SQL's front end runs them before it lifts a
 * query, and the optimizer on each lowered piece before it offers that to a site.
 */
public final class Tidying {
  /** The rules that act on one node, in the order in which they are tried. */
  public static final List<Rule> RULES =
      List.of(
          new SimplifyExpressions(),
          new DropEmpty(),
          new FuseExt(),
          new CommuteExt(),
          new StrengthenOuterJoin(),
          new PushFilter(),
          new PushSemiJoin(),
          new DropUnusedJoin(),
          new DropIdleUnion(),
          new FlattenUnion());

  private static final Rule PRUNE = new PruneColumns();
  private static final List<Rule> WITH_LIMITS = Nodes.concat(RULES, List.of(new PushLimit()));

  private final RuleLog log;
  private final Rewriter rewriter;

  /** It remembers its work, so plans that share their parts are quick to tidy one after another. */
  public Tidying(RuleLog log) {
    this.log = log;
    this.rewriter = new Rewriter(WITH_LIMITS, log);
  }

  public static List<String> ruleNames() {
    return Nodes.concat(WITH_LIMITS, List.of(PRUNE)).stream().map(Rule::name).toList();
  }

  public Plan tidy(Plan plan) {
    return rewriter.rewrite(plan);
  }

  /** Leaves out the columns that nothing reads. */
  public Plan prune(Plan plan) {
    return log.attempt(PRUNE, plan).orElse(plan);
  }
}
