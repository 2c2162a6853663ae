package dev.lara.sql;

import dev.lara.adapter.scan.Restriction;
import dev.lara.algebra.scalar.Literals;
import dev.lara.data.DataType;
import dev.lara.data.Interval;
import dev.lara.data.ValueText;
import dev.lara.plan.Expr;
import java.math.BigDecimal;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.apache.calcite.sql.SqlCharStringLiteral;
import org.apache.calcite.sql.SqlLiteral;
import org.apache.calcite.sql.SqlNumericLiteral;

/** Gives a literal the type that PostgreSQL does. */
final class LiteralBinder {
  private LiteralBinder() {}

  static Expr bind(SqlLiteral literal) {
    if (literal instanceof SqlNumericLiteral number) {
      return number(number);
    } else if (literal instanceof SqlCharStringLiteral text) {
      return Literals.text(text.getValueAs(String.class));
    }
    return switch (literal.getTypeName()) {
      case NULL -> Literals.NULL;
      case BOOLEAN -> new Expr.Literal(literal.getValue(), DataType.BOOLEAN);
      default -> throw Syntax.unsupported("the literal " + literal);
    };
  }

  private static Expr number(SqlNumericLiteral literal) {
    BigDecimal value = literal.getValueAs(BigDecimal.class);
    long digits = Math.max((long) value.precision() - Math.min(0, value.scale()), value.scale());
    if (literal.isExact() && literal.isInteger()) {
      for (DataType type : List.of(DataType.INTEGER, DataType.BIGINT)) {
        Optional<Object> whole = Restriction.asType(value, type);
        if (whole.isPresent()) {
          return new Expr.Literal(whole.get(), type);
        }
      }
    }
    return digits > DataType.MAX_PRECISION && !literal.isExact()
        ? new Expr.Literal(ValueText.parse(value.toString(), DataType.DOUBLE), DataType.DOUBLE)
        : Literals.decimal(value);
  }

  /** Reads {@code INTERVAL 'text' first TO last}, where the units say what bare numbers count. */
  static Expr interval(String written, String first, String last) {
    String text = written.strip();
    boolean bare = text.matches("[+-]?[\\d.]+");
    String smallest = last.isEmpty() ? first : last;
    String spelt = text;
    if (bare) {
      spelt = text + " " + smallest;
    } else if (smallest.equals("hour") && text.matches("\\S+ [+-]?\\d+")) {
      spelt = text + ":00";
    } else if (first.equals("minute") && last.equals("second")) {
      spelt =
          text.replaceFirst("(^| )([+-]?)(\\d+:[\\d.]+)$", "$1$20:$3")
              .replaceFirst(":(\\d):", ":0$1:");
    }
    return new Expr.Literal(
        cut((Interval) ValueText.parse(spelt, DataType.INTERVAL), smallest), DataType.INTERVAL);
  }

  /** Drops what is smaller than a unit. */
  private static Interval cut(Interval span, String unit) {
    long minute = TimeUnit.MINUTES.toMicros(1);
    return switch (unit) {
      case "year" -> new Interval(span.months() / 12 * 12, 0, 0);
      case "month" -> new Interval(span.months(), 0, 0);
      case "day" -> new Interval(span.months(), span.days(), 0);
      case "hour" ->
          new Interval(span.months(), span.days(), span.micros() - span.micros() % (60 * minute));
      case "minute" ->
          new Interval(span.months(), span.days(), span.micros() - span.micros() % minute);
      default -> span;
    };
  }
}
