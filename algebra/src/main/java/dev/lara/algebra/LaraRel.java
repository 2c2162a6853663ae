package dev.lara.algebra;

import dev.lara.plan.Plan;
import java.util.ArrayList;
import java.util.List;
import org.apache.calcite.plan.RelOptCluster;
import org.apache.calcite.plan.RelOptPlanner;
import org.apache.calcite.plan.RelTraitSet;
import org.apache.calcite.plan.hep.HepPlanner;
import org.apache.calcite.plan.hep.HepProgram;
import org.apache.calcite.plan.volcano.RelSubset;
import org.apache.calcite.rel.AbstractRelNode;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.RelVisitor;
import org.apache.calcite.rel.RelWriter;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeFactory;
import org.apache.calcite.rel.type.RelDataTypeSystem;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.sql.type.SqlTypeFactoryImpl;
import org.apache.calcite.sql.type.SqlTypeName;
import org.jspecify.annotations.Nullable;

/**
 * A node of the algebra: an expression whose value is an associative table.
 *
 * <p>Calcite's planners put placeholders of their own in the place of a node's inputs. {@link
 * #operands} looks through them, so other code sees plain trees.
 */
public abstract sealed class LaraRel extends AbstractRelNode
    permits LaraTable, LaraEmpty, LaraUnion, BagUnion, LaraJoin, LaraExt, RelationalOperator {
  private static final RexBuilder REX_BUILDER =
      new RexBuilder(new SqlTypeFactoryImpl(RelDataTypeSystem.DEFAULT));

  /** Front ends build their nodes here. The optimizer copies them to a cluster of its own. */
  static final RelOptCluster UNPLANNED = newCluster(new HepPlanner(HepProgram.builder().build()));

  private final Shape shape;
  private List<RelNode> inputs;
  private @Nullable LaraRel expression;
  private @Nullable Rows rows;
  private @Nullable Plan plan;

  LaraRel(RelOptCluster cluster, Shape shape, List<? extends RelNode> inputs) {
    super(cluster, cluster.traitSet());
    this.shape = shape;
    this.inputs = List.copyOf(inputs);
  }

  /** A cluster for the nodes that a planner works on. */
  public static RelOptCluster newCluster(RelOptPlanner planner) {
    return RelOptCluster.create(planner, REX_BUILDER);
  }

  public final Shape shape() {
    return shape;
  }

  /**
   * The tree that this node stands for. In Volcano's memo a node's inputs are sets of equal
   * expressions, and this is the tree from which the node was registered.
   */
  public final LaraRel expression() {
    return expression == null ? this : expression;
  }

  public final List<LaraRel> operands() {
    return expression != null
        ? expression.operands()
        : inputs.stream().map(input -> (LaraRel) input.stripped()).toList();
  }

  final LaraRel operand(int index) {
    return expression != null ? expression.operand(index) : (LaraRel) inputs.get(index).stripped();
  }

  /** The same operator over other operands of the same shapes. */
  public abstract LaraRel withOperands(List<LaraRel> operands);

  /** A copy that does not keep a planner and its whole memo in memory. */
  public final LaraRel detached() {
    return copyTo(UNPLANNED);
  }

  /** A copy of the whole tree in another cluster. */
  public LaraRel copyTo(RelOptCluster cluster) {
    return withOperands(operands().stream().map(operand -> operand.copyTo(cluster)).toList());
  }

  /**
   * The relational plan for the keys and values of a superset of the support. It may still call
   * Java functions inside its expressions, which {@link JavaCalls} takes out.
   */
  public final Plan plan() {
    if (expression != null) {
      return expression.plan();
    }
    Plan lowered = plan != null ? plan : rows().toPlan();
    plan = isSettled() ? lowered : null;
    return lowered;
  }

  final Rows rows() {
    Rows lowered = rows != null ? rows : lower();
    rows = isSettled() ? lowered : null;
    return lowered;
  }

  /** While Hep works on a node, its inputs may still change. */
  private boolean isSettled() {
    return inputs.stream().allMatch(LaraRel.class::isInstance);
  }

  abstract Rows lower();

  /** What tells this node from another of its class, shape and inputs. */
  abstract List<Object> terms();

  @Override
  public final RelNode copy(RelTraitSet traits, List<RelNode> newInputs) {
    if (newInputs.isEmpty()) {
      return this;
    }
    boolean inMemo = newInputs.get(0) instanceof RelSubset;
    LaraRel copy =
        withOperands(
            inMemo
                ? operands()
                : newInputs.stream().map(input -> (LaraRel) input.stripped()).toList());
    copy.inputs = List.copyOf(newInputs);
    copy.expression = inMemo ? expression() : null;
    return copy;
  }

  @Override
  public final List<RelNode> getInputs() {
    return inputs;
  }

  @Override
  public final void replaceInput(int ordinal, RelNode input) {
    List<RelNode> replaced = new ArrayList<>(inputs);
    replaced.set(ordinal, input);
    inputs = List.copyOf(replaced);
    recomputeDigest();
  }

  @Override
  public final void childrenAccept(RelVisitor visitor) {
    for (int i = 0; i < inputs.size(); i++) {
      visitor.visit(inputs.get(i), i, this);
    }
  }

  /** Only the number of attributes, since Calcite neither names nor types Lara's expressions. */
  @Override
  protected final RelDataType deriveRowType() {
    RelDataTypeFactory.Builder row = getCluster().getTypeFactory().builder();
    for (int i = 0; i < shape.names().size(); i++) {
      row.add("c" + i, SqlTypeName.ANY);
    }
    return row.build();
  }

  @Override
  public final RelWriter explainTerms(RelWriter writer) {
    inputs.forEach(input -> writer.input("input", input));
    return writer.item("shape", shape).item("terms", terms());
  }
}
