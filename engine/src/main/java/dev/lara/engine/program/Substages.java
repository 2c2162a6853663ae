package dev.lara.engine.program;

import static java.util.Objects.requireNonNull;

import dev.lara.algebra.LaraRel;
import dev.lara.algebra.LaraTable;
import dev.lara.algebra.Lifter;
import dev.lara.data.Column;
import dev.lara.data.Header;
import dev.lara.language.bind.Machine;
import dev.lara.language.bind.Stage;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Cuts a part out of a stage, so that it can be computed first. */
final class Substages {
  private Substages() {}

  static int freeSlot(Stage stage) {
    return 1
        + Stream.concat(stage.tables().keySet().stream(), stage.scalars().keySet().stream())
            .reduce(0, Math::max);
  }

  /** A stage for a plan that may read the scalars of a whole one. It has no tables yet. */
  static Stage of(String purpose, Plan plan, Stage whole, Optional<String> loop) {
    LaraRel rows = Lifter.lift(plan);
    List<Column> columns =
        rows.shape().names().stream()
            .map(it -> new Column(it, rows.shape().ref(it).type()))
            .toList();
    return new Stage(
        purpose,
        rows,
        List.of(),
        Header.of(columns),
        Map.of(),
        Set.of(),
        whole.scalars(),
        loop,
        Optional.empty());
  }

  /** The stage over those of some tables that it reads. */
  static Stage over(Stage stage, Map<Integer, Machine.Held> tables) {
    Map<Integer, Machine.Held> read = new HashMap<>();
    for (Plan.Input input : Plans.find(stage.expression().plan(), Plan.Input.class)) {
      read.put(input.id(), requireNonNull(tables.get(input.id())));
    }
    return stage.with(read, stage.scalars());
  }

  /** The stage with computed rows in the place of one of its nodes. */
  static Stage replace(Stage stage, LaraRel node, Kept rows) {
    int slot = freeSlot(stage);
    Map<Integer, Machine.Held> tables = new HashMap<>(stage.tables());
    tables.put(slot, rows);
    LaraRel leaf =
        new LaraTable(RecursionRun.NAME, new Plan.Input(slot, node.shape().types()), node.shape());
    return new Stage(
        stage.purpose(),
        replace(stage.expression(), node, leaf),
        stage.rules(),
        stage.header(),
        tables,
        stage.repeating(),
        stage.scalars(),
        stage.loop(),
        Optional.empty());
  }

  private static LaraRel replace(LaraRel expression, LaraRel node, LaraRel leaf) {
    return expression.equals(node)
        ? leaf
        : expression.withOperands(
            expression.operands().stream().map(operand -> replace(operand, node, leaf)).toList());
  }
}
