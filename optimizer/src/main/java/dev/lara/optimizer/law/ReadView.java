package dev.lara.optimizer.law;

import dev.lara.algebra.LaraRel;
import dev.lara.optimizer.reuse.MaterializedView;
import java.util.Optional;

/**
 * Law 23. A materialized view stands in for the expression that it was computed from, and for any
 * that can be computed from its rows.
 *
 * <pre>sum by month of Sales  →  sum by month of V,  where V = sum by day of Sales</pre>
 *
 * <p>It declines unless the view has every row and every column that the expression needs.
 */
final class ReadView extends Law {
  private final MaterializedView view;

  ReadView(LawContext context, MaterializedView view) {
    super(context, "ReadView" + context.views().indexOf(view));
    this.view = view;
  }

  @Override
  Optional<LaraRel> rewrite(LaraRel node) {
    return context.derivations().isInsideRegion(node) || !view.mayServe(node)
        ? Optional.empty()
        : view.answer(node);
  }
}
