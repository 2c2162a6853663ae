package dev.lara.optimizer.region;

import dev.lara.algebra.LaraExt;
import dev.lara.algebra.LaraRel;
import dev.lara.algebra.LaraUnion;
import dev.lara.algebra.Operator;
import dev.lara.algebra.Shape;
import dev.lara.algebra.SqlAggregate;
import dev.lara.algebra.rows.Nodes;
import dev.lara.algebra.rows.RuleLog;
import dev.lara.algebra.scalar.Hazard;
import dev.lara.algebra.scalar.Literals;
import dev.lara.algebra.scalar.Simplifier;
import dev.lara.algebra.scalar.Types;
import dev.lara.data.DataType;
import dev.lara.optimizer.cost.Estimator;
import dev.lara.optimizer.site.Offers;
import dev.lara.plan.AggregateFunction;
import dev.lara.plan.Aggregation;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Means;
import dev.lara.plan.ScalarFunction;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * A union over a region, as a sum of products whose factors each read one table. In that form the
 * union gives the same result however many of the region's keys were summed away before it.
 */
public final class SumProduct {
  private final LaraUnion union;
  private final JoinGraph graph;
  private final Factors factors;
  private final List<Expr> keys;

  /** For a program's union, what it folds for each value. */
  private final List<Expr> entries = new ArrayList<>();

  /** For SQL's, the calls to make, and its columns from the keys and those calls. */
  private final List<Aggregation> calls = new ArrayList<>();

  private final List<Expr> results = new ArrayList<>();

  private SumProduct(LaraUnion union, JoinGraph graph) {
    this.union = union;
    this.graph = graph;
    this.factors = new Factors(graph);
    this.keys =
        graph.outputs().subList(0, union.shape().keys().size()).stream()
            .map(key -> factors.overKeys(key, true))
            .toList();
    results.addAll(Exprs.refs(Exprs.types(keys)));
  }

  /**
   * Takes a union apart, unless no ⊗ is known to distribute over the ⊕ of some value.
   *
   * @param graph the region of the union's entries
   */
  public static Optional<SumProduct> of(LaraUnion union, JoinGraph graph) {
    SumProduct product = new SumProduct(union, graph);
    if (graph.isOuter()) {
      // An outer join needs a value to say that it is one.
      product.multiplicity();
    }
    return union.shape().values().stream().allMatch(product::addValue)
        ? Optional.of(product)
        : Optional.empty();
  }

  public Region region() {
    return factors.region();
  }

  /** The ⊕ of each of the region's values, by its name. */
  public Map<String, Operator> sums() {
    return factors.sums();
  }

  /** The region's join with keys summed away early, if that is expected to pay anywhere. */
  public Optional<LaraRel> summedEarly(Offers offers, Estimator estimator, RuleLog log) {
    OrderSearch search =
        new OrderSearch(
            new OrderSteps(region(), factors.keptKeys(), Optional.of(sums()), offers, estimator),
            log);
    return Optional.of(graph.isOuter() ? search.asWritten() : search.best())
        .filter(PartialOrder::sums)
        .map(order -> order.build().get());
  }

  /** The union's table, from any join of the region's factors. */
  public LaraRel over(LaraRel product) {
    UnaryOperator<Expr> bind =
        expr -> Simplifier.simplify(factors.bind(expr, product.shape()), new BitSet());
    Shape shape = union.shape();
    if (calls.isEmpty()) {
      List<Expr> columns = Nodes.concat(keys, entries).stream().map(bind).toList();
      return union.over(
          LaraExt.as(
              product, columns, Shape.ofBag(shape.names(), Exprs.types(columns), keys.size())));
    }
    return LaraExt.as(
        LaraUnion.grouping(
            product,
            keys.stream().map(bind).toList(),
            calls.stream().map(call -> call.mapExprs(bind)).toList(),
            Nodes.concat(shape.names(), Collections.nCopies(calls.size(), "v"))),
        results,
        shape);
  }

  private boolean addValue(Shape.Value value) {
    Operator sum = union.operator(value);
    Expr entry = graph.outputs().get(union.shape().ref(value.name()).index());
    if (sum instanceof SqlAggregate) {
      Aggregation call = sum.fold(entry, List.of());
      return (!SqlAggregate.isLinear(call.function()) || call.type().kind().isNumeric())
          && results.add(result(call));
    }
    return byDeclaration(entry, sum)
        .or(() -> byArithmetic(entry, sum))
        .map(entries::add)
        .isPresent();
  }

  /**
   * An entry that joins made with one ⊗, from a factor of each table, where ⊗ says it distributes.
   */
  private Optional<Expr> byDeclaration(Expr entry, Operator sum) {
    Optional<Operator> product =
        graph
            .multiplication(entry)
            .map(JoinGraph.Multiplication::operator)
            .filter(times -> times.isFreelyRegrouped() && times.distributesOver(sum))
            .filter(times -> !mayOverflow(entry, times, sum));
    Map<Integer, Expr> parts = new TreeMap<>();
    return product
        .filter(times -> split(entry, times, parts) && parts.size() == graph.leaves().size())
        .map(times -> factors.value(sum, times, parts));
  }

  /** Exact numbers are regrouped only by arithmetic, which widens them. */
  private static boolean mayOverflow(Expr entry, Operator product, Operator sum) {
    return entry.type().kind().isExact() && !(product.isIdempotent() && sum.isIdempotent());
  }

  private boolean split(Expr value, Operator product, Map<Integer, Expr> parts) {
    OptionalInt leaf = graph.leafOf(value);
    if (leaf.isPresent()) {
      return Hazard.of(value) == Hazard.NONE && parts.putIfAbsent(leaf.getAsInt(), value) == null;
    }
    return graph
        .multiplication(value)
        .filter(it -> it.operator().equals(product) && !Exprs.columns(value).isEmpty())
        .filter(it -> split(it.left(), product, parts) && split(it.right(), product, parts))
        .isPresent();
  }

  /** An entry whose own expression is a sum of products, or whose ⊕ takes no heed of repeats. */
  private Optional<Expr> byArithmetic(Expr entry, Operator sum) {
    Optional<AggregateFunction> function = sum.function(entry.type());
    if (function.equals(Optional.of(AggregateFunction.SUM)) && entry.type().kind().isNumeric()) {
      return Optional.of(contribution(union.shape().bag() ? entry : nullForZero(entry)));
    }
    return function
        .flatMap(it -> extreme(it, entry))
        .or(() -> Optional.of(entry).filter(it -> sum.isIdempotent()).map(this::asKey));
  }

  /** To a program's sum, a product of zero and no product at all are the same. */
  private Expr nullForZero(Expr entry) {
    boolean orZero =
        Exprs.is(entry, ScalarFunction.COALESCE)
            && entry.children().size() == 2
            && Literals.isNumber(entry.children().get(1), 0);
    return orZero ? nullForZero(entry.children().get(0)) : entry;
  }

  private Expr asKey(Expr expr) {
    return factors.overKeys(expr, true);
  }

  private Optional<Expr> extreme(AggregateFunction function, Expr entry) {
    return function == AggregateFunction.MIN || function == AggregateFunction.MAX
        ? summands(entry).map(parts -> factors.value(BagOperator.valueOf(function.name()), parts))
        : Optional.empty();
  }

  private Expr result(Aggregation call) {
    Expr value = SqlAggregate.entry(call);
    Optional<Expr> extreme = extreme(call.function(), value);
    if (extreme.isPresent()) {
      return add(Aggregation.of(call.function(), extreme.get().type(), extreme.get()));
    } else if (call.distinct() || !SqlAggregate.isLinear(call.function())) {
      return add(call.mapExprs(this::asKey));
    } else if (call.function() == AggregateFunction.SUM) {
      return sum(contribution(value));
    }
    Expr count = Exprs.cast(sum(count(value)), DataType.BIGINT);
    return call.function() == AggregateFunction.COUNT
        ? Exprs.call(ScalarFunction.COALESCE, DataType.BIGINT, count, Literals.bigint(0))
        : Means.of(sum(contribution(value)), count);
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
    if (!Exprs.is(expr, ScalarFunction.ADD) || !keepsOrder(expr)) {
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

  /** A floating sum of opposite infinities is NaN, so one of the two must be ruled out. */
  private boolean keepsOrder(Expr sum) {
    return sum.type().kind().isExact()
        || (sum.type().equals(DataType.DOUBLE)
            && graph.differs(sum, Literals.floating(Double.POSITIVE_INFINITY))
            && !union.shape().bag()
            && union.operators().values().stream()
                .noneMatch(
                    it -> it.function(DataType.DOUBLE).equals(Optional.of(AggregateFunction.MAX))));
  }
}
