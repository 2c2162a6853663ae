package dev.lara.algebra.rows;

import dev.lara.plan.Plan;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Which rules may fire in one planning, and which have. */
public final class RuleLog {
  private final Set<String> disabled;
  private final Runnable cancellation;
  private final Set<String> fired = new LinkedHashSet<>();

  /** {@code cancellation} throws once the statement has been cancelled or has run out of time. */
  public RuleLog(Set<String> disabled, Runnable cancellation) {
    this.disabled = disabled;
    this.cancellation = cancellation;
  }

  /** Every loop of the optimizer calls this, or asks whether a rule is allowed. */
  public void checkCancelled() {
    cancellation.run();
  }

  public boolean allows(String rule) {
    checkCancelled();
    return !disabled.contains(rule);
  }

  public void record(String rule) {
    fired.add(rule);
  }

  /** In the order in which they first fired. */
  public List<String> fired() {
    return List.copyOf(fired);
  }

  /** A log for trying an alternative that may be thrown away. */
  public RuleLog fork() {
    RuleLog fork = new RuleLog(disabled, cancellation);
    fork.fired.addAll(fired);
    return fork;
  }

  /** Applies a rule to one node, if it is allowed and applies. */
  public Optional<Plan> attempt(Rule rule, Plan node) {
    Optional<Plan> result = allows(rule.name()) ? rule.apply(node) : Optional.empty();
    if (result.isPresent()) {
      if (!result.get().types().equals(node.types())) {
        throw new IllegalStateException(
            rule.name() + " changed the types " + node.types() + " to " + result.get().types());
      }
      record(rule.name());
    }
    return result;
  }
}
