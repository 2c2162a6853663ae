package dev.lara.optimizer.region;

import dev.lara.adapter.scan.Restriction;
import dev.lara.algebra.LaraExt;
import dev.lara.algebra.LaraJoin;
import dev.lara.algebra.LaraRel;
import dev.lara.algebra.Operator;
import dev.lara.algebra.Shape;
import dev.lara.algebra.rows.Nodes;
import dev.lara.algebra.scalar.Hazard;
import dev.lara.algebra.scalar.Literals;
import dev.lara.algebra.scalar.Simplifier;
import dev.lara.algebra.scalar.Types;
import dev.lara.algebra.scalar.Widening;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import dev.lara.plan.ScalarFunction;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * Builds the associative tables of a join graph. Columns that must be equal become one key, and
 * other keys and values are added as the query above turns out to need them.
 *
 * <p>Each key or value is handed out as a reference to a slot, which {@link #bind} later points at
 * its column in the joined table.
 */
final class Factors {
  /** A key, with its expression in each leaf that has it. */
  private record Key(String name, SortedMap<Integer, Expr> members) {}

  /** A value, with its factor in each leaf that has more than the identity. */
  private record Value(String name, Operator sum, Operator product, Map<Integer, Expr> factors) {
    Expr factor(int leaf) {
      return factors.getOrDefault(
          leaf, sum == BagOperator.SUM ? Literals.integer(1) : BagOperator.NOTHING);
    }
  }

  private final JoinGraph graph;

  private final List<Key> keys = new ArrayList<>();
  private final List<Value> values = new ArrayList<>();
  private final List<String> slots = new ArrayList<>();
  private final Set<String> names = new HashSet<>();
  private final Set<String> kept = new HashSet<>();
  private final List<Region.Condition> conditions = new ArrayList<>();
  private final List<List<Expr>> filters = new ArrayList<>();

  Factors(JoinGraph graph) {
    this.graph = graph;
    graph.leaves().forEach(leaf -> filters.add(new ArrayList<>()));
    graph.conditions().stream()
        .filter(condition -> graph.isOuter() || !equate(condition))
        .toList()
        .forEach(this::place);
  }

  /** A term that is tested earlier than it was written must not fail there. */
  private Optional<Expr> early(JoinGraph.Condition condition) {
    OptionalInt leaf = graph.leafOf(condition.term());
    boolean staysPut = condition.written().cardinality() == (leaf.isPresent() ? 1 : 2);
    return staysPut ? Optional.of(condition.term()) : Widening.infallible(condition.term());
  }

  private void place(JoinGraph.Condition condition) {
    Optional<Expr> early = graph.isOuter() ? Optional.empty() : early(condition);
    Expr term = early.orElse(condition.term());
    if (early.isPresent() && graph.leafOf(term).isPresent()) {
      filter(term);
    } else {
      conditions.add(
          new Region.Condition(
              Exprs.rewrite(
                  term,
                  part ->
                      part instanceof Expr.Ref ? slot(key(part, true).name, part.type()) : part),
              Hazard.of(term) == Hazard.NONE ? new BitSet() : condition.written()));
    }
  }

  /** What restricts one member of a key restricts them all. */
  private void filter(Expr term) {
    int own = graph.leafOf(term).orElseThrow();
    filters.get(own).add(graph.local(term, own));
    BitSet read = Exprs.columns(term);
    for (Key key :
        read.cardinality() == 1 && Restriction.of(term).isPresent() ? keys : List.<Key>of()) {
      if (key.members.get(own) instanceof Expr.Ref column
          && read.get(column.index())
          && isInterchangeable(key, column.type())) {
        key.members.forEach(
            (leaf, member) -> {
              if (leaf != own) {
                filters.get(leaf).add(graph.local(Exprs.substitute(term, unused -> member), leaf));
              }
            });
      }
    }
  }

  /** Whether a condition has moved down to a factor that is more than a stored table. */
  boolean filtersComputedFactor() {
    return IntStream.range(0, filters.size())
        .anyMatch(
            leaf ->
                !Plans.find(graph.leaves().get(leaf).plan(), Plan.Join.class).isEmpty()
                    && filters.get(leaf).stream()
                        .anyMatch(
                            term ->
                                Nodes.within(
                                    term, 0, graph.leaves().get(leaf).shape().keys().size())));
  }

  private boolean equate(JoinGraph.Condition condition) {
    return early(condition).filter(this::equate).isPresent();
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
      if (expr.equals(key.members.get(leaf)) && (!exact || isInterchangeable(key, expr.type()))) {
        return key;
      }
    }
    int column = Exprs.columns(graph.local(expr, leaf)).nextSetBit(0);
    Key key =
        new Key(
            Shape.claim(graph.leaves().get(leaf).shape().names().get(column), names),
            new TreeMap<>(Map.of(leaf, expr)));
    keys.add(key);
    return key;
  }

  private static boolean isInterchangeable(Key key, DataType type) {
    return key.members.size() == 1
        || (Types.hasOneSpelling(type)
            && key.members.values().stream().allMatch(member -> member.type().equals(type)));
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
      String name = key(expr, !Types.hasOneSpelling(expr.type())).name;
      kept.add(name);
      return slot(name, expr.type());
    }
    // No part of a LET's body can be computed without the value that it binds.
    boolean separable = early && !Exprs.is(expr, ScalarFunction.LET);
    return expr.mapChildren(child -> overKeys(child, separable));
  }

  /** A value: the product of one factor from each of some leaves, to be folded by {@code sum}. */
  Expr value(BagOperator sum, Map<Integer, Expr> factors) {
    return value(sum, sum == BagOperator.SUM ? BagOperator.TIMES : BagOperator.PLUS, factors);
  }

  /** As the other, for any operators. Without a known identity, each leaf must have a factor. */
  Expr value(Operator sum, Operator product, Map<Integer, Expr> factors) {
    Value value =
        values.stream()
            .filter(known -> known.equals(new Value(known.name, sum, product, factors)))
            .findFirst()
            .orElseGet(
                () -> {
                  String name = Shape.claim(factors.isEmpty() ? "n" : "v", names);
                  values.add(new Value(name, sum, product, factors));
                  return values.get(values.size() - 1);
                });
    Expr all =
        IntStream.range(0, graph.leaves().size())
            .filter(leaf -> leaf == 0 || factors.containsKey(leaf))
            .mapToObj(value::factor)
            .reduce(product::apply)
            .orElseThrow();
    return slot(value.name, sum.foldType(all.type()));
  }

  private Expr slot(String name, DataType type) {
    if (!slots.contains(name)) {
      slots.add(name);
    }
    return new Expr.Ref(slots.indexOf(name), type);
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

  /** The tables and their conditions, with the keys and values that have been asked for. */
  Region region() {
    List<LaraRel> tables = IntStream.range(0, graph.leaves().size()).mapToObj(this::table).toList();
    Shape all =
        tables.stream()
            .map(LaraRel::shape)
            .reduce((a, b) -> new Shape(LaraJoin.keysOf(a, b), List.of(), true))
            .orElseThrow();
    return new Region(
        tables,
        all.keys(),
        conditions.stream()
            .map(condition -> new Region.Condition(bind(condition.term(), all), condition.after()))
            .toList(),
        values.stream()
            .map(
                value ->
                    new LaraJoin.Product(
                        value.name, value.product, Literals.NULL, true, !graph.isOuter()))
            .toList());
  }

  /** The keys that no sum may remove. */
  List<String> keptKeys() {
    return List.copyOf(kept);
  }

  /** The ⊕ of each value, by its name. */
  Map<String, Operator> sums() {
    Map<String, Operator> sums = new LinkedHashMap<>();
    values.forEach(value -> sums.put(value.name, value.sum));
    return sums;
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
    return LaraExt.of(
        graph.leaves().get(leaf),
        Exprs.and(filters.get(leaf)),
        exprs,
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
