package dev.lara.engine.exec;

import static java.util.Objects.requireNonNull;

import dev.lara.algebra.rows.Nodes;
import dev.lara.algebra.scalar.Literals;
import dev.lara.algebra.scalar.Simplifier;
import dev.lara.data.Batch;
import dev.lara.data.Shipment;
import dev.lara.data.ValueOrder;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.JoinKind;
import dev.lara.plan.Plan;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Computes the hub's part of a look-up in the heap, since for a handful of rows a query to the hub
 * would take longer than the stores did. It has no arithmetic of its own: an expression is given
 * its row's values and folded as constants are. Whatever is left over goes to the hub after all.
 */
final class HeapEvaluator {
  /** With more rows, or pairs of rows, the hub is quicker. */
  static final int MOST_ROWS = 64;

  private final Map<Integer, Shipment> inputs;
  private boolean computed = true;

  private HeapEvaluator(Map<Integer, Shipment> inputs) {
    this.inputs = inputs;
  }

  static Optional<Batch> compute(Plan plan, Map<Integer, Shipment> inputs) {
    if (!inputs.values().stream()
        .allMatch(
            input ->
                input instanceof Shipment.Buffered
                    && input.rowCount().orElseThrow() <= MOST_ROWS)) {
      return Optional.empty();
    }
    HeapEvaluator attempt = new HeapEvaluator(inputs);
    List<List<Expr.Literal>> rows = attempt.rows(plan);
    return attempt.computed
        ? Optional.of(Batch.of(plan.types(), rows.stream().map(HeapEvaluator::values).toList()))
        : Optional.empty();
  }

  private List<List<Expr.Literal>> rows(Plan plan) {
    if (plan instanceof Plan.Input input) {
      return requireNonNull(inputs.get(input.id())).open().toRows().stream()
          .map(
              row ->
                  IntStream.range(0, row.size())
                      .mapToObj(i -> new Expr.Literal(row.get(i), input.types().get(i)))
                      .toList())
          .toList();
    } else if (plan instanceof Plan.Values values && values.rows().size() <= MOST_ROWS) {
      return values.rows();
    } else if (plan instanceof Plan.Filter filter) {
      return rows(filter.input()).stream().filter(row -> holds(filter.condition(), row)).toList();
    } else if (plan instanceof Plan.Project project) {
      return project(project.input(), project.exprs());
    } else if (plan instanceof Plan.Aggregate distinct
        && distinct.calls().isEmpty()
        && !distinct.keys().isEmpty()
        && distinct.groupingSets().isEmpty()) {
      Set<List<@Nullable Object>> seen = new TreeSet<>(ValueOrder::compare);
      return project(distinct.input(), distinct.keys()).stream()
          .filter(row -> seen.add(values(row)))
          .toList();
    } else if (plan instanceof Plan.Join join
        && (join.kind() == JoinKind.INNER || join.kind() == JoinKind.LEFT)) {
      return join(join, rows(join.left()), rows(join.right()));
    }
    computed = false;
    return List.of();
  }

  private List<List<Expr.Literal>> project(Plan input, List<Expr> exprs) {
    return rows(input).stream()
        .map(row -> exprs.stream().map(expr -> valueOf(expr, row)).toList())
        .toList();
  }

  private List<List<Expr.Literal>> join(
      Plan.Join join, List<List<Expr.Literal>> left, List<List<Expr.Literal>> right) {
    computed &= left.size() * right.size() <= 4 * MOST_ROWS;
    List<List<Expr.Literal>> joined = new ArrayList<>();
    for (int i = 0; computed && i < left.size(); i++) {
      List<Expr.Literal> row = left.get(i);
      boolean matched =
          joined.addAll(
              right.stream()
                  .map(other -> Nodes.<Expr.Literal>concat(row, other))
                  .filter(pair -> holds(join.condition(), pair))
                  .toList());
      if (!matched && join.kind() == JoinKind.LEFT) {
        joined.add(Nodes.concat(row, join.right().types().stream().map(Literals::nullOf).toList()));
      }
    }
    return joined;
  }

  private boolean holds(Expr condition, List<Expr.Literal> row) {
    return valueOf(condition, row).equals(Exprs.TRUE);
  }

  private Expr.Literal valueOf(Expr expr, List<Expr.Literal> row) {
    if (expr instanceof Expr.Ref ref) {
      return row.get(ref.index());
    } else if (computed
        && Simplifier.simplify(Exprs.substitute(expr, row::get), new BitSet())
            instanceof Expr.Literal value) {
      return value;
    }
    computed = false;
    return Literals.nullOf(expr.type());
  }

  private static List<@Nullable Object> values(List<Expr.Literal> row) {
    return row.stream().<@Nullable Object>map(Expr.Literal::value).toList();
  }
}
