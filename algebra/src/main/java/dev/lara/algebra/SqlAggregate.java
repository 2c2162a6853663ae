package dev.lara.algebra;

import dev.lara.algebra.scalar.Literals;
import dev.lara.algebra.scalar.Nulls;
import dev.lara.data.DataType;
import dev.lara.plan.AggregateFunction;
import dev.lara.plan.Aggregation;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.SortKey;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** One of SQL's aggregate functions of one argument, as the ⊕ of a union. It passes over NULL. */
public record SqlAggregate(AggregateFunction function, boolean distinct, DataType type)
    implements Operator {
  private static final Set<AggregateFunction> IDEMPOTENT =
      EnumSet.of(
          AggregateFunction.MIN,
          AggregateFunction.MAX,
          AggregateFunction.BOOL_AND,
          AggregateFunction.BOOL_OR);

  /** Whether a call can be the ⊕ of a union. The others need an order or several arguments. */
  public static boolean covers(Aggregation call) {
    return call.order().isEmpty()
        && (IDEMPOTENT.contains(call.function()) || isLinear(call.function()));
  }

  /** Whether the function is a sum, or is made of sums. */
  public static boolean isLinear(AggregateFunction function) {
    return function == AggregateFunction.SUM
        || function == AggregateFunction.COUNT
        || function == AggregateFunction.AVG;
  }

  /** What a row gives to a call: its argument, or NULL if the call's FILTER leaves the row out. */
  public static Expr entry(Aggregation call) {
    Expr value = call.arguments().isEmpty() ? Literals.integer(1) : call.arguments().get(0);
    return call.filter().equals(Exprs.TRUE) ? value : Nulls.unless(call.filter(), value);
  }

  @Override
  public String symbol() {
    String name = function == AggregateFunction.SUM ? "+" : function.name();
    return name.toLowerCase(Locale.ROOT) + (distinct ? " distinct" : "");
  }

  @Override
  public Set<Property> properties() {
    if (IDEMPOTENT.contains(function)) {
      return EnumSet.allOf(Property.class);
    }
    return function == AggregateFunction.SUM && !distinct
        ? EnumSet.of(Property.ASSOCIATIVE, Property.COMMUTATIVE)
        : EnumSet.of(Property.COMMUTATIVE);
  }

  @Override
  public boolean distributesOver(Operator sum) {
    return false;
  }

  @Override
  public boolean hasIdentity(Expr value) {
    return Literals.isNull(value);
  }

  @Override
  public Expr apply(Expr left, Expr right) {
    throw new IllegalStateException("an aggregate function only folds");
  }

  @Override
  public Aggregation fold(Expr value, List<SortKey> order) {
    boolean countsRows =
        function == AggregateFunction.COUNT && !distinct && Literals.valueOf(value).isPresent();
    return new Aggregation(
        function, countsRows ? List.of() : List.of(value), distinct, Exprs.TRUE, List.of(), type);
  }
}
