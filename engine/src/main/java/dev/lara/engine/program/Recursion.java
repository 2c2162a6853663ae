package dev.lara.engine.program;

import dev.lara.adapter.NativeQuery;
import dev.lara.adapter.SiteKind;
import dev.lara.adapter.Store;
import dev.lara.adapter.Table;
import dev.lara.algebra.LaraRel;
import dev.lara.algebra.LaraUnion;
import dev.lara.algebra.RelationalOperator;
import dev.lara.algebra.rows.Nodes;
import dev.lara.algebra.rows.RuleLog;
import dev.lara.algebra.scalar.Facts;
import dev.lara.catalog.Namespace;
import dev.lara.engine.query.QueryContext;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import dev.lara.plan.ScalarFunction;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * A WITH RECURSIVE query that walks a stored graph, and so runs as a loop of Lara's own. It does
 * not if one database can run all of it, or if its reader may stop early.
 *
 * @param node where it stands in a stage's expression
 * @param next its recursive term, which reads the rows found last as a {@link Plan.Previous}
 */
public record Recursion(LaraRel node, Plan first, Plan next, int scope, boolean all) {
  /** The hub is as quick for a smaller graph, even if it reads all of it in every round. */
  private static final double FEWEST_ROWS = 1000;

  /** Whether an expression has a recursion that cannot be left to one plan of the optimizer's. */
  public static boolean needsStages(LaraRel expression, QueryContext context, RuleLog rules) {
    return LimitedRecursion.in(expression).isPresent()
        || in(expression, context, rules).isPresent();
  }

  /** The first such recursion in an expression. */
  static Optional<Recursion> in(LaraRel expression, QueryContext context, RuleLog rules) {
    return ResidentPlans.siteOf(context, rules)
        .flatMap(
            site ->
                readToTheEnd(expression, false).filter(it -> it.walksGraph(context)).findFirst());
  }

  /** Whether an expression has a recursion whose reader may stop before it ends. */
  static boolean mayStopEarly(LaraRel expression) {
    int all = Plans.find(expression.plan(), Plan.Recursion.class).size();
    return all > 0 && readToTheEnd(expression, false).count() < all;
  }

  private static Stream<Recursion> readToTheEnd(LaraRel node, boolean limited) {
    List<LaraRel> operands = node.operands();
    boolean mayStop = limited && !(node instanceof LaraUnion);
    if (node instanceof RelationalOperator operator) {
      if (operator.step() instanceof Plan.Recursion step) {
        return limited
            ? Stream.empty()
            : Stream.of(
                new Recursion(
                    node,
                    operands.get(0).plan(),
                    operands.get(1).plan(),
                    step.scope(),
                    step.all()));
      }
      mayStop =
          operator.step() instanceof Plan.Sort sort
              ? sort.keys().isEmpty()
              : mayStop || operator.step().exprs().stream().anyMatch(Nodes::hasSubquery);
    }
    boolean below = mayStop;
    return operands.stream().flatMap(it -> readToTheEnd(it, below));
  }

  private boolean walksGraph(QueryContext context) {
    Namespace namespace = context.namespace();
    Plan whole = node.plan();
    List<Table> graph = Plans.find(next, Plan.Scan.class).stream().map(Plan.Scan::table).toList();
    if (graph.isEmpty()
        || Facts.isCorrelated(whole)
        || Plans.find(whole, Plan.Recursion.class).size() > 1
        || Plans.containsExpr(next, expr -> Exprs.is(expr, ScalarFunction.RANDOM))
        || graph.stream()
            .allMatch(it -> namespace.statistics(it).rows().orElse(FEWEST_ROWS) < FEWEST_ROWS)) {
      return false;
    }
    return namespace.store(graph.get(0).store()).kind() != SiteKind.CLUSTER;
  }

  /** Whether the graph's store can run all of it. */
  boolean fitsItsStore(Namespace namespace) {
    Store store = namespace.store(Plans.find(next, Plan.Scan.class).get(0).table().store());
    return store.translate(node.plan()) instanceof NativeQuery;
  }

  /** The recursive term, reading the rows found last from a slot. */
  Plan nextOver(int slot) {
    return Plans.rewrite(
        next,
        part ->
            part instanceof Plan.Previous rows && rows.scope() == scope
                ? new Plan.Input(slot, rows.types())
                : part);
  }
}
