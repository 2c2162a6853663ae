package dev.lara.optimizer.lift;

import dev.lara.algebra.LaraRel;
import dev.lara.algebra.LaraUnion;
import dev.lara.algebra.Lowering;
import dev.lara.algebra.Printer;
import dev.lara.algebra.rows.Nodes;
import dev.lara.algebra.scalar.Hazard;
import dev.lara.optimizer.explain.Explanation;
import dev.lara.optimizer.law.Laws;
import dev.lara.plan.Expr;
import dev.lara.plan.JoinKind;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.apache.calcite.plan.RelOptCluster;

/** Finds each region of joins in a plan, and puts in its place what the laws make of it. */
public final class Lifter {
  private final Laws laws;
  private final Supplier<RelOptCluster> cluster;
  private final List<Explanation.Expression> expressions = new ArrayList<>();

  public Lifter(Laws laws, Supplier<RelOptCluster> cluster) {
    this.laws = laws;
    this.cluster = cluster;
  }

  /** The regions seen so far, inner ones first. */
  public List<Explanation.Expression> expressions() {
    return List.copyOf(expressions);
  }

  /** The one table that a plan without joins reads, or its sum, as an expression to show. */
  public static String describe(Plan plan, Supplier<RelOptCluster> cluster) {
    if (plan instanceof Plan.Sort
        || (plan instanceof Plan.Unary unary
            && !Plans.find(unary.input(), Plan.Aggregate.class).isEmpty())) {
      return describe(plan.inputs().get(0), cluster);
    } else if (plan instanceof Plan.Aggregate aggregate
        && SumProduct.canLift(aggregate)
        && !(aggregate.input() instanceof Plan.Join)) {
      return Printer.print(
          new SumProduct(aggregate, new JoinGraph(aggregate.input(), leaf -> leaf), cluster.get())
              .expression());
    }
    return Labels.table(plan);
  }

  public Plan rewrite(Plan plan) {
    if (plan instanceof Plan.Aggregate aggregate
        && SumProduct.canLift(aggregate)
        && (JoinGraph.isInnerJoin(aggregate.input())
            || isLeftJoinAcrossStores(aggregate.input()))) {
      JoinGraph graph = new JoinGraph(aggregate.input(), this::rewrite);
      SumProduct lifted = new SumProduct(aggregate, graph, cluster.get());
      LaraUnion written = lifted.expression();
      String before = Printer.print(written);
      LaraUnion rewritten = (LaraUnion) laws.rewriteRegion(written);
      if (hasPartialSum(rewritten)) {
        expressions.add(new Explanation.Expression(before, Printer.print(rewritten)));
        return lifted.lower(rewritten);
      }
      if (graph.isOuter()) {
        expressions.add(new Explanation.Expression(before, before));
        return aggregate.withInput(aggregate.input().withInputs(graph.leaves()));
      }
      // With no sum to push, the calls are better left as they were written than taken apart.
      String union = before.substring(Printer.print(written.left()).length());
      return aggregate.withInput(
          reorder(
              graph,
              joins ->
                  new Explanation.Expression(
                      before,
                      joins.after().equals(joins.before()) ? before : joins.after() + union)));
    }
    return JoinGraph.isInnerJoin(plan)
        ? reorder(new JoinGraph(plan, this::rewrite), joins -> joins)
        : Plans.mapChildren(plan, this::rewrite);
  }

  private static boolean isLeftJoinAcrossStores(Plan plan) {
    return plan instanceof Plan.Join join
        && join.kind() == JoinKind.LEFT
        && Nodes.stores(join).size() > 1
        && Hazard.of(join.condition()) != Hazard.VOLATILE
        && !Nodes.hasSubquery(join.condition());
  }

  private static boolean hasPartialSum(LaraRel table) {
    return (table instanceof LaraUnion union && union.isPartial())
        || table.operands().stream().anyMatch(Lifter::hasPartialSum);
  }

  private Plan reorder(JoinGraph graph, UnaryOperator<Explanation.Expression> shown) {
    Factors factors = new Factors(graph, cluster.get());
    List<Expr> outputs =
        graph.outputs().stream().map(output -> factors.overKeys(output, false)).toList();
    LaraRel written = factors.join();
    String before = Printer.print(written);
    LaraRel rewritten = laws.rewriteRegion(written);
    expressions.add(shown.apply(new Explanation.Expression(before, Printer.print(rewritten))));
    return Nodes.project(
        Lowering.rows(rewritten),
        outputs.stream().map(output -> factors.bind(output, rewritten.shape())).toList());
  }
}
