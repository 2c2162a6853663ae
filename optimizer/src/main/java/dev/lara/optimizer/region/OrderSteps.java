package dev.lara.optimizer.region;

import dev.lara.adapter.Site;
import dev.lara.adapter.SiteKind;
import dev.lara.algebra.LaraRel;
import dev.lara.algebra.LaraUnion;
import dev.lara.algebra.Operator;
import dev.lara.algebra.rows.Nodes;
import dev.lara.algebra.scalar.Facts;
import dev.lara.algebra.scalar.JoinKeys;
import dev.lara.optimizer.cost.CostModel;
import dev.lara.optimizer.cost.Estimate;
import dev.lara.optimizer.cost.Estimator;
import dev.lara.optimizer.cost.JoinEstimate;
import dev.lara.optimizer.site.Offers;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.JoinKind;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** The steps of a search over one region: read a factor, join two products, sum keys away. */
final class OrderSteps {

  private final Region region;
  private final BitSet kept;
  private final Optional<Map<String, Operator>> sum;
  private final Offers offers;
  private final Estimator estimator;
  private final List<BitSet> factorKeys;
  private final List<BitSet> conditionKeys;

  /** Without {@code sum}, the operators of the union above the region, no key is summed away. */
  OrderSteps(
      Region region,
      List<String> kept,
      Optional<Map<String, Operator>> sum,
      Offers offers,
      Estimator estimator) {
    this.region = region;
    this.kept = region.positions(kept);
    this.sum = sum;
    this.offers = offers;
    this.estimator = estimator;
    this.factorKeys =
        region.factors().stream()
            .map(factor -> region.positions(factor.shape().keyNames()))
            .toList();
    this.conditionKeys =
        region.conditions().stream().map(condition -> Exprs.columns(condition.term())).toList();
  }

  List<PartialOrder> factors() {
    List<PartialOrder> factors = new ArrayList<>();
    for (LaraRel factor : region.factors()) {
      Estimate estimate = estimator.of(offers.plan(factor));
      List<Integer> keys = factor.shape().keyNames().stream().map(region::position).toList();
      BitSet one = new BitSet();
      one.set(factors.size());
      factors.add(
          new PartialOrder(
              one,
              new BitSet(),
              keys,
              new Estimate(estimate.rows(), estimate.columns().subList(0, keys.size())),
              offers.home(factor),
              0,
              List.of(),
              false,
              () -> factor));
    }
    return factors;
  }

  boolean shareKeys(PartialOrder a, PartialOrder b) {
    return !Collections.disjoint(a.keys(), b.keys());
  }

  /** Whether a key or a condition ties the two, so that their join is no plain product. */
  boolean areLinked(PartialOrder a, PartialOrder b) {
    return shareKeys(a, b) || !newConditions(a, b).isEmpty();
  }

  private BitSet newConditions(PartialOrder a, PartialOrder b) {
    BitSet ready = new BitSet();
    for (int i = 0; i < conditionKeys.size(); i++) {
      ready.set(
          i,
          !a.conditions().get(i)
              && !b.conditions().get(i)
              && region.conditions().get(i).after().stream()
                  .allMatch(factor -> a.factors().get(factor) || b.factors().get(factor))
              && conditionKeys.get(i).stream()
                  .allMatch(key -> a.keys().contains(key) || b.keys().contains(key)));
    }
    return ready;
  }

  /** Joins in the store that both lie in, if {@code inStore}, and otherwise on the hub. */
  PartialOrder join(PartialOrder a, PartialOrder b, boolean inStore) {
    BitSet applied = newConditions(a, b);
    Expr condition =
        Exprs.and(applied.stream().mapToObj(i -> region.conditions().get(i).term()).toList());
    List<Integer> both = Nodes.concat(a.keys(), b.keys());
    List<Integer> shared = a.keys().stream().filter(b.keys()::contains).toList();
    Estimate joined =
        JoinEstimate.of(
            JoinKind.INNER,
            a.estimate(),
            b.estimate(),
            new JoinKeys(
                refs(shared, a),
                refs(shared, b),
                Exprs.conjuncts(Exprs.remap(condition, both::indexOf))));
    BitSet factors = union(a.factors(), b.factors());
    BitSet conditions = union(applied, union(a.conditions(), b.conditions()));
    List<Integer> keys = both.stream().distinct().filter(needed(factors, conditions)::get).toList();
    // Of two equal columns, a table's key says more about how many groups there are.
    List<Estimate.ColumnEstimate> columns =
        keys.stream()
            .map(
                key -> {
                  Estimate.ColumnEstimate last = joined.columns().get(both.lastIndexOf(key));
                  return Estimate.keyedRows(List.of(last)).isPresent()
                      ? last
                      : joined.columns().get(both.indexOf(key));
                })
            .toList();
    double compared = shared.isEmpty() ? a.rows() * b.rows() : a.rows() + b.rows();
    double work =
        CostModel.of(inStore ? a.kind() : SiteKind.COLUMNAR).compute() * (compared + joined.rows());
    return new PartialOrder(
        factors,
        conditions,
        keys,
        new Estimate(joined.rows(), columns),
        inStore ? a.store() : Optional.empty(),
        work + (inStore ? a.cost() + b.cost() : a.costOnHub() + b.costOnHub()),
        Nodes.concat(Nodes.concat(a.joins(), b.joins()), List.of(factors)),
        a.sums() || b.sums(),
        () -> build(a, b, condition));
  }

  private List<Expr> refs(List<Integer> keys, PartialOrder side) {
    return keys.stream()
        .<Expr>map(key -> new Expr.Ref(side.keys().indexOf(key), region.keys().get(key).type()))
        .toList();
  }

  private LaraRel build(PartialOrder a, PartialOrder b, Expr condition) {
    boolean asWritten = a.factors().nextSetBit(0) < b.factors().nextSetBit(0);
    LaraRel left = (asWritten ? a : b).build().get();
    LaraRel right = (asWritten ? b : a).build().get();
    return region.join(left, right, List.of(condition));
  }

  /** The keys that the result, a factor outside or a condition yet to come reads. */
  private BitSet needed(BitSet factors, BitSet conditions) {
    BitSet needed = (BitSet) kept.clone();
    IntStream.range(0, factorKeys.size())
        .filter(i -> !factors.get(i))
        .forEach(i -> needed.or(factorKeys.get(i)));
    IntStream.range(0, conditionKeys.size())
        .filter(i -> !conditions.get(i))
        .forEach(i -> needed.or(conditionKeys.get(i)));
    return needed;
  }

  /**
   * Sums away the keys that nothing else needs, if that costs less than the rows it removes would.
   */
  PartialOrder summedIfCheaper(PartialOrder product, boolean leavesItsStore) {
    if (sum.isEmpty() || product.factors().cardinality() == region.factors().size()) {
      return product;
    }
    List<Integer> keys =
        product.keys().stream()
            .filter(needed(product.factors(), product.conditions())::get)
            .toList();
    List<Estimate.ColumnEstimate> columns =
        keys.stream()
            .map(key -> product.estimate().columns().get(product.keys().indexOf(key)))
            .toList();
    Estimate groups = new Estimate(product.estimate().groups(columns), columns);
    if (groups.rows() > product.rows() * CostModel.MOST_ROWS_KEPT) {
      return product;
    }
    Supplier<LaraRel> build =
        () -> {
          LaraRel input = product.build().get();
          return LaraUnion.partial(
              input,
              input.shape().keys().stream()
                  .filter(key -> keys.contains(region.position(key.name())))
                  .toList(),
              sum.get());
        };
    if (product.factors().cardinality() == 1 && isSummed(product.build().get(), keys)) {
      return product;
    }
    Optional<Site> store = product.store().filter(site -> offers.home(build.get()).isPresent());
    CostModel.SiteCosts costs = CostModel.of(store.map(Site::kind).orElse(SiteKind.COLUMNAR));
    double work = costs.compute() * (product.rows() + groups.rows());
    double saved =
        2 * costs.compute() * (product.rows() - groups.rows())
            + (store.isPresent() && leavesItsStore
                ? CostModel.fetch(product.kind(), product.estimate())
                    - CostModel.fetch(product.kind(), groups)
                : 0);
    return saved <= work
        ? product
        : new PartialOrder(
            product.factors(),
            product.conditions(),
            keys,
            groups,
            store,
            work + (store.isPresent() ? product.cost() : product.costOnHub()),
            product.joins(),
            true,
            build);
  }

  private boolean isSummed(LaraRel factor, List<Integer> keys) {
    BitSet columns = new BitSet();
    keys.forEach(key -> columns.set(factor.shape().ref(region.keys().get(key).name()).index()));
    return Facts.isUnique(offers.plan(factor), columns);
  }

  private static BitSet union(BitSet a, BitSet b) {
    BitSet both = (BitSet) a.clone();
    both.or(b);
    return both;
  }
}
