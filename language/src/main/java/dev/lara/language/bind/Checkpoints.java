package dev.lara.language.bind;

import dev.lara.algebra.LaraExt;
import dev.lara.algebra.LaraRel;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import dev.lara.plan.ScalarFunction;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;

/** Decides which tables are computed at once, though they may be used only once. */
final class Checkpoints {
  /** No site is given a query that nests deeper than about this. */
  private static final int TALLEST = 150;

  /** Sites write a chain of maps out as one expression, and each {@code v := v * v} doubles it. */
  private static final int MOST_READS = 256;

  /** Below this height, what is written out is little longer than what the user wrote. */
  private static final int HARMLESS = 4;

  /** A larger expression is not written out at each use of its name. */
  private static final int MOST_NODES_REPEATED = 100;

  private Checkpoints() {}

  /**
   * Whether a table is small to write, and the same each time, which one with a LIMIT may not be.
   */
  static boolean mayBeRepeated(LaraRel table) {
    return !table.shape().keys().isEmpty()
        && size(table) <= MOST_NODES_REPEATED
        && Plans.find(table.plan(), Plan.Sort.class).isEmpty()
        && !Plans.containsExpr(table.plan(), Expr.JavaCall.class::isInstance);
  }

  private static int size(LaraRel table) {
    return 1 + table.operands().stream().mapToInt(Checkpoints::size).sum();
  }

  static boolean isDue(LaraRel table) {
    int height = height(table);
    return height > TALLEST
        || drawsNumbers(table)
        || (height > HARMLESS
            && reads(table.plan()).stream().anyMatch(count -> count > MOST_READS));
  }

  private static int height(LaraRel table) {
    return 1 + table.operands().stream().mapToInt(Checkpoints::height).max().orElse(0);
  }

  /** All that reads random numbers must see the same ones. */
  private static boolean drawsNumbers(LaraRel table) {
    return table.operands().stream().anyMatch(Checkpoints::drawsNumbers)
        || (table instanceof LaraExt ext
            && Stream.of(ext.columns(), List.of(ext.condition()), ext.elements().stream().toList())
                .flatMap(List::stream)
                .anyMatch(
                    expr -> Exprs.contains(expr, part -> Exprs.is(part, ScalarFunction.RANDOM))));
  }

  /** For each column, how many reads of stored columns it has once projections are written out. */
  private static List<Double> reads(Plan plan) {
    if (plan instanceof Plan.Project project) {
      List<Double> input = reads(project.input());
      return project.exprs().stream().map(expr -> reads(expr, input)).toList();
    } else if (plan instanceof Plan.Filter
        || (plan instanceof Plan.Join join && join.kind().keepsRightColumns())) {
      return plan.inputs().stream().flatMap(input -> reads(input).stream()).toList();
    }
    return Collections.nCopies(plan.types().size(), 1.0);
  }

  private static double reads(Expr expr, List<Double> columns) {
    return expr instanceof Expr.Ref ref
        ? columns.get(ref.index())
        : expr.children().stream().mapToDouble(child -> reads(child, columns)).sum();
  }
}
