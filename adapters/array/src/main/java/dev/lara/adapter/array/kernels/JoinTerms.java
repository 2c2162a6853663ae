package dev.lara.adapter.array.kernels;

import dev.lara.data.DataType;
import dev.lara.data.LongVector;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import dev.lara.plan.ScalarFunction;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The terms of a join's condition, by what they read.
 *
 * @param leftKeys with {@code rightKeys}, the pairs that must be equal, each over its own side
 * @param unkeyed every term that is not such a pair, over the columns of both sides
 */
record JoinTerms(int width, List<Expr> leftKeys, List<Expr> rightKeys, List<Expr> unkeyed)
    implements Term.Sides {

  static JoinTerms of(Plan.Join join) {
    int width = join.left().types().size();
    JoinTerms terms = new JoinTerms(width, new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
    for (Expr term : Exprs.conjuncts(join.condition())) {
      List<Expr> sides = Exprs.is(term, ScalarFunction.EQUAL) ? term.children() : List.of();
      Optional<Expr> left =
          sides.stream()
              .filter(side -> terms.readsLeft(side) && !terms.readsRight(side))
              .findFirst();
      Optional<Expr> right =
          sides.stream()
              .filter(side -> terms.readsRight(side) && !terms.readsLeft(side))
              .findFirst();
      if (left.isPresent() && right.isPresent()) {
        terms.leftKeys.add(left.get());
        terms.rightKeys.add(terms.onRight(right.get()));
      } else {
        terms.unkeyed.add(term);
      }
    }
    return terms;
  }

  boolean readsLeft(Expr expr) {
    return !Exprs.columns(expr).get(0, width).isEmpty();
  }

  @Override
  public boolean readsRight(Expr expr) {
    return Exprs.columns(expr).length() > width;
  }

  @Override
  public boolean readsBoth(Expr expr) {
    return readsLeft(expr) && readsRight(expr);
  }

  @Override
  public Expr onRight(Expr expr) {
    return Exprs.remap(expr, position -> position - width);
  }

  /** Whether a dictionary of one side's keys finds the other's. */
  boolean hasComparableKeys() {
    return IntStream.range(0, leftKeys.size())
        .allMatch(i -> areComparable(leftKeys.get(i).type(), rightKeys.get(i).type()));
  }

  private static boolean areComparable(DataType a, DataType b) {
    return LongVector.holds(a) == LongVector.holds(b)
        && (!LongVector.holds(a) || a.scale() == b.scale());
  }
}
