package dev.lara.adapter.array.columns;

import dev.lara.data.DataType;
import dev.lara.data.DoubleVector;
import dev.lara.data.LongVector;
import dev.lara.data.TypeKind;
import dev.lara.data.Vector;
import dev.lara.error.ErrorKind;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.ScalarFunction;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Computes scalar expressions a column at a time. */
public final class Evaluator {
  /** Each item of an IN list costs a pass over the rows, so a longer list is left to the hub. */
  private static final int MAX_IN_ITEMS = 32;

  private Evaluator() {}

  /** The first part of an expression that cannot be computed here, in words. */
  public static Optional<String> obstacle(Expr expr) {
    if (expr instanceof Expr.Call call) {
      return isSupported(call)
          ? call.arguments().stream().flatMap(argument -> obstacle(argument).stream()).findFirst()
          : Optional.of(call.function().name().toLowerCase(Locale.ROOT) + " giving " + call.type());
    }
    boolean leaf =
        expr instanceof Expr.Ref || expr instanceof Expr.Literal || expr instanceof Expr.Parameter;
    return leaf ? Optional.empty() : Optional.of("a subquery, a window or a Java function");
  }

  private static boolean isSupported(Expr.Call call) {
    TypeKind result = call.type().kind();
    return switch (call.function()) {
      case AND, OR, NOT, IS_NULL, IS_NOT_NULL, IS_TRUE, IS_NOT_TRUE, IS_DISTINCT, IS_NOT_DISTINCT ->
          true;
      case CASE, COALESCE, GREATEST, LEAST, RAISE -> true;
      case IN -> call.arguments().size() <= MAX_IN_ITEMS + 1;
      case ADD, SUBTRACT, MULTIPLY, DIVIDE, MODULO, NEGATE, ABS -> result.isNumeric();
      case SQRT, FLOOR, CEIL, ROUND, SIGN, EXP, LN, POWER -> result == TypeKind.DOUBLE;
      case CAST -> {
        TypeKind from = call.argument(0).type().kind();
        yield result == TypeKind.DOUBLE
            ? from.isNumeric()
            : result.isExact() && (from.isExact() || from == TypeKind.BOOLEAN);
      }
      default -> call.function().isComparison();
    };
  }

  static Vector evaluate(Expr expr, Block block) {
    if (expr instanceof Expr.Ref ref) {
      return block.lanes().get(ref.index()).vector();
    } else if (expr instanceof Expr.Literal literal) {
      return Vectors.constant(literal.value(), literal.type(), block.rows());
    }
    Expr.Call call = (Expr.Call) expr;
    return switch (call.function()) {
      case AND -> connect(false, call.arguments(), block);
      case OR -> connect(true, call.arguments(), block);
      case IN -> connect(true, equalities(call), block);
      case CASE, COALESCE -> choose(call, block);
      default ->
          apply(
              call,
              call.arguments().stream().map(argument -> evaluate(argument, block)).toList(),
              block.rows());
    };
  }

  private static Vector apply(Expr.Call call, List<Vector> arguments, int rows) {
    ScalarFunction function = call.function();
    DataType type = call.type();
    Vector first = arguments.get(0);
    return switch (function) {
      case NOT -> truths(rows, row -> !isTrue(first, row), Vectors.nullsOf(arguments, rows));
      case IS_NULL -> truths(rows, first::isNull, null);
      case IS_NOT_NULL -> truths(rows, row -> !first.isNull(row), null);
      case IS_TRUE -> truths(rows, row -> isTrue(first, row), null);
      case IS_NOT_TRUE -> truths(rows, row -> !isTrue(first, row), null);
      case GREATEST, LEAST ->
          arguments.stream()
              .reduce(
                  (a, b) ->
                      Comparisons.extreme(function == ScalarFunction.GREATEST, a, b, rows, type))
              .orElseThrow();
      case CAST ->
          first instanceof DoubleVector real
              ? new DoubleVector(type, real.values(), Vectors.nullsOf(arguments, rows))
              : Exact.cast(first, rows, type);
      case ADD, SUBTRACT, MULTIPLY, DIVIDE, MODULO, POWER ->
          first instanceof DoubleVector a
              ? Floating.arithmetic(function, a, (DoubleVector) arguments.get(1), rows, type)
              : Exact.arithmetic(function, first, arguments.get(1), rows, type);
      case NEGATE, ABS, SQRT, FLOOR, CEIL, ROUND, SIGN, EXP, LN ->
          first instanceof DoubleVector numbers
              ? Floating.unary(function, numbers, rows)
              : changeSign(function, first, rows);
      case RAISE -> raise(arguments, rows, type);
      default -> Comparisons.test(function, first, arguments.get(1), rows);
    };
  }

  private static Vector changeSign(ScalarFunction function, Vector numbers, int rows) {
    DataType type = numbers.type();
    if (function == ScalarFunction.NEGATE) {
      return Exact.arithmetic(
          ScalarFunction.SUBTRACT, Vectors.constant(type.zero(), type, rows), numbers, rows, type);
    }
    return Exact.computed(
        type,
        rows,
        Vectors.nullsOf(List.of(numbers), rows),
        row -> Exact.decimalAt(numbers, row).abs());
  }

  private static Vector raise(List<Vector> arguments, int rows, DataType type) {
    if (rows > 0) {
      throw new ValueFault(
          ErrorKind.valueOf(String.valueOf(arguments.get(0).get(0))),
          String.valueOf(arguments.get(1).get(0)));
    }
    return Vectors.constant(null, type, 0);
  }

  private static List<Expr> equalities(Expr.Call in) {
    return in.arguments().stream()
        .skip(1)
        .<Expr>map(item -> Exprs.test(ScalarFunction.EQUAL, in.argument(0), item))
        .toList();
  }

  private static boolean isTrue(Vector truths, int row) {
    return !truths.isNull(row) && ((LongVector) truths).values()[row] != 0;
  }

  private static Vector truths(int rows, IntPredicate test, boolean @Nullable [] nulls) {
    long[] values = new long[rows];
    Arrays.setAll(values, row -> test.test(row) ? 1 : 0);
    return new LongVector(DataType.BOOLEAN, values, nulls);
  }

  /**
   * AND, which false decides, or OR. A term sees only undecided rows, so an earlier one guards it.
   */
  private static Vector connect(boolean deciding, List<Expr> terms, Block block) {
    long decided = deciding ? 1 : 0;
    long[] values = new long[block.rows()];
    Arrays.fill(values, 1 - decided);
    boolean[] nulls = new boolean[block.rows()];
    for (Expr term : terms) {
      int[] open = Vectors.positions(block.rows(), row -> values[row] != decided);
      LongVector truths = (LongVector) evaluate(term, block.select(open));
      for (int i = 0; i < open.length; i++) {
        if (truths.isNull(i)) {
          nulls[open[i]] = true;
        } else if (truths.values()[i] == decided) {
          values[open[i]] = decided;
          nulls[open[i]] = false;
        }
      }
    }
    return new LongVector(DataType.BOOLEAN, values, nulls);
  }

  /** CASE or COALESCE. Each value is computed only for the rows that reach it. */
  private static Vector choose(Expr.Call call, Block block) {
    List<Vector> parts = new ArrayList<>();
    int[] sizes = new int[call.arguments().size()];
    int[] chosen = new int[block.rows()];
    int[] open = IntStream.range(0, block.rows()).toArray();
    int offset = 0;
    for (Iterator<Expr> arguments = call.arguments().iterator(); arguments.hasNext(); ) {
      Branch branch = branch(call.function(), arguments, block.select(open));
      if (branch.taken.length == block.rows()) {
        return branch.values;
      }
      for (int i = 0; i < branch.taken.length; i++) {
        chosen[open[branch.taken[i]]] = offset + i;
        open[branch.taken[i]] = -1;
      }
      sizes[parts.size()] = branch.taken.length;
      parts.add(branch.values);
      offset += branch.taken.length;
      open = Arrays.stream(open).filter(row -> row >= 0).toArray();
    }
    return Vectors.gather(
        Vectors.concat(call.type(), parts, Arrays.copyOf(sizes, parts.size())), chosen);
  }

  /** The rows that take a branch, and their values. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Branch(int[] taken, Vector values) {}

  private static Branch branch(ScalarFunction function, Iterator<Expr> arguments, Block open) {
    Vector first = evaluate(arguments.next(), open);
    if (function == ScalarFunction.CASE && arguments.hasNext()) {
      int[] taken = Vectors.positions(first, open.rows(), true);
      return new Branch(taken, evaluate(arguments.next(), open.select(taken)));
    }
    boolean last = !arguments.hasNext();
    int[] taken = Vectors.positions(open.rows(), row -> last || !first.isNull(row));
    return new Branch(taken, taken.length == open.rows() ? first : Vectors.gather(first, taken));
  }
}
