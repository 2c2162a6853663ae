package dev.lara.adapter.array.dense;

import dev.lara.adapter.array.columns.Block;
import dev.lara.adapter.array.columns.Domain;
import dev.lara.adapter.array.columns.Exact;
import dev.lara.adapter.array.columns.Lane;
import dev.lara.adapter.array.columns.Vectors;
import dev.lara.data.DataType;
import dev.lara.data.Vector;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.ScalarFunction;
import java.util.IntSummaryStatistics;
import java.util.List;

/** Turns scalar expressions into formulas. */
final class Expressions {
  private Expressions() {}

  /** An expression over some columns. */
  static Field of(Expr expr, List<Field> columns) {
    if (expr instanceof Expr.Ref ref) {
      return columns.get(ref.index());
    } else if (expr instanceof Expr.Literal literal) {
      return literal(literal);
    } else if (!(expr instanceof Expr.Call)) {
      throw new NotDense();
    } else if (Exprs.is(expr, ScalarFunction.RAISE)) {
      return Field.of(expr.type(), Formula.ONE, Formula.FAILURE);
    }
    return call(
        ((Expr.Call) expr).function(),
        expr.type(),
        expr.children().stream().map(child -> of(child, columns)).toList());
  }

  private static Field literal(Expr.Literal literal) {
    if (literal.value() == null) {
      return Field.of(literal.type(), Formula.ZERO, Formula.ZERO);
    }
    Vector value = Vectors.constant(literal.value(), literal.type(), 1);
    if (Cells.holdsNumbers(value)) {
      return Field.of(literal.type(), Formula.ONE, Formula.constant(Cells.numbers(value, 1)[0]));
    }
    Domain alone = Domain.of(literal.type(), List.of(new Block(1, List.of(Lane.of(value)))));
    return Field.coded(literal.type(), Formula.ONE, alone, Formula.ZERO);
  }

  private static Field call(ScalarFunction function, DataType type, List<Field> arguments) {
    Field first = arguments.get(0);
    Field last = arguments.get(arguments.size() - 1);
    return switch (function) {
      case AND -> all(arguments);
      case OR -> any(arguments);
      case IN ->
          any(
              arguments.stream()
                  .skip(1)
                  .map(item -> compare(ScalarFunction.EQUAL, first, item))
                  .toList());
      case NOT -> not(first);
      case IS_NULL -> truth(first.valid().not());
      case IS_NOT_NULL -> truth(first.valid());
      case IS_TRUE -> truth(first.isTrue());
      case IS_NOT_TRUE -> truth(first.isTrue().not());
      case IS_NOT_DISTINCT -> same(first, last);
      case IS_DISTINCT -> not(same(first, last));
      case CASE ->
          arguments.size() == 1
              ? first
              : choose(
                  first.isTrue(),
                  arguments.get(1),
                  call(function, type, arguments.subList(2, arguments.size())));
      case COALESCE ->
          arguments.stream()
              .reduce((a, b) -> choose(a.valid(), a.withValid(Formula.ONE), b))
              .orElseThrow();
      case GREATEST ->
          arguments.stream().reduce((a, b) -> extreme(Operation.MAX, a, b)).orElseThrow();
      case LEAST -> arguments.stream().reduce((a, b) -> extreme(Operation.MIN, a, b)).orElseThrow();
      case CAST -> cast(first, type);
      default ->
          function.isComparison()
              ? compare(function, first, last)
              : arithmetic(function, type, arguments);
    };
  }

  private static Field truth(Formula truth) {
    return Field.of(DataType.BOOLEAN, Formula.ONE, truth);
  }

  private static Field not(Field truth) {
    return Field.of(DataType.BOOLEAN, truth.valid(), truth.requireNumber().not());
  }

  private static Field all(List<Field> terms) {
    Formula holds = terms.stream().map(Field::isTrue).reduce(Formula.ONE, Formula::and);
    if (terms.stream().allMatch(term -> term.valid().equals(Formula.ONE))) {
      return truth(holds);
    }
    Formula refuted =
        terms.stream().map(term -> not(term).isTrue()).reduce(Formula.ZERO, Formula::or);
    return Field.of(DataType.BOOLEAN, holds.or(refuted), holds);
  }

  private static Field any(List<Field> terms) {
    return not(all(terms.stream().map(Expressions::not).toList()));
  }

  private static Field same(Field a, Field b) {
    return truth(compare(ScalarFunction.EQUAL, a, b).isTrue().or(a.valid().or(b.valid()).not()));
  }

  private static Field compare(ScalarFunction function, Field a, Field b) {
    Formula x;
    Formula y;
    if (a.number() != null && b.number() != null) {
      NotDense.unless(a.type().scale() == b.type().scale());
      x = a.number();
      y = b.number();
    } else {
      Domain both = Field.commonDomain(List.of(a, b));
      x = a.in(both).code();
      y = b.in(both).code();
    }
    Formula holds =
        switch (function) {
          case EQUAL -> Formula.of(Operation.EQUAL, x, y);
          case NOT_EQUAL -> Formula.of(Operation.EQUAL, x, y).not();
          case LESS -> Formula.of(Operation.LESS, x, y);
          case GREATER -> Formula.of(Operation.LESS, y, x);
          case LESS_OR_EQUAL -> Formula.of(Operation.LESS, y, x).not();
          default -> Formula.of(Operation.LESS, x, y).not();
        };
    return Field.of(DataType.BOOLEAN, a.valid().and(b.valid()), holds);
  }

  private static Field choose(Formula truth, Field a, Field b) {
    if (truth.equals(Formula.ONE) || truth.equals(Formula.ZERO)) {
      return truth.equals(Formula.ONE) ? a : b;
    }
    // A test that fails must show in a field that has a code, and a code itself never does.
    Formula valid =
        a.valid().equals(b.valid()) && !truth.bounds.mayFail()
            ? a.valid()
            : Formula.of(Operation.IF, truth, a.valid(), b.valid());
    if (a.coded() != null && a.coded().equals(b.coded())) {
      return a.withValid(valid);
    } else if (a.number() == null && b.number() == null) {
      Domain both = Field.commonDomain(List.of(a, b));
      return Field.coded(
          a.type(),
          valid,
          both,
          Formula.of(Operation.IF, truth, a.in(both).code(), b.in(both).code()));
    }
    return Field.of(
        a.type(), valid, Formula.of(Operation.IF, truth, a.requireNumber(), b.requireNumber()));
  }

  /** It passes over a NULL. */
  private static Field extreme(Operation operation, Field a, Field b) {
    Formula x = a.requireNumber();
    Formula y = b.requireNumber();
    return Field.of(
        a.type(),
        a.valid().or(b.valid()),
        Formula.of(
            operation,
            Formula.of(Operation.IF, a.valid(), x, y),
            Formula.of(Operation.IF, b.valid(), y, x)));
  }

  private static Field cast(Field field, DataType type) {
    Formula number = field.requireNumber();
    NotDense.unless(field.type().scale() == type.scale());
    if (type.equals(DataType.DOUBLE)) {
      // A whole zero that was computed in doubles may have a sign.
      boolean signed = field.type().kind().isExact() && number.bounds.mayBeZero();
      return Field.of(
          type, field.valid(), signed ? Formula.of(Operation.ADD, number, Formula.ZERO) : number);
    }
    NotDense.unless(type.kind().isExact() && !field.type().kind().isFloating());
    Formula fitting = fitting(number, type);
    boolean keepsCodes =
        fitting.equals(number)
            && !number.bounds.mayFail()
            && Domain.family(type).equals(Domain.family(field.type()));
    return new Field(type, field.valid(), fitting, keepsCodes ? field.coded() : null);
  }

  /** An exact number, which fails where it does not fit its type, or may have been rounded. */
  static Formula fitting(Formula number, DataType type) {
    return Formula.of(
        Operation.WITHIN,
        number,
        Formula.constant(Math.min(Exact.MAX_IN_DOUBLE, (double) Exact.limit(type))));
  }

  private static Field arithmetic(ScalarFunction function, DataType type, List<Field> arguments) {
    boolean exact = type.kind().isExact();
    IntSummaryStatistics scales =
        arguments.stream().mapToInt(argument -> argument.type().scale()).summaryStatistics();
    NotDense.unless(
        (exact || type.equals(DataType.DOUBLE))
            && (function == ScalarFunction.MULTIPLY
                ? scales.getSum() == type.scale()
                : scales.getMin() == type.scale() && scales.getMax() == type.scale()));
    Formula[] numbers = arguments.stream().map(Field::requireNumber).toArray(Formula[]::new);
    Formula result =
        function == ScalarFunction.POWER && numbers[1].equals(Formula.constant(2))
            ? Formula.of(Operation.MULTIPLY, numbers[0], numbers[0])
            : Formula.of(operation(function, exact), numbers);
    return Field.of(
        type,
        arguments.stream().map(Field::valid).reduce(Formula.ONE, Formula::and),
        exact ? fitting(result, type) : result);
  }

  private static Operation operation(ScalarFunction function, boolean exact) {
    return switch (function) {
      case ADD -> Operation.ADD;
      case SUBTRACT -> Operation.SUBTRACT;
      case MULTIPLY -> Operation.MULTIPLY;
      case DIVIDE -> exact ? Operation.QUOTIENT : Operation.DIVIDE;
      case MODULO -> Operation.REMAINDER;
      case POWER -> Operation.POWER;
      case NEGATE -> Operation.NEGATE;
      case ABS -> Operation.ABS;
      case SIGN -> Operation.SIGN;
      case FLOOR -> Operation.FLOOR;
      case CEIL -> Operation.CEIL;
      case ROUND -> Operation.ROUND;
      case SQRT -> Operation.SQRT;
      case EXP -> Operation.EXP;
      case LN -> Operation.LN;
      default -> throw new NotDense();
    };
  }
}
