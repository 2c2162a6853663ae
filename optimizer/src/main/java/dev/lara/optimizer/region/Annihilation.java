package dev.lara.optimizer.region;

import dev.lara.algebra.LaraExt;
import dev.lara.algebra.LaraJoin;
import dev.lara.algebra.LaraRel;
import dev.lara.algebra.Mask;
import dev.lara.algebra.scalar.Coercions;
import dev.lara.algebra.scalar.Literals;
import dev.lara.algebra.scalar.Nulls;
import dev.lara.algebra.scalar.Simplifier;
import dev.lara.data.DataType;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.ScalarFunction;
import java.util.BitSet;
import java.util.List;
import java.util.function.Predicate;

/**
 * Keeps a default annihilating when a join is taken apart. Zero times infinity is NaN in floating
 * point and zero in the algebra, so a factor at its default must not reach the multiplication.
 */
public final class Annihilation {
  private Annihilation() {}

  /** A table with one value is filtered to its support instead, and exact zeros need no help. */
  static boolean needsGuard(LaraJoin join, LaraJoin.Product product) {
    Expr plain = plain(join, product);
    return !join.shape().bag()
        && !(product.operator() instanceof Mask)
        && join.operands().stream().anyMatch(side -> side.shape().values().size() > 1)
        && !(Exprs.is(plain, ScalarFunction.MULTIPLY) && plain.type().kind().isExact());
  }

  /** The guard turns a default into NULL, so the operator must hand NULL on. */
  static boolean canBeGuarded(LaraJoin join) {
    return join.products().stream()
        .allMatch(
            product ->
                !needsGuard(join, product)
                    || Nulls.passedOn(plain(join, product)).cardinality() == 2);
  }

  private static Expr plain(LaraJoin join, LaraJoin.Product product) {
    return product
        .operator()
        .apply(
            new Expr.Ref(0, join.left().shape().ref(product.name()).type()),
            new Expr.Ref(1, join.right().shape().ref(product.name()).type()));
  }

  /** The product of a value of each side. */
  static Expr product(LaraJoin join, LaraJoin.Product product, Expr left, Expr right) {
    if (!needsGuard(join, product)) {
      return product.operator().apply(left, right);
    }
    Expr otherwise = product.defaultValue();
    Expr guarded =
        product
            .operator()
            .apply(
                nullForDefault(left, join.left(), product),
                nullForDefault(right, join.right(), product));
    return Exprs.call(
        ScalarFunction.COALESCE,
        otherwise.type(),
        Exprs.cast(guarded, otherwise.type()),
        otherwise);
  }

  private static Expr nullForDefault(Expr value, LaraRel side, LaraJoin.Product product) {
    Expr defaultValue = side.shape().value(product.name()).orElseThrow().defaultValue();
    boolean isGuardedProduct =
        JoinGraph.isRegion(side)
            && side instanceof LaraJoin
            && Exprs.is(value, ScalarFunction.COALESCE)
            && value.children().get(1).equals(defaultValue);
    return isGuardedProduct
        ? value.children().get(0)
        : Nulls.unless(Exprs.test(ScalarFunction.NOT_EQUAL, value, defaultValue), value);
  }

  /**
   * Whether a value is certain to be neither NULL nor a default. Numbers that are not zero have no
   * product of zero, short of an underflow, which the language leaves open.
   *
   * @param known whether a test holds for every row
   */
  static boolean differs(Expr value, Expr defaultValue, Predicate<Expr> known) {
    Expr test =
        Simplifier.condition(
            Exprs.test(
                ScalarFunction.NOT_EQUAL, value, Coercions.plainCast(defaultValue, value.type())),
            new BitSet());
    if (test.equals(Exprs.TRUE) || known.test(test)) {
      return true;
    }
    return passesDefaultOn(value, defaultValue)
        ? value.children().stream().allMatch(operand -> differs(operand, defaultValue, known))
        : Exprs.is(value, ScalarFunction.COALESCE)
            && differs(value.children().get(0), defaultValue, known);
  }

  /** Whether an expression is at a default just where one of its operands is. */
  public static boolean passesDefaultOn(Expr value, Expr defaultValue) {
    if (Literals.isNumber(defaultValue, 0)) {
      return Exprs.is(value, ScalarFunction.MULTIPLY)
          || (Exprs.is(value, ScalarFunction.CAST) && keepsZeroApart((Expr.Call) value));
    }
    return Exprs.is(value, ScalarFunction.ADD)
        && Literals.valueOf(defaultValue)
            .filter(number -> number instanceof Double it && it.isInfinite())
            .isPresent();
  }

  private static boolean keepsZeroApart(Expr.Call cast) {
    DataType from = cast.argument(0).type();
    return from.kind().isNumeric()
        && (cast.type().equals(DataType.DOUBLE)
            || (from.kind().isExact()
                && cast.type().kind().isExact()
                && cast.type().scale() >= from.scale()));
  }

  /** Whether an ext at the top of a table has made sure of a test. */
  static boolean holds(LaraRel table, Expr test) {
    if (!(table instanceof LaraExt ext) || !ext.isPlain()) {
      return false;
    }
    List<Expr> met = Exprs.conjuncts(Simplifier.condition(ext.condition(), new BitSet()));
    Expr below = ext.resolve(test);
    return Exprs.is(below, ScalarFunction.NOT_EQUAL)
        && differs(
            below.children().get(0),
            below.children().get(1),
            other -> met.contains(other) || holds(ext.input(), other));
  }
}
