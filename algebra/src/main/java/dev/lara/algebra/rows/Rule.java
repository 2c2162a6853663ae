package dev.lara.algebra.rows;

import dev.lara.plan.Plan;
import java.util.Optional;

/** A rewrite of one node that keeps its rows and its types. */
public interface Rule {
  /** The rewritten node, or nothing if the rule does not apply to it. */
  Optional<Plan> apply(Plan node);

  /** The name in EXPLAIN and in {@code disabled_rules}. */
  default String name() {
    return getClass().getSimpleName();
  }
}
