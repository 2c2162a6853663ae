package dev.lara.adapter.array.resident;

import dev.lara.adapter.array.columns.Block;
import dev.lara.adapter.array.columns.Doubles;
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
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Computes expressions over a block that is read once. Comparisons and arithmetic of plain numbers
 * take a constant as it is, where the {@link Evaluator}, which does the rest, writes it out.
 */
final class Formulas {
  static final Block ONE_ROW = new Block(1, List.of());

  /** These compute an argument only for the rows that need it. */
  private static final Set<ScalarFunction> GUARDING =
      EnumSet.of(
          ScalarFunction.AND,
          ScalarFunction.OR,
          ScalarFunction.IN,
          ScalarFunction.CASE,
          ScalarFunction.COALESCE);

  /** A vector whose value for a row lies at {@code row & mask}, so that one value can serve all. */
  record Operand(Vector vector, int mask) {}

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
      rows = Truths.holdsEverywhere(condition, rows) ? rows : rows.select(passing(condition, rows));
    }
    return rows;
  }

  static int[] passing(Expr condition, Block block) {
    return Truths.positions(condition, block);
  }

  static Vector evaluate(Expr expr, Block block) {
    if (expr instanceof Expr.Ref ref) {
      return block.lanes().get(ref.index()).vector();
    } else if (block.rows() > 1 && isConstant(expr)) {
      return Vectors.repeated(evaluate(expr, ONE_ROW), block.rows());
    } else if (Exprs.is(expr, ScalarFunction.COALESCE)) {
      Vector first = evaluate(expr.children().get(0), block);
      Vector result =
          first.type().equals(expr.type())
              ? filled(first, expr.children().get(1), block.rows())
              : null;
      if (result != null) {
        return result;
      }
    } else if (expr instanceof Expr.Call call
        && call.function() == ScalarFunction.CASE
        && call.arguments().size() == 3) {
      // Most often it guards against a zero that no row has.
      int taken = passing(call.argument(0), block).length;
      if (taken == 0 || taken == block.rows()) {
        return evaluate(call.argument(taken == 0 ? 2 : 1), block);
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
    if (expr instanceof Expr.Call call && !GUARDING.contains(call.function())) {
      List<Expr> arguments = Exprs.refs(Exprs.types(call.arguments()));
      return apart(project(call.arguments(), block))
          .evaluate(new Expr.Call(call.function(), arguments, call.type()));
    }
    return apart(block).evaluate(expr);
  }

  /** A block remembers its results in its lanes, which may be those of a table that stays. */
  private static Block apart(Block block) {
    List<Lane> lanes = block.lanes().stream().map(lane -> new Lane(lane::vector)).toList();
    return new Block(block.rows(), lanes);
  }

  /** A vector with a default in place of its NULLs, if it has none or both are plain numbers. */
  private static @Nullable Vector filled(Vector vector, Expr otherwise, int rows) {
    Object constant = otherwise instanceof Expr.Literal literal ? literal.value() : null;
    if (!vector.mayHaveNulls()) {
      return vector;
    } else if (vector instanceof DoubleVector numbers && constant instanceof Double none) {
      double[] values = Arrays.copyOf(numbers.values(), rows);
      for (int row = 0; row < rows; row++) {
        values[row] = vector.isNull(row) ? none : values[row];
      }
      return new DoubleVector(vector.type(), values, null);
    } else if (vector instanceof LongVector numbers && constant instanceof Long none) {
      long[] values = Arrays.copyOf(numbers.values(), rows);
      for (int row = 0; row < rows; row++) {
        values[row] = vector.isNull(row) ? none : values[row];
      }
      return new LongVector(vector.type(), values, null);
    }
    return null;
  }

  static boolean isConstant(Expr expr) {
    return !Exprs.contains(expr, Expr.Ref.class::isInstance);
  }

  static Operand operand(Expr expr, Block block) {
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
    // Each operand is read at the result's own index, which lets the JVM use vector instructions.
    double[] values = new double[rows];
    double[] x = left.values();
    double[] y = right.values();
    if (a.mask == 0 && b.mask == 0) {
      return null;
    } else if (a.mask == 0) {
      Arrays.fill(values, x[0]);
      x = values;
    } else if (b.mask == 0) {
      Arrays.fill(values, y[0]);
      y = values;
    }
    Doubles.apply(function, x, y, values, rows);
    return Doubles.areFinite(values) ? new DoubleVector(DataType.DOUBLE, values, null) : null;
  }
}
