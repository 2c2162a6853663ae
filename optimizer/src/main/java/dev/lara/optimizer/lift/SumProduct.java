package dev.lara.optimizer.lift;

import dev.lara.algebra.LaraRel;
import dev.lara.algebra.LaraUnion;
import dev.lara.algebra.Lowering;
import dev.lara.algebra.rows.Nodes;
import dev.lara.algebra.scalar.Hazard;
import dev.lara.algebra.scalar.Literals;
import dev.lara.algebra.scalar.Types;
import dev.lara.data.DataType;
import dev.lara.plan.AggregateFunction;
import dev.lara.plan.Aggregation;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Means;
import dev.lara.plan.Plan;
import dev.lara.plan.ScalarFunction;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.calcite.plan.RelOptCluster;

/**
 * An aggregate over joins, as a union over their product. Each call becomes an aggregate over that
 * product's values, which gives the same result however many of its keys were summed away before.
 */
final class SumProduct {
  private static final Set<AggregateFunction> IGNORE_DUPLICATES =
      EnumSet.of(
          AggregateFunction.MIN,
          AggregateFunction.MAX,
          AggregateFunction.BOOL_AND,
          AggregateFunction.BOOL_OR);
  private static final Set<AggregateFunction> LINEAR =
      EnumSet.of(AggregateFunction.SUM, AggregateFunction.COUNT, AggregateFunction.AVG);

  private final JoinGraph graph;
  private final Factors factors;
  private final List<Expr> keys;
  private final List<Aggregation> calls = new ArrayList<>();
  private final List<Expr> results = new ArrayList<>();

  SumProduct(Plan.Aggregate aggregate, JoinGraph graph, RelOptCluster cluster) {
    this.graph = graph;
    this.factors = new Factors(graph, cluster);
    UnaryOperator<Expr> overLeaves = expr -> Exprs.substitute(expr, graph.outputs()::get);
    keys =
        aggregate.keys().stream()
            .map(key -> factors.overKeys(overLeaves.apply(key), true))
            .toList();
    results.addAll(Exprs.refs(Exprs.types(keys)));
    aggregate
        .calls()
        .forEach(call -> results.add(Exprs.cast(result(call.mapExprs(overLeaves)), call.type())));
    if (graph.isOuter()) {
      multiplicity();
    }
  }

  static boolean canLift(Plan.Aggregate aggregate) {
    return aggregate.groupingSets().isEmpty()
        && Hazard.of(aggregate.exprs()) != Hazard.VOLATILE
        && aggregate.exprs().stream().noneMatch(Nodes::hasSubquery)
        && aggregate.calls().stream()
            .allMatch(
                call ->
                    IGNORE_DUPLICATES.contains(call.function())
                        || (LINEAR.contains(call.function()) && call.type().kind().isNumeric()));
  }

  LaraUnion expression() {
    return factors.sum();
  }

  /** The aggregate's rows, from the expression as the laws have left it. */
  Plan lower(LaraUnion rewritten) {
    LaraRel product = rewritten.left();
    Plan sums =
        new Plan.Aggregate(Lowering.rows(product), keys, List.copyOf(calls))
            .mapExprs(expr -> factors.bind(expr, product.shape()));
    return Nodes.project(sums, results);
  }

  private Expr result(Aggregation call) {
    if (call.function() == AggregateFunction.MIN || call.function() == AggregateFunction.MAX) {
      Optional<Map<Integer, Expr>> summands = summands(filtered(call));
      if (summands.isPresent()) {
        BagOperator extreme = BagOperator.valueOf(call.function().name());
        return add(extreme.fold(factors.value(extreme, summands.get()), List.of()));
      }
    }
    if (call.distinct() || IGNORE_DUPLICATES.contains(call.function())) {
      return add(call.mapExprs(expr -> factors.overKeys(expr, true)));
    }
    Expr value = filtered(call);
    if (call.function() == AggregateFunction.SUM) {
      return sum(contribution(value));
    }
    Expr count = Exprs.cast(sum(count(value)), DataType.BIGINT);
    return call.function() == AggregateFunction.COUNT
        ? Exprs.call(ScalarFunction.COALESCE, DataType.BIGINT, count, Literals.bigint(0))
        : Means.of(sum(contribution(value)), count);
  }

  private static Expr filtered(Aggregation call) {
    Expr value = call.arguments().isEmpty() ? Literals.integer(1) : call.arguments().get(0);
    return call.filter().equals(Exprs.TRUE)
        ? value
        : Exprs.call(
            ScalarFunction.CASE, value.type(), call.filter(), value, Literals.nullOf(value.type()));
  }

  private Expr sum(Expr contribution) {
    return add(BagOperator.SUM.fold(contribution, List.of()));
  }

  private Expr add(Aggregation call) {
    if (!calls.contains(call)) {
      calls.add(call);
    }
    return new Expr.Ref(keys.size() + calls.indexOf(call), call.type());
  }

  private Expr multiplicity() {
    return factors.value(BagOperator.SUM, Map.of());
  }

  /** What a row of the product adds to the sum of an expression. */
  private Expr contribution(Expr expr) {
    Optional<Polynomial> polynomial = Polynomial.of(expr, graph);
    if (polynomial.isPresent()) {
      return polynomial.get().terms().stream()
          .map(
              term ->
                  BagOperator.TIMES.apply(
                      term.coefficient(),
                      factors.value(BagOperator.SUM, polynomial.get().guarded(term, graph))))
          .reduce(BagOperator.PLUS::apply)
          .orElseThrow();
    }
    return Exprs.is(expr, ScalarFunction.CASE)
        ? choice(expr.children(), this::contribution)
        : BagOperator.TIMES.apply(factors.overKeys(expr, true), multiplicity());
  }

  /** What a row of the product adds to the count of an expression. */
  private Expr count(Expr expr) {
    if (graph.neverNull(expr)) {
      return multiplicity();
    }
    Optional<Polynomial> polynomial =
        Polynomial.of(expr, graph)
            .filter(
                found ->
                    found.terms().stream().allMatch(term -> graph.neverNull(term.coefficient())));
    if (polynomial.isPresent()) {
      return factors.value(
          BagOperator.SUM,
          polynomial
              .get()
              .guarded(new Polynomial.Term(Literals.integer(1), new TreeMap<>()), graph));
    }
    Expr present = factors.overKeys(Exprs.test(ScalarFunction.IS_NOT_NULL, expr), true);
    return Exprs.is(expr, ScalarFunction.CASE)
        ? choice(expr.children(), this::count)
        : Exprs.call(
            ScalarFunction.CASE,
            multiplicity().type(),
            present,
            multiplicity(),
            Literals.nullOf(multiplicity().type()));
  }

  /** A CASE whose conditions stay keys, while each of its values is summed where it lies. */
  private Expr choice(List<Expr> arguments, UnaryOperator<Expr> branch) {
    IntPredicate isValue = i -> i % 2 == 1 || i == arguments.size() - 1;
    List<Expr> lifted =
        IntStream.range(0, arguments.size())
            .mapToObj(
                i ->
                    isValue.test(i)
                        ? branch.apply(arguments.get(i))
                        : factors.overKeys(arguments.get(i), true))
            .toList();
    DataType type =
        IntStream.range(0, lifted.size())
            .filter(isValue)
            .mapToObj(i -> lifted.get(i).type())
            .reduce((a, b) -> Types.common(a, b).orElseThrow())
            .orElseThrow();
    return new Expr.Call(
        ScalarFunction.CASE,
        IntStream.range(0, lifted.size())
            .mapToObj(i -> isValue.test(i) ? Exprs.cast(lifted.get(i), type) : lifted.get(i))
            .toList(),
        type);
  }

  /**
   * An expression as a sum of one part from each of some leaves. Addition keeps order, so the least
   * parts give the least sum.
   */
  private Optional<Map<Integer, Expr>> summands(Expr expr) {
    OptionalInt leaf = graph.leafOf(expr);
    if (leaf.isPresent()) {
      return Hazard.of(expr) == Hazard.NONE && !expr.type().equals(DataType.BOOLEAN)
          ? Optional.of(Map.of(leaf.getAsInt(), expr))
          : Optional.empty();
    }
    // With a NaN or both infinities among them, floating sums do not keep order.
    if (!Exprs.is(expr, ScalarFunction.ADD) || !expr.type().kind().isExact()) {
      return Optional.empty();
    }
    return summands(expr.children().get(0))
        .flatMap(
            left ->
                summands(expr.children().get(1))
                    .map(
                        right -> {
                          Map<Integer, Expr> both = new TreeMap<>(left);
                          right.forEach(
                              (side, part) -> both.merge(side, part, BagOperator.PLUS::apply));
                          return both;
                        }));
  }
}
