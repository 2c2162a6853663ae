package dev.lara.language.bind;

import dev.lara.algebra.Operator;
import dev.lara.data.DataType;
import dev.lara.plan.Expr;
import java.util.Optional;

/** An operator that a program can name, with what the front end must know to check its use. */
interface Operation extends Operator {
  /** As ⊕: the type in which it folds values of the given one. */
  DataType sumType(DataType values);

  /** As ⊕: the default that values of its {@link #sumType} must have, or nothing if any will do. */
  Optional<Expr> requiredDefault(DataType type);

  /** As ⊗: checks that it can multiply values of these types, and gives the type of the product. */
  DataType productType(DataType left, DataType right);

  /** As ⊗: what a default on one side gives whatever stands on the other, if it annihilates. */
  Optional<Expr> annihilation(Expr.Literal defaultValue, boolean onLeft);
}
