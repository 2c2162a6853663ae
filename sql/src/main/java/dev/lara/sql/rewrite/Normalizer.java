package dev.lara.sql.rewrite;

import dev.lara.algebra.LaraRel;
import dev.lara.algebra.Lifter;
import dev.lara.algebra.rows.Rewriter;
import dev.lara.algebra.rows.Rule;
import dev.lara.algebra.rows.RuleLog;
import dev.lara.algebra.rows.StrengthenOuterJoin;
import dev.lara.algebra.rows.Tidying;
import dev.lara.plan.Plan;
import java.util.List;
import java.util.stream.Stream;

/**
 * Takes a bound query into the algebra, with its subqueries as joins and its filters moved down.
 */
public final class Normalizer {
  private static final Rule IMPLY = new ImplyFilters();
  private static final Rule UNMATCHED = new KeepUnmatchedRows();

  /** Each is applied once, when the filters have found their places. */
  private static final List<Rule> LAST =
      List.of(
          new JoinDistinctKeys(),
          new JoinListedRows(),
          new SumBeforeRollup(),
          new DistinctBeforeSetOperation());

  private static final List<Rule> DECORRELATE =
      List.of(new DecorrelateExists(), new DecorrelateScalar());

  /** A subquery becomes a join before a filter can take it below another join. */
  private static final List<Rule> RULES =
      Stream.of(
              Tidying.RULES.stream().takeWhile(rule -> !(rule instanceof StrengthenOuterJoin)),
              DECORRELATE.stream(),
              Tidying.RULES.stream().dropWhile(rule -> !(rule instanceof StrengthenOuterJoin)),
              Stream.of(UNMATCHED))
          .flatMap(rules -> rules)
          .toList();

  /**
   * Each round carries a filter over one more join. Beyond that, keys that are sent do the same.
   */
  private static final int IMPLYING_ROUNDS = 4;

  private Normalizer() {}

  public static List<String> ruleNames() {
    return Stream.of(DECORRELATE, List.of(IMPLY, UNMATCHED), LAST)
        .flatMap(List::stream)
        .map(Rule::name)
        .toList();
  }

  /** A bag with the plan's columns. */
  public static LaraRel toAlgebra(Plan plan, RuleLog log) {
    Tidying tidying = new Tidying(log);
    Rewriter rewriter = new Rewriter(RULES, log);
    Plan result = rewriter.rewrite(tidying.prune(rewriter.rewrite(plan)));
    for (int round = 0; round < IMPLYING_ROUNDS; round++) {
      Plan implied = Rewriter.once(IMPLY, result, log);
      if (implied.equals(result)) {
        break;
      }
      result = rewriter.rewrite(implied);
    }
    for (Rule rule : LAST) {
      result = Rewriter.once(rule, result, log);
    }
    return Lifter.lift(tidying.tidy(result));
  }
}
