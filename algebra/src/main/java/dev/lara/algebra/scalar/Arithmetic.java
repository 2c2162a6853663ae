package dev.lara.algebra.scalar;

import dev.lara.data.DataType;
import dev.lara.data.TypeKind;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.ScalarFunction;

/** The types and casts of {@code + - * / %} on numbers. */
public final class Arithmetic {
  private Arithmetic() {}

  /** Applies ADD, SUBTRACT, MULTIPLY, DIVIDE or MODULO to two numbers. */
  public static Expr apply(ScalarFunction function, Expr left, Expr right) {
    DataType common = Types.common(left.type(), right.type()).orElseThrow();
    if (function == ScalarFunction.MODULO && common.kind().isFloating()) {
      throw new LaraException(
              ErrorKind.TYPE_MISMATCH, "operator % needs exact numbers, not " + common)
          .withHint("cast to bigint or decimal");
    }
    if (common.kind() == TypeKind.DECIMAL && function != ScalarFunction.DIVIDE) {
      return ofDecimals(function, Coercions.exactDecimal(left), Coercions.exactDecimal(right));
    }
    DataType type = common.kind() == TypeKind.DECIMAL ? DataType.DOUBLE : common;
    return Folding.fold(
        Exprs.call(
            function, type, Coercions.plainCast(left, type), Coercions.plainCast(right, type)));
  }

  /** As {@link #apply}, with whole numbers widened so far that the result cannot overflow. */
  public static Expr widened(ScalarFunction function, Expr left, Expr right) {
    if (!left.type().kind().isWhole() || !right.type().kind().isWhole()) {
      return apply(function, left, right);
    }
    if (left.type().equals(DataType.BIGINT) || right.type().equals(DataType.BIGINT)) {
      return apply(function, Coercions.exactDecimal(left), right);
    }
    return apply(function, Coercions.plainCast(left, DataType.BIGINT), right);
  }

  private static Expr ofDecimals(ScalarFunction function, Expr left, Expr right) {
    int leftDigits = Types.wholeDigits(left.type());
    int rightDigits = Types.wholeDigits(right.type());
    boolean product = function == ScalarFunction.MULTIPLY;
    int scale =
        product
            ? left.type().scale() + right.type().scale()
            : Math.max(left.type().scale(), right.type().scale());
    if (scale > DataType.MAX_PRECISION) {
      throw new LaraException(
              ErrorKind.BAD_VALUE,
              "this product has " + scale + " digits after the point, and a decimal holds 38")
          .withHint("cast a factor to double, or to a decimal of smaller scale");
    }
    DataType type =
        Types.decimal(
            product ? leftDigits + rightDigits : Math.max(leftDigits, rightDigits) + 1, scale);
    return Folding.fold(Exprs.call(function, type, left, right));
  }
}
