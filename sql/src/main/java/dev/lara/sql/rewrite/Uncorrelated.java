package dev.lara.sql.rewrite;

import dev.lara.algebra.rows.Nodes;
import dev.lara.algebra.scalar.Facts;
import dev.lara.algebra.scalar.Hazard;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.JoinKind;
import dev.lara.plan.Plan;
import dev.lara.plan.ScalarFunction;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * The plan of a subquery with its correlated conditions taken out, ready to be joined on them.
 *
 * @param plan the subquery's columns, then any more that the conditions read
 * @param conditions over those columns and the enclosing row
 */
record Uncorrelated(Plan plan, List<Expr> conditions) {
  /** Nothing if a correlation lies where a join cannot stand in for it, such as under a LIMIT. */
  static Optional<Uncorrelated> of(Plan plan) {
    if (!Facts.isCorrelated(plan)) {
      return Optional.of(new Uncorrelated(plan, List.of()));
    } else if (plan instanceof Plan.Filter filter) {
      return of(filter.input()).flatMap(input -> input.where(filter.condition()));
    } else if (plan instanceof Plan.Join join) {
      return of(join);
    } else if (plan.exprs().stream().anyMatch(Facts::isCorrelated)
        || !Hazard.of(plan.exprs()).isMovable()) {
      return Optional.empty();
    } else if (plan instanceof Plan.Project project) {
      return of(project.input()).map(input -> input.project(project.exprs()));
    } else if (plan instanceof Plan.Aggregate aggregate && !aggregate.keys().isEmpty()) {
      return ofGroups(aggregate);
    }
    return Optional.empty();
  }

  /**
   * Groups by the correlated columns too. An aggregate without keys so loses its row for no input.
   */
  static Optional<Uncorrelated> ofGroups(Plan.Aggregate aggregate) {
    Optional<Uncorrelated> input = of(aggregate.input()).filter(Uncorrelated::hasOnlyEqualities);
    if (input.isEmpty() || !aggregate.groupingSets().isEmpty()) {
      return Optional.empty();
    }
    List<Expr> local = input.get().localSides();
    int keys = aggregate.keys().size();
    Plan grouped =
        new Plan.Aggregate(
            input.get().plan, Nodes.concat(aggregate.keys(), local), aggregate.calls());
    List<Expr> refs = Exprs.refs(grouped.types());
    List<Expr> added = refs.subList(keys, keys + local.size());
    Plan arranged =
        Nodes.project(
            grouped,
            Nodes.concat(
                Nodes.concat(refs.subList(0, keys), refs.subList(keys + local.size(), refs.size())),
                added));
    int width = Nodes.width(aggregate);
    List<Expr> conditions =
        IntStream.range(0, local.size())
            .<Expr>mapToObj(
                i ->
                    Exprs.test(
                        ScalarFunction.EQUAL,
                        new Expr.Ref(width + i, local.get(i).type()),
                        side(input.get().conditions.get(i), true)))
            .toList();
    return Optional.of(new Uncorrelated(arranged, conditions));
  }

  private static Optional<Uncorrelated> of(Plan.Join join) {
    Optional<Uncorrelated> left = of(join.left());
    Optional<Uncorrelated> right = of(join.right());
    boolean inner = join.kind() == JoinKind.INNER;
    if (left.isEmpty()
        || right.isEmpty()
        || join.kind() == JoinKind.FULL
        || (!inner && (Facts.isCorrelated(join.right()) || Facts.isCorrelated(join.condition())))) {
      return Optional.empty();
    }
    int width = Nodes.width(join.left());
    int wider = Nodes.width(left.get().plan);
    UnaryOperator<Expr> moved = expr -> Exprs.remap(expr, i -> i < width ? i : i - width + wider);
    Expr condition = moved.apply(join.condition());
    Plan joined =
        new Plan.Join(
            join.kind(), left.get().plan, right.get().plan, inner ? Exprs.TRUE : condition);
    List<Expr> conditions =
        Nodes.concat(
            left.get().conditions,
            right.get().conditions.stream().map(term -> Nodes.shift(term, wider)).toList());
    return new Uncorrelated(joined, conditions)
        .where(inner ? condition : Exprs.TRUE)
        .map(all -> all.project(Exprs.refs(join.types()).stream().map(moved).toList()));
  }

  private Optional<Uncorrelated> where(Expr condition) {
    List<Expr> terms = Exprs.conjuncts(condition);
    List<Expr> correlated = terms.stream().filter(Facts::isCorrelated).toList();
    if (correlated.stream().anyMatch(Nodes::hasSubquery) || !Hazard.of(condition).isMovable()) {
      return Optional.empty();
    }
    return Optional.of(
        new Uncorrelated(
            Nodes.filter(plan, terms.stream().filter(term -> !correlated.contains(term)).toList()),
            Nodes.concat(conditions, correlated)));
  }

  private Uncorrelated project(List<Expr> exprs) {
    List<Integer> needed = Exprs.columns(conditions).stream().boxed().toList();
    List<Expr> refs = Exprs.refs(plan.types());
    return new Uncorrelated(
        Nodes.project(plan, Nodes.concat(exprs, needed.stream().map(refs::get).toList())),
        conditions.stream()
            .map(term -> Exprs.remap(term, i -> exprs.size() + needed.indexOf(i)))
            .toList());
  }

  /**
   * Whether each condition equates something of the subquery's with something of the enclosing
   * row's.
   */
  boolean hasOnlyEqualities() {
    return conditions.stream()
        .allMatch(
            term ->
                Exprs.is(term, ScalarFunction.EQUAL)
                    && !Facts.isCorrelated(side(term, false))
                    && Exprs.columns(side(term, true)).isEmpty());
  }

  List<Expr> localSides() {
    return conditions.stream().map(term -> side(term, false)).toList();
  }

  private static Expr side(Expr equality, boolean outer) {
    return equality.children().get(Facts.isCorrelated(equality.children().get(0)) == outer ? 0 : 1);
  }

  /** Joins the plan to the rows that the arguments are computed from. */
  Plan joinedTo(Plan left, JoinKind kind, List<Expr> arguments) {
    Expr shifted = Nodes.shift(Exprs.and(conditions), Nodes.width(left));
    return new Plan.Join(
        kind,
        left,
        plan,
        Exprs.rewrite(
            shifted,
            part -> part instanceof Expr.Outer outer ? arguments.get(outer.index()) : part));
  }
}
