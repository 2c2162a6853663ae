package dev.lara.sql;

import dev.lara.algebra.scalar.Literals;
import dev.lara.algebra.scalar.Scalars;
import dev.lara.algebra.scalar.Series;
import dev.lara.data.DataType;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * The functions in a select list that make several rows of each row. Several run side by side, and
 * the shorter ones are filled up with NULL.
 */
final class Expansion {
  /** No subquery has this scope, so it marks an element until its column is known. */
  private static final int ELEMENT = -1;

  private final Scalars scalars;
  private final List<Expr> arrays = new ArrayList<>();

  Expansion(Scalars scalars) {
    this.scalars = scalars;
  }

  /** The stand-in for the function's value. */
  Expr add(RowSource source) {
    if (source.columns().size() > 1) {
      throw Syntax.unsupported("a row of several columns in a select list")
          .withHint("move " + source.name() + " to FROM");
    } else if (!arrays.contains(source.array())) {
      arrays.add(source.array());
    }
    return source
        .values()
        .apply(new Expr.Outer(ELEMENT, arrays.indexOf(source.array()), source.elementType()))
        .get(0);
  }

  /**
   * Computes some columns, after running the functions that they use. Window functions see the rows
   * before that.
   *
   * @param overInput moves an expression from the columns of FROM to those of the input
   */
  Plan project(Plan input, List<Expr> columns, UnaryOperator<Expr> overInput) {
    List<Expr> used = new ArrayList<>();
    List<Expr> before = new ArrayList<>(Exprs.refs(input.types()));
    columns.forEach(
        column ->
            Exprs.visit(
                column,
                part -> {
                  if (part instanceof Expr.Outer outer
                      && outer.scope() == ELEMENT
                      && !used.contains(part)) {
                    used.add(part);
                  } else if (part instanceof Expr.Over && !before.contains(part)) {
                    before.add(part);
                  }
                }));
    if (used.isEmpty()) {
      return new Plan.Project(input, List.copyOf(columns));
    }
    List<Expr> lists =
        used.stream()
            .map(element -> overInput.apply(arrays.get(((Expr.Outer) element).index())))
            .toList();
    Expr listed = lists.get(0);
    List<Expr> elements;
    if (lists.size() == 1) {
      elements = List.of(new Expr.Ref(before.size(), used.get(0).type()));
    } else {
      before.addAll(lists);
      List<Expr> held =
          Exprs.refs(Exprs.types(before)).subList(before.size() - lists.size(), before.size());
      listed = positions(held, scalars);
      elements =
          held.stream()
              .map(
                  array -> scalars.call("[]", array, new Expr.Ref(before.size(), DataType.INTEGER)))
              .toList();
    }
    UnaryOperator<Expr> placed =
        part ->
            used.contains(part)
                ? elements.get(used.indexOf(part))
                : part instanceof Expr.Over
                    ? new Expr.Ref(before.indexOf(part), part.type())
                    : part;
    return new Plan.Project(
        new Plan.Unnest(
            before.size() == input.types().size() ? input : new Plan.Project(input, before),
            listed),
        columns.stream().map(column -> Exprs.rewrite(column, placed)).toList());
  }

  /** The numbers from 1 to the length of the longest array. */
  static Expr positions(List<Expr> arrays, Scalars scalars) {
    return Series.of(
            List.of(
                Literals.integer(1),
                scalars.call(
                    "greatest",
                    arrays.stream().map(array -> scalars.call("cardinality", array)).toList())),
            scalars.coercions())
        .array();
  }

  static boolean isUsedBy(Expr expr) {
    return Exprs.contains(
        expr, part -> part instanceof Expr.Outer outer && outer.scope() == ELEMENT);
  }
}
