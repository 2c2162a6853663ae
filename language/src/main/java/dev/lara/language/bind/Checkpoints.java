package dev.lara.language.bind;

import dev.lara.algebra.LaraExt;
import dev.lara.algebra.LaraRel;
import dev.lara.algebra.Lowering;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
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

  private Checkpoints() {}

  static boolean isDue(LaraRel table) {
    int height = height(table);
    return height > TALLEST
        || drawsNumbers(table)
        || (height > HARMLESS
            && reads(Lowering.rows(table)).stream().anyMatch(count -> count > MOST_READS));
  }

  private static int height(LaraRel table) {
    Stream<LaraRel> lookedUp =
        table instanceof LaraExt ext
            ? ext.lookups().stream().map(LaraExt.Lookup::table)
            : Stream.empty();
    return 1
        + Stream.concat(table.operands().stream(), lookedUp)
            .mapToInt(Checkpoints::height)
            .max()
            .orElse(0);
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
