package dev.lara.algebra;

import dev.lara.plan.Aggregation;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.ScalarFunction;
import dev.lara.plan.SortKey;
import java.util.List;
import java.util.Set;

/**
 * The ⊗ of a value and a boolean indicator: the value where the indicator is true, and otherwise
 * the value's default. Relaxed joins and differences are strict joins with it.
 */
public record Mask(Expr defaultValue, boolean valueOnLeft) implements Operator {
  /**
   * The product of one value with its indicator.
   *
   * @param keepsMatches whether the indicator is false by default, and not true
   */
  public LaraJoin.Product product(String name, boolean keepsMatches) {
    return new LaraJoin.Product(
        name, this, defaultValue, valueOnLeft || keepsMatches, !valueOnLeft || keepsMatches);
  }

  @Override
  public String symbol() {
    return "where";
  }

  @Override
  public Set<Property> properties() {
    return Set.of();
  }

  @Override
  public boolean distributesOver(Operator sum) {
    return false;
  }

  @Override
  public boolean hasIdentity(Expr value) {
    return false;
  }

  @Override
  public Expr apply(Expr left, Expr right) {
    Expr value = valueOnLeft ? left : right;
    Expr indicator = valueOnLeft ? right : left;
    return indicator.equals(Exprs.TRUE)
        ? value
        : Exprs.call(ScalarFunction.CASE, value.type(), indicator, value, defaultValue);
  }

  @Override
  public Aggregation fold(Expr value, List<SortKey> order) {
    throw new IllegalStateException("a mask only multiplies");
  }
}
