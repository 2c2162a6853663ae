package dev.lara.sql.rewrite;

import dev.lara.algebra.rows.Nodes;
import dev.lara.algebra.rows.Rule;
import dev.lara.data.DataType;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.JoinKind;
import dev.lara.plan.Plan;
import dev.lara.plan.ScalarFunction;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/**
 * Law 14. A long OR of equalities on the same columns is a list of rows, which a site can look up
 * by hashing. It would otherwise test each branch on each row.
 *
 * <pre>
 * Filter(A, (x = 1 AND y = 2) OR (x = 3 AND y = 4) OR ...)  →  SemiJoin(A, Values((1, 2), (3, 4), ...))
 * </pre>
 */
public final class JoinListedRows implements Rule {
  /** A shorter OR is quick to test, and tells the estimates more. */
  private static final int FEWEST_BRANCHES = 50;

  @Override
  public Optional<Plan> apply(Plan node) {
    if (!(node instanceof Plan.Filter filter)) {
      return Optional.empty();
    }
    List<Expr> terms = Exprs.conjuncts(filter.condition());
    for (int i = 0; i < terms.size(); i++) {
      List<Expr> later = terms.subList(i + 1, terms.size());
      Optional<Plan> matched =
          match(Nodes.filter(filter.input(), terms.subList(0, i)), terms.get(i));
      if (matched.isPresent()) {
        return matched.map(rows -> Nodes.filter(rows, later));
      }
    }
    return Optional.empty();
  }

  private static Optional<Plan> match(Plan input, Expr term) {
    List<Expr> branches = Exprs.disjuncts(term);
    if (branches.size() < FEWEST_BRANCHES
        || !branches.stream().allMatch(JoinListedRows::namesARow)) {
      return Optional.empty();
    }
    List<Expr> columns = sides(branches.get(0), 0);
    if (!branches.stream().allMatch(branch -> sides(branch, 0).equals(columns))) {
      return Optional.empty();
    }
    List<List<Expr.Literal>> rows =
        branches.stream()
            .map(branch -> sides(branch, 1).stream().map(Expr.Literal.class::cast).toList())
            .toList();
    if (columns.size() == 1) {
      List<Expr> items = Nodes.concat(columns, rows.stream().map(row -> row.get(0)).toList());
      return Optional.of(
          new Plan.Filter(input, new Expr.Call(ScalarFunction.IN, items, DataType.BOOLEAN)));
    }
    Plan listed = new Plan.Values(Exprs.types(columns), rows);
    List<Expr> equalities = new ArrayList<>();
    for (Expr listedColumn : Exprs.refs(listed.types())) {
      equalities.add(
          Exprs.test(
              ScalarFunction.EQUAL,
              columns.get(equalities.size()),
              Nodes.shift(listedColumn, Nodes.width(input))));
    }
    return Optional.of(new Plan.Join(JoinKind.SEMI, input, listed, Exprs.and(equalities)));
  }

  private static boolean namesARow(Expr branch) {
    return Exprs.conjuncts(branch).stream()
        .allMatch(
            term ->
                Exprs.is(term, ScalarFunction.EQUAL)
                    && term.children().get(0) instanceof Expr.Ref column
                    && term.children().get(1) instanceof Expr.Literal value
                    && value.type().equals(column.type()));
  }

  /** One side of each of a branch's equalities, in the order of their columns. */
  private static List<Expr> sides(Expr branch, int side) {
    return Exprs.conjuncts(branch).stream()
        .sorted(Comparator.comparingInt(term -> Exprs.columns(term).length()))
        .map(term -> term.children().get(side))
        .toList();
  }
}
