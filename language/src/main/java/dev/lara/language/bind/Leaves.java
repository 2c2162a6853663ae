package dev.lara.language.bind;

import dev.lara.algebra.LaraEmpty;
import dev.lara.algebra.LaraRel;
import dev.lara.algebra.LaraTable;
import dev.lara.algebra.Shape;
import dev.lara.algebra.scalar.Literals;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import dev.lara.plan.ScalarFunction;
import java.util.List;
import java.util.Optional;

/** Makes and recognises the tables that cost nothing to compute. */
final class Leaves {
  private Leaves() {}

  static LaraRel empty(Shape shape) {
    return shape.values().isEmpty()
        ? new LaraEmpty(shape.keys())
        : new LaraTable("[]", new Plan.Values(shape.types(), List.of()), shape);
  }

  /** Whether the table is written as one without rows. Nothing fixes the types of its keys. */
  static boolean isEmpty(LaraRel table) {
    return table instanceof LaraEmpty
        || (table instanceof LaraTable leaf
            && leaf.source() instanceof Plan.Values values
            && values.rows().isEmpty());
  }

  static boolean isScalar(LaraRel table) {
    return table.shape().keys().isEmpty() && !table.shape().values().isEmpty();
  }

  /** Whether the table can stand for a number or a text. */
  static boolean isSingleValue(LaraRel table) {
    return isScalar(table) && table.shape().values().size() == 1;
  }

  /** A scalar like another, with literals or slots for its values. */
  static LaraRel ofConstants(LaraRel like, List<Expr> values) {
    return ofConstants(like.shape(), values);
  }

  static LaraRel ofConstants(Shape shape, List<Expr> values) {
    return new LaraTable("", new Plan.Project(Plan.Values.UNIT, values), shape);
  }

  /** The values of a scalar, if no query is needed to have them. */
  static Optional<List<Expr>> constants(LaraRel table) {
    return isScalar(table)
            && table instanceof LaraTable leaf
            && leaf.source() instanceof Plan.Project row
            && row.input().equals(Plan.Values.UNIT)
            && row.exprs().stream().allMatch(Literals::isConstant)
        ? Optional.of(row.exprs())
        : Optional.empty();
  }

  /** Whether reading the table again costs no more than reading a copy in the hub would. */
  static boolean isAtHand(LaraRel table) {
    return isEmpty(table)
        || constants(table).isPresent()
        || (!isScalar(table) && source(table) instanceof Plan.Input);
  }

  /** Whether the table is only read, from a store or from the program's text, and not computed. */
  static boolean isStored(LaraRel table) {
    return isAtHand(table) || (!isScalar(table) && source(table).inputs().isEmpty());
  }

  /** What lies under the renamings of a table, and the casts and defaults of its columns. */
  private static Plan source(LaraRel table) {
    Plan plan = table.plan();
    while (plan instanceof Plan.Project project
        && project.exprs().stream().noneMatch(expr -> Exprs.contains(expr, Leaves::computes))) {
      plan = project.input();
    }
    return plan;
  }

  private static boolean computes(Expr expr) {
    return !(expr instanceof Expr.Ref
        || Literals.isConstant(expr)
        || Exprs.is(expr, ScalarFunction.CAST)
        || Exprs.is(expr, ScalarFunction.COALESCE));
  }
}
