package dev.lara.algebra;

import dev.lara.data.Column;
import java.util.List;
import org.apache.calcite.plan.RelOptCluster;

/** The table with these keys and no values. A union with it sums all other keys away. */
public final class LaraEmpty extends LaraRel {
  public LaraEmpty(RelOptCluster cluster, List<Column> keys) {
    super(cluster, new Shape(keys, List.of(), false));
  }

  @Override
  List<Object> terms() {
    return List.of();
  }
}
