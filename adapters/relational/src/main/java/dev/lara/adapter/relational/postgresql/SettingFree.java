package dev.lara.adapter.relational.postgresql;

import dev.lara.adapter.relational.sql.SqlTable;
import dev.lara.adapter.relational.sql.StoredColumn;
import dev.lara.data.DataType;
import dev.lara.data.TypeKind;
import dev.lara.plan.AggregateFunction;
import dev.lara.plan.Expr;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import dev.lara.plan.ScalarFunction;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;

/**
 * Tells the plans whose rows no setting of a session can change. Only those may run outside the
 * transaction that fixes the time zone, and the forms in which values become text.
 */
final class SettingFree {
  private static final Set<ScalarFunction> ON_ANY_TYPE =
      EnumSet.of(
          ScalarFunction.AND,
          ScalarFunction.OR,
          ScalarFunction.NOT,
          ScalarFunction.IS_NULL,
          ScalarFunction.IS_NOT_NULL,
          ScalarFunction.IS_TRUE,
          ScalarFunction.IS_NOT_TRUE,
          ScalarFunction.IS_DISTINCT,
          ScalarFunction.IS_NOT_DISTINCT,
          ScalarFunction.IN,
          ScalarFunction.CASE,
          ScalarFunction.COALESCE,
          ScalarFunction.LIKE,
          ScalarFunction.CONCAT);
  private static final Set<ScalarFunction> ON_EXACT_NUMBERS =
      EnumSet.of(
          ScalarFunction.CAST,
          ScalarFunction.ADD,
          ScalarFunction.SUBTRACT,
          ScalarFunction.MULTIPLY,
          ScalarFunction.NEGATE);
  private static final Set<AggregateFunction> AGGREGATES =
      EnumSet.of(
          AggregateFunction.COUNT,
          AggregateFunction.SUM,
          AggregateFunction.MIN,
          AggregateFunction.MAX);

  private SettingFree() {}

  static boolean is(Plan plan) {
    return Plans.find(plan, Plan.class).stream().allMatch(SettingFree::isStep)
        && !Plans.containsExpr(plan, part -> !isPart(part));
  }

  private static boolean isStep(Plan step) {
    if (step instanceof Plan.Scan scan) {
      List<StoredColumn> stored = SqlTable.of(scan.table()).columns();
      return scan.columns().stream()
          .allMatch(i -> stored.get(i).reading().equals(StoredColumn.AS_STORED));
    } else if (step instanceof Plan.Aggregate sum) {
      return sum.calls().stream().allMatch(call -> AGGREGATES.contains(call.function()));
    }
    return step instanceof Plan.Input
        ? !step.types().isEmpty() && step.types().stream().allMatch(SettingFree::isReadAlike)
        : step instanceof Plan.Filter
            || step instanceof Plan.Project
            || step instanceof Plan.Join
            || step instanceof Plan.Sort
            || step instanceof Plan.SetOperation;
  }

  private static boolean isPart(Expr part) {
    if (part instanceof Expr.Call call) {
      return call.function().isComparison()
          || ON_ANY_TYPE.contains(call.function())
          || (ON_EXACT_NUMBERS.contains(call.function())
              && call.type().kind().isExact()
              && call.arguments().stream().allMatch(it -> it.type().kind().isExact()));
    }
    return (part instanceof Expr.Literal || part instanceof Expr.Parameter)
        ? isReadAlike(part.type())
        : !(part instanceof Expr.Over);
  }

  /** IntervalStyle and array_nulls decide what the text of an interval or an array means. */
  private static boolean isReadAlike(DataType type) {
    return type.kind() != TypeKind.INTERVAL && type.kind() != TypeKind.ARRAY && !type.isNamed();
  }
}
