package dev.lara.algebra.scalar;

import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import dev.lara.plan.ScalarFunction;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;

/**
 * A join's condition, taken apart.
 *
 * @param left with {@code right}, the pairs that must be equal, each over its own side's columns
 * @param others the remaining terms, over the columns of both sides
 */
public record JoinKeys(List<Expr> left, List<Expr> right, List<Expr> others) {
  public static JoinKeys of(Plan.Join join) {
    int width = join.left().types().size();
    JoinKeys keys = new JoinKeys(new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
    for (Expr term : Exprs.conjuncts(join.condition())) {
      List<Expr> sides = Exprs.is(term, ScalarFunction.EQUAL) ? term.children() : List.of();
      Optional<Expr> left = sides.stream().filter(side -> readsOnly(side, 0, width)).findFirst();
      Optional<Expr> right =
          sides.stream().filter(side -> readsOnly(side, width, Integer.MAX_VALUE)).findFirst();
      if (left.isPresent() && right.isPresent()) {
        keys.left.add(left.get());
        keys.right.add(Exprs.remap(right.get(), i -> i - width));
      } else {
        keys.others.add(term);
      }
    }
    return keys;
  }

  private static boolean readsOnly(Expr expr, int from, int to) {
    BitSet columns = Exprs.columns(expr);
    return columns.nextSetBit(0) >= from && columns.length() <= to;
  }

  /** The columns among the expressions that stand alone. */
  public static BitSet plainColumns(List<Expr> exprs) {
    return Exprs.columns(exprs.stream().filter(Expr.Ref.class::isInstance).toList());
  }
}
