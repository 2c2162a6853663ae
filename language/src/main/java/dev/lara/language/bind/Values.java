package dev.lara.language.bind;

import dev.lara.adapter.scan.Restriction;
import dev.lara.algebra.scalar.Coercions;
import dev.lara.algebra.scalar.ExprText;
import dev.lara.algebra.scalar.Literals;
import dev.lara.algebra.scalar.Nulls;
import dev.lara.algebra.scalar.Types;
import dev.lara.data.DataType;
import dev.lara.data.ValueOrder;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import java.math.BigDecimal;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;

/** The types and defaults of values. */
final class Values {
  private Values() {}

  static Expr zero(DataType type) {
    return new Expr.Literal(type.zero(), type);
  }

  /** Programs compute with BIGINT and DOUBLE, whatever narrower type a store holds. */
  static DataType widened(DataType type) {
    return type.kind().isWhole()
        ? DataType.BIGINT
        : type.kind().isFloating() ? DataType.DOUBLE : type;
  }

  static Expr widened(Expr expr) {
    return Coercions.plainCast(expr, widened(expr.type()));
  }

  /** A constant as a program would write it. */
  static String text(Expr constant) {
    if (Literals.valueOf(constant).orElse(null) instanceof Double number && !number.isNaN()) {
      return number.isInfinite() ? (number > 0 ? "inf" : "-inf") : number.toString();
    }
    return ExprText.of(constant, List.of());
  }

  /** Whether two expressions are literals with the same value. */
  static boolean same(Expr a, Expr b) {
    return a instanceof Expr.Literal x
        && b instanceof Expr.Literal y
        && Types.common(x.type(), y.type()).isPresent()
        && ValueOrder.compare(x.value(), y.value()) == 0;
  }

  /** Whether both are literals, with different values. A check waits while either is unknown. */
  static boolean differ(Expr a, Expr b) {
    return a instanceof Expr.Literal && b instanceof Expr.Literal && !same(a, b);
  }

  static boolean isInfinite(Expr expr) {
    return Literals.valueOf(expr)
        .filter(value -> value instanceof Double number && number.isInfinite())
        .isPresent();
  }

  /** Whether the expression can be NULL where these columns are not. No slot is NULL. */
  static boolean mayBeNull(Expr expr, BitSet notNull) {
    return !Nulls.neverNull(
        Exprs.rewrite(expr, part -> part instanceof Expr.Parameter ? Exprs.TRUE : part), notNull);
  }

  static DataType common(String name, DataType a, DataType b) {
    return Types.common(a, b)
        .orElseThrow(
            () ->
                new LaraException(
                        ErrorKind.TYPE_MISMATCH,
                        "\"" + name + "\" cannot be both " + a + " and " + b)
                    .withHint("cast one of them"));
  }

  /** A default that a user chose, in the type that holds both it and values of the given type. */
  static Expr chosen(Context context, String name, DataType values, Expr chosen) {
    Expr known = context.intermediates().known(chosen);
    if (Literals.isNull(known)) {
      throw new LaraException(ErrorKind.BAD_VALUE, "the default of \"" + name + "\" is NULL")
          .withHint("choose a value; a NULL reads as the default");
    }
    Optional<Expr> exact =
        known.type().kind().isFloating()
            ? Optional.empty()
            : exactly(context, known, widened(values));
    if (exact.isPresent()) {
      return exact.get();
    }
    boolean awaitsType = Coercions.isUntyped(known) && !(known instanceof Expr.Literal);
    return cast(context, known, widened(awaitsType ? values : common(name, values, known.type())));
  }

  /** A default that a value had before, if values of its new type can keep it. */
  static Optional<Expr> inherited(Context context, DataType values, Expr old) {
    return old.type().equals(DataType.VARCHAR) && !values.equals(DataType.VARCHAR)
        ? Optional.empty()
        : exactly(context, old, values)
            .or(() -> Types.common(values, old.type()).map(type -> cast(context, old, type)));
  }

  /** A literal in another type, if it keeps its value there or is a text that spells one. */
  private static Optional<Expr> exactly(Context context, Expr constant, DataType type) {
    if (Literals.valueOf(constant).orElse(null) instanceof Number number
        && type.kind().isNumeric()) {
      if (type.kind().isFloating()) {
        return Optional.of(new Expr.Literal(number.doubleValue(), type));
      }
      Optional<Object> exact =
          number instanceof Double floating
              ? Optional.of(floating).filter(Double::isFinite).map(BigDecimal::valueOf)
              : Optional.of(number);
      return exact
          .flatMap(value -> Restriction.asType(value, type))
          .map(value -> new Expr.Literal(value, type));
    }
    try {
      return Literals.valueOf(constant)
          .filter(String.class::isInstance)
          .map(text -> context.coercions().cast(constant, type));
    } catch (LaraException spellsNoSuchValue) {
      return Optional.empty();
    }
  }

  static Expr cast(Context context, Expr constant, DataType type) {
    return context.intermediates().known(context.coercions().cast(constant, type));
  }

  /** A constant that must be a whole number, or nothing if a dry run cannot know it. */
  static Optional<Long> whole(Context context, String what, Expr constant) {
    return context
        .intermediates()
        .valueOf(constant)
        .map(
            value ->
                (Long)
                    exactly(context, value, DataType.BIGINT)
                        .flatMap(Literals::valueOf)
                        .orElseThrow(
                            () ->
                                new LaraException(
                                    value.type().kind().isNumeric()
                                        ? ErrorKind.BAD_VALUE
                                        : ErrorKind.TYPE_MISMATCH,
                                    what + " must be a whole number, not " + Values.text(value))));
  }
}
