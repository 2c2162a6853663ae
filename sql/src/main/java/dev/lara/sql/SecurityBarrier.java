package dev.lara.sql;

import dev.lara.adapter.Table;
import dev.lara.adapter.TableName;
import dev.lara.algebra.DerivedTable;
import dev.lara.algebra.LaraRel;
import dev.lara.algebra.rows.Nodes;
import dev.lara.algebra.scalar.Hazard;
import dev.lara.catalog.Relation;
import dev.lara.data.DataType;
import dev.lara.data.TypeKind;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import dev.lara.plan.ScalarFunction;
import dev.lara.sql.named.NamedPlans;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;

/**
 * Keeps a user's expressions away from the rows that a view leaves out. A store may try conditions
 * in any order, and whether {@code salary * 1000000} overflows would tell of a row that the user
 * may not see. So such a view is computed first, unless nothing in the query around it can fail.
 */
final class SecurityBarrier {
  private final Environment.Evaluator evaluator;

  /** The views that are put in place, as long as the query around them turns out to allow it. */
  private final IdentityHashMap<Plan, String> open = new IdentityHashMap<>();

  private final Set<TableName> storeQueries = new HashSet<>();

  SecurityBarrier(Environment.Evaluator evaluator) {
    this.evaluator = evaluator;
  }

  /** Notes the table of a query in a store's language, which may have conditions of its own. */
  void noteStoreQuery(Table table) {
    storeQueries.add(table.name());
  }

  /** A view's rows, as the query that reads it is to get them. */
  BoundQuery around(Relation.View view, BoundQuery rows) {
    if (!view.lendsRights() || showsEveryRow(rows.plan())) {
      return rows;
    } else if (evaluator.hasStages()) {
      // Something other than this query, such as a program, may go on to compute with its result.
      BoundQuery held =
          evaluator.hold(
              view.name(), new BoundQuery(NamedPlans.carried(rows.plan()), rows.names()));
      return new BoundQuery(NamedPlans.castTo(held.plan(), rows.plan().types()), held.names());
    }
    open.put(rows.plan(), view.name());
    return rows;
  }

  /** Gives a whole query back, or ends its binding if it must be bound again in stages. */
  BoundQuery check(BoundQuery query) {
    if (!open.isEmpty() && !isLeakproof(query.plan(), true)) {
      open.forEach((plan, name) -> evaluator.hold(name, new BoundQuery(plan, List.of())));
    }
    return query;
  }

  private boolean showsEveryRow(Plan plan) {
    if (plan instanceof Plan.Scan scan) {
      return !storeQueries.contains(scan.table().name())
          && DerivedTable.handle(plan, LaraRel.class).isEmpty();
    }
    return (plan instanceof Plan.Project
            || plan instanceof Plan.Aggregate
            || plan instanceof Plan.Values)
        && Plans.children(plan).stream().allMatch(this::showsEveryRow);
  }

  /**
   * Whether nothing outside the open views can fail.
   *
   * @param isResult whether only sorts, limits and select lists lie above the plan. There, an
   *     expression that no law moves is computed for no other rows than the result's
   */
  private boolean isLeakproof(Plan plan, boolean isResult) {
    if (open.containsKey(plan)) {
      return true;
    }
    boolean selects = isResult && plan instanceof Plan.Project;
    boolean passesOn = selects || (isResult && plan instanceof Plan.Sort);
    return plan.exprs().stream()
            .allMatch(
                expr ->
                    isLeakproof(expr)
                        || (selects && !Nodes.hasSubquery(expr) && !Hazard.of(expr).isMovable()))
        && plan.inputs().stream().allMatch(input -> isLeakproof(input, passesOn));
  }

  private boolean isLeakproof(Expr expr) {
    return Hazard.of(expr) == Hazard.NONE && staysInRange(expr);
  }

  /** The laws disregard the ends of these ranges, which no ordinary value comes near. */
  private boolean staysInRange(Expr expr) {
    if (expr instanceof Expr.Subquery subquery && !isLeakproof(subquery.plan(), false)) {
      return false;
    }
    DataType type = expr.type();
    boolean unbounded =
        type.kind().isFloating()
            || type.precision() == DataType.MAX_PRECISION
            || type.kind().isMoment()
            || type.kind() == TypeKind.INTERVAL;
    boolean computes =
        expr instanceof Expr.Call && !Exprs.is(expr, ScalarFunction.CAST) && readsRow(expr);
    return !(unbounded && computes) && expr.children().stream().allMatch(this::staysInRange);
  }

  private static boolean readsRow(Expr expr) {
    return expr instanceof Expr.Ref
        || expr instanceof Expr.Outer
        || expr instanceof Expr.Subquery
        || expr.children().stream().anyMatch(SecurityBarrier::readsRow);
  }
}
