package dev.lara.plan;

import dev.lara.data.DataType;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * A call of an aggregate function.
 *
 * @param filter which rows take part; {@link Exprs#TRUE} for all
 * @param order the order in which the values are folded, where it matters
 */
public record Aggregation(
    AggregateFunction function,
    List<Expr> arguments,
    boolean distinct,
    Expr filter,
    List<SortKey> order,
    DataType type) {
  public Aggregation {
    arguments = List.copyOf(arguments);
    order = List.copyOf(order);
  }

  public static Aggregation of(AggregateFunction function, DataType type, Expr... arguments) {
    return new Aggregation(function, List.of(arguments), false, Exprs.TRUE, List.of(), type);
  }

  public List<Expr> exprs() {
    List<Expr> all = new ArrayList<>(arguments);
    all.add(filter);
    order.forEach(key -> all.add(key.expr()));
    return Collections.unmodifiableList(all);
  }

  public Aggregation mapExprs(UnaryOperator<Expr> change) {
    return new Aggregation(
        function,
        arguments.stream().map(change).toList(),
        distinct,
        change.apply(filter),
        order.stream().map(key -> key.with(change.apply(key.expr()))).toList(),
        type);
  }
}
