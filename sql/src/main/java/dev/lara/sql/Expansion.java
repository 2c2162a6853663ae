package dev.lara.sql;

import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** The one function in a select list that makes several rows of each row, if there is one. */
final class Expansion {
  /** No subquery has this scope, so it marks the element until its column is known. */
  private static final int ELEMENT = -1;

  private @Nullable Expr array;

  /** The stand-in for the function's value. */
  Expr add(RowSource source) {
    if (array != null && !array.equals(source.array())) {
      throw Syntax.unsupported("more than one function that gives rows in a select list")
          .withHint("move them to FROM");
    }
    if (source.columns().size() > 1) {
      throw Syntax.unsupported("a row of several columns in a select list")
          .withHint("move " + source.name() + " to FROM");
    }
    array = source.array();
    return source.values().apply(new Expr.Outer(ELEMENT, 0, source.elementType())).get(0);
  }

  /**
   * Computes the columns of a select list.
   *
   * @param overInput moves an expression from the columns of FROM to those of the input
   */
  Plan project(Plan input, List<Expr> columns, UnaryOperator<Expr> overInput) {
    if (array == null) {
      return new Plan.Project(input, List.copyOf(columns));
    } else if (columns.stream()
        .anyMatch(column -> Exprs.contains(column, Expr.Over.class::isInstance))) {
      throw Syntax.unsupported("a window function beside a function that gives rows")
          .withHint("move that one to FROM");
    }
    int width = input.types().size();
    UnaryOperator<Expr> placed =
        part ->
            part instanceof Expr.Outer outer && outer.scope() == ELEMENT
                ? new Expr.Ref(width, part.type())
                : part;
    return new Plan.Project(
        new Plan.Unnest(input, overInput.apply(array)),
        columns.stream().map(column -> Exprs.rewrite(column, placed)).toList());
  }
}
