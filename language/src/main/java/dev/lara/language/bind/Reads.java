package dev.lara.language.bind;

import dev.lara.algebra.LaraRel;
import dev.lara.algebra.Shape;
import dev.lara.plan.Combiner;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** Finds the slots that something reads. */
final class Reads {
  private Reads() {}

  /** The slots that a table's rows and defaults read. */
  static Set<Integer> of(LaraRel table) {
    List<Expr> defaults = table.shape().values().stream().map(Shape.Value::defaultValue).toList();
    return of(new Plan.Project(table.plan(), defaults));
  }

  static Set<Integer> of(Plan plan) {
    Set<Integer> read = new LinkedHashSet<>();
    Plans.visit(
        plan,
        node -> {
          if (node instanceof Plan.Input input) {
            read.add(input.id());
          }
          List<Expr> exprs =
              node instanceof Plan.Fold fold
                  ? fold.combiners().stream().map(Combiner::body).toList()
                  : node.exprs();
          exprs.forEach(
              expr ->
                  Exprs.visit(
                      expr,
                      part -> {
                        if (part instanceof Expr.Parameter slot) {
                          read.add(slot.index());
                        }
                      }));
        });
    return read;
  }
}
