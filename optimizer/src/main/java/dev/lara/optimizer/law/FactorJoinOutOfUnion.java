package dev.lara.optimizer.law;

import dev.lara.algebra.BagUnion;
import dev.lara.algebra.LaraExt;
import dev.lara.algebra.LaraJoin;
import dev.lara.algebra.LaraRel;
import dev.lara.algebra.LaraUnion;
import dev.lara.algebra.Shape;
import dev.lara.algebra.rows.Nodes;
import dev.lara.algebra.scalar.Hazard;
import dev.lara.algebra.scalar.Literals;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.plan.Expr;
import dev.lara.plan.Plan;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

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
    } else if (first instanceof LaraExt ext) {
      return factor(operands(sides, 0))
          .map(input -> LaraExt.of(input, ext.condition(), ext.columns(), ext.shape().asBag()));
    }
    for (int common = 0; common < 2; common++) {
      Plan factor = first.operands().get(common).plan();
      if (operands(sides, common).stream().allMatch(other -> other.plan().equals(factor))) {
        return Optional.of(joinOnce((LaraJoin) first, 1 - common, operands(sides, 1 - common)));
      }
    }
    return Optional.empty();
  }

  /** The bag of a join's rows with each of some parts in turn as one of its operands. */
  private static LaraRel joinOnce(LaraJoin join, int side, List<LaraRel> parts) {
    List<LaraRel> operands = new ArrayList<>(join.operands());
    if (join.shape().bag()) {
      operands.set(side, LaraExt.as(BagUnion.of(parts), parts.get(0).shape()));
      return join.withOperands(operands);
    }
    operands.set(side, numbered(parts, Shape.claim("part", new HashSet<>(join.shape().names()))));
    LaraRel once = new LaraJoin(operands.get(0), operands.get(1), join.products());
    return LaraExt.as(
        once,
        join.shape().names().stream().<Expr>map(once.shape()::ref).toList(),
        join.shape().asBag());
  }

  /** Associative tables as one. No key may repeat in it, so a further key tells the parts apart. */
  private static LaraRel numbered(List<LaraRel> parts, String key) {
    Shape each = parts.get(0).shape();
    Shape all =
        new Shape(
            Nodes.concat(List.of(new Column(key, DataType.INTEGER)), each.keys()),
            each.values(),
            false);
    List<LaraRel> bags =
        IntStream.range(0, parts.size())
            .mapToObj(
                i ->
                    LaraExt.as(
                        parts.get(i),
                        Nodes.concat(List.of(Literals.integer(i)), each.refs()),
                        all.asBag()))
            .toList();
    return LaraExt.as(BagUnion.of(bags), all);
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
