package dev.lara.algebra;

import dev.lara.data.Column;
import dev.lara.plan.Plan;
import java.util.List;
import org.apache.calcite.plan.RelOptCluster;

/** The table with these keys and no values. A union with it sums all other keys away. */
public final class LaraEmpty extends LaraRel {
  public LaraEmpty(List<Column> keys) {
    this(UNPLANNED, keys);
  }

  LaraEmpty(RelOptCluster cluster, List<Column> keys) {
    super(cluster, new Shape(keys, List.of(), false), List.of());
  }

  @Override
  public LaraRel withOperands(List<LaraRel> operands) {
    return this;
  }

  @Override
  public LaraRel copyTo(RelOptCluster cluster) {
    return new LaraEmpty(cluster, shape().keys());
  }

  @Override
  Rows lower() {
    return Rows.of(shape(), new Plan.Values(shape().types(), List.of()), true);
  }

  @Override
  List<Object> terms() {
    return List.of();
  }
}
