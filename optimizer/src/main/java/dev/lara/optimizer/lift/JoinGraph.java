package dev.lara.optimizer.lift;

import dev.lara.algebra.rows.Nodes;
import dev.lara.algebra.scalar.Facts;
import dev.lara.algebra.scalar.Hazard;
import dev.lara.algebra.scalar.Nulls;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.JoinKind;
import dev.lara.plan.Plan;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.OptionalInt;
import java.util.function.UnaryOperator;

/**
 * A tree of inner joins as a list of leaves and conditions. Expressions here read the columns of
 * all leaves, numbered through.
 */
final class JoinGraph {
  private final List<Plan> leaves = new ArrayList<>();
  private final List<Integer> leafOfColumn = new ArrayList<>();
  private final List<Expr> conditions = new ArrayList<>();
  private final List<Expr> outputs;
  private final boolean outer;

  /** A left join is taken as its two sides, and any other plan as far as its inner joins go. */
  JoinGraph(Plan plan, UnaryOperator<Plan> eachLeaf) {
    outer = plan instanceof Plan.Join join && join.kind() == JoinKind.LEFT;
    if (outer) {
      outputs =
          Nodes.concat(
              addLeaf(plan.inputs().get(0), eachLeaf), addLeaf(plan.inputs().get(1), eachLeaf));
      conditions.addAll(plan.exprs());
    } else {
      outputs = add(plan, eachLeaf);
    }
  }

  /** Whether the plan is an inner join, perhaps under a filter and a projection that can move. */
  static boolean isInnerJoin(Plan plan) {
    if (plan.exprs().stream().anyMatch(Nodes::hasSubquery)
        || Hazard.of(plan.exprs()) == Hazard.VOLATILE) {
      return false;
    } else if (plan instanceof Plan.Project project) {
      return !(project.input() instanceof Plan.Project) && isInnerJoin(project.input());
    } else if (plan instanceof Plan.Filter filter) {
      return Hazard.of(filter.condition()).isMovable() && isInnerJoin(filter.input());
    }
    return plan instanceof Plan.Join join && join.kind() == JoinKind.INNER;
  }

  private List<Expr> add(Plan plan, UnaryOperator<Plan> eachLeaf) {
    if (!isInnerJoin(plan)) {
      return addLeaf(plan, eachLeaf);
    }
    List<Expr> below = new ArrayList<>();
    plan.inputs().forEach(input -> below.addAll(add(input, eachLeaf)));
    List<Expr> own = plan.exprs().stream().map(expr -> Exprs.substitute(expr, below::get)).toList();
    if (plan instanceof Plan.Project) {
      return own;
    }
    conditions.addAll(Exprs.conjuncts(own.get(0)));
    return below;
  }

  private List<Expr> addLeaf(Plan leaf, UnaryOperator<Plan> eachLeaf) {
    int first = leafOfColumn.size();
    leafOfColumn.addAll(Collections.nCopies(Nodes.width(leaf), leaves.size()));
    leaves.add(eachLeaf.apply(leaf));
    return Exprs.refs(leaf.types()).stream().map(column -> Nodes.shift(column, first)).toList();
  }

  List<Plan> leaves() {
    return leaves;
  }

  List<Expr> conditions() {
    return conditions;
  }

  /** The columns of the plan that the graph was made from. */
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
    return Nodes.shift(expr, -leafOfColumn.indexOf(leaf));
  }

  boolean neverNull(Expr expr) {
    BitSet notNull = new BitSet();
    for (int leaf = 0; leaf < leaves.size(); leaf++) {
      int first = leafOfColumn.indexOf(leaf);
      if (!isOptional(leaf)) {
        Facts.notNull(leaves.get(leaf)).stream().forEach(column -> notNull.set(first + column));
      }
    }
    return Nulls.neverNull(expr, notNull);
  }
}
