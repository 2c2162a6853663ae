package dev.lara.engine.program;

import dev.lara.adapter.Execution;
import dev.lara.algebra.scalar.Scalars;
import dev.lara.catalog.Namespace;
import dev.lara.language.bind.Stage;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import dev.lara.plan.ScalarFunction;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletionStage;
import java.util.stream.Stream;

/**
 * How a table was computed from stored tables. An equal lineage means equal rows, so a later
 * statement can use the table again, with its indexes.
 *
 * @param operands the lineage or the value of each of the plan's slots, in their order
 * @param changes the next change of each stored table that went into it
 */
record Lineage(Plan plan, int keys, List<Object> operands, List<CompletionStage<?>> changes) {

  /** Empty if the rows could differ next time without any store saying so. */
  static Optional<Lineage> of(Stage stage, Namespace namespace, Execution execution) {
    List<Integer> slots = new ArrayList<>();
    Plan plan = PlanCache.numberedInOrder(stage.expression().plan(), slots);
    List<Object> operands = new ArrayList<>();
    List<CompletionStage<?>> changes = new ArrayList<>();
    for (int slot : slots) {
      if (stage.tables().get(slot) instanceof Kept table && table.lineage().isPresent()) {
        operands.add(table.lineage().get());
        changes.addAll(table.lineage().get().changes);
      } else {
        stage.scalars().getOrDefault(slot, Optional.empty()).ifPresent(operands::add);
      }
    }
    int expected = changes.size();
    for (Plan.Scan scan : Plans.find(plan, Plan.Scan.class)) {
      expected++;
      namespace
          .store(scan.table().store())
          .nextChange(scan.table(), execution)
          .ifPresent(changes::add);
    }
    boolean known =
        operands.size() == slots.size()
            && changes.size() == expected
            && expected > 0
            && !stage.scalars().containsKey(Scalars.NOW.index())
            && isRepeatable(plan);
    return known
        ? Optional.of(
            new Lineage(
                plan, stage.header().keys().size(), operands, changes.stream().distinct().toList()))
        : Optional.empty();
  }

  /** Whether this table was computed from another, at once or through further ones. */
  boolean comesFrom(Lineage other) {
    return operands.stream()
        .anyMatch(
            it -> it instanceof Lineage from && (from.equals(other) || from.comesFrom(other)));
  }

  /** A function in Java may read anything. */
  private static boolean isRepeatable(Plan plan) {
    return Stream.of(Plan.Apply.class, Plan.Fold.class)
            .allMatch(type -> Plans.find(plan, type).isEmpty())
        && !Plans.containsExpr(
            plan,
            expr ->
                expr instanceof Expr.JavaCall
                    || Exprs.is(expr, ScalarFunction.RANDOM)
                    || Exprs.is(expr, ScalarFunction.BUILTIN));
  }
}
