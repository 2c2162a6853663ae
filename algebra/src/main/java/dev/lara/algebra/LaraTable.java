package dev.lara.algebra;

import dev.lara.plan.Plan;
import java.util.List;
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
