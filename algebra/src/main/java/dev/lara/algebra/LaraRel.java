package dev.lara.algebra;

import java.util.ArrayList;
import java.util.List;
import org.apache.calcite.plan.RelOptCluster;
import org.apache.calcite.plan.hep.HepPlanner;
import org.apache.calcite.plan.hep.HepProgram;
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

/** A node of the algebra: an expression whose value is an associative table. */
public abstract sealed class LaraRel extends AbstractRelNode
    permits LaraTable, LaraEmpty, LaraUnion, LaraJoin, LaraExt {
  private final Shape shape;
  private List<RelNode> inputs;

  LaraRel(RelOptCluster cluster, Shape shape, RelNode... inputs) {
    super(cluster, cluster.traitSet());
    this.shape = shape;
    this.inputs = List.of(inputs);
  }

  /** A cluster for the nodes of one statement. */
  public static RelOptCluster newCluster() {
    return RelOptCluster.create(
        new HepPlanner(HepProgram.builder().build()),
        new RexBuilder(new SqlTypeFactoryImpl(RelDataTypeSystem.DEFAULT)));
  }

  /** The node itself, out of the wrapper in which a planner keeps it. */
  static LaraRel of(RelNode node) {
    return (LaraRel) node.stripped();
  }

  public final Shape shape() {
    return shape;
  }

  public final List<LaraRel> operands() {
    return inputs.stream().map(LaraRel::of).toList();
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

  /**
   * Names only. The shape has the types, which a law may widen below a union that narrows them
   * again.
   */
  @Override
  protected final RelDataType deriveRowType() {
    RelDataTypeFactory.Builder row = getCluster().getTypeFactory().builder();
    shape.names().forEach(name -> row.add(name, SqlTypeName.ANY));
    return row.build();
  }

  @Override
  public final RelWriter explainTerms(RelWriter writer) {
    inputs.forEach(input -> writer.input("input", input));
    return writer.item("shape", shape).item("terms", terms());
  }

  /** What tells this node from another of its class, shape and inputs. */
  abstract List<Object> terms();
}
