package dev.lara.algebra;

import dev.lara.adapter.Table;
import dev.lara.adapter.TableName;
import dev.lara.algebra.rows.Nodes;
import dev.lara.algebra.scalar.Facts;
import dev.lara.data.Column;
import dev.lara.data.Header;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Computed rows that a relational plan reads as if they were a stored table. Its header holds what
 * is proven of them, so the rules that use a stored table's key and NOT NULL columns use these too.
 */
public final class DerivedTable {
  private DerivedTable() {}

  /**
   * A bag of the algebra, for SQL to read. {@link Lifter} puts the bag itself back in its place.
   */
  public static Plan.Scan of(LaraRel bag) {
    Set<String> stores = Nodes.stores(bag.plan());
    return of(stores.size() == 1 ? stores.iterator().next() : "", bag.shape(), bag.plan(), bag);
  }

  /**
   * The rows of a plan that lie at a site.
   *
   * @param handle what {@link #handle} finds again
   */
  public static Plan.Scan of(String site, Shape shape, Plan rows, Object handle) {
    BitSet notNull = Facts.notNull(rows);
    List<Column> columns =
        IntStream.range(0, shape.names().size())
            .mapToObj(i -> new Column(shape.names().get(i), shape.types().get(i), !notNull.get(i)))
            .toList();
    List<String> keys = provenKey(shape, rows).stream().mapToObj(shape.names()::get).toList();
    return Plan.Scan.of(
        new Table(site, TableName.of("derived"), new Header(columns, keys, Map.of()), handle));
  }

  /** What a derived table of some class stands for, if the plan is a scan of one. */
  public static <T> Optional<T> handle(Plan plan, Class<T> type) {
    return plan instanceof Plan.Scan scan && type.isInstance(scan.table().handle())
        ? Optional.of(type.cast(scan.table().handle()))
        : Optional.empty();
  }

  /** The plan with each bag of the algebra lowered in its place, to find out what it reads. */
  public static Plan expanded(Plan plan) {
    return Plans.rewrite(
        plan,
        node -> handle(node, LaraRel.class).map(bag -> columnsOf(bag.plan(), node)).orElse(node));
  }

  /** What a scan of a derived table gives, from the plan of that table's rows. */
  public static Plan columnsOf(Plan rows, Plan scan) {
    List<Expr> all = Exprs.refs(rows.types());
    return Nodes.project(rows, ((Plan.Scan) scan).columns().stream().map(all::get).toList());
  }

  /** Columns on which no two rows agree, none of them needless. Empty if none are known. */
  private static BitSet provenKey(Shape shape, Plan rows) {
    BitSet key = new BitSet();
    key.set(0, shape.keys().size());
    if (!Facts.isUnique(rows, key)) {
      return new BitSet();
    }
    for (int column = shape.keys().size() - 1; column >= 0 && key.cardinality() > 1; column--) {
      key.clear(column);
      key.set(column, !Facts.isUnique(rows, key));
    }
    return key;
  }
}
