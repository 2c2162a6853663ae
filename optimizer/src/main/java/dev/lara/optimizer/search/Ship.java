package dev.lara.optimizer.search;

import dev.lara.adapter.Site;
import dev.lara.algebra.DerivedTable;
import dev.lara.algebra.JavaCalls;
import dev.lara.algebra.LaraExt;
import dev.lara.algebra.LaraRel;
import dev.lara.algebra.LaraTable;
import dev.lara.algebra.Shape;
import dev.lara.optimizer.site.Shipped;
import dev.lara.plan.Plan;
import java.util.List;
import org.apache.calcite.plan.RelTraitSet;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.convert.ConverterImpl;

/** Moves a table from a store to the hub. It is the converter of the {@link Location} trait. */
final class Ship extends ConverterImpl {
  final Site from;

  Ship(Site from, RelNode input) {
    super(input.getCluster(), Location.DEFINITION, Location.HUB.traits(input.getCluster()), input);
    this.from = from;
  }

  @Override
  public RelNode copy(RelTraitSet traits, List<RelNode> inputs) {
    return new Ship(from, inputs.get(0));
  }

  /**
   * The leaf by which the hub reads a table that a store computes. It carries the keys that are
   * proven, so the hub does not group the table again. The reader knows the defaults, so rows at
   * them stay behind. SQL's rows have none, and all travel.
   */
  static LaraRel table(StoreQuery query) {
    Shape shape = query.expression.shape();
    boolean hasDefaults = !shape.bag() && !shape.keys().isEmpty() && !shape.values().isEmpty();
    LaraRel sent =
        hasDefaults ? LaraExt.filter(query.expression, shape.support()) : query.expression;
    Plan rows = JavaCalls.separate(sent.plan());
    return new LaraTable(
        query.store.name(),
        DerivedTable.of(query.store.name(), shape, rows, new Shipped(rows)),
        shape);
  }
}
