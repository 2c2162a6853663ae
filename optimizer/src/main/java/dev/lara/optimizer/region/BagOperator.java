package dev.lara.optimizer.region;

import dev.lara.algebra.Operator;
import dev.lara.algebra.scalar.Arithmetic;
import dev.lara.algebra.scalar.Literals;
import dev.lara.algebra.scalar.Types;
import dev.lara.data.DataType;
import dev.lara.plan.AggregateFunction;
import dev.lara.plan.Aggregation;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.ScalarFunction;
import dev.lara.plan.SortKey;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;

/**
 * The operators that SQL's aggregates are made of. NULL is the identity of each ⊕ and annihilates
 * each ⊗.
 */
public enum BagOperator implements Operator {
  SUM("+"),
  MIN("min"),
  MAX("max"),
  /** The ⊗ of sums, in a type wide enough that it adds no overflow. */
  TIMES("*"),
  /** The ⊗ of minima and maxima. A factor with nothing to add has {@link #NOTHING}. */
  PLUS("+");

  /** The identity of PLUS for any type. */
  static final Expr NOTHING = Exprs.TRUE;

  private final String symbol;

  BagOperator(String symbol) {
    this.symbol = symbol;
  }

  @Override
  public String symbol() {
    return symbol;
  }

  @Override
  public Set<Property> properties() {
    return this == MIN || this == MAX
        ? EnumSet.allOf(Property.class)
        : EnumSet.of(Property.ASSOCIATIVE, Property.COMMUTATIVE);
  }

  @Override
  public boolean distributesOver(Operator sum) {
    return this == TIMES ? sum == SUM : this == PLUS && (sum == MIN || sum == MAX);
  }

  @Override
  public boolean hasIdentity(Expr value) {
    return Literals.isNull(value);
  }

  @Override
  public Expr apply(Expr left, Expr right) {
    if (this == TIMES) {
      return Arithmetic.widened(ScalarFunction.MULTIPLY, left, right);
    }
    return left.type().equals(DataType.BOOLEAN)
        ? right
        : right.type().equals(DataType.BOOLEAN)
            ? left
            : Arithmetic.widened(ScalarFunction.ADD, left, right);
  }

  @Override
  public Aggregation fold(Expr value, List<SortKey> order) {
    return Aggregation.of(
        AggregateFunction.valueOf(name()),
        this == SUM ? Types.ofSum(value.type()) : value.type(),
        value);
  }
}
