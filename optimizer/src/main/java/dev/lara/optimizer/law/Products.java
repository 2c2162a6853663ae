package dev.lara.optimizer.law;

import dev.lara.adapter.Site;
import dev.lara.adapter.SiteKind;
import dev.lara.algebra.LaraJoin;
import dev.lara.algebra.LaraRel;
import dev.lara.algebra.LaraUnion;
import dev.lara.algebra.Lowering;
import dev.lara.algebra.Operator;
import dev.lara.algebra.rows.Nodes;
import dev.lara.algebra.scalar.JoinKeys;
import dev.lara.data.Column;
import dev.lara.optimizer.cost.CostModel;
import dev.lara.optimizer.cost.Estimate;
import dev.lara.optimizer.cost.JoinEstimate;
import dev.lara.optimizer.place.Sites;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.JoinKind;
import dev.lara.plan.Plan;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** The steps of a search over one region: read a factor, join two products, sum keys away. */
final class Products {

  private final Region region;
  private final BitSet kept;
  private final Optional<Map<String, Operator>> sum;
  private final LawContext context;
  private final List<BitSet> factorKeys;
  private final List<BitSet> conditionKeys;

  /** Without {@code sum}, the operators of the union above the region, no key is summed away. */
  Products(
      Region region, List<String> kept, Optional<Map<String, Operator>> sum, LawContext context) {
    this.region = region;
    this.kept = region.positions(kept);
    this.sum = sum;
    this.context = context;
    this.factorKeys =
        region.factors().stream()
            .map(factor -> region.positions(factor.shape().keyNames()))
            .toList();
    this.conditionKeys = region.conditions().stream().map(Exprs::columns).toList();
  }

  List<Product> factors() {
    List<Product> factors = new ArrayList<>();
    for (LaraRel factor : region.factors()) {
      Plan plan = Lowering.rows(factor);
      Estimate estimate = context.estimator().of(plan);
      List<Integer> keys = factor.shape().keyNames().stream().map(region::position).toList();
      BitSet one = new BitSet();
      one.set(factors.size());
      factors.add(
          new Product(
              one,
              new BitSet(),
              keys,
              new Estimate(estimate.rows(), estimate.columns().subList(0, keys.size())),
              context.sites().homeOf(plan),
              0,
              false,
              () -> factor));
    }
    return factors;
  }

  boolean shareKeys(Product a, Product b) {
    return !Collections.disjoint(a.keys(), b.keys());
  }

  /** Whether a key or a condition ties the two, so that their join is no plain product. */
  boolean areLinked(Product a, Product b) {
    return shareKeys(a, b) || !newConditions(a, b).isEmpty();
  }

  private BitSet newConditions(Product a, Product b) {
    BitSet ready = new BitSet();
    for (int i = 0; i < conditionKeys.size(); i++) {
      ready.set(
          i,
          !a.conditions().get(i)
              && !b.conditions().get(i)
              && conditionKeys.get(i).stream()
                  .allMatch(key -> a.keys().contains(key) || b.keys().contains(key)));
    }
    return ready;
  }

  /** Joins in the store that both lie in, if {@code inStore}, and otherwise on the hub. */
  Product join(Product a, Product b, boolean inStore) {
    BitSet applied = newConditions(a, b);
    Expr condition = Exprs.and(applied.stream().mapToObj(region.conditions()::get).toList());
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
    return new Product(
        factors,
        conditions,
        keys,
        new Estimate(joined.rows(), columns),
        inStore ? a.store() : Optional.empty(),
        work + (inStore ? a.cost() + b.cost() : a.costOnHub() + b.costOnHub()),
        a.sums() || b.sums(),
        () -> build(a, b, condition));
  }

  private List<Expr> refs(List<Integer> keys, Product side) {
    return keys.stream()
        .<Expr>map(key -> new Expr.Ref(side.keys().indexOf(key), region.keys().get(key).type()))
        .toList();
  }

  private LaraRel build(Product a, Product b, Expr condition) {
    boolean asWritten = a.factors().nextSetBit(0) < b.factors().nextSetBit(0);
    LaraRel left = (asWritten ? a : b).build().get();
    LaraRel right = (asWritten ? b : a).build().get();
    List<String> names =
        LaraJoin.keysOf(left.shape(), right.shape()).stream().map(Column::name).toList();
    return new LaraJoin(
        left,
        right,
        region.products(),
        Exprs.remap(condition, key -> names.indexOf(region.keys().get(key).name())));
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
  Product summedIfCheaper(Product product, boolean leavesItsStore) {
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
    Optional<Site> store =
        product.store().filter(site -> Sites.accepts(site, Lowering.rows(build.get())));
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
        : new Product(
            product.factors(),
            product.conditions(),
            keys,
            groups,
            store,
            work + (store.isPresent() ? product.cost() : product.costOnHub()),
            true,
            build);
  }

  private static boolean isSummed(LaraRel factor, List<Integer> keys) {
    return factor.shape().keys().size() == keys.size()
        && (!factor.shape().bag() || factor instanceof LaraUnion);
  }

  private static BitSet union(BitSet a, BitSet b) {
    BitSet both = (BitSet) a.clone();
    both.or(b);
    return both;
  }
}
