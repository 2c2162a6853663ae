package dev.lara.algebra;

import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import java.util.List;
import java.util.function.Function;
import org.apache.calcite.plan.RelOptCluster;

/** A leaf: rows that are stored, held by the hub or written out, seen as an associative table. */
public final class LaraTable extends LaraRel {
  private final String label;
  private final Plan source;

  /**
   * Makes a leaf.
   *
   * @param label what EXPLAIN calls it; empty for a row of constants, which it writes out
   * @param source keys, then values, as the shape promises them
   */
  public LaraTable(String label, Plan source, Shape shape) {
    this(UNPLANNED, label, source, shape);
  }

  private LaraTable(RelOptCluster cluster, String label, Plan source, Shape shape) {
    super(cluster, shape, List.of());
    this.label = label;
    this.source = source;
  }

  /** An expression with other rows, of the same types, in the place of its stored tables. */
  public static LaraRel rewriteScans(LaraRel expression, Function<Plan.Scan, Plan> change) {
    if (expression instanceof LaraTable table) {
      Plan source =
          Plans.rewrite(
              table.source, node -> node instanceof Plan.Scan scan ? change.apply(scan) : node);
      return new LaraTable(table.getCluster(), table.label, source, table.shape());
    }
    return expression.withOperands(
        expression.operands().stream().map(operand -> rewriteScans(operand, change)).toList());
  }

  public String label() {
    return label;
  }

  public Plan source() {
    return source;
  }

  @Override
  public LaraRel withOperands(List<LaraRel> operands) {
    return this;
  }

  @Override
  public LaraRel copyTo(RelOptCluster cluster) {
    return new LaraTable(cluster, label, source, shape());
  }

  @Override
  Rows lower() {
    return Rows.of(shape(), source, false);
  }

  @Override
  List<Object> terms() {
    return List.of(label, source);
  }
}
