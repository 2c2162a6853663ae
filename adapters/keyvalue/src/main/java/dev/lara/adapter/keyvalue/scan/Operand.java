package dev.lara.adapter.keyvalue.scan;

import static java.util.Objects.requireNonNull;

import dev.lara.adapter.scan.Domain;
import dev.lara.adapter.scan.Restriction;
import dev.lara.data.Batch;
import dev.lara.data.DataType;
import dev.lara.data.Vector;
import dev.lara.data.VectorBuilder;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.ScalarFunction;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What an aggregate folds: a column or a constant where the column's value lies in a domain, and
 * another constant elsewhere. That covers a plain column, and also what the unions of programs
 * fold: {@code coalesce(v, 0)}, {@code 1} and {@code CASE WHEN v <> 0 THEN 1 ELSE 0 END}.
 *
 * @param column -1 if none is read, and the operand is always {@code outside}
 * @param inside null for the column's own value
 * @param type holds every value of the column exactly, if those are used
 */
public record Operand(
    int column, Domain domain, @Nullable Object inside, @Nullable Object outside, DataType type) {
  /** What {@code count(*)} counts. */
  static final Operand EVERY_ROW = new Operand(-1, Domain.NONE, null, true, DataType.BOOLEAN);

  static Optional<Operand> of(Expr expr) {
    DataType type = expr.type();
    List<Expr> parts = expr.children();
    if (expr instanceof Expr.Literal constant) {
      return Optional.of(new Operand(-1, Domain.NONE, null, constant.value(), type));
    } else if (expr instanceof Expr.Ref ref) {
      return Optional.of(new Operand(ref.index(), Domain.ALL, null, null, type));
    } else if (Exprs.is(expr, ScalarFunction.CAST) && widens(parts.get(0).type(), type)) {
      return of(parts.get(0))
          .map(
              inner ->
                  new Operand(
                      inner.column,
                      inner.domain,
                      widened(inner.inside, type),
                      widened(inner.outside, type),
                      type));
    } else if (parts.isEmpty()
        || !(parts.get(parts.size() - 1) instanceof Expr.Literal last)
        || !last.type().equals(type)) {
      return Optional.empty();
    } else if (Exprs.is(expr, ScalarFunction.COALESCE) && parts.size() == 2) {
      return ownValue(parts.get(0), type)
          .map(own -> new Operand(own.column, Domain.ALL, null, last.value(), type));
    } else if (Exprs.is(expr, ScalarFunction.CASE) && parts.size() == 3) {
      return Restriction.of(parts.get(0)).flatMap(test -> choice(test, parts.get(1), last));
    }
    return Optional.empty();
  }

  private static Optional<Operand> ownValue(Expr expr, DataType type) {
    return of(expr).filter(operand -> operand.isColumn() && operand.type.equals(type));
  }

  private static Optional<Operand> choice(Restriction test, Expr then, Expr.Literal otherwise) {
    DataType type = otherwise.type();
    Object inside =
        then instanceof Expr.Literal constant && constant.type().equals(type)
            ? constant.value()
            : null;
    return inside != null
            || ownValue(then, type).filter(own -> own.column == test.column()).isPresent()
        ? Optional.of(new Operand(test.column(), test.domain(), inside, otherwise.value(), type))
        : Optional.empty();
  }

  /** Whether a cast can change no value. */
  private static boolean widens(DataType from, DataType to) {
    return from.kind().isFloating()
        ? to.equals(DataType.DOUBLE)
        : from.kind().isExact()
            && to.kind().isExact()
            && to.scale() >= from.scale()
            && wholeDigits(to) > wholeDigits(from);
  }

  private static int wholeDigits(DataType type) {
    return switch (type.kind()) {
      case SMALLINT -> 5;
      case INTEGER -> 10;
      case BIGINT -> 19;
      default -> type.precision() - type.scale();
    };
  }

  private static @Nullable Object widened(@Nullable Object value, DataType type) {
    if (value == null) {
      return null;
    }
    return type.kind().isFloating()
        ? (Object) ((Number) value).doubleValue()
        : Restriction.asType(value, type).orElseThrow();
  }

  private boolean isColumn() {
    return inside == null && outside == null && domain.equals(Domain.ALL);
  }

  /**
   * Its values in the rows of a batch.
   *
   * @param anyWidth whether they may be of the column's own, narrower type
   */
  Vector values(Batch batch, boolean anyWidth) {
    Vector stored = column < 0 ? null : batch.vector(column);
    if (stored != null
        && inside == null
        && (outside == null || !stored.mayHaveNulls())
        && domain.equals(Domain.ALL)
        && (anyWidth || stored.type().equals(type))) {
      return stored;
    }
    VectorBuilder values = new VectorBuilder(type);
    for (int row = 0; row < batch.rows(); row++) {
      Object own = stored == null ? null : stored.get(row);
      if (!domain.contains(own)) {
        values.append(outside);
      } else if (inside != null) {
        values.append(inside);
      } else {
        values.append(
            type.kind().isNumeric() && !requireNonNull(stored).type().equals(type)
                ? widened(own, type)
                : own);
      }
    }
    return values.build();
  }
}
