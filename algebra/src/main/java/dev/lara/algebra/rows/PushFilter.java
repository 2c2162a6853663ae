package dev.lara.algebra.rows;

import dev.lara.algebra.scalar.Hazard;
import dev.lara.algebra.scalar.Widening;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.JoinKind;
import dev.lara.plan.Plan;
import dev.lara.plan.ScalarFunction;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * Law 9. A filter moves toward the tables that it reads, so that their stores can apply it.
 *
 * <pre>Filter(Join(A, B), p(A) AND q(A, B))  →  Join(Filter(A, p), B, q)</pre>
 *
 * <p>A term stays above a LIMIT, a window and the optional side of an outer join. One that can fail
 * stays above a join, which may be what removes the rows that it would fail on. One that can only
 * overflow goes on in a wider type.
 */
public final class PushFilter implements Rule {
  @Override
  public Optional<Plan> apply(Plan node) {
    if (node instanceof Plan.Join join) {
      return outOfCondition(join);
    }
    if (!(node instanceof Plan.Filter filter)) {
      return Optional.empty();
    }
    Plan input = filter.input();
    List<Expr> staying = new ArrayList<>();
    for (Expr term : Exprs.conjuncts(filter.condition())) {
      // A term that can fail does not overtake one that may be its guard.
      Hazard hazard = Hazard.of(term);
      Optional<Plan> pushed =
          hazard == Hazard.VOLATILE || (!hazard.isMovable() && !staying.isEmpty())
              ? Optional.empty()
              : into(input, term);
      input = pushed.orElse(input);
      if (pushed.isEmpty()) {
        staying.add(term);
      }
    }
    return staying.size() == Exprs.conjuncts(filter.condition()).size()
        ? Optional.empty()
        : Optional.of(Nodes.filter(input, staying));
  }

  private static Optional<Plan> into(Plan input, Expr term) {
    if (input instanceof Plan.Sort sort
        && sort.limit() == Plan.Sort.NO_LIMIT
        && sort.offset() == 0) {
      return Optional.of(sort.withInput(and(sort.input(), term)));
    } else if (input instanceof Plan.SetOperation) {
      return (Nodes.isUnionAll(input) ? Optional.of(term) : Widening.infallible(term))
          .map(safe -> input.withInputs(input.inputs().stream().map(in -> and(in, safe)).toList()));
    } else if (input instanceof Plan.Aggregate aggregate
        && Hazard.of(term).isMovable()
        && readsOnlyKeys(aggregate, term)) {
      return Optional.of(
          aggregate.withInput(
              and(aggregate.input(), Exprs.substitute(term, aggregate.keys()::get))));
    } else if (input instanceof Plan.Join join) {
      return intoJoin(join, term);
    } else if ((input instanceof Plan.Unnest || input instanceof Plan.Lateral)
        && Nodes.within(term, 0, Nodes.width(input.inputs().get(0)))) {
      return intoInput(input, 0, term);
    }
    return Optional.empty();
  }

  /** The input has rows that the node drops, so the term must not fail on any. */
  private static Optional<Plan> intoInput(Plan node, int index, Expr term) {
    return Widening.infallible(term)
        .map(
            safe -> {
              List<Plan> inputs = new ArrayList<>(node.inputs());
              inputs.set(index, and(inputs.get(index), safe));
              return node.withInputs(inputs);
            });
  }

  private static boolean readsOnlyKeys(Plan.Aggregate aggregate, Expr term) {
    return aggregate.groupingSets().isEmpty()
        && !aggregate.keys().isEmpty()
        && Nodes.within(term, 0, aggregate.keys().size())
        && Nodes.canInline(aggregate.keys(), List.of(term));
  }

  private static Optional<Plan> intoJoin(Plan.Join join, Expr term) {
    int width = Nodes.width(join.left());
    if (join.kind() == JoinKind.FULL) {
      return Optional.empty();
    } else if (Nodes.within(term, 0, width)) {
      return intoInput(join, 0, term);
    } else if (join.kind() != JoinKind.INNER) {
      return Optional.empty();
    } else if (Nodes.within(term, width, Integer.MAX_VALUE)) {
      return intoInput(join, 1, Nodes.shift(term, -width));
    }
    // Left above, an equality would make the join a product of its sides.
    boolean links = Exprs.is(term, ScalarFunction.EQUAL) && join.condition().equals(Exprs.TRUE);
    return (links ? Optional.of(term) : Widening.infallible(term))
        .filter(safe -> !Nodes.hasSubquery(safe))
        .map(safe -> join.mapExprs(condition -> Exprs.and(List.of(condition, safe))));
  }

  private static Optional<Plan> outOfCondition(Plan.Join join) {
    int width = Nodes.width(join.left());
    boolean filtersLeft = join.kind() == JoinKind.INNER || join.kind() == JoinKind.SEMI;
    Plan left = join.left();
    Plan right = join.right();
    List<Expr> staying = new ArrayList<>();
    List<Expr> terms = Exprs.conjuncts(join.condition());
    for (Expr term : terms) {
      Optional<Expr> safe =
          join.kind() == JoinKind.FULL ? Optional.empty() : Widening.infallible(term);
      if (safe.isPresent() && Nodes.within(term, width, Integer.MAX_VALUE)) {
        right = and(right, Nodes.shift(safe.get(), -width));
      } else if (safe.isPresent() && filtersLeft && Nodes.within(term, 0, width)) {
        left = and(left, safe.get());
      } else {
        staying.add(term);
      }
    }
    return staying.size() == terms.size()
        ? Optional.empty()
        : Optional.of(new Plan.Join(join.kind(), left, right, Exprs.and(staying)));
  }

  private static Plan and(Plan input, Expr term) {
    return input instanceof Plan.Filter filter
        ? Nodes.filter(filter.input(), List.of(filter.condition(), term))
        : new Plan.Filter(input, term);
  }
}
