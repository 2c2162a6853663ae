package dev.lara.sql.rewrite;

import dev.lara.adapter.scan.Restriction;
import dev.lara.algebra.rows.Nodes;
import dev.lara.algebra.rows.Rule;
import dev.lara.algebra.scalar.Hazard;
import dev.lara.algebra.scalar.JoinKeys;
import dev.lara.algebra.scalar.Simplifier;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.JoinKind;
import dev.lara.plan.Plan;
import dev.lara.plan.ScalarFunction;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Law 12. A join's condition implies filters on its sides: what restricts a column restricts its
 * equal, and an OR restricts a side that each of its branches restricts.
 *
 * <pre>
 * Join(Filter(A, k &lt; 9), B, A.k = B.k)                →  ... Filter(B, k &lt; 9) ...
 * Join(A, B, (A.x = 1 AND B.y = 2) OR (A.x = 3 AND q))  →  ... Filter(A, x = 1 OR x = 3) ...
 * </pre>
 *
 * <p>The side that an outer or anti join keeps whole gets no filter.
 */
public final class ImplyFilters implements Rule {
  @Override
  public Optional<Plan> apply(Plan node) {
    if (!(node instanceof Plan.Join join) || join.kind() == JoinKind.FULL) {
      return Optional.empty();
    }
    int width = Nodes.width(join.left());
    JoinKeys keys = JoinKeys.of(join);
    List<Expr> knownLeft = known(join.left());
    List<Expr> knownRight = known(join.right());
    List<Expr> forRight = acrossKeys(knownLeft, keys.left(), keys.right());
    List<Expr> forLeft = acrossKeys(knownRight, keys.right(), keys.left());
    for (Expr term : keys.others()) {
      outOfOr(term, 0, width).ifPresent(forLeft::add);
      outOfOr(term, width, Integer.MAX_VALUE)
          .map(implied -> Nodes.shift(implied, -width))
          .ifPresent(forRight::add);
    }
    forRight.removeIf(knownRight::contains);
    forLeft.removeIf(
        term ->
            knownLeft.contains(term)
                || join.kind() == JoinKind.LEFT
                || join.kind() == JoinKind.ANTI);
    return forLeft.isEmpty() && forRight.isEmpty()
        ? Optional.empty()
        : Optional.of(
            join.withInputs(
                List.of(Nodes.filter(join.left(), forLeft), Nodes.filter(join.right(), forRight))));
  }

  private static List<Expr> acrossKeys(List<Expr> known, List<Expr> from, List<Expr> to) {
    List<Expr> implied = new ArrayList<>();
    for (Expr term : known) {
      Optional<Restriction> restriction =
          Exprs.is(term, ScalarFunction.IS_NOT_NULL) ? Optional.empty() : Restriction.of(term);
      for (int i = 0; restriction.isPresent() && i < from.size(); i++) {
        Expr equal = to.get(i);
        if (from.get(i) instanceof Expr.Ref ref
            && ref.index() == restriction.get().column()
            && equal instanceof Expr.Ref) {
          implied.add(Simplifier.simplify(Exprs.substitute(term, column -> equal), new BitSet()));
        }
      }
    }
    return implied;
  }

  private static Optional<Expr> outOfOr(Expr term, int from, int to) {
    List<Expr> branches =
        Exprs.disjuncts(term).stream()
            .map(
                branch ->
                    Exprs.and(
                        Exprs.conjuncts(branch).stream()
                            .filter(
                                part ->
                                    Nodes.within(part, from, to)
                                        && Hazard.of(part) == Hazard.NONE
                                        && !Nodes.hasSubquery(part))
                            .toList()))
            .toList();
    return branches.size() < 2 || branches.contains(Exprs.TRUE)
        ? Optional.empty()
        : Optional.of(Simplifier.condition(Exprs.or(branches), new BitSet()));
  }

  /** Conditions that every row of the plan meets. */
  private static List<Expr> known(Plan plan) {
    if (plan instanceof Plan.Filter filter) {
      return Nodes.concat(known(filter.input()), Exprs.conjuncts(filter.condition()));
    } else if (plan instanceof Plan.Project project) {
      return throughColumns(known(project.input()), project.exprs());
    } else if (plan instanceof Plan.Aggregate aggregate
        && aggregate.groupingSets().isEmpty()
        && !aggregate.keys().isEmpty()) {
      return throughColumns(known(aggregate.input()), aggregate.keys());
    } else if (plan instanceof Plan.Join join && join.kind() != JoinKind.FULL) {
      int width = Nodes.width(join.left());
      return join.kind() != JoinKind.INNER
          ? known(join.left())
          : Nodes.concat(
              known(join.left()),
              known(join.right()).stream().map(term -> Nodes.shift(term, width)).toList());
    }
    return plan instanceof Plan.Sort sort ? known(sort.input()) : List.of();
  }

  private static List<Expr> throughColumns(List<Expr> known, List<Expr> outputs) {
    Map<Integer, Integer> positions = new HashMap<>();
    for (int i = 0; i < outputs.size(); i++) {
      if (outputs.get(i) instanceof Expr.Ref ref) {
        positions.putIfAbsent(ref.index(), i);
      }
    }
    return known.stream()
        .filter(term -> Exprs.columns(term).stream().allMatch(positions::containsKey))
        .map(term -> Exprs.remap(term, column -> positions.getOrDefault(column, -1)))
        .toList();
  }
}
