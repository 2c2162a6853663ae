package dev.lara.adapter.array.resident;

import dev.lara.adapter.array.columns.Accumulator;
import dev.lara.adapter.array.columns.Block;
import dev.lara.adapter.array.columns.Evaluator;
import dev.lara.data.Batch;
import dev.lara.plan.Aggregation;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.JoinKind;
import dev.lara.plan.Plan;
import dev.lara.plan.ScalarFunction;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Turns a plan into {@link Node}s, putting as many of its joins as it can into one select. */
final class Flattener {
  private final Map<Integer, Integer> keys;

  Flattener(Map<Integer, Integer> keys) {
    this.keys = keys;
  }

  static boolean accepts(Plan plan) {
    boolean known =
        plan instanceof Plan.Aggregate aggregate
            ? aggregate.groupingSets().isEmpty()
                && aggregate.calls().stream()
                    .allMatch(call -> call.order().isEmpty() && Accumulator.of(call).isPresent())
            : plan instanceof Plan.SetOperation set
                ? set.kind() == Plan.SetKind.UNION && set.all()
                : plan instanceof Plan.Input
                    || plan instanceof Plan.Values
                    || plan instanceof Plan.Project
                    || plan instanceof Plan.Filter
                    || plan instanceof Plan.Join;
    return known
        && plan.exprs().stream().allMatch(expr -> Evaluator.obstacle(expr).isEmpty())
        && plan.inputs().stream().allMatch(Flattener::accepts);
  }

  Node.Select flatten(Plan plan) {
    if (plan instanceof Plan.Input input) {
      return Node.Select.of(
          new Node.Slot(input.id(), keys.getOrDefault(input.id(), 0), input.types()));
    } else if (plan instanceof Plan.Values values) {
      List<List<@Nullable Object>> rows =
          values.rows().stream()
              .map(row -> row.stream().<@Nullable Object>map(Expr.Literal::value).toList())
              .toList();
      return Node.Select.of(
          new Node.Constant(values.types(), Block.of(Batch.of(values.types(), rows))));
    } else if (plan instanceof Plan.Project project) {
      return flatten(project.input()).project(project.exprs());
    } else if (plan instanceof Plan.Filter filter) {
      Node.Select input = flatten(filter.input());
      return new Node.Select(
          input.atoms(),
          concat(input.conditions(), terms(input.resolve(filter.condition()))),
          input.outputs());
    } else if (plan instanceof Plan.Join join) {
      return join.kind() == JoinKind.FULL
          ? full(join)
          : join(join.kind(), flatten(join.left()), flatten(right(join)), join.condition());
    } else if (plan instanceof Plan.Aggregate aggregate) {
      List<Expr> outputs =
          concat(aggregate.keys(), aggregate.calls().stream().map(Flattener::argument).toList());
      return GroupRewrites.apply(
          new Node.Group(
              flatten(aggregate.input()).project(outputs),
              aggregate.keys().size(),
              aggregate.calls()));
    }
    return Node.Select.of(new Node.Stack(plan.inputs().stream().map(this::flatten).toList()));
  }

  /** A test for a match does not need its table's rows to be distinct. */
  private static Plan right(Plan.Join join) {
    return !join.kind().keepsRightColumns()
            && join.right() instanceof Plan.Aggregate distinct
            && distinct.calls().isEmpty()
            && !distinct.keys().isEmpty()
        ? new Plan.Project(distinct.input(), distinct.keys())
        : join.right();
  }

  private static Expr argument(Aggregation call) {
    Expr value = call.arguments().isEmpty() ? Exprs.TRUE : call.arguments().get(0);
    return call.filter().equals(Exprs.TRUE)
        ? value
        : Exprs.call(
            ScalarFunction.CASE,
            value.type(),
            call.filter(),
            value,
            new Expr.Literal(null, value.type()));
  }

  /** The left join, and then the right rows that match nothing. */
  private Node.Select full(Plan.Join join) {
    Node.Select left = flatten(join.left());
    Node.Select right = flatten(join.right());
    int first = left.outputs().size();
    int second = right.outputs().size();
    Expr swapped = Exprs.remap(join.condition(), i -> i < first ? i + second : i - first);
    List<Expr> nulls = left.types().stream().<Expr>map(it -> new Expr.Literal(null, it)).toList();
    return Node.Select.of(
        new Node.Stack(
            List.of(
                join(JoinKind.LEFT, left, right, join.condition()),
                join(JoinKind.ANTI, right, left, swapped)
                    .project(concat(nulls, Exprs.refs(right.types()))))));
  }

  /** A join whose condition reads the outputs of both sides. */
  static Node.Select join(JoinKind kind, Node.Select left, Node.Select given, Expr condition) {
    // An expression of the right side must be NULL, and not computed, where nothing matches.
    boolean plain =
        kind == JoinKind.INNER
            || (given.atoms().size() == 1
                && (kind != JoinKind.LEFT
                    || given.outputs().stream().allMatch(Expr.Ref.class::isInstance)));
    Node.Select right = plain ? given : Node.Select.of(given);
    int width = left.width();
    UnaryOperator<Expr> shift = expr -> Exprs.remap(expr, i -> i + width);
    List<Expr> outputs = concat(left.outputs(), right.outputs().stream().map(shift).toList());
    List<Expr> terms =
        concat(
            right.conditions().stream().map(shift).toList(),
            terms(Exprs.substitute(condition, outputs::get)));
    List<Atom> atoms =
        right.atoms().stream().map(atom -> atom.mapOn(atom.offset() + width, shift)).toList();
    if (kind == JoinKind.INNER) {
      return new Node.Select(
          concat(left.atoms(), atoms), concat(left.conditions(), terms), outputs);
    }
    Atom atom = new Atom(kind, atoms.get(0).source(), atoms.get(0).offset(), terms);
    return new Node.Select(
        concat(left.atoms(), List.of(atom)),
        left.conditions(),
        kind.keepsRightColumns() ? outputs : left.outputs());
  }

  private static List<Expr> terms(Expr condition) {
    return Exprs.conjuncts(condition).stream().filter(term -> !term.equals(Exprs.TRUE)).toList();
  }

  static <T> List<T> concat(List<T> first, List<T> second) {
    return Stream.concat(first.stream(), second.stream()).toList();
  }
}
