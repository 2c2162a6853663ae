package dev.lara.adapter.array.resident;

import dev.lara.adapter.array.columns.Block;
import dev.lara.data.DoubleVector;
import dev.lara.data.LongVector;
import dev.lara.data.Vector;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.ScalarFunction;
import java.util.Arrays;

/** Tests the rows of a round. Comparisons of numbers have loops of their own. */
final class Truths {
  private Truths() {}

  /** The rows for which a condition is true, and neither false nor NULL. */
  static int[] positions(Expr condition, Block block) {
    byte[] truths = of(condition, block);
    int wanted = 0;
    for (byte truth : truths) {
      wanted += truth;
    }
    int[] positions = new int[wanted];
    for (int row = 0, count = 0; count < wanted; row++) {
      positions[count] = row;
      count += truths[row];
    }
    return positions;
  }

  /** Whether a test of a table's support drops no row, which one reading finds out. */
  static boolean holdsEverywhere(Expr condition, Block block) {
    if (!Exprs.is(condition, ScalarFunction.NOT_EQUAL)
        || !(condition.children().get(0) instanceof Expr.Ref column)
        || !(condition.children().get(1) instanceof Expr.Literal constant)) {
      return false;
    }
    Vector vector = Formulas.evaluate(column, block);
    int rows = block.rows();
    int row = 0;
    if (vector instanceof DoubleVector numbers
        && constant.value() instanceof Double none
        && !none.isNaN()) {
      double[] values = numbers.values();
      while (row < rows && values[row] != none) {
        row++;
      }
    } else if (vector instanceof LongVector numbers
        && vector.type().kind().isWhole()
        && constant.value() instanceof Long none) {
      long[] values = numbers.values();
      while (row < rows && values[row] != none) {
        row++;
      }
    }
    return row == rows && !vector.mayHaveNulls();
  }

  /** For each row 1 or 0, so that they can be combined and counted without a branch. */
  private static byte[] of(Expr condition, Block block) {
    boolean all = Exprs.is(condition, ScalarFunction.AND);
    if (block.rows() == 0) {
      return new byte[0];
    } else if ((all || Exprs.is(condition, ScalarFunction.OR)) && onlyCompares(condition)) {
      return condition.children().stream()
          .map(term -> of(term, block))
          .reduce(all ? Truths::and : Truths::or)
          .orElseThrow();
    }
    byte[] truths = new byte[block.rows()];
    if (holdsEverywhere(condition, block)) {
      Arrays.fill(truths, (byte) 1);
    } else if (!(condition instanceof Expr.Call call && compare(call, block, truths))) {
      LongVector vector = (LongVector) Formulas.evaluate(condition, block);
      for (int row = 0; row < truths.length; row++) {
        truths[row] = (byte) (!vector.isNull(row) && vector.values()[row] != 0 ? 1 : 0);
      }
    }
    return truths;
  }

  private static byte[] and(byte[] truths, byte[] more) {
    for (int row = 0; row < truths.length; row++) {
      truths[row] &= more[row];
    }
    return truths;
  }

  private static byte[] or(byte[] truths, byte[] more) {
    for (int row = 0; row < truths.length; row++) {
      truths[row] |= more[row];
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
  private static boolean compare(Expr.Call call, Block block, byte[] truths) {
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
    Formulas.Operand a = Formulas.operand(call.argument(0), block);
    Formulas.Operand b = Formulas.operand(call.argument(1), block);
    if (a.vector().mayHaveNulls() || b.vector().mayHaveNulls()) {
      return false;
    } else if (a.vector() instanceof DoubleVector left
        && b.vector() instanceof DoubleVector right) {
      compare(left.values(), a.mask(), right.values(), b.mask(), answers, truths);
      return true;
    } else if (a.vector() instanceof LongVector left
        && b.vector() instanceof LongVector right
        && left.type().scale() == right.type().scale()) {
      compare(left.values(), a.mask(), right.values(), b.mask(), answers, truths);
      return true;
    }
    return false;
  }

  private static void compare(
      long[] x, int xMask, long[] y, int yMask, int answers, byte[] truths) {
    for (int row = 0; row < truths.length; row++) {
      truths[row] = answer(answers, x[row & xMask], y[row & yMask]);
    }
  }

  private static void compare(
      double[] x, int xMask, double[] y, int yMask, int answers, byte[] truths) {
    for (int row = 0; row < truths.length; row++) {
      truths[row] = answer(answers, ordinal(x[row & xMask]), ordinal(y[row & yMask]));
    }
  }

  /** By arithmetic, since a branch on the data would often be mispredicted. */
  private static byte answer(int answers, long a, long b) {
    return (byte) ((answers >> (1 - isLess(a, b) + isLess(b, a))) & 1);
  }

  /** The sign of the difference, corrected where that overflows. */
  private static int isLess(long a, long b) {
    long difference = a - b;
    return (int) ((difference ^ ((a ^ b) & (difference ^ a))) >>> 63);
  }

  /** A long in SQL's order of doubles: NaN is the greatest, and the two zeros are equal. */
  private static long ordinal(double number) {
    long bits = Double.doubleToLongBits(number + 0.0);
    return bits ^ ((bits >> 63) >>> 1);
  }
}
