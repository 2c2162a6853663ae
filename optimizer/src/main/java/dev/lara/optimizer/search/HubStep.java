package dev.lara.optimizer.search;

import dev.lara.algebra.LaraRel;
import java.util.ArrayList;
import java.util.List;
import org.apache.calcite.plan.RelTraitSet;
import org.apache.calcite.rel.AbstractRelNode;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.RelWriter;
import org.apache.calcite.rel.type.RelDataType;

/** One node of the algebra, computed on the hub from inputs that lie there. */
final class HubStep extends AbstractRelNode {
  final LaraRel expression;
  private final List<RelNode> inputs;

  HubStep(LaraRel expression, List<RelNode> inputs) {
    super(expression.getCluster(), Location.HUB.traits(expression.getCluster()));
    this.expression = expression;
    this.inputs = new ArrayList<>(inputs);
  }

  @Override
  public List<RelNode> getInputs() {
    return List.copyOf(inputs);
  }

  @Override
  public void replaceInput(int ordinal, RelNode input) {
    inputs.set(ordinal, input);
    recomputeDigest();
  }

  @Override
  public RelNode copy(RelTraitSet traits, List<RelNode> newInputs) {
    return new HubStep(expression, newInputs);
  }

  @Override
  protected RelDataType deriveRowType() {
    return expression.getRowType();
  }

  @Override
  public RelWriter explainTerms(RelWriter writer) {
    inputs.forEach(input -> writer.input("input", input));
    return writer.item("expression", expression.getId());
  }
}
