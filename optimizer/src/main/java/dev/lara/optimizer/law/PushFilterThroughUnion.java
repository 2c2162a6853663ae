package dev.lara.optimizer.law;

import dev.lara.algebra.LaraEmpty;
import dev.lara.algebra.LaraExt;
import dev.lara.algebra.LaraRel;
import dev.lara.algebra.LaraUnion;
import dev.lara.algebra.rows.Nodes;
import dev.lara.algebra.scalar.Widening;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * Law 8. A union folds each key by itself, so a filter on its keys can be applied to its sides. The
 * joins below are then ordered for the rows that are really wanted.
 *
 * <pre>filter((A join B) union E(i); i = 7)  →  filter(A join B; i = 7) union E(i)</pre>
 *
 * <p>A term stays if it reads a value, or if it could fail on a row that the union drops.
 */
final class PushFilterThroughUnion extends Law {
  PushFilterThroughUnion(LawContext context) {
    super(context);
  }

  @Override
  Optional<LaraRel> rewrite(LaraRel node) {
    if (!(node instanceof LaraExt written)
        || !written.isPlain()
        || written.condition().equals(Exprs.TRUE)
        || !(LaraExt.of(written.input(), written.condition(), written.columns(), node.shape())
            instanceof LaraExt ext)
        || !(ext.input() instanceof LaraUnion union)) {
      return Optional.empty();
    }
    List<Expr> moving = new ArrayList<>();
    List<Expr> staying = new ArrayList<>();
    for (Expr term : Exprs.conjuncts(ext.condition())) {
      Widening.infallible(term)
          .filter(safe -> readsOnlyKeys(safe, union))
          .ifPresentOrElse(moving::add, () -> staying.add(term));
    }
    if (moving.isEmpty()) {
      return Optional.empty();
    }
    LaraRel filtered =
        union.withOperands(
            union.operands().stream().map(side -> filter(side, Exprs.and(moving), union)).toList());
    return Optional.of(LaraExt.of(filtered, Exprs.and(staying), ext.columns(), ext.shape()));
  }

  private static boolean readsOnlyKeys(Expr term, LaraUnion union) {
    return !Exprs.columns(term).isEmpty() && Nodes.within(term, 0, union.shape().keys().size());
  }

  private static LaraRel filter(LaraRel side, Expr condition, LaraUnion union) {
    return side instanceof LaraEmpty
        ? side
        : LaraExt.filter(
            side,
            Exprs.substitute(condition, key -> side.shape().ref(union.shape().names().get(key))));
  }
}
