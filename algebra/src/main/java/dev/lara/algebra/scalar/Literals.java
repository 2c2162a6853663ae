package dev.lara.algebra.scalar;

import dev.lara.data.DataType;
import dev.lara.data.ValueOrder;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import java.math.BigDecimal;
import java.util.Optional;

/** Makes and recognises literals. */
public final class Literals {
  /** A bare NULL. Like a quoted literal, it takes the type that its place asks for. */
  public static final Expr.Literal NULL = nullOf(DataType.VARCHAR);

  private Literals() {}

  public static Expr.Literal nullOf(DataType type) {
    return new Expr.Literal(null, type);
  }

  public static Expr.Literal text(String text) {
    return new Expr.Literal(text, DataType.VARCHAR);
  }

  public static Expr.Literal bool(boolean value) {
    return value ? Exprs.TRUE : Exprs.FALSE;
  }

  public static Expr.Literal integer(int value) {
    return new Expr.Literal((long) value, DataType.INTEGER);
  }

  public static Expr.Literal bigint(long value) {
    return new Expr.Literal(value, DataType.BIGINT);
  }

  public static Expr.Literal floating(double value) {
    return new Expr.Literal(value, DataType.DOUBLE);
  }

  /** A decimal of just the digits that the value has. */
  public static Expr.Literal decimal(BigDecimal value) {
    BigDecimal plain = value.scale() < 0 ? value.setScale(0) : value;
    return new Expr.Literal(
        plain, DataType.decimal(Math.max(plain.precision(), plain.scale()), plain.scale()));
  }

  public static boolean isNull(Expr expr) {
    return expr instanceof Expr.Literal literal && literal.value() == null;
  }

  /** Whether the expression is a literal number with this value. */
  public static boolean isNumber(Expr expr, long number) {
    return expr instanceof Expr.Literal literal
        && literal.value() instanceof Number value
        && ValueOrder.compare(value, number) == 0;
  }

  /** The value of a literal that is not NULL. */
  public static Optional<Object> valueOf(Expr expr) {
    return expr instanceof Expr.Literal literal
        ? Optional.ofNullable(literal.value())
        : Optional.empty();
  }

  /** Whether the expression has one value for a whole statement, and costs nothing to repeat. */
  public static boolean isConstant(Expr expr) {
    return expr instanceof Expr.Literal || expr instanceof Expr.Parameter;
  }

  /** The value of an exact number. */
  public static BigDecimal exact(Object number) {
    return number instanceof Long whole ? BigDecimal.valueOf(whole) : (BigDecimal) number;
  }
}
