package dev.lara.adapter.array.resident;

import dev.lara.data.DataType;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.JoinKind;
import dev.lara.plan.ScalarFunction;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * One table of a {@link Node.Select}.
 *
 * @param offset where its columns start among those of all atoms
 * @param on what makes one of its rows a match, unless it is an inner atom
 */
record Atom(JoinKind kind, Node source, int offset, List<Expr> on) {
  /** An equality of something of this atom, over its own columns, with something of the others. */
  record Equality(Expr own, Expr other, Expr condition) {}

  boolean isInner() {
    return kind == JoinKind.INNER;
  }

  int end() {
    return offset + source.types().size();
  }

  /** How many key columns it has, if it is an input. */
  int keys() {
    return source instanceof Node.Slot slot ? slot.keys() : 0;
  }

  boolean isReadBy(Expr expr) {
    return Exprs.contains(expr, part -> part instanceof Expr.Ref ref && has(ref.index()));
  }

  /** Whether an expression reads no column of another atom. */
  boolean covers(Expr expr) {
    return !Exprs.contains(expr, part -> part instanceof Expr.Ref ref && !has(ref.index()));
  }

  /** Whether an expression has the same value for a row of this atom in every round. */
  boolean determines(Expr expr) {
    return covers(expr) && !Exprs.contains(expr, Expr.Parameter.class::isInstance);
  }

  boolean has(int column) {
    return column >= offset && column < end();
  }

  Expr local(Expr expr) {
    return Exprs.remap(expr, column -> column - offset);
  }

  Atom mapOn(int newOffset, UnaryOperator<Expr> change) {
    return new Atom(kind, source, newOffset, on.stream().map(change).toList());
  }

  /** The conditions by which an index of this atom can be probed. */
  List<Equality> equalities(List<Expr> conditions) {
    List<Equality> found = new ArrayList<>();
    for (Expr condition : conditions) {
      for (int side = 0; side < 2 && Exprs.is(condition, ScalarFunction.EQUAL); side++) {
        Expr own = unwidened(condition.children().get(side));
        Expr other = unwidened(condition.children().get(1 - side));
        boolean alike =
            own.type().equals(other.type())
                || (own.type().kind().isWhole() && other.type().kind().isWhole());
        if (alike && isReadBy(own) && determines(own) && !isReadBy(other)) {
          found.add(new Equality(local(own), other, condition));
        }
      }
    }
    return found;
  }

  /** One equality for each key column, in their order, if there are such. */
  Optional<List<Equality>> onWholeKey(List<Equality> equalities) {
    List<Equality> key =
        IntStream.range(0, keys())
            .boxed()
            .flatMap(
                column ->
                    equalities.stream()
                        .filter(it -> it.own instanceof Expr.Ref ref && ref.index() == column)
                        .limit(1))
            .toList();
    return Optional.of(key).filter(it -> !it.isEmpty() && it.size() == keys());
  }

  /** Whole numbers of every width lie in longs, so a cast to BIGINT leaves them as they are. */
  static Expr unwidened(Expr expr) {
    return Exprs.is(expr, ScalarFunction.CAST)
            && expr.type().equals(DataType.BIGINT)
            && expr.children().get(0).type().kind().isWhole()
        ? expr.children().get(0)
        : expr;
  }
}
