package dev.lara.adapter.array.resident;

import dev.lara.plan.Aggregation;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.ScalarFunction;
import dev.lara.resident.Merge;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A test that a value improves on one that is looked up, as in {@code d < Distance[v]}.
 *
 * @param fold MIN if the value must be less than the limit, and MAX if greater
 */
record Bound(Expr value, Expr limit, Merge.Fold fold) {
  /** The test as a bound whose limit comes from an atom, if it is one. */
  static Optional<Bound> of(Expr test, Atom lookup) {
    boolean less = Exprs.is(test, ScalarFunction.LESS);
    if (!less && !Exprs.is(test, ScalarFunction.GREATER)) {
      return Optional.empty();
    }
    boolean limitFirst = lookup.isReadBy(test.children().get(0));
    Expr value = test.children().get(limitFirst ? 1 : 0);
    Expr limit = test.children().get(limitFirst ? 0 : 1);
    return Optional.of(
            new Bound(value, limit, less != limitFirst ? Merge.Fold.MIN : Merge.Fold.MAX))
        .filter(it -> lookup.isReadBy(limit) && !lookup.isReadBy(value));
  }

  /** MIN or MAX if the call is one of them, and otherwise null. */
  static Merge.@Nullable Fold foldOf(Aggregation call) {
    return switch (call.function()) {
      case MIN, BOOL_AND -> Merge.Fold.MIN;
      case MAX, BOOL_OR -> Merge.Fold.MAX;
      default -> null;
    };
  }

  /** The same test of other expressions. */
  Expr test(Expr newValue, Expr newLimit) {
    return Exprs.test(
        fold == Merge.Fold.MIN ? ScalarFunction.LESS : ScalarFunction.GREATER, newValue, newLimit);
  }
}
