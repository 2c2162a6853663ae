package dev.lara.optimizer.place;

import dev.lara.algebra.rows.Nodes;
import dev.lara.algebra.scalar.JoinKeys;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.JoinKind;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import dev.lara.plan.ScalarFunction;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;

/** Puts a semi-join with sent keys as deep into a fragment as it can go, where indexes serve it. */
final class KeyFilter {
  private KeyFilter() {}

  /** The rows of {@code plan} whose {@code columns} are among {@code keys}. */
  static Plan apply(Plan plan, List<Integer> columns, Plan.Input keys) {
    return below(plan, columns, keys)
        .orElseGet(
            () -> {
              int width = Nodes.width(plan);
              List<Expr> equalities =
                  IntStream.range(0, columns.size())
                      .<Expr>mapToObj(
                          i ->
                              Exprs.test(
                                  ScalarFunction.EQUAL,
                                  new Expr.Ref(columns.get(i), keys.types().get(i)),
                                  new Expr.Ref(width + i, keys.types().get(i))))
                      .toList();
              return new Plan.Join(JoinKind.SEMI, plan, keys, Exprs.and(equalities));
            });
  }

  private static Optional<Plan> below(Plan plan, List<Integer> columns, Plan.Input keys) {
    if (plan instanceof Plan.Project project && !Nodes.hasWindow(project)) {
      return through(project.exprs(), columns)
          .map(inner -> project.withInput(apply(project.input(), inner, keys)));
    } else if (plan instanceof Plan.Aggregate aggregate && aggregate.groupingSets().isEmpty()) {
      return through(aggregate.keys(), columns)
          .map(inner -> aggregate.withInput(apply(aggregate.input(), inner, keys)));
    } else if (plan instanceof Plan.Filter filter) {
      return below(filter.input(), columns, keys).map(filter::withInput);
    } else if (Nodes.isUnionAll(plan)) {
      return Optional.of(
          plan.withInputs(
              plan.inputs().stream().map(branch -> apply(branch, columns, keys)).toList()));
    } else if (plan instanceof Plan.Join join && join.kind() != JoinKind.FULL) {
      return below(join, columns, keys);
    }
    return Optional.empty();
  }

  private static Optional<Plan> below(Plan.Join join, List<Integer> columns, Plan.Input keys) {
    int width = Nodes.width(join.left());
    boolean inner = join.kind() == JoinKind.INNER;
    JoinKeys equal = JoinKeys.of(join);
    Optional<List<Integer>> left =
        all(
            columns,
            column ->
                column < width
                    ? Optional.of(column)
                    : inner
                        ? partner(column - width, equal.right(), equal.left())
                        : Optional.empty());
    Optional<List<Integer>> right =
        all(
            columns,
            column ->
                column < width
                    ? partner(column, equal.left(), equal.right())
                    : inner ? Optional.of(column - width) : Optional.empty());
    // A store carries keys across a join by itself, but not into a subquery that groups.
    boolean toRight = right.isPresent() && (left.isPresent() ? groups(join.right()) : inner);
    if (left.isEmpty() && !toRight) {
      return Optional.empty();
    }
    return Optional.of(
        join.withInputs(
            List.of(
                left.map(own -> apply(join.left(), own, keys)).orElse(join.left()),
                toRight ? apply(join.right(), right.orElseThrow(), keys) : join.right())));
  }

  private static boolean groups(Plan plan) {
    return !Plans.find(plan, Plan.Aggregate.class).isEmpty();
  }

  private static Optional<Integer> partner(int column, List<Expr> own, List<Expr> other) {
    return IntStream.range(0, own.size())
        .filter(
            i ->
                own.get(i) instanceof Expr.Ref ref
                    && ref.index() == column
                    && other.get(i) instanceof Expr.Ref equal
                    && equal.type().equals(ref.type()))
        .mapToObj(i -> ((Expr.Ref) other.get(i)).index())
        .findFirst();
  }

  private static Optional<List<Integer>> through(List<Expr> outputs, List<Integer> columns) {
    return all(
        columns,
        column ->
            column < outputs.size() && outputs.get(column) instanceof Expr.Ref ref
                ? Optional.of(ref.index())
                : Optional.empty());
  }

  private static Optional<List<Integer>> all(
      List<Integer> columns, Function<Integer, Optional<Integer>> move) {
    List<Integer> moved = columns.stream().flatMap(column -> move.apply(column).stream()).toList();
    return moved.size() == columns.size() ? Optional.of(moved) : Optional.empty();
  }
}
