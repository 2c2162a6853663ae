package dev.lara.language.bind;

import dev.lara.algebra.LaraRel;
import dev.lara.algebra.scalar.Literals;
import dev.lara.data.DataType;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.ScalarFunction;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * The variables that the running loops will hand to a later round, but that no round has assigned
 * yet. A branch of an {@code if} may read one, provided that the first round passes it by.
 */
final class Awaited {
  private final Map<String, LaraRel> variables;
  private final Deque<Set<String>> carried = new ArrayDeque<>();
  private int excused;

  Awaited(Map<String, LaraRel> variables) {
    this.variables = variables;
  }

  void within(Set<String> carriedByLoop, Runnable rounds) {
    carried.push(carriedByLoop);
    try {
      rounds.run();
    } finally {
      carried.pop();
    }
  }

  Set<String> names() {
    return carried.stream()
        .flatMap(Set::stream)
        .filter(name -> !variables.containsKey(name))
        .collect(Collectors.toSet());
  }

  /** Whether an error may be gone once they are assigned. */
  boolean excuses(LaraException error) {
    boolean excuses = error.kind() == ErrorKind.UNKNOWN_NAME && !names().isEmpty();
    excused += excuses ? 1 : 0;
    return excuses;
  }

  /** The same, for the loops around the innermost one. */
  boolean excusesOuter(LaraException error) {
    Set<String> innermost = carried.pop();
    try {
      return excuses(error);
    } finally {
      carried.push(innermost);
    }
  }

  /** An expression that raises an excused error. */
  static Expr failure(LaraException error, DataType type) {
    return Exprs.call(
        ScalarFunction.RAISE,
        type,
        Literals.text(error.kind().name()),
        Literals.text(error.reason()));
  }

  /** Goes through a round, and again while that gives a skipped block the variables it may need. */
  void untilAssigned(Runnable round) {
    int errors;
    Set<String> missing;
    do {
      errors = excused;
      missing = names();
      round.run();
    } while (excused > errors && !names().containsAll(missing));
  }
}
