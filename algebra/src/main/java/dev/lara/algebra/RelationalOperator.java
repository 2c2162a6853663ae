package dev.lara.algebra;

import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import java.util.List;

/**
 * A step of SQL for which the algebra has no word, such as a sort, a window, an outer join or a
 * recursion. Its operands are its inputs, and then the queries inside its expressions.
 */
public final class RelationalOperator extends LaraRel {
  private final Plan step;

  /** In {@code step}, each child is the {@link Plan.Input} whose id is its operand's position. */
  RelationalOperator(Plan step, List<LaraRel> operands, Shape shape) {
    super(operands.get(0).getCluster(), shape, operands);
    this.step = step;
  }

  /** The step alone, with a placeholder for each operand. */
  public Plan step() {
    return step;
  }

  @Override
  public LaraRel withOperands(List<LaraRel> operands) {
    return new RelationalOperator(step, operands, shape());
  }

  @Override
  Rows lower() {
    return Rows.of(
        shape(),
        Plans.mapChildren(step, child -> operand(((Plan.Input) child).id()).plan()),
        false);
  }

  @Override
  List<Object> terms() {
    return List.of(step);
  }
}
