package dev.lara.language.bind;

import static java.util.stream.Collectors.joining;

import com.google.common.collect.Lists;
import dev.lara.algebra.Operator;
import dev.lara.algebra.scalar.Types;
import dev.lara.data.DataType;
import dev.lara.data.ValueOrder;
import dev.lara.data.ValueText;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Tries what is declared of an operator on small values that are exactly representable. */
final class Trial {
  /** Operators such as {@code sqrt(a * a + b * b)} have their properties up to rounding. */
  private static final double TOLERANCE = 1e-9;

  private static final List<String> LETTERS = List.of("a", "b", "c");

  /** One side of an equation, and how a message writes it. */
  private record Side(Expr expr, String text) {}

  private final Context context;
  private final UserOperation operator;
  private final DataType type;
  private final List<Object> samples;

  Trial(Context context, UserOperation operator, DataType type, List<Object> samples) {
    this.context = context;
    this.operator = operator;
    this.type = type;
    this.samples = samples;
  }

  static List<Object> samples(DataType type) {
    Stream<String> texts =
        switch (type.kind()) {
          case BOOLEAN -> Stream.of("false", "true");
          case SMALLINT, INTEGER, BIGINT, DECIMAL -> Stream.of("1", "2", "3", "0", "-1", "-4");
          case REAL, DOUBLE -> Stream.of("1", "2", "3", "0", "-1", "-4", "0.5");
          case VARCHAR -> Stream.of("a", "b", "ab", "");
          case DATE, TIMESTAMP, TIMESTAMPTZ -> Stream.of("1970-01-01", "1999-12-31", "2024-02-29");
          case TIME, INTERVAL -> Stream.of("00:00:00", "01:00:00", "02:30:00");
          default -> Stream.empty();
        };
    return Stream.concat(texts.map(text -> ValueText.parse(text, type)), Stream.of(type.zero()))
        .distinct()
        .toList();
  }

  void run() {
    UserOperation.Declaration declared = operator.declared();
    Side a = letter(0);
    Side b = letter(1);
    Side c = letter(2);
    for (Operator.Property property : declared.properties()) {
      String claim = "is not " + property.name().toLowerCase(Locale.ROOT);
      switch (property) {
        case ASSOCIATIVE -> require(claim, of(of(a, b), c), of(a, of(b, c)));
        case COMMUTATIVE -> require(claim, of(a, b), of(b, a));
        case IDEMPOTENT -> require(claim, of(a, a), a);
      }
    }
    declared
        .identity()
        .map(this::constant)
        .ifPresent(
            identity ->
                List.of(of(a, identity), of(identity, a))
                    .forEach(
                        side -> require("does not have the identity " + identity.text, side, a)));
    declared
        .annihilator()
        .map(this::constant)
        .ifPresent(
            zero ->
                List.of(of(a, zero), of(zero, a))
                    .forEach(
                        side -> require("does not have the annihilator " + zero.text, side, zero)));
    for (Operation sum : declared.distributesOver()) {
      String claim = "does not distribute over " + sum.symbol();
      require(claim, of(a, of(sum, b, c)), of(sum, of(a, b), of(a, c)));
      require(claim, of(of(sum, b, c), a), of(sum, of(b, a), of(c, a)));
    }
  }

  private Side letter(int index) {
    return new Side(new Expr.Ref(index, type), LETTERS.get(index));
  }

  private Side constant(Expr value) {
    return new Side(context.coercions().implicit(value, type).orElse(value), Values.text(value));
  }

  private Side of(Side left, Side right) {
    return of(operator, left, right);
  }

  private static Side of(Operation operation, Side left, Side right) {
    boolean infix = !Character.isLetter(operation.symbol().charAt(0));
    return new Side(
        operation.apply(left.expr, right.expr),
        infix
            ? "(" + left.text + " " + operation.symbol() + " " + right.text + ")"
            : operation.symbol() + "(" + left.text + ", " + right.text + ")");
  }

  private void require(String claim, Side left, Side right) {
    if (context.intermediates().isUnknown(left.expr)
        || context.intermediates().isUnknown(right.expr)) {
      return;
    }
    boolean comparable = Types.common(left.expr.type(), right.expr.type()).isPresent();
    Formula first = context.machine().compile(left.expr);
    Formula second = context.machine().compile(right.expr);
    int letters = Exprs.columns(List.of(left.expr, right.expr)).length();
    for (List<Object> row : Lists.cartesianProduct(Collections.nCopies(letters, samples))) {
      Optional<Object> x = attempt(first, row);
      Optional<Object> y = attempt(second, row);
      if (x.isPresent() && y.isPresent() && !(comparable && agree(x.get(), y.get()))) {
        String given =
            IntStream.range(0, letters)
                .mapToObj(i -> LETTERS.get(i) + " = " + text(row.get(i), type))
                .collect(joining(", "));
        throw new LaraException(
                ErrorKind.FALSE_PROPERTY, "operator \"" + operator.symbol() + "\" " + claim)
            .withDetail(
                (given.isEmpty() ? "" : "With " + given + ": ")
                    + left.text
                    + " is "
                    + text(x.get(), left.expr.type())
                    + ", but "
                    + right.text
                    + " is "
                    + text(y.get(), right.expr.type()))
            .withHint("take back the claim, or mend the operator");
      }
    }
  }

  /**
   * Values on which the operator fails, as by a division by zero, say nothing of its properties.
   */
  private static Optional<Object> attempt(Formula formula, List<Object> row) {
    try {
      return Optional.ofNullable(formula.apply(row.toArray()));
    } catch (LaraException e) {
      if (e.kind() != ErrorKind.BAD_VALUE) {
        throw e;
      }
      return Optional.empty();
    }
  }

  private static boolean agree(Object x, Object y) {
    return ValueOrder.compare(x, y) == 0
        || (x instanceof Double a
            && y instanceof Double b
            && Math.abs(a - b) <= TOLERANCE * Math.max(1, Math.min(Math.abs(a), Math.abs(b))));
  }

  private String text(Object value, DataType of) {
    return Values.text(new Expr.Literal(value, of));
  }
}
