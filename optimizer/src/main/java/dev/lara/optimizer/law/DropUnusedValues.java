package dev.lara.optimizer.law;

import dev.lara.algebra.LaraEmpty;
import dev.lara.algebra.LaraExt;
import dev.lara.algebra.LaraRel;
import dev.lara.algebra.LaraUnion;
import dev.lara.algebra.Shape;
import dev.lara.algebra.rows.Nodes;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * Law 4. A table that is recomposed from its values reads only the parts that are used.
 *
 * <pre>map(A(k; x) union B(k; y); x)  →  map(A union E(k); x)</pre>
 *
 * <p>An ext that looks at the support reads every value, so it keeps every part.
 */
final class DropUnusedValues extends Law<LaraExt> {
  DropUnusedValues(LawContext context) {
    super(LaraExt.class, context);
  }

  @Override
  Optional<LaraRel> rewrite(LaraExt ext) {
    Shape before = ext.input().shape();
    List<Expr> exprs =
        Nodes.concat(
            ext.columns(),
            Stream.concat(Stream.of(ext.condition()), ext.elements().stream()).toList());
    List<String> read =
        Exprs.columns(exprs).stream()
            .filter(i -> i < before.names().size())
            .mapToObj(before.names()::get)
            .toList();
    if (!(bare(ext.input()) instanceof LaraUnion union)
        || union.isPartial()
        || !ext.lookups().isEmpty()) {
      return Optional.empty();
    }
    for (int side = 0; side < 2; side++) {
      List<String> values = union.operands().get(side).shape().valueNames();
      LaraRel other = union.operands().get(1 - side);
      if (!values.isEmpty()
          && Collections.disjoint(values, read)
          && !other.shape().values().isEmpty()) {
        LaraRel rest =
            new LaraUnion(
                other, new LaraEmpty(ext.getCluster(), union.shape().keys()), union.operators());
        List<String> names = rest.shape().names();
        UnaryOperator<Expr> moved =
            expr ->
                Exprs.remap(
                    expr,
                    i ->
                        i < before.names().size()
                            ? names.indexOf(before.names().get(i))
                            : names.size() + i - before.names().size());
        return Optional.of(
            new LaraExt(
                rest,
                moved.apply(ext.condition()),
                ext.elements().map(moved),
                ext.columns().stream().map(moved).toList(),
                ext.shape()));
      }
    }
    return Optional.empty();
  }
}
