package dev.lara.adapter.array.kernels;

import static java.util.Objects.requireNonNull;

import dev.lara.adapter.array.columns.Axis;
import dev.lara.adapter.array.columns.Block;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.JoinKind;
import dev.lara.plan.Plan;
import dev.lara.plan.ScalarFunction;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * A table that some rows are about to be joined with, so that those without a match in it need not
 * be computed. It is only a hint: the join still follows.
 *
 * @param keys for some columns of those rows, the expression over this table that they must equal
 */
record Mask(Plan table, Map<Integer, Expr> keys) {
  private static final int MOST_CELLS_PER_ENTRY = 8;

  /**
   * Where a join keeps only the matched rows of a product, the other side is the product's mask.
   */
  static boolean appliesToLeft(Plan.Join join) {
    return (join.kind() == JoinKind.INNER || join.kind() == JoinKind.SEMI)
        && picksCells(join, join.left());
  }

  static boolean appliesToRight(Plan.Join join) {
    return join.kind() != JoinKind.FULL && !appliesToLeft(join) && picksCells(join, join.right());
  }

  private static boolean picksCells(Plan.Join join, Plan side) {
    return JoinTerms.of(join).leftKeys().size() > 1 && isProduct(side);
  }

  private static boolean isProduct(Plan plan) {
    return plan instanceof Plan.Aggregate aggregate
        ? JoinView.of(aggregate.input()).isPresent()
        : plan instanceof Plan.Unary unary && isProduct(unary.input());
  }

  /** A mask for the expressions that are plain columns. */
  static Mask of(Plan table, List<Expr> masked, List<Expr> keys) {
    Map<Integer, Expr> byColumn = new TreeMap<>();
    for (int i = 0; i < masked.size(); i++) {
      if (masked.get(i) instanceof Expr.Ref column) {
        byColumn.put(column.index(), keys.get(i));
      }
    }
    return new Mask(table, byColumn);
  }

  Mask below(Plan.Project project) {
    return of(
        table,
        keys.keySet().stream().map(project.exprs()::get).toList(),
        List.copyOf(keys.values()));
  }

  /** Whether it picks single cells of a product of two matrices. */
  boolean covers(ProductShape shape) {
    return shape.right().hasOuterKey()
        && IntStream.range(0, shape.keyPositions().size()).allMatch(keys::containsKey);
  }

  /**
   * The product of a join from which the pairs outside this mask are taken away, which closes a
   * cycle.
   */
  Plan.Aggregate restrict(ProductShape shape) {
    Plan.Aggregate product = shape.plan();
    Plan cells =
        new Plan.Project(
            table,
            IntStream.range(0, product.keys().size())
                .mapToObj(key -> requireNonNull(keys.get(key)))
                .toList());
    int width = product.input().types().size();
    Expr matches =
        Exprs.and(
            IntStream.range(0, product.keys().size())
                .<Expr>mapToObj(
                    key ->
                        Exprs.test(
                            ScalarFunction.EQUAL,
                            product.keys().get(key),
                            new Expr.Ref(width + key, cells.types().get(key))))
                .toList());
    return (Plan.Aggregate)
        product.withInput(new Plan.Join(JoinKind.SEMI, product.input(), cells, matches));
  }

  /** Whether a mask has so many of a product's cells that computing them all is quicker. */
  static boolean isWide(Block cells, ProductShape shape, Block left, Block right) {
    return (long) cells.rows() * MOST_CELLS_PER_ENTRY
        >= (long) Axis.of(left, shape.left().outerKey()).size()
            * Axis.of(right, shape.right().outerKey()).size();
  }
}
