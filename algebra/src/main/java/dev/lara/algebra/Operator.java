package dev.lara.algebra;

import dev.lara.data.DataType;
import dev.lara.plan.AggregateFunction;
import dev.lara.plan.Aggregation;
import dev.lara.plan.Combiner;
import dev.lara.plan.Expr;
import dev.lara.plan.SortKey;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** A ⊕ or a ⊗, with what is known of it. The laws use these properties and nothing else. */
public interface Operator {
  /** An algebraic property of one operator. */
  enum Property {
    ASSOCIATIVE,
    COMMUTATIVE,
    IDEMPOTENT
  }

  /** How a program writes it. */
  String symbol();

  Set<Property> properties();

  /** Whether {@code a ⊗ (b ⊕ c) = (a ⊗ b) ⊕ (a ⊗ c)} for all values, this being ⊗. */
  boolean distributesOver(Operator sum);

  /** Whether folding this value in changes nothing, so that default rows need not be left out. */
  boolean hasIdentity(Expr value);

  /** As ⊗: the product of two values. */
  Expr apply(Expr left, Expr right);

  /**
   * As ⊕: the fold of the values that are not NULL, or NULL for none. Its type may be wider.
   *
   * @param order key order, which a commutative and associative operator ignores
   */
  Aggregation fold(Expr value, List<SortKey> order);

  /**
   * As ⊕: what the engine folds with in place of {@link #fold}, if no aggregate function will do.
   */
  default Optional<Combiner> combiner(DataType type) {
    return Optional.empty();
  }

  /** As ⊕: the aggregate function that folds values of this type, if there is one. */
  default Optional<AggregateFunction> function(DataType values) {
    return combiner(values).isPresent()
        ? Optional.empty()
        : Optional.of(fold(new Expr.Ref(0, values), List.of()).function());
  }

  default boolean isIdempotent() {
    return properties().contains(Property.IDEMPOTENT);
  }

  /** As ⊕: the type of the fold of values of this type. */
  default DataType foldType(DataType values) {
    return combiner(values).isPresent() ? values : fold(new Expr.Ref(0, values), List.of()).type();
  }

  /** Whether operands may be grouped and ordered at will. */
  default boolean isFreelyRegrouped() {
    return properties().contains(Property.ASSOCIATIVE)
        && properties().contains(Property.COMMUTATIVE);
  }
}
