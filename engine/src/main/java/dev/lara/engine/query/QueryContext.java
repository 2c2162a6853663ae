package dev.lara.engine.query;

import com.google.common.base.Suppliers;
import dev.lara.adapter.Execution;
import dev.lara.adapter.Site;
import dev.lara.algebra.rows.RuleLog;
import dev.lara.algebra.scalar.Scalars;
import dev.lara.catalog.Namespace;
import dev.lara.engine.exec.Executor;
import dev.lara.optimizer.Planner;
import dev.lara.optimizer.reuse.Copies;
import dev.lara.optimizer.site.Sites;
import dev.lara.sql.rewrite.Normalizer;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What a query is planned and run with.
 *
 * @param isWholeStatement whether no other query or write must see the same snapshot
 */
public record QueryContext(
    Namespace namespace,
    Settings settings,
    Scalars scalars,
    Site hub,
    List<Site> computeSites,
    Executor executor,
    Copies copies,
    boolean isWholeStatement) {
  /** The rule by which a program's variable is put in place at each of its uses. */
  public static final String INLINE_NAME = "InlineName";

  /** The rule by which the body of a loop is bound once, and not in each round. */
  public static final String BIND_LOOP_ONCE = "BindLoopOnce";

  /** The rule by which a loop's tables stay in the kernels' form. */
  public static final String KEEP_RESIDENT = "KeepResident";

  /** The rule by which a round reads only what has changed since the one before. */
  public static final String DERIVE_FRONTIER = "DeriveFrontier";

  /** The rule by which a loop uses a table that an earlier statement has indexed. */
  public static final String REUSE_INDEX = "ReuseIndex";

  private static final Set<String> RULE_NAMES =
      Stream.of(
              Planner.ruleNames(),
              Normalizer.ruleNames(),
              List.of(INLINE_NAME, BIND_LOOP_ONCE, KEEP_RESIDENT, DERIVE_FRONTIER, REUSE_INDEX))
          .flatMap(List::stream)
          .collect(Collectors.toUnmodifiableSet());

  /** For a query that reads only its tables. */
  public QueryContext(
      Namespace namespace,
      Settings settings,
      Scalars scalars,
      Site hub,
      List<Site> computeSites,
      Executor executor) {
    this(namespace, settings, scalars, hub, computeSites, executor, Copies.NONE, false);
  }

  public QueryContext forResult(Copies others) {
    return new QueryContext(
        namespace, settings, scalars, hub, computeSites, executor, others, true);
  }

  /** A planner is for one thread and one statement. */
  public Planner newPlanner() {
    return newPlanner(settings.place());
  }

  /** A planner that gives one site whatever it can run. */
  public Planner newPlanner(Optional<String> place) {
    return new Planner(
        new Sites(hub, computeSites, namespace::store, Suppliers.memoize(namespace::clusters)),
        namespace::statistics,
        settings.optimize(),
        place,
        copies,
        executor.rowCounts());
  }

  /** The names that {@code disabled_rules} takes. */
  public static Set<String> ruleNames() {
    return RULE_NAMES;
  }

  /** A log for planning one query, which stops once the execution is cancelled. */
  public RuleLog newRuleLog(Execution execution) {
    return new RuleLog(
        settings.optimize() ? settings.disabledRules() : RULE_NAMES, execution::checkCancelled);
  }
}
