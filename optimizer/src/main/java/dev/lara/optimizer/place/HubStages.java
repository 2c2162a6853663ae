package dev.lara.optimizer.place;

import com.google.common.collect.Lists;
import dev.lara.algebra.rows.Nodes;
import dev.lara.algebra.scalar.Facts;
import dev.lara.algebra.scalar.Hazard;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import dev.lara.plan.ScalarFunction;
import dev.lara.plan.SortKey;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * Cuts a huge query of the hub into stages. The hub's own planning takes time that grows with the
 * cube of a query's joins and cannot be interrupted, and each join holds memory until the query
 * ends.
 */
final class HubStages {
  /** The hub takes a subquery for a join. */
  private static final int MOST_JOINS = 32;

  private static final int JOINS_A_STAGE = 8;

  /** These compute some of their arguments only for some rows. */
  private static final Set<ScalarFunction> CONDITIONAL =
      Set.of(ScalarFunction.CASE, ScalarFunction.COALESCE, ScalarFunction.AND, ScalarFunction.OR);

  private final Drafts drafts;

  HubStages(Drafts drafts) {
    this.drafts = drafts;
  }

  void apply() {
    for (int id : drafts.live()) {
      Drafts.Draft draft = drafts.get(id);
      if (drafts.sites().isHub(draft.site()) && joins(draft.plan()) > MOST_JOINS) {
        drafts.set(id, draft.with(inStages(draft.plan())));
      }
    }
  }

  private static int joins(Plan plan) {
    List<Plan> children = Plans.children(plan);
    int own = plan instanceof Plan.SetOperation ? 0 : Math.max(0, children.size() - 1);
    return own + children.stream().mapToInt(HubStages::joins).sum();
  }

  private Plan inStages(Plan plan) {
    Plan node =
        plan.withInputs(plan.inputs().stream().map(input -> staged(inStages(input))).toList());
    if (!(node instanceof Plan.Project
        || node instanceof Plan.Filter
        || node instanceof Plan.Aggregate)) {
      return node;
    }
    Set<Expr> subqueries = new LinkedHashSet<>();
    // An aggregate's FILTER is a condition too.
    boolean forEveryRow =
        !(node instanceof Plan.Aggregate sums)
            || sums.calls().stream().allMatch(call -> call.filter().equals(Exprs.TRUE));
    node.exprs().forEach(expr -> collect(expr, forEveryRow, subqueries));
    return subqueries.size() > JOINS_A_STAGE ? withColumnsFor(node, List.copyOf(subqueries)) : node;
  }

  /** The rows of a plan as a table of their own, if it is large enough and can stand alone. */
  private Plan staged(Plan plan) {
    return joins(plan) < JOINS_A_STAGE
            || Facts.isCorrelated(plan)
            || Plans.isInsideRecursion(plan)
            || isOrdered(plan)
        ? plan
        : drafts.cut(plan);
  }

  private static boolean isOrdered(Plan plan) {
    return plan instanceof Plan.Sort
        || ((plan instanceof Plan.Project || plan instanceof Plan.Filter)
            && isOrdered(plan.inputs().get(0)));
  }

  /**
   * Finds the subqueries that can be computed beforehand for every row, without adding an error.
   */
  private static void collect(Expr expr, boolean forEveryRow, Set<Expr> found) {
    Hazard hazard = expr instanceof Expr.Subquery ? Hazard.of(expr) : Hazard.VOLATILE;
    if (hazard == Hazard.NONE || (forEveryRow && hazard != Hazard.VOLATILE)) {
      found.add(expr);
    } else {
      boolean conditional = expr instanceof Expr.Call call && CONDITIONAL.contains(call.function());
      expr.children().forEach(child -> collect(child, forEveryRow && !conditional, found));
    }
  }

  /** Adds the subqueries to the node's input as columns, a few at a time. */
  private Plan withColumnsFor(Plan node, List<Expr> subqueries) {
    Plan rows = node.inputs().get(0);
    int width = Nodes.width(rows);
    List<SortKey> order = rows instanceof Plan.Sort sort ? sort.keys() : List.of();
    if (!order.isEmpty() && !Facts.isCorrelated(rows) && !Plans.isInsideRecursion(rows)) {
      rows = drafts.cut(rows);
    }
    for (List<Expr> some : Lists.partition(subqueries, JOINS_A_STAGE)) {
      rows = staged(new Plan.Project(rows, Nodes.concat(Exprs.refs(rows.types()), some)));
    }
    Plan rewritten =
        node.withInputs(
                List.of(order.isEmpty() ? rows : new Plan.Sort(rows, order, 0, Plan.Sort.NO_LIMIT)))
            .mapExprs(expr -> replace(expr, subqueries, width));
    return Nodes.first(rewritten, Nodes.width(node));
  }

  private static Expr replace(Expr expr, List<Expr> subqueries, int first) {
    int position = expr instanceof Expr.Subquery ? subqueries.indexOf(expr) : -1;
    return position >= 0
        ? new Expr.Ref(first + position, expr.type())
        : expr.mapChildren(child -> replace(child, subqueries, first));
  }
}
