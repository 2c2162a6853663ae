package dev.lara.engine.program;

import com.google.common.math.LongMath;
import dev.lara.algebra.LaraRel;
import dev.lara.algebra.RelationalOperator;
import dev.lara.algebra.rows.Nodes;
import dev.lara.algebra.scalar.Facts;
import dev.lara.language.bind.Machine;
import dev.lara.language.bind.Stage;
import dev.lara.plan.Plan;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;

/**
 * A LIMIT without ORDER BY over a join of recursive queries, which may be endless. A site would
 * read one side of the join to its end first. So the join runs on the first rows of each recursion,
 * and on more until it has enough. Only steps that keep their rows when their input grows may lie
 * in between, so those rows are part of the whole answer.
 *
 * @param node the LIMIT, where it stands in a stage's expression
 */
record LimitedRecursion(LaraRel node, Plan.Sort limit) {
  static final String OUTLINE =
      "the join under LIMIT runs on the first rows of the recursion, and on more until it has enough";

  /** Each attempt starts anew, so there must be few of them. */
  private static final int GROWTH = 8;

  /** The innermost one in an expression. */
  static Optional<LimitedRecursion> in(LaraRel node) {
    Plan step = node instanceof RelationalOperator operator ? operator.step() : null;
    if (step instanceof Plan.Recursion) {
      return Optional.empty();
    }
    Optional<LimitedRecursion> inner =
        node.operands().stream().flatMap(operand -> in(operand).stream()).findFirst();
    return inner.isEmpty()
            && step instanceof Plan.Sort
            && node.plan() instanceof Plan.Sort limit
            && limit.keys().isEmpty()
            && limit.limit() != Plan.Sort.NO_LIMIT
            && joinsRecursion(limit.input(), false)
        ? Optional.of(new LimitedRecursion(node, limit))
        : inner;
  }

  private static boolean joinsRecursion(Plan plan, boolean joined) {
    if (plan instanceof Plan.Recursion) {
      return joined && !Facts.isCorrelated(plan);
    }
    return plan.inputs().stream()
        .limit(monotoneInputs(plan))
        .anyMatch(input -> joinsRecursion(input, joined || plan instanceof Plan.Join));
  }

  /** How many of a step's first inputs can gain rows without the step losing any. */
  private static int monotoneInputs(Plan plan) {
    if (plan instanceof Plan.Join join) {
      return switch (join.kind()) {
        case INNER, SEMI -> 2;
        case LEFT, ANTI -> 1;
        case FULL -> 0;
      };
    }
    boolean monotone =
        plan instanceof Plan.Filter
            || Nodes.isUnionAll(plan)
            || (plan instanceof Plan.Project project && !Nodes.hasWindow(project));
    return monotone ? plan.inputs().size() : 0;
  }

  private static Plan replaceRecursions(Plan plan, UnaryOperator<Plan> change) {
    if (plan instanceof Plan.Recursion) {
      return Facts.isCorrelated(plan) ? plan : change.apply(plan);
    }
    List<Plan> inputs = new ArrayList<>(plan.inputs());
    inputs.subList(0, monotoneInputs(plan)).replaceAll(input -> replaceRecursions(input, change));
    return plan.withInputs(inputs);
  }

  /** The rows of the LIMIT. */
  Kept run(Stage whole, ProgramRun run) {
    long most = Math.max(1, LongMath.saturatedAdd(limit.offset(), limit.limit()));
    for (; ; most = LongMath.saturatedMultiply(most, GROWTH)) {
      Optional<Kept> rows = attempt(most, whole, run);
      if (rows.isPresent()) {
        return rows.get();
      }
    }
  }

  /** Nothing if the rows are too few, and a recursion may have more than were taken of it. */
  private Optional<Kept> attempt(long most, Stage whole, ProgramRun run) {
    Map<Integer, Machine.Held> tables = new HashMap<>(whole.tables());
    BiFunction<String, Plan, Kept> hold =
        (purpose, plan) ->
            run.holdPlaced(
                Substages.over(Substages.of(purpose, plan, whole, Optional.empty()), tables));
    List<Kept> prefixes = new ArrayList<>();
    Map<Plan, Plan> inputs = new HashMap<>();
    UnaryOperator<Plan> holdPrefix =
        recursion -> {
          int slot = Substages.freeSlot(whole) + prefixes.size();
          Kept prefix =
              hold.apply(
                  "first rows of the recursion", new Plan.Sort(recursion, List.of(), 0, most));
          prefixes.add(prefix);
          tables.put(slot, prefix);
          return new Plan.Input(slot, recursion.types());
        };
    try {
      Plan join = replaceRecursions(limit.input(), it -> inputs.computeIfAbsent(it, holdPrefix));
      Kept rows = hold.apply("join of those rows", limit.withInputs(List.of(join)));
      if (rows.rowCount() == limit.limit()
          || prefixes.stream().allMatch(it -> it.rowCount() < most)) {
        return Optional.of(rows);
      }
      rows.close();
      return Optional.empty();
    } finally {
      prefixes.forEach(Kept::close);
    }
  }
}
