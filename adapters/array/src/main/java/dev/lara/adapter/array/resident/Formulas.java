package dev.lara.adapter.array.resident;

import dev.lara.adapter.array.columns.Block;
import dev.lara.adapter.array.columns.Lane;
import dev.lara.adapter.array.columns.Vectors;
import dev.lara.data.DataType;
import dev.lara.data.DoubleVector;
import dev.lara.data.LongVector;
import dev.lara.data.Vector;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.ScalarFunction;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Computes expressions over a block that is read once. Comparisons and arithmetic of plain numbers
 * take a constant as it is, where the {@link Evaluator}, which does the rest, writes it out.
 */
final class Formulas {
  private static final Block ONE_ROW = new Block(1, List.of());

  /** A vector whose value for a row lies at {@code row & mask}, so that one value can serve all. */
  private record Operand(Vector vector, int mask) {}

  private Formulas() {}

  static Block project(List<Expr> exprs, Block block) {
    List<Lane> lanes = new ArrayList<>(exprs.size());
    for (Expr expr : exprs) {
      lanes.add(
          expr instanceof Expr.Ref ref
              ? block.lanes().get(ref.index())
              : new Lane(() -> evaluate(expr, block)));
    }
    return new Block(block.rows(), lanes);
  }

  /** The rows that pass all conditions. Each sees only those that have passed the ones before. */
  static Block filter(List<Expr> conditions, Block block) {
    Block rows = block;
    for (Expr condition : conditions) {
      boolean[] truths = truths(condition, rows);
      rows = areAll(truths) ? rows : rows.select(positions(truths));
    }
    return rows;
  }

  private static boolean areAll(boolean[] truths) {
    int row = 0;
    while (row < truths.length && truths[row]) {
      row++;
    }
    return row == truths.length;
  }

  static int[] passing(Expr condition, Block block) {
    return positions(truths(condition, block));
  }

  private static int[] positions(boolean[] truths) {
    int[] positions = new int[truths.length + 1];
    int count = 0;
    for (int row = 0; row < truths.length; row++) {
      positions[count] = row;
      count += truths[row] ? 1 : 0;
    }
    return Arrays.copyOf(positions, count);
  }

  static Vector evaluate(Expr expr, Block block) {
    if (expr instanceof Expr.Ref ref) {
      return block.lanes().get(ref.index()).vector();
    } else if (block.rows() > 1 && isConstant(expr)) {
      return repeated(evaluate(expr, ONE_ROW), block.rows());
    } else if (Exprs.is(expr, ScalarFunction.COALESCE)) {
      Vector first = evaluate(expr.children().get(0), block);
      if (!first.mayHaveNulls() && first.type().equals(expr.type())) {
        return first;
      }
    } else if (Exprs.is(expr, ScalarFunction.CAST)
        && Atom.unwidened(expr) instanceof Expr.Ref ref
        && evaluate(ref, block) instanceof LongVector whole
        && !whole.mayHaveNulls()) {
      return new LongVector(expr.type(), whole.values(), null);
    } else if (expr instanceof Expr.Call call && isArithmetic(call) && block.rows() > 0) {
      Vector result =
          arithmetic(
              call.function(),
              operand(call.argument(0), block),
              operand(call.argument(1), block),
              block.rows());
      if (result != null) {
        return result;
      }
    }
    // A block remembers its results in its lanes, which may be those of a table that stays.
    List<Lane> lanes = block.lanes().stream().map(lane -> new Lane(lane::vector)).toList();
    return new Block(block.rows(), lanes).evaluate(expr);
  }

  private static Vector repeated(Vector one, int rows) {
    if (one instanceof DoubleVector number && !one.mayHaveNulls()) {
      double[] values = new double[rows];
      Arrays.fill(values, number.values()[0]);
      return new DoubleVector(one.type(), values, null);
    }
    return Vectors.gather(one, new int[rows]);
  }

  private static boolean isConstant(Expr expr) {
    return !Exprs.contains(expr, Expr.Ref.class::isInstance);
  }

  private static Operand operand(Expr expr, Block block) {
    if (expr instanceof Expr.Literal literal && literal.value() instanceof Double number) {
      return new Operand(new DoubleVector(expr.type(), new double[] {number}, null), 0);
    } else if (expr instanceof Expr.Literal literal && literal.value() instanceof Long number) {
      return new Operand(new LongVector(expr.type(), new long[] {number}, null), 0);
    }
    return isConstant(expr)
        ? new Operand(evaluate(expr, ONE_ROW), 0)
        : new Operand(evaluate(expr, block), -1);
  }

  private static boolean isArithmetic(Expr.Call call) {
    return switch (call.function()) {
      case ADD, SUBTRACT, MULTIPLY, DIVIDE -> call.type().equals(DataType.DOUBLE);
      default -> false;
    };
  }

  /** Null unless every result is finite, which leaves NULLs and errors to the evaluator. */
  private static @Nullable Vector arithmetic(
      ScalarFunction function, Operand a, Operand b, int rows) {
    if (!(a.vector instanceof DoubleVector left && b.vector instanceof DoubleVector right)
        || left.mayHaveNulls()
        || right.mayHaveNulls()) {
      return null;
    }
    double[] x = left.values();
    double[] y = right.values();
    double[] values = new double[rows];
    int operator =
        List.of(ScalarFunction.ADD, ScalarFunction.SUBTRACT, ScalarFunction.MULTIPLY)
            .indexOf(function);
    boolean finite = true;
    for (int row = 0; row < rows; row++) {
      double p = x[row & a.mask];
      double q = y[row & b.mask];
      values[row] = operator == 0 ? p + q : operator == 1 ? p - q : operator == 2 ? p * q : p / q;
      finite &= Double.isFinite(values[row]);
    }
    return finite ? new DoubleVector(DataType.DOUBLE, values, null) : null;
  }

  /** Where a condition is true, and neither false nor NULL. */
  private static boolean[] truths(Expr condition, Block block) {
    boolean[] truths = new boolean[block.rows()];
    boolean all = Exprs.is(condition, ScalarFunction.AND);
    if (truths.length == 0) {
      return truths;
    } else if ((all || Exprs.is(condition, ScalarFunction.OR)) && onlyCompares(condition)) {
      Arrays.fill(truths, all);
      for (Expr term : condition.children()) {
        boolean[] more = truths(term, block);
        for (int row = 0; row < truths.length; row++) {
          if (all) {
            truths[row] &= more[row];
          } else {
            truths[row] |= more[row];
          }
        }
      }
    } else if (!(condition instanceof Expr.Call call && compare(call, block, truths))) {
      LongVector vector = (LongVector) evaluate(condition, block);
      for (int row = 0; row < truths.length; row++) {
        truths[row] = !vector.isNull(row) && vector.values()[row] != 0;
      }
    }
    return truths;
  }

  /** Whether no part can fail, so that none needs another as its guard. */
  private static boolean onlyCompares(Expr condition) {
    return !Exprs.contains(
        condition,
        part ->
            part instanceof Expr.Call call
                && !call.function().isComparison()
                && call.function() != ScalarFunction.AND
                && call.function() != ScalarFunction.OR);
  }

  /** Fills in the truths, if the call compares two longs or two doubles that are never NULL. */
  private static boolean compare(Expr.Call call, Block block, boolean[] truths) {
    // The answers for less, equal and greater, from the lowest bit up.
    int answers =
        switch (call.function()) {
          case LESS -> 0b001;
          case LESS_OR_EQUAL -> 0b011;
          case EQUAL -> 0b010;
          case GREATER_OR_EQUAL -> 0b110;
          case GREATER -> 0b100;
          case NOT_EQUAL -> 0b101;
          default -> 0;
        };
    if (answers == 0) {
      return false;
    }
    Operand a = operand(call.argument(0), block);
    Operand b = operand(call.argument(1), block);
    if (a.vector.mayHaveNulls() || b.vector.mayHaveNulls()) {
      return false;
    } else if (a.vector instanceof DoubleVector left && b.vector instanceof DoubleVector right) {
      double[] x = left.values();
      double[] y = right.values();
      for (int row = 0; row < truths.length; row++) {
        double p = x[row & a.mask];
        double q = y[row & b.mask];
        int sign = p < q ? -1 : p > q ? 1 : p == q ? 0 : Double.compare(p, q);
        truths[row] = ((answers >> (sign + 1)) & 1) != 0;
      }
      return true;
    } else if (a.vector instanceof LongVector left
        && b.vector instanceof LongVector right
        && left.type().scale() == right.type().scale()) {
      long[] x = left.values();
      long[] y = right.values();
      for (int row = 0; row < truths.length; row++) {
        int sign = Long.compare(x[row & a.mask], y[row & b.mask]);
        truths[row] = ((answers >> (sign + 1)) & 1) != 0;
      }
      return true;
    }
    return false;
  }
}
