package dev.lara.optimizer.place;

import dev.lara.algebra.rows.CommuteExt;
import dev.lara.algebra.rows.FuseExt;
import dev.lara.algebra.rows.Nodes;
import dev.lara.algebra.rows.Rewriter;
import dev.lara.algebra.rows.Rule;
import dev.lara.algebra.rows.RuleLog;
import dev.lara.algebra.rows.SimplifyExpressions;
import dev.lara.algebra.scalar.Facts;
import dev.lara.algebra.scalar.JoinKeys;
import dev.lara.algebra.scalar.Types;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.JoinKind;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Puts a store's query over sent tables into the form that sends least, and that it plans best. */
final class SentTables {
  private static final List<Rule> RULES =
      List.of(
          new SimplifyExpressions(), new FuseExt(), new CommuteExt(), SentTables::liftConstants);

  /**
   * It remembers its results, and the plans that are weighed for one store lie inside each other.
   */
  private final Rewriter rewriter = new Rewriter(RULES, new RuleLog(Set.of(), () -> {}));

  /**
   * Law 1 gives each row of a table the count 1. Left in the table, that would be sent as a column,
   * and the store would multiply every row of its own by it.
   */
  Plan withoutConstants(Plan plan) {
    return Plans.find(plan, Plan.Join.class).stream()
            .noneMatch(join -> liftConstants(join).isPresent())
        ? plan
        : rewriter.rewrite(plan);
  }

  private static Optional<Plan> liftConstants(Plan node) {
    if (!(node instanceof Plan.Join join)
        || join.kind() != JoinKind.INNER
        || node.inputs().stream().noneMatch(SentTables::hasConstant)) {
      return Optional.empty();
    }
    List<Plan> inputs = new ArrayList<>();
    List<Expr> columns = new ArrayList<>();
    int position = 0;
    for (Plan input : node.inputs()) {
      boolean narrows = hasConstant(input);
      List<Expr> own = narrows ? input.exprs() : Exprs.refs(input.types());
      for (Expr column : own) {
        columns.add(
            column instanceof Expr.Literal ? column : new Expr.Ref(position++, column.type()));
      }
      inputs.add(
          narrows
              ? Nodes.project(
                  input.inputs().get(0),
                  own.stream().filter(column -> !(column instanceof Expr.Literal)).toList())
              : input);
    }
    Plan narrow = node.withInputs(inputs).mapExprs(expr -> Exprs.substitute(expr, columns::get));
    return Optional.of(new Plan.Project(narrow, columns));
  }

  private static boolean hasConstant(Plan plan) {
    return plan instanceof Plan.Project
        && plan.exprs().stream().anyMatch(Expr.Literal.class::isInstance);
  }

  /**
   * A join with a sent column of unique keys only picks rows. Written as a list of keys, it is
   * estimated from the statistics of the store's own column.
   */
  static Plan withKeysAsFilters(Plan plan, Drafts drafts) {
    return Plans.rewrite(
        plan,
        node ->
            node instanceof Plan.Join join && join.kind() == JoinKind.INNER
                ? asFilter(join, true, drafts).or(() -> asFilter(join, false, drafts)).orElse(node)
                : node);
  }

  private static Optional<Plan> asFilter(Plan.Join join, boolean keysOnRight, Drafts drafts) {
    Plan rows = keysOnRight ? join.left() : join.right();
    if (!((keysOnRight ? join.right() : join.left()) instanceof Plan.Input keys)
        || keys.types().size() != 1
        || !drafts.has(keys.id())) {
      return Optional.empty();
    }
    JoinKeys equal = JoinKeys.of(join);
    List<Expr> sent = keysOnRight ? equal.right() : equal.left();
    List<Expr> own = keysOnRight ? equal.left() : equal.right();
    boolean onlyPicks =
        equal.others().isEmpty()
            && sent.equals(Exprs.refs(keys.types()))
            && Facts.isUnique(drafts.get(keys.id()).plan(), Exprs.columns(sent));
    // The row's own column then stands for the key, so the two must be written alike.
    if (!onlyPicks
        || !(own.get(0) instanceof Expr.Ref column)
        || !column.type().equals(keys.types().get(0))
        || !Types.hasOneSpelling(column.type())) {
      return Optional.empty();
    }
    List<Expr> all = Exprs.refs(rows.types());
    return Optional.of(
        new Plan.Project(
            KeyFilter.apply(rows, List.of(column.index()), keys),
            keysOnRight ? Nodes.concat(all, own) : Nodes.concat(own, all)));
  }
}
