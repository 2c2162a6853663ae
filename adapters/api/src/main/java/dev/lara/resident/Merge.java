package dev.lara.resident;

import dev.lara.plan.Expr;
import java.util.List;

/**
 * {@code X := X union[⊕] F}, where F has the keys and values of X, and each key once.
 *
 * @param target the id of the input that is X
 * @param folds for each value, how the entry of X and that of F are combined
 * @param defaults for each value. An entry at the default takes no part, except under {@code SET}
 * @param refusesNaN whether the merge is to be declined if its result may hold a NaN
 */
public record Merge(int target, List<Fold> folds, List<Expr.Literal> defaults, boolean refusesNaN) {
  public Merge(int target, List<Fold> folds, List<Expr.Literal> defaults) {
    this(target, folds, defaults, false);
  }

  /** A ⊕ with the entry of X on its left. */
  public enum Fold {
    MIN,
    MAX,
    FIRST,
    LAST,
    SUM,
    /** The entry of F takes the place of that of X, even if it is the default. */
    SET
  }
}
