package dev.lara.sql;

import dev.lara.adapter.Table;
import dev.lara.adapter.scan.NamedColumns;
import dev.lara.algebra.scalar.Coercions;
import dev.lara.algebra.scalar.Literals;
import dev.lara.algebra.scalar.Overloads;
import dev.lara.algebra.scalar.Types;
import dev.lara.data.DataType;
import dev.lara.data.TypeKind;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plans;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/**
 * Decides how one query reads the numbers that have scales of their own: PostgreSQL's {@code
 * numeric} without a precision, and a text that is cast to it. As decimals of one scale they are
 * fast on every site, and either exact or an error. So the query is first bound with those, and
 * again with each value's own digits only where that shows or avoids the error.
 */
public final class OwnDigits {
  private boolean kept;
  private boolean present;

  private boolean fitted;
  private boolean rounds;

  /** Whether the query has such numbers, and reads or gives them as decimals. */
  public boolean areFixed() {
    return present && (!kept || fitted);
  }

  Table of(Table table) {
    Table own =
        table.handle() instanceof NamedColumns columns ? columns.withOwnDigits(table) : table;
    present |= !own.equals(table);
    return kept ? own : table;
  }

  /** The cast to {@code numeric} without a precision. */
  Expr cast(Expr value, Coercions coercions) {
    boolean text = value.type().equals(DataType.VARCHAR) && !(value instanceof Expr.Literal);
    present |= text;
    // A quotient, and the text of a parameter, may have more places than the decimal.
    rounds |= value.type().equals(Types.NUMERIC) || (text && value instanceof Expr.Parameter);
    if (value.type().equals(Types.NUMERIC) && kept) {
      return value;
    }
    return text && kept ? Overloads.exactly("$numeric", value) : coercions.toDecimal(value);
  }

  /**
   * @param erasure makes the types of a bound query plain
   * @param wanted whether the caller shows each value's digits anyway
   * @param overflowed whether a run with decimals has failed, and a client may be given other types
   */
  BoundQuery bind(
      Supplier<BoundQuery> binder,
      UnaryOperator<BoundQuery> erasure,
      boolean wanted,
      boolean overflowed) {
    kept = false;
    BoundQuery fixed;
    try {
      fixed = binder.get();
    } catch (LaraException e) {
      if (!present || e.kind() != ErrorKind.BAD_VALUE) {
        throw e;
      }
      kept = true;
      return erasure.apply(binder.get());
    }
    boolean shows = wanted && fixed.plan().types().stream().anyMatch(OwnDigits::isPadded);
    if (!rounds
        && !(present
            && (overflowed
                || shows
                || Plans.containsExpr(fixed.plan(), OwnDigits::writesDigits)))) {
      return erasure.apply(fixed);
    }
    kept = true;
    fitted = !wanted && !overflowed;
    BoundQuery own = binder.get();
    List<DataType> types = fixed.plan().types();
    return wanted
        ? erasure.apply(own)
        : overflowed
            ? own.exactWhere(i -> types.get(i).kind() == TypeKind.DECIMAL)
            : erasure.apply(
                own.mapOutputs(
                    (i, value) ->
                        value.type().equals(Types.NUMERIC)
                                && types.get(i).kind() == TypeKind.DECIMAL
                            ? Exprs.cast(
                                present
                                    ? Overloads.exactly(
                                        "$fitted", value, Literals.integer(types.get(i).scale()))
                                    : value,
                                types.get(i))
                            : value));
  }

  /** Whatever is computed from such a number has at least its places. */
  private static boolean isPadded(DataType type) {
    return type.kind() == TypeKind.DECIMAL && type.scale() >= DataType.NUMERIC.scale();
  }

  private static boolean writesDigits(Expr expr) {
    if (Overloads.calls(expr, "scale")) {
      return true;
    }
    return expr instanceof Expr.Call call
        && call.type().kind() == TypeKind.VARCHAR
        && Exprs.types(call.arguments()).stream()
            .anyMatch(type -> isPadded(Objects.requireNonNullElse(type.element(), type)));
  }
}
