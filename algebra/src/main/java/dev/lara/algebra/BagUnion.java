package dev.lara.algebra;

import dev.lara.plan.Plan;
import java.util.List;
import java.util.stream.Stream;

/**
 * The union of bags, which keeps all keys and adds up how often each row occurs: SQL's UNION ALL.
 * The operands have the same types, position by position, and the first one gives the names.
 */
public final class BagUnion extends LaraRel {
  private BagUnion(List<LaraRel> operands) {
    super(operands.get(0).getCluster(), operands.get(0).shape().asBag(), operands);
  }

  /** The union of one or more bags. Unions among them are merged into it. */
  public static LaraRel of(List<LaraRel> bags) {
    List<LaraRel> operands =
        bags.stream()
            .flatMap(bag -> bag instanceof BagUnion ? bag.operands().stream() : Stream.of(bag))
            .toList();
    return operands.size() == 1 ? operands.get(0) : new BagUnion(operands);
  }

  @Override
  public LaraRel withOperands(List<LaraRel> operands) {
    return new BagUnion(operands);
  }

  @Override
  Rows lower() {
    return Rows.of(
        shape(),
        new Plan.SetOperation(
            Plan.SetKind.UNION, true, operands().stream().map(LaraRel::plan).toList()),
        false);
  }

  @Override
  List<Object> terms() {
    return List.of();
  }
}
