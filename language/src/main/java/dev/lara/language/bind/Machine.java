package dev.lara.language.bind;

import dev.lara.adapter.Execution;
import dev.lara.algebra.rows.RuleLog;
import dev.lara.plan.Expr;
import dev.lara.plan.Plan;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What a program needs of an engine. */
public interface Machine {
  /** A table that has been computed. Closing it drops it. */
  interface Held extends Execution.Resource {}

  /** Runs a query and keeps its rows. */
  Held hold(Stage stage);

  /** The rows of a small query, or nothing in a dry run. */
  Optional<List<List<@Nullable Object>>> fetch(Stage stage);

  /** Makes a deterministic expression ready to compute. This works in a dry run too. */
  Formula compile(Expr expr);

  /** Whether queries are only noted, and not run. */
  boolean isDryRun();

  /** An empty log that allows the rules which the statement's settings allow. */
  RuleLog newRuleLog();

  /** Whether a loop's body may be bound once for all its rounds. */
  default boolean bindsLoopsOnce() {
    return true;
  }

  /** Adds to the rounds that a loop has run, and to the times that its body was bound. */
  default void noteLoop(String name, long rounds, long bindings) {}

  void checkCancelled();

  /**
   * A SQL query with the choices made that depend on the sizes of its tables, if those are known.
   */
  default Plan sized(Plan query) {
    return query;
  }
}
