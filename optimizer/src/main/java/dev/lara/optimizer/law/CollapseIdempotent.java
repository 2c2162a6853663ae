package dev.lara.optimizer.law;

import dev.lara.algebra.LaraJoin;
import dev.lara.algebra.LaraRel;
import dev.lara.algebra.LaraUnion;
import dev.lara.algebra.Lowering;
import dev.lara.algebra.Operator;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plans;
import dev.lara.plan.ScalarFunction;
import java.util.Collection;
import java.util.List;
import java.util.Optional;

/**
 * Law 7. Union and join are idempotent if their operators are.
 *
 * <pre>A union[max] A  →  A</pre>
 */
final class CollapseIdempotent extends Law<LaraRel> {
  CollapseIdempotent(LawContext context) {
    super(LaraRel.class, context);
  }

  @Override
  Optional<LaraRel> rewrite(LaraRel node) {
    List<LaraRel> sides = node.operands();
    if (sides.size() != 2
        || !sides.get(0).deepEquals(sides.get(1))
        || !node.shape().equals(sides.get(0).shape())
        || node.shape().bag()) {
      return Optional.empty();
    }
    Collection<Operator> operators =
        node instanceof LaraUnion union
            ? union.operators().values()
            : ((LaraJoin) node).products().stream().map(LaraJoin.Product::operator).toList();
    boolean idempotent =
        operators.stream()
            .allMatch(operator -> operator.properties().contains(Operator.Property.IDEMPOTENT));
    boolean repeatable =
        !Plans.containsExpr(
            Lowering.rows(sides.get(0)), expr -> Exprs.is(expr, ScalarFunction.RANDOM));
    return idempotent && repeatable ? Optional.of(sides.get(0)) : Optional.empty();
  }
}
