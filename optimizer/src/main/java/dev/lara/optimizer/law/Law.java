package dev.lara.optimizer.law;

import dev.lara.algebra.LaraExt;
import dev.lara.algebra.LaraRel;
import dev.lara.algebra.Shape;
import java.util.Optional;
import org.apache.calcite.plan.RelOptRule;
import org.apache.calcite.plan.RelOptRuleCall;

/**
 * A Calcite rule over one class of node, which keeps that node's table and the order of its
 * attributes.
 */
abstract class Law<N extends LaraRel> extends RelOptRule {
  final LawContext context;
  private final Class<N> matched;

  @SuppressWarnings(
      "deprecation") // Its replacement needs a generated configuration class for each rule.
  Law(Class<N> matched, LawContext context) {
    super(operand(matched, any()));
    this.matched = matched;
    this.context = context;
  }

  /** An equal table, or nothing if the law does not hold here or does not pay. */
  abstract Optional<LaraRel> rewrite(N node);

  final String name() {
    return getClass().getSimpleName();
  }

  @Override
  public final void onMatch(RelOptRuleCall call) {
    N node = matched.cast(call.rel(0));
    rewrite(node)
        .ifPresent(
            result -> {
              context.log().record(name());
              call.transformTo(LaraExt.arranged(result, node.shape()));
            });
  }

  /** The table under any exts that only arrange its attributes. */
  static LaraRel bare(LaraRel table) {
    return table instanceof LaraExt ext && ext.onlyArranges() ? bare(ext.input()) : table;
  }

  /** Whether a different order of operations could overflow where the written one does not. */
  static boolean mayOverflow(Shape shape) {
    return !shape.bag() && shape.values().stream().anyMatch(value -> value.type().kind().isExact());
  }
}
