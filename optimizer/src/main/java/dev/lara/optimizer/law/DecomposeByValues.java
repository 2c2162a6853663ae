package dev.lara.optimizer.law;

import dev.lara.algebra.BagUnion;
import dev.lara.algebra.LaraExt;
import dev.lara.algebra.LaraRel;
import dev.lara.algebra.LaraUnion;
import dev.lara.algebra.Shape;
import dev.lara.algebra.scalar.Literals;
import dev.lara.data.DataType;
import dev.lara.optimizer.cost.CostModel;
import dev.lara.optimizer.region.JoinGraph;
import dev.lara.plan.AggregateFunction;
import dev.lara.plan.Aggregation;
import dev.lara.plan.Expr;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Law 4. A table is the union of its values, so each value can be computed by itself, in the order
 * and at the site that suits it, and the table put together again.
 *
 * <pre>
 * (A(; x, y) join B) union E(i)  →  (map(A join B; x) union E(i)) union (map(A join B; y) union E(i))
 * </pre>
 *
 * <p>The joins are repeated for each value, so the law is offered only for a product: joins that
 * give more rows than they read, which a value's own sum or a kernel may never have to build.
 */
final class DecomposeByValues extends Law {
  private static final int MOST_VALUES = 4;

  DecomposeByValues(LawContext context) {
    super(context);
  }

  @Override
  Optional<LaraRel> rewrite(LaraRel node) {
    int values = node.shape().values().size();
    return asSum(node)
        .filter(union -> values > 1 && values <= MOST_VALUES && !isOrdered(union))
        .filter(union -> isProduct(union.entries()) && isRepeatable(union))
        .map(DecomposeByValues::decompose);
  }

  private boolean isProduct(LaraRel entries) {
    return JoinGraph.of(entries)
        .map(graph -> graph.leaves().stream().mapToDouble(context::rows).sum())
        .filter(read -> context.rows(entries) > CostModel.MOST_GROWTH_SHIPPED * read)
        .isPresent();
  }

  private static LaraRel decompose(LaraUnion union) {
    List<LaraRel> parts =
        union.shape().values().stream()
            .<LaraRel>map(value -> DropUnusedValues.only(List.of(value), union))
            .toList();
    return union.shape().bag()
        ? recomposeRows(union.shape(), parts)
        : parts.stream().reduce((a, b) -> new LaraUnion(a, b, Map.of())).orElseThrow();
  }

  /** Each part has a row for every group, and gives NULL for the values of the others. */
  private static LaraRel recomposeRows(Shape shape, List<LaraRel> parts) {
    List<LaraRel> padded = new ArrayList<>();
    for (LaraRel part : parts) {
      List<Expr> columns =
          shape.names().stream()
              .map(
                  name ->
                      part.shape().names().contains(name)
                          ? part.shape().ref(name)
                          : (Expr) Literals.nullOf(shape.ref(name).type()))
              .toList();
      padded.add(LaraExt.as(part, columns, shape));
    }
    List<Aggregation> onlyValue =
        shape.values().stream()
            .map(
                value ->
                    Aggregation.of(
                        value.type().equals(DataType.BOOLEAN)
                            ? AggregateFunction.BOOL_OR
                            : AggregateFunction.MAX,
                        value.type(),
                        shape.ref(value.name())))
            .toList();
    return LaraUnion.grouping(
        BagUnion.of(padded),
        shape.refs().subList(0, shape.keys().size()),
        onlyValue,
        shape.names());
  }
}
