package dev.lara.optimizer.law;

import dev.lara.algebra.BagUnion;
import dev.lara.algebra.LaraExt;
import dev.lara.algebra.LaraJoin;
import dev.lara.algebra.LaraRel;
import dev.lara.algebra.LaraUnion;
import dev.lara.algebra.RelationalOperator;
import dev.lara.plan.JoinKind;
import dev.lara.plan.Plan;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * Law 2. A table that is partitioned over stores is joined where each part lies.
 *
 * <pre>A join (B union[all] C)  →  (A join B) union[all] (A join C)</pre>
 *
 * <p>For bags the law needs nothing of the operators. A program's {@code B union[+] C} becomes a
 * bag union once {@link PullUnionOutOfJoin} has taken its sum above the join. The law declines if
 * the parts lie in one store, if A cannot be computed twice, and on the optional side of a join.
 */
final class DistributeJoinOverUnion extends Law {
  /** The other side is repeated for each part. */
  private static final int MOST_PARTS = 8;

  DistributeJoinOverUnion(LawContext context) {
    super(context);
  }

  @Override
  Optional<LaraRel> rewrite(LaraRel node) {
    if (isOrdered(node) || descendsFrom(node, FactorJoinOutOfUnion.class)) {
      return Optional.empty();
    }
    Optional<LaraUnion> sum = asSum(node);
    if (sum.isPresent()) {
      return distribute(sum.get().entries()).map(sum.get()::over);
    }
    Derivations known = context.derivations();
    return known.isInsideRegion(node) || known.isUnderSum(node)
        ? Optional.empty()
        : distribute(node);
  }

  private Optional<LaraRel> distribute(LaraRel top) {
    return parts(top, false).map(BagUnion::of);
  }

  /** The table for each part of a partitioned table below it. */
  private Optional<List<LaraRel>> parts(LaraRel node, boolean underJoin) {
    if (node instanceof BagUnion) {
      return underJoin ? partitions(node) : Optional.empty();
    }
    boolean isJoin = !(node instanceof LaraExt);
    for (int side : rowWiseSides(node)) {
      LaraRel operand = node.operands().get(side);
      Optional<List<LaraRel>> below =
          parts(operand, underJoin || isJoin)
              .filter(parts -> !isJoin || canBeRepeated(node.operands().get(1 - side)));
      if (below.isPresent()) {
        return below.map(parts -> parts.stream().map(part -> with(node, side, part)).toList());
      }
    }
    return Optional.empty();
  }

  /** The operands whose rows each give the node's rows by themselves. */
  private static List<Integer> rowWiseSides(LaraRel node) {
    if (node instanceof LaraJoin join) {
      return join.isInner() ? List.of(0, 1) : List.of();
    }
    boolean keepsLeftRowsApart =
        node instanceof RelationalOperator relational
            && relational.step() instanceof Plan.Join join
            && join.kind() != JoinKind.FULL
            && node.operands().size() == 2;
    return keepsLeftRowsApart || (node instanceof LaraExt ext && ext.isPlain())
        ? List.of(0)
        : List.of();
  }

  private Optional<List<LaraRel>> partitions(LaraRel union) {
    List<List<LaraRel>> parts = byStore(union.operands());
    return parts.size() > 1 && parts.size() <= MOST_PARTS
        ? Optional.of(
            parts.stream().map(part -> LaraExt.as(BagUnion.of(part), union.shape())).toList())
        : Optional.empty();
  }

  /** Two partitioned sides would multiply the parts. */
  private boolean canBeRepeated(LaraRel side) {
    return isRepeatable(side) && parts(side, true).isEmpty();
  }

  private static LaraRel with(LaraRel node, int side, LaraRel operand) {
    List<LaraRel> operands = new ArrayList<>(node.operands());
    operands.set(side, operand);
    return node.withOperands(operands);
  }
}
