package dev.lara.algebra;

import dev.lara.plan.Plan;
import java.util.List;
import org.apache.calcite.plan.RelOptCluster;

/** The rows of a relational plan, seen as an associative table. */
public final class LaraTable extends LaraRel {
  private final String label;
  private final Plan rows;

  /**
   * Makes a leaf.
   *
   * @param label what EXPLAIN calls it; empty for a row of constants, which it writes out
   * @param rows keys, then values, as the shape promises them
   */
  public LaraTable(RelOptCluster cluster, String label, Plan rows, Shape shape) {
    super(cluster, shape);
    this.label = label;
    this.rows = rows;
  }

  public String label() {
    return label;
  }

  public Plan rows() {
    return rows;
  }

  @Override
  List<Object> terms() {
    return List.of(label, rows);
  }
}
