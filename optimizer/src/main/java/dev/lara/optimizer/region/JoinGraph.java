package dev.lara.optimizer.region;

import dev.lara.algebra.LaraExt;
import dev.lara.algebra.LaraJoin;
import dev.lara.algebra.LaraRel;
import dev.lara.algebra.Operator;
import dev.lara.algebra.RelationalOperator;
import dev.lara.algebra.Shape;
import dev.lara.algebra.rows.Nodes;
import dev.lara.algebra.scalar.Facts;
import dev.lara.algebra.scalar.Hazard;
import dev.lara.algebra.scalar.Nulls;
import dev.lara.algebra.scalar.Simplifier;
import dev.lara.data.Column;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.JoinKind;
import dev.lara.plan.Plan;
import dev.lara.plan.ScalarFunction;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Function;

/**
 * A region as a list of leaves and conditions. Expressions here read the columns of all leaves,
 * numbered through.
 */
public final class JoinGraph {
  /**
   * A term that the rows must meet.
   *
   * @param written the leaves that had been joined where it was written
   */
  record Condition(Expr term, BitSet written) {}

  /** How a join made a value from one of each side. */
  record Multiplication(Operator operator, Expr left, Expr right) {}

  private final List<LaraRel> leaves = new ArrayList<>();
  private final List<Integer> firstColumns = new ArrayList<>();
  private final List<Integer> leafOfColumn = new ArrayList<>();
  private final List<Condition> conditions = new ArrayList<>();
  private final Map<Expr, Multiplication> multiplications = new HashMap<>();
  private final Set<BitSet> joins = new HashSet<>();
  private final List<Expr> outputs;
  private final boolean outer;

  private JoinGraph(LaraRel top, boolean outer) {
    this.outer = outer;
    this.outputs = outer ? addLeftJoin(top) : add(top);
  }

  /** The region that starts at a node, if one does. */
  public static Optional<JoinGraph> of(LaraRel top) {
    return isRegion(top) ? Optional.of(new JoinGraph(top, false)) : Optional.empty();
  }

  /** SQL's left join under a map, as a region of its two sides, which cannot change places. */
  public static Optional<JoinGraph> ofLeftJoin(LaraRel top) {
    LaraRel below =
        top instanceof LaraExt ext && isTransparent(ext) && ext.condition().equals(Exprs.TRUE)
            ? ext.input()
            : top;
    return below instanceof RelationalOperator relational
            && relational.operands().size() == 2
            && relational.step() instanceof Plan.Join join
            && join.kind() == JoinKind.LEFT
            && Hazard.of(join.condition()) != Hazard.VOLATILE
        ? Optional.of(new JoinGraph(top, true))
        : Optional.empty();
  }

  /** Whether the node is an inner join, perhaps under exts that can move. */
  public static boolean isRegion(LaraRel node) {
    return node instanceof LaraExt ext
        ? isTransparent(ext) && isRegion(ext.input())
        : node instanceof LaraJoin join && join.isInner() && Annihilation.canBeGuarded(join);
  }

  private static boolean isTransparent(LaraExt ext) {
    return ext.isPlain()
        && Hazard.of(ext.condition()).isMovable()
        && Hazard.of(ext.columns()) != Hazard.VOLATILE
        && !(ext.input() instanceof LaraExt inner
            && !Nodes.canInline(inner.columns(), ext.columns()));
  }

  private List<Expr> add(LaraRel node) {
    int first = leaves.size();
    if (!isRegion(node)) {
      return addLeaf(node);
    } else if (node instanceof LaraExt ext) {
      List<Expr> below = add(ext.input());
      require(Exprs.substitute(ext.condition(), below::get), first);
      return ext.columns().stream().map(column -> Exprs.substitute(column, below::get)).toList();
    }
    LaraJoin join = (LaraJoin) node;
    Function<String, Expr> left = addOperand(join.left());
    Function<String, Expr> right = addOperand(join.right());
    List<Expr> columns = new ArrayList<>();
    for (Column key : join.shape().keys()) {
      boolean onLeft = join.left().shape().keyNames().contains(key.name());
      boolean onRight = join.right().shape().keyNames().contains(key.name());
      if (onLeft && onRight) {
        require(
            Exprs.test(ScalarFunction.EQUAL, left.apply(key.name()), right.apply(key.name())),
            first);
      }
      columns.add(
          (onLeft && left.apply(key.name()).type().equals(key.type()) ? left : right)
              .apply(key.name()));
    }
    require(Exprs.substitute(join.condition(), columns::get), first);
    for (LaraJoin.Product product : join.products()) {
      Expr a = left.apply(product.name());
      Expr b = right.apply(product.name());
      Expr value =
          Exprs.cast(
              Annihilation.product(join, product, a, b), join.shape().ref(product.name()).type());
      // A mask, or a product with 1, is just one of its operands.
      if (!Annihilation.needsGuard(join, product) && !value.equals(a) && !value.equals(b)) {
        multiplications.put(value, new Multiplication(product.operator(), a, b));
      }
      columns.add(value);
    }
    joins.add(leavesFrom(first));
    return columns;
  }

  /** An inner join meets only the support of an associative table. */
  private Function<String, Expr> addOperand(LaraRel operand) {
    int first = leaves.size();
    List<Expr> columns = add(operand);
    Shape shape = operand.shape();
    if (!shape.bag() && (shape.values().size() == 1 || leaves.size() == first + 1)) {
      require(Exprs.substitute(shape.support(), columns::get), first);
    }
    return name -> columns.get(shape.ref(name).index());
  }

  private List<Expr> addLeftJoin(LaraRel node) {
    if (node instanceof LaraExt ext) {
      List<Expr> below = addLeftJoin(ext.input());
      return ext.columns().stream().map(column -> Exprs.substitute(column, below::get)).toList();
    }
    List<Expr> columns =
        Nodes.concat(addLeaf(node.operands().get(0)), addLeaf(node.operands().get(1)));
    Expr condition = ((RelationalOperator) node).step().exprs().get(0);
    conditions.add(new Condition(Exprs.substitute(condition, columns::get), leavesFrom(0)));
    return columns;
  }

  private List<Expr> addLeaf(LaraRel leaf) {
    int first = leafOfColumn.size();
    List<Expr> columns = new ArrayList<>();
    for (Expr column : leaf.shape().refs()) {
      // A constant is no factor of its leaf, unless that leaf's row may be missing.
      Expr defined = outer ? column : definition(leaf, column);
      columns.add(defined instanceof Expr.Literal ? defined : Nodes.shift(column, first));
      leafOfColumn.add(leaves.size());
    }
    firstColumns.add(first);
    leaves.add(leaf);
    return columns;
  }

  private static Expr definition(LaraRel table, Expr column) {
    return table instanceof LaraExt ext && ext.isPlain() && column instanceof Expr.Ref
        ? definition(ext.input(), ext.resolve(column))
        : column;
  }

  private void require(Expr condition, int firstLeaf) {
    for (Expr term : Exprs.conjuncts(Simplifier.condition(condition, new BitSet()))) {
      boolean implied =
          Exprs.disjuncts(term).stream()
              .anyMatch(
                  test ->
                      Exprs.is(test, ScalarFunction.NOT_EQUAL)
                          && differs(test.children().get(0), test.children().get(1)));
      if (!implied) {
        conditions.add(new Condition(term, leavesFrom(firstLeaf)));
      }
    }
  }

  /** Whether the conditions so far show that a value is neither NULL nor this default. */
  boolean differs(Expr value, Expr defaultValue) {
    return Annihilation.differs(
        value,
        defaultValue,
        test ->
            conditions.stream().anyMatch(condition -> condition.term.equals(test))
                || leafOf(test).stream()
                    .anyMatch(leaf -> Annihilation.holds(leaves.get(leaf), local(test, leaf))));
  }

  private BitSet leavesFrom(int first) {
    BitSet some = new BitSet();
    some.set(first, leaves.size());
    return some;
  }

  public List<LaraRel> leaves() {
    return leaves;
  }

  List<Condition> conditions() {
    return conditions;
  }

  /** The leaves under each join, as it was written. */
  Set<BitSet> joins() {
    return joins;
  }

  Optional<Multiplication> multiplication(Expr value) {
    return Optional.ofNullable(multiplications.get(value));
  }

  /** The attributes of the node that the graph was made from. */
  List<Expr> outputs() {
    return outputs;
  }

  boolean isOuter() {
    return outer;
  }

  /** Whether a row of the result may lack this leaf. */
  boolean isOptional(int leaf) {
    return outer && leaf == 1;
  }

  /** The one leaf that an expression reads, unless it reads several or none. */
  OptionalInt leafOf(Expr expr) {
    int[] read = Exprs.columns(expr).stream().map(leafOfColumn::get).distinct().toArray();
    return read.length == 1 ? OptionalInt.of(read[0]) : OptionalInt.empty();
  }

  /** An expression of one leaf, over that leaf's own columns. */
  Expr local(Expr expr, int leaf) {
    return Nodes.shift(expr, -firstColumns.get(leaf));
  }

  boolean neverNull(Expr expr) {
    BitSet notNull = new BitSet();
    Exprs.columns(expr).stream()
        .map(leafOfColumn::get)
        .distinct()
        .filter(leaf -> !isOptional(leaf))
        .forEach(
            leaf ->
                Facts.notNull(leaves.get(leaf).plan()).stream()
                    .forEach(column -> notNull.set(firstColumns.get(leaf) + column)));
    return Nulls.neverNull(expr, notNull);
  }
}
