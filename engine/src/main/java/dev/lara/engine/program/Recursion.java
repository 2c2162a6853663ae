package dev.lara.engine.program;

import dev.lara.adapter.NativeQuery;
import dev.lara.adapter.SiteKind;
import dev.lara.adapter.Store;
import dev.lara.adapter.Table;
import dev.lara.algebra.LaraRel;
import dev.lara.algebra.LaraTable;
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

  /** The first such recursion in an expression. */
  public static Optional<Recursion> in(LaraRel expression, QueryContext context, RuleLog rules) {
    return ResidentPlans.siteOf(context, rules).flatMap(site -> find(expression, false, context));
  }

  private static Optional<Recursion> find(LaraRel node, boolean limited, QueryContext context) {
    List<LaraRel> operands = node.operands();
    boolean mayStop = limited && !(node instanceof LaraUnion);
    if (node instanceof RelationalOperator operator) {
      if (operator.step() instanceof Plan.Recursion step) {
        Recursion found =
            new Recursion(
                node, operands.get(0).plan(), operands.get(1).plan(), step.scope(), step.all());
        return Optional.of(found).filter(it -> !limited && it.walksGraph(context));
      }
      mayStop =
          operator.step() instanceof Plan.Sort sort
              ? sort.keys().isEmpty()
              : mayStop || operator.step().exprs().stream().anyMatch(Nodes::hasSubquery);
    }
    boolean below = mayStop;
    return operands.stream().flatMap(it -> find(it, below, context).stream()).findFirst();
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
    Store store = namespace.store(graph.get(0).store());
    return store.kind() != SiteKind.CLUSTER && !(store.translate(whole) instanceof NativeQuery);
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

  /** An expression with the recursion's rows read from a slot. */
  LaraRel replaceIn(LaraRel expression, int slot) {
    if (expression.equals(node)) {
      return new LaraTable("recursion", new Plan.Input(slot, first.types()), node.shape());
    }
    return expression.withOperands(
        expression.operands().stream().map(operand -> replaceIn(operand, slot)).toList());
  }
}
