package dev.lara.optimizer.place;

import dev.lara.algebra.rows.Nodes;
import dev.lara.algebra.scalar.Hazard;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.JoinKind;
import dev.lara.plan.Plan;
import java.util.List;
import java.util.Optional;
import java.util.function.BinaryOperator;

/**
 * One plan that serves two which pick the same rows, though they keep different columns of them.
 *
 * @param first the first plan's columns, over those of {@code rows}
 */
record SameRows(Plan rows, List<Expr> first, List<Expr> second) {
  static Optional<SameRows> of(Plan a, Plan b) {
    if (a instanceof Plan.Project project && isPlain(project)) {
      return of(project.input(), b)
          .map(same -> new SameRows(same.rows, over(project.exprs(), same.first), same.second));
    } else if (b instanceof Plan.Project project && isPlain(project)) {
      return of(a, project.input())
          .map(same -> new SameRows(same.rows, same.first, over(project.exprs(), same.second)));
    } else if (a instanceof Plan.Scan x
        && b instanceof Plan.Scan y
        && x.table().equals(y.table())) {
      Plan.Scan both =
          new Plan.Scan(
              x.table(), Nodes.concat(x.columns(), y.columns()).stream().distinct().toList());
      return Optional.of(new SameRows(both, columnsIn(both, x), columnsIn(both, y)));
    } else if (a instanceof Plan.Filter x && b instanceof Plan.Filter y) {
      return of(x.input(), y.input())
          .flatMap(
              same ->
                  same.condition(x.condition(), y.condition())
                      .map(
                          condition ->
                              new SameRows(
                                  new Plan.Filter(same.rows, condition), same.first, same.second)));
    } else if (a instanceof Plan.Join x
        && b instanceof Plan.Join y
        && x.kind() == y.kind()
        && (x.kind() == JoinKind.INNER || !x.kind().keepsRightColumns())) {
      return of(x.left(), y.left())
          .flatMap(left -> of(x.right(), y.right()).flatMap(right -> join(x, y, left, right)));
    }
    return a instanceof Plan.Input && a.equals(b)
        ? Optional.of(new SameRows(a, Exprs.refs(a.types()), Exprs.refs(a.types())))
        : Optional.empty();
  }

  private static Optional<SameRows> join(Plan.Join x, Plan.Join y, SameRows left, SameRows right) {
    int width = Nodes.width(left.rows);
    BinaryOperator<List<Expr>> beside =
        (own, other) ->
            Nodes.concat(own, other.stream().map(column -> Nodes.shift(column, width)).toList());
    SameRows pairs =
        new SameRows(
            left.rows,
            beside.apply(left.first, right.first),
            beside.apply(left.second, right.second));
    SameRows kept = x.kind().keepsRightColumns() ? pairs : left;
    return pairs
        .condition(x.condition(), y.condition())
        .map(
            condition ->
                new SameRows(
                    new Plan.Join(x.kind(), left.rows, right.rows, condition),
                    kept.first,
                    kept.second));
  }

  private Optional<Expr> condition(Expr ofFirst, Expr ofSecond) {
    Expr condition = Exprs.substitute(ofFirst, first::get);
    return Optional.of(condition)
        .filter(
            same ->
                Hazard.of(same) != Hazard.VOLATILE
                    && same.equals(Exprs.substitute(ofSecond, second::get)));
  }

  /** Its expressions may be computed later, and for more rows, than they were. */
  private static boolean isPlain(Plan.Project project) {
    return Hazard.of(project.exprs()) == Hazard.NONE
        && project.exprs().stream().noneMatch(Nodes::hasSubquery);
  }

  static List<Expr> over(List<Expr> exprs, List<Expr> columns) {
    return exprs.stream().map(expr -> Exprs.substitute(expr, columns::get)).toList();
  }

  private static List<Expr> columnsIn(Plan.Scan all, Plan.Scan some) {
    return some.columns().stream()
        .map(all.columns()::indexOf)
        .map(Exprs.refs(all.types())::get)
        .toList();
  }
}
