package dev.lara.algebra.rows;

import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Applies rules all over a plan, from the top down, until none applies. */
public final class Rewriter {
  /**
   * Far more than any query needs; it turns a pair of rules that undo each other into a slow plan.
   */
  private static final int MAX_STEPS = 100_000;

  private final List<Rule> rules;
  private final RuleLog log;
  private final Set<Plan> finished = Collections.newSetFromMap(new IdentityHashMap<>());
  private final IdentityHashMap<Plan, Plan> results = new IdentityHashMap<>();
  private int steps;

  public Rewriter(List<Rule> rules, RuleLog log) {
    this.rules = rules;
    this.log = log;
  }

  /** Applies one rule once to each node, from the leaves up. */
  public static Plan once(Rule rule, Plan plan, RuleLog log) {
    return log.allows(rule.name())
        ? Plans.rewrite(plan, node -> log.attempt(rule, node).orElse(node))
        : plan;
  }

  public Plan rewrite(Plan plan) {
    Plan node = results.getOrDefault(plan, plan);
    while (!finished.contains(node)) {
      Optional<Plan> changed = step(node);
      if (changed.isPresent()) {
        node = changed.get();
      } else if (finished.containsAll(Plans.children(node))) {
        finished.add(node);
      } else {
        node = Plans.mapChildren(node, this::rewrite);
      }
    }
    results.put(plan, node);
    return node;
  }

  private Optional<Plan> step(Plan node) {
    for (int i = 0; i < rules.size() && steps < MAX_STEPS; i++) {
      Optional<Plan> changed = log.attempt(rules.get(i), node);
      if (changed.isPresent()) {
        steps++;
        return changed;
      }
    }
    return Optional.empty();
  }
}
