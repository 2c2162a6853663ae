package dev.lara.optimizer.lift;

import dev.lara.algebra.LaraEmpty;
import dev.lara.algebra.LaraJoin;
import dev.lara.algebra.LaraRel;
import dev.lara.algebra.LaraTable;
import dev.lara.algebra.LaraUnion;
import dev.lara.algebra.Operator;
import dev.lara.algebra.Shape;
import dev.lara.algebra.scalar.Hazard;
import dev.lara.algebra.scalar.Literals;
import dev.lara.algebra.scalar.Simplifier;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.data.TypeKind;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import dev.lara.plan.ScalarFunction;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import org.apache.calcite.plan.RelOptCluster;

/**
 * Builds the associative tables of a join graph. Columns that must be equal become one key, and
 * other keys and values are added as the query above turns out to need them.
 *
 * <p>Each key or value is handed out as a reference to a slot, which {@link #bind} later points at
 * its column in the lowered plan.
 */
final class Factors {
  /** A key, with its expression in each leaf that has it. */
  private record Key(String name, SortedMap<Integer, Expr> members) {}

  /** A value, with its factor in each leaf that has more than the identity. */
  private record Value(String name, BagOperator sum, Map<Integer, Expr> factors) {
    BagOperator product() {
      return sum == BagOperator.SUM ? BagOperator.TIMES : BagOperator.PLUS;
    }

    Expr factor(int leaf) {
      return factors.getOrDefault(
          leaf, sum == BagOperator.SUM ? Literals.integer(1) : BagOperator.NOTHING);
    }
  }

  private final JoinGraph graph;
  private final RelOptCluster cluster;
  private final List<Key> keys = new ArrayList<>();
  private final List<Value> values = new ArrayList<>();
  private final List<String> slots = new ArrayList<>();
  private final Set<String> names = new HashSet<>();
  private final Set<String> kept = new HashSet<>();
  private final List<Expr> conditions = new ArrayList<>();

  Factors(JoinGraph graph, RelOptCluster cluster) {
    this.graph = graph;
    this.cluster = cluster;
    List<Expr> others =
        graph.conditions().stream().filter(term -> graph.isOuter() || !equate(term)).toList();
    for (Expr term : others) {
      conditions.add(
          Exprs.rewrite(
              term,
              part -> part instanceof Expr.Ref ? slot(key(part, true).name, part.type()) : part));
    }
  }

  private boolean equate(Expr term) {
    if (!Exprs.is(term, ScalarFunction.EQUAL)
        || !term.children().stream()
            .allMatch(side -> graph.leafOf(side).isPresent() && Hazard.of(side).isMovable())) {
      return false;
    }
    Key a = key(term.children().get(0), false);
    Key b = key(term.children().get(1), false);
    if (a.equals(b)) {
      return a.members.size() > 1;
    } else if (!Collections.disjoint(a.members.keySet(), b.members.keySet())) {
      return false;
    }
    a.members.putAll(b.members);
    keys.remove(b);
    return true;
  }

  /**
   * The key for an expression of one leaf. If {@code exact}, one whose other members are no
   * different.
   */
  private Key key(Expr expr, boolean exact) {
    int leaf = graph.leafOf(expr).orElseThrow();
    for (Key key : keys) {
      boolean interchangeable =
          key.members.size() == 1
              || (hasOneSpelling(expr.type())
                  && key.members.values().stream()
                      .allMatch(member -> member.type().equals(expr.type())));
      if (expr.equals(key.members.get(leaf)) && (interchangeable || !exact)) {
        return key;
      }
    }
    Key key =
        new Key(
            unusedName(
                Labels.column(graph.leaves().get(leaf), graph.local(expr, leaf)).orElse("k")),
            new TreeMap<>(Map.of(leaf, expr)));
    keys.add(key);
    return key;
  }

  /** Equal values of other types can still be told apart, as 0.0 and -0.0 can. */
  private static boolean hasOneSpelling(DataType type) {
    return !type.kind().isFloating()
        && type.kind() != TypeKind.INTERVAL
        && type.kind() != TypeKind.ARRAY;
  }

  /**
   * An expression over keys that no sum may remove.
   *
   * @param early whether the parts that read one leaf are computed there, where they may have fewer
   *     different values than the columns that they read
   */
  Expr overKeys(Expr expr, boolean early) {
    OptionalInt leaf = graph.leafOf(expr);
    if (expr instanceof Expr.Ref
        || (early
            && leaf.isPresent()
            && !graph.isOptional(leaf.getAsInt())
            && Hazard.of(expr) == Hazard.NONE)) {
      String name = key(expr, !hasOneSpelling(expr.type())).name;
      kept.add(name);
      return slot(name, expr.type());
    }
    return expr.mapChildren(child -> overKeys(child, early));
  }

  /** A value: the product of one factor from each of some leaves, to be folded by {@code sum}. */
  Expr value(BagOperator sum, Map<Integer, Expr> factors) {
    Value value =
        values.stream()
            .filter(known -> known.sum == sum && known.factors.equals(factors))
            .findFirst()
            .orElseGet(
                () -> {
                  values.add(new Value(unusedName(factors.isEmpty() ? "n" : "v"), sum, factors));
                  return values.get(values.size() - 1);
                });
    Expr product = factors.values().stream().reduce(value.factor(-1), value.product()::apply);
    return slot(value.name, sum.fold(product, List.of()).type());
  }

  private Expr slot(String name, DataType type) {
    if (!slots.contains(name)) {
      slots.add(name);
    }
    return new Expr.Ref(slots.indexOf(name), type);
  }

  private String unusedName(String wanted) {
    String name = wanted;
    for (int suffix = 2; !names.add(name); suffix++) {
      name = wanted + suffix;
    }
    return name;
  }

  /** An expression over slots, as one over a row of the table. */
  Expr bind(Expr expr, Shape shape) {
    return Exprs.rewrite(
        expr,
        part ->
            part instanceof Expr.Ref slot
                ? Exprs.cast(shape.ref(slots.get(slot.index())), slot.type())
                : part);
  }

  /** The join of all leaves as they were written, each condition as early as its keys allow. */
  LaraRel join() {
    List<LaraJoin.Product> products =
        values.stream()
            .map(
                value ->
                    new LaraJoin.Product(
                        value.name, value.product(), Literals.NULL, true, !graph.isOuter()))
            .toList();
    if (graph.isOuter() && products.isEmpty()) {
      throw new IllegalStateException("an outer join needs a value to say that it is one");
    }
    List<Expr> waiting = new ArrayList<>(conditions);
    LaraRel joined = table(0);
    for (int leaf = 1; leaf < graph.leaves().size(); leaf++) {
      LaraRel next = table(leaf);
      Shape both = new Shape(LaraJoin.keysOf(joined.shape(), next.shape()), List.of(), true);
      List<Expr> ready =
          waiting.stream()
              .filter(
                  term ->
                      Exprs.columns(term).stream()
                          .mapToObj(slots::get)
                          .allMatch(both.keyNames()::contains))
              .toList();
      waiting.removeAll(ready);
      joined = new LaraJoin(joined, next, products, bind(Exprs.and(ready), both));
    }
    return joined;
  }

  /** That join, summed onto the keys that were asked for. */
  LaraUnion sum() {
    LaraRel joined = join();
    Map<String, Operator> sums = new LinkedHashMap<>();
    values.forEach(value -> sums.put(value.name, value.sum));
    return new LaraUnion(
        joined,
        new LaraEmpty(
            cluster,
            joined.shape().keys().stream().filter(key -> kept.contains(key.name())).toList()),
        sums);
  }

  private LaraRel table(int leaf) {
    List<Column> columns = new ArrayList<>();
    List<Expr> exprs = new ArrayList<>();
    for (Key key : keys) {
      Expr member = key.members.get(leaf);
      if (member != null && (key.members.size() > 1 || slots.contains(key.name))) {
        columns.add(new Column(key.name, member.type()));
        exprs.add(graph.local(member, leaf));
      }
    }
    List<Shape.Value> defaults = new ArrayList<>();
    for (Value value : values) {
      Expr factor = value.factor(leaf);
      exprs.add(graph.local(factor, leaf));
      defaults.add(
          new Shape.Value(
              value.name,
              graph.isOptional(leaf) ? forMissingRow(factor) : Literals.nullOf(factor.type())));
    }
    Plan plan = graph.leaves().get(leaf);
    return new LaraTable(
        cluster,
        Labels.table(plan),
        new Plan.Project(plan, exprs),
        new Shape(columns, defaults, true));
  }

  /** The row that a left join adds counts once, with NULL in every column. */
  private static Expr forMissingRow(Expr factor) {
    return Simplifier.simplify(
        Exprs.rewrite(
            factor, part -> part instanceof Expr.Ref ? Literals.nullOf(part.type()) : part),
        new BitSet());
  }
}
