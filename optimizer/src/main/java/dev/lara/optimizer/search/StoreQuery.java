package dev.lara.optimizer.search;

import dev.lara.adapter.Site;
import dev.lara.algebra.LaraRel;
import java.util.List;
import org.apache.calcite.rel.AbstractRelNode;
import org.apache.calcite.rel.RelWriter;
import org.apache.calcite.rel.type.RelDataType;

/**
 * An expression that one store computes whole. A store accepts plans, not nodes, so it is a leaf.
 */
final class StoreQuery extends AbstractRelNode {
  final Site store;
  final LaraRel expression;

  /** The laws that led to any part of the expression. */
  final List<String> laws;

  StoreQuery(Site store, LaraRel expression, List<String> laws) {
    super(expression.getCluster(), new Location(store.name()).traits(expression.getCluster()));
    this.store = store;
    this.expression = expression;
    this.laws = laws;
  }

  @Override
  protected RelDataType deriveRowType() {
    return expression.getRowType();
  }

  @Override
  public RelWriter explainTerms(RelWriter writer) {
    return writer.item("expression", expression.getId());
  }
}
