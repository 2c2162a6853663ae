package dev.lara.optimizer.law;

import dev.lara.algebra.BagUnion;
import dev.lara.algebra.LaraExt;
import dev.lara.algebra.LaraRel;
import dev.lara.algebra.LaraUnion;
import dev.lara.algebra.Shape;
import dev.lara.algebra.scalar.Types;
import dev.lara.data.DataType;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Law 5. Union is associative and commutative if ⊕ is, so unions of unions are one union of all
 * their sides, which can then be grouped anew.
 *
 * <pre>(A union B) union C  →  (A union[all] B union[all] C) union E(keys)</pre>
 *
 * <p>Any ext between the two must be {@linkplain InnerSum linear}.
 */
final class MergeUnions extends Law {
  MergeUnions(LawContext context) {
    super(context);
  }

  @Override
  Optional<LaraRel> rewrite(LaraRel node) {
    return descendsFrom(node, PushUnionThroughUnion.class)
        ? Optional.empty()
        : asSum(node).flatMap(MergeUnions::merge);
  }

  private static Optional<LaraRel> merge(LaraUnion outer) {
    InnerSum inner =
        new InnerSum(outer.shape().values().stream().map(outer::operator).toList(), outer);
    List<LaraRel> sides = branches(outer.entries());
    List<LaraRel> unfolded = sides.stream().flatMap(side -> unfold(side, inner)).toList();
    return unfolded.equals(sides)
        ? Optional.empty()
        : Optional.of(outer.over(BagUnion.of(inCommonTypes(unfolded))));
  }

  private static Stream<LaraRel> unfold(LaraRel side, InnerSum inner) {
    return inner
        .unfold(side)
        .map(entries -> branches(entries).stream().flatMap(branch -> unfold(branch, inner)))
        .orElseGet(() -> Stream.of(side));
  }

  /** The entries of an inner sum may be narrower than the sum. */
  static List<LaraRel> inCommonTypes(List<LaraRel> bags) {
    Shape first = bags.get(0).shape();
    List<DataType> types =
        IntStream.range(0, first.types().size())
            .mapToObj(
                i ->
                    bags.stream()
                        .map(bag -> bag.shape().types().get(i))
                        .reduce((a, b) -> Types.common(a, b).orElseThrow())
                        .orElseThrow())
            .toList();
    Shape common = Shape.ofBag(first.names(), types, first.keys().size());
    return bags.stream().map(bag -> LaraExt.as(bag, common)).toList();
  }
}
