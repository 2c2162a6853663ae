package dev.lara.optimizer.law;

import dev.lara.algebra.LaraUnion;
import dev.lara.algebra.Operator;
import dev.lara.algebra.Shape;
import dev.lara.algebra.SqlAggregate;
import dev.lara.algebra.rows.Nodes;
import dev.lara.algebra.scalar.Coercions;
import dev.lara.algebra.scalar.Hazard;
import dev.lara.algebra.scalar.Literals;
import dev.lara.data.DataType;
import dev.lara.optimizer.region.Annihilation;
import dev.lara.optimizer.region.BagOperator;
import dev.lara.plan.AggregateFunction;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.ScalarFunction;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * Turns an expression over the result of a sum into one over a single entry of it, such that
 * folding the second gives the first. Each method gives nothing for an expression that has no such
 * form.
 *
 * @param entry the sum's keys and values for one entry
 * @param identityIsAbsent whether the result goes to a program's sum, to which an entry at the
 *     identity and no entry are the same. SQL tells the two apart
 */
record Linearity(LaraUnion sum, List<Expr> entry, boolean identityIsAbsent) {
  /** An expression of the keys alone is the same for every entry. */
  Optional<Expr> ofKeys(Expr expr) {
    return Nodes.within(expr, 0, sum.shape().keys().size()) && Hazard.of(expr) == Hazard.NONE
        ? Optional.of(Exprs.substitute(expr, entry::get))
        : Optional.empty();
  }

  /** A value that {@code fold} will fold. */
  Optional<Expr> ofValue(Expr value, Operator fold) {
    boolean repeatsAreHarmless = Literals.isNull(value) || fold.isIdempotent();
    return ofKeys(value).filter(it -> repeatsAreHarmless).or(() -> linear(value, fold));
  }

  private Optional<Expr> linear(Expr expr, Operator fold) {
    if (expr instanceof Expr.Ref column) {
      return ofColumn(column, fold);
    } else if (!(expr instanceof Expr.Call) || !expr.type().kind().isNumeric()) {
      return Optional.empty();
    }
    List<Expr> parts = expr.children();
    if (Exprs.is(expr, ScalarFunction.CAST) && fold.function(expr.type()).isPresent()) {
      return linear(parts.get(0), fold).flatMap(part -> cast(part, expr.type()));
    } else if (Exprs.is(expr, ScalarFunction.MULTIPLY) && isSum(fold, expr.type())) {
      return multiple(parts.get(0), parts.get(1), fold)
          .or(() -> multiple(parts.get(1), parts.get(0), fold));
    } else if (Exprs.is(expr, ScalarFunction.COALESCE)
        && parts.size() == 2
        && isIdentity(parts.get(1), fold)) {
      return linear(parts.get(0), fold).map(part -> orElse(part, parts.get(1)));
    }
    return Optional.empty();
  }

  private Optional<Expr> ofColumn(Expr.Ref column, Operator fold) {
    int index = column.index() - sum.shape().keys().size();
    if (index < 0) {
      return Optional.empty();
    }
    Shape.Value value = sum.shape().values().get(index);
    Operator own = sum.operator(value);
    Expr folded = entry.get(column.index());
    if (own.equals(new SqlAggregate(AggregateFunction.COUNT, false, value.type()))) {
      return Optional.of(
              Exprs.cast(Exprs.test(ScalarFunction.IS_NOT_NULL, folded), DataType.INTEGER))
          .filter(one -> isSum(fold, value.type()));
    }
    Optional<AggregateFunction> function = own.function(value.type());
    boolean sameFold =
        own.isFreelyRegrouped()
            && fold.isFreelyRegrouped()
            && (own.equals(fold)
                || (function.isPresent() && function.equals(fold.function(value.type()))));
    boolean defaultIsNoEntry =
        Literals.isNull(value.defaultValue()) || own.hasIdentity(value.defaultValue());
    return sameFold && defaultIsNoEntry ? Optional.of(folded) : Optional.empty();
  }

  /** A cast that rounds is not linear. One that only checks a range is left to the outer sum. */
  private static Optional<Expr> cast(Expr part, DataType type) {
    if (type.equals(DataType.DOUBLE) && part.type().kind().isNumeric()) {
      return Optional.of(Exprs.cast(part, type));
    }
    boolean keepsDigits =
        part.type().kind().isExact()
            && type.kind().isExact()
            && part.type().scale() == type.scale();
    return keepsDigits ? Optional.of(part) : Optional.empty();
  }

  private Optional<Expr> multiple(Expr coefficient, Expr value, Operator fold) {
    return ofKeys(coefficient)
        .flatMap(factor -> linear(value, fold).map(part -> BagOperator.TIMES.apply(factor, part)));
  }

  private Expr orElse(Expr part, Expr identity) {
    return identityIsAbsent
        ? part
        : Exprs.call(
            ScalarFunction.COALESCE, part.type(), part, Coercions.plainCast(identity, part.type()));
  }

  /**
   * A test that fails only where all of the values are at the identity. An entry at the identity
   * adds as little as such a sum does, so the test can be made of each entry instead.
   */
  Optional<Expr> ofSupportTest(Expr term, List<Expr> values, List<Operator> folds) {
    List<Expr> tests = new ArrayList<>();
    for (int i = 0; i < values.size(); i++) {
      Expr value = values.get(i);
      Operator fold = folds.get(i);
      Exprs.disjuncts(term).stream()
          .filter(test -> Exprs.is(test, ScalarFunction.NOT_EQUAL))
          .map(Expr::children)
          .filter(
              sides ->
                  isIdentity(sides.get(1), fold) && Exprs.contains(value, sides.get(0)::equals))
          .findFirst()
          .flatMap(sides -> linear(sides.get(0), fold).map(part -> differs(part, sides.get(1))))
          .ifPresent(tests::add);
    }
    return identityIsAbsent && !values.isEmpty() && tests.size() == values.size()
        ? Optional.of(Exprs.or(tests))
        : Optional.empty();
  }

  /**
   * A product is tested factor by factor, which lets the identity annihilate as it does in a join.
   */
  private static Expr differs(Expr part, Expr identity) {
    return Annihilation.passesDefaultOn(part, identity)
        ? Exprs.and(part.children().stream().map(factor -> differs(factor, identity)).toList())
        : Exprs.test(ScalarFunction.NOT_EQUAL, part, Coercions.plainCast(identity, part.type()));
  }

  private static boolean isSum(Operator fold, DataType type) {
    return fold.isFreelyRegrouped()
        && fold.function(type).equals(Optional.of(AggregateFunction.SUM));
  }

  /** SQL's folds name only NULL as their identity, though a number may be one too. */
  private static boolean isIdentity(Expr value, Operator fold) {
    return fold.hasIdentity(value)
        || (value.type().kind().isNumeric()
            && switch (fold.function(value.type()).orElse(AggregateFunction.ANY_VALUE)) {
              case SUM -> Literals.isNumber(value, 0);
              case MIN -> value.equals(Literals.floating(Double.POSITIVE_INFINITY));
              case MAX -> value.equals(Literals.floating(Double.NEGATIVE_INFINITY));
              default -> false;
            });
  }
}
