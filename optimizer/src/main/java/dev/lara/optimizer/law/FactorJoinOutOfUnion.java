package dev.lara.optimizer.law;

import dev.lara.algebra.BagUnion;
import dev.lara.algebra.LaraExt;
import dev.lara.algebra.LaraJoin;
import dev.lara.algebra.LaraRel;
import dev.lara.algebra.LaraUnion;
import dev.lara.algebra.Shape;
import dev.lara.algebra.scalar.Hazard;
import dev.lara.plan.Plan;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * Law 3, which is law 2 from right to left: a common factor is joined once.
 *
 * <pre>(A join B) union (A join C)  →  A join (B union C)</pre>
 *
 * <p>The sides must differ in nothing but that one operand, and must draw no random numbers.
 */
final class FactorJoinOutOfUnion extends Law {
  FactorJoinOutOfUnion(LawContext context) {
    super(context);
  }

  @Override
  Optional<LaraRel> rewrite(LaraRel node) {
    if (descendsFrom(node, DistributeJoinOverUnion.class)) {
      return Optional.empty();
    }
    Optional<LaraUnion> sum = asSum(node);
    Optional<LaraRel> factored =
        sum.isPresent()
            ? factor(branches(sum.get().entries())).map(sum.get()::over)
            : node instanceof BagUnion ? factor(node.operands()) : Optional.empty();
    return factored.filter(result -> Hazard.of(node.plan()) != Hazard.VOLATILE);
  }

  private static Optional<LaraRel> factor(List<LaraRel> sides) {
    LaraRel first = sides.get(0);
    if (sides.size() < 2 || !sides.stream().allMatch(side -> isSameStep(first, side))) {
      return Optional.empty();
    } else if (first instanceof LaraExt) {
      return factor(operands(sides, 0)).map(input -> first.withOperands(List.of(input)));
    }
    for (int common = 0; common < 2; common++) {
      Plan factor = first.operands().get(common).plan();
      if (operands(sides, common).stream().allMatch(other -> other.plan().equals(factor))) {
        // An inner join takes each row by itself, so it does not mind that keys now repeat.
        List<LaraRel> operands = new ArrayList<>(first.operands());
        List<LaraRel> parts = operands(sides, 1 - common);
        operands.set(1 - common, LaraExt.as(BagUnion.of(parts), parts.get(0).shape()));
        return Optional.of(first.withOperands(operands));
      }
    }
    return Optional.empty();
  }

  /** Whether two nodes do the same to their operands, whatever their attributes are called. */
  private static boolean isSameStep(LaraRel a, LaraRel b) {
    if (a instanceof LaraExt x && b instanceof LaraExt y) {
      return x.isPlain()
          && y.isPlain()
          && x.condition().equals(y.condition())
          && x.columns().equals(y.columns());
    }
    return a instanceof LaraJoin x
        && b instanceof LaraJoin y
        && x.isInner()
        && x.products().equals(y.products())
        && x.condition().equals(y.condition())
        && keysInCommon(x).equals(keysInCommon(y))
        && areAlike(x.left().shape(), y.left().shape())
        && areAlike(x.right().shape(), y.right().shape());
  }

  private static List<Integer> keysInCommon(LaraJoin join) {
    return join.right().shape().keyNames().stream()
        .map(join.left().shape().keyNames()::indexOf)
        .toList();
  }

  private static boolean areAlike(Shape a, Shape b) {
    return a.bag() == b.bag() && a.types().equals(b.types()) && a.values().equals(b.values());
  }

  private static List<LaraRel> operands(List<LaraRel> sides, int index) {
    return sides.stream().map(side -> side.operands().get(index)).toList();
  }
}
