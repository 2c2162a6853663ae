package dev.lara.adapter.array.kernels;

import static java.util.stream.Collectors.joining;

import dev.lara.adapter.array.matrix.Blas;
import dev.lara.adapter.array.matrix.Semiring;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.JoinKind;
import dev.lara.plan.Plan;
import java.util.List;
import java.util.Optional;

/**
 * An aggregate over an inner join, read as a matrix product. The left side's group keys are the
 * rows, the right side's are the columns, and the join's keys are summed away.
 *
 * @param keyPositions where each group key lies among the row keys followed by the column keys
 * @param afterwards the join's other terms, which read only group keys, over those keys
 */
record ProductShape(
    Plan.Aggregate plan,
    Side left,
    Side right,
    List<Integer> keyPositions,
    List<Term> terms,
    Expr afterwards) {

  /**
   * One operand, in terms of its own columns.
   *
   * @param outerKey its keys that are kept
   * @param innerKey its keys that are joined on
   */
  record Side(Plan plan, Expr filter, List<Expr> outerKey, List<Expr> innerKey) {
    boolean hasOuterKey() {
      return !Exprs.columns(outerKey).isEmpty();
    }
  }

  /** Reads an aggregate that lies directly over its join. A vector is put on the right. */
  static Optional<ProductShape> of(Plan.Aggregate aggregate) {
    return read(aggregate)
        .flatMap(
            shape ->
                shape.right.hasOuterKey() && !shape.left.hasOuterKey()
                    ? read(JoinView.mirror(aggregate))
                    : Optional.of(shape));
  }

  private static Optional<ProductShape> read(Plan.Aggregate aggregate) {
    Plan.Join join = (Plan.Join) aggregate.input();
    JoinTerms sides = JoinTerms.of(join);
    List<Expr> keys = aggregate.keys();
    List<Term> terms =
        aggregate.calls().stream().flatMap(call -> Term.of(call, sides).stream()).toList();
    List<Expr> mixed = sides.unkeyed().stream().filter(sides::readsBoth).toList();
    if (join.kind() != JoinKind.INNER
        || terms.size() < aggregate.calls().size()
        || keys.stream().anyMatch(sides::readsBoth)
        || !mixed.stream().allMatch(term -> readsOnly(keys, term))) {
      return Optional.empty();
    }
    List<Expr> rowKey = keys.stream().filter(key -> !sides.readsRight(key)).toList();
    List<Expr> columnKey = keys.stream().filter(sides::readsRight).toList();
    List<Expr> leftFilter =
        sides.unkeyed().stream().filter(term -> !sides.readsRight(term)).toList();
    List<Expr> rightFilter =
        sides.unkeyed().stream()
            .filter(term -> sides.readsRight(term) && !sides.readsLeft(term))
            .toList();
    return Optional.of(
        new ProductShape(
            aggregate,
            new Side(join.left(), Exprs.and(leftFilter), rowKey, sides.leftKeys()),
            new Side(
                join.right(),
                sides.onRight(Exprs.and(rightFilter)),
                columnKey.stream().map(sides::onRight).toList(),
                sides.rightKeys()),
            keys.stream()
                .map(
                    key ->
                        sides.readsRight(key)
                            ? rowKey.size() + columnKey.indexOf(key)
                            : rowKey.indexOf(key))
                .toList(),
            terms,
            Exprs.rewrite(
                Exprs.and(mixed),
                part ->
                    part instanceof Expr.Ref
                        ? new Expr.Ref(keys.indexOf(part), part.type())
                        : part)));
  }

  private static boolean readsOnly(List<Expr> keys, Expr term) {
    return !Exprs.contains(term, part -> part instanceof Expr.Ref && !keys.contains(part));
  }

  boolean mayBeDense() {
    return right.hasOuterKey()
        && !terms.isEmpty()
        && terms.stream().allMatch(term -> term.semiring() == Semiring.PLUS_TIMES);
  }

  /** A name in the manner of GraphBLAS, with the semirings and the kernels that may run. */
  String describe() {
    String semirings =
        terms.isEmpty()
            ? "pattern"
            : terms.stream()
                .map(term -> term.semiring().toString())
                .distinct()
                .collect(joining(", "));
    if (!right.hasOuterKey()) {
      return (left.hasOuterKey() ? "mxv[" : "dot[") + semirings + "]";
    }
    return "mxm["
        + semirings
        + (mayBeDense() ? "; sparse, or if dense by " + Blas.expected() : "; sparse")
        + "]";
  }
}
