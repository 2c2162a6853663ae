package dev.lara.algebra.rows;

import dev.lara.plan.Aggregation;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;

/**
 * Law 4. A value that nothing reads is neither read nor computed. Each node is followed by a
 * projection of just what is still needed, so that a cut anywhere ships no more than that.
 */
public final class PruneColumns implements Rule {
  @Override
  public Optional<Plan> apply(Plan root) {
    return Optional.of(whole(root)).filter(pruned -> !pruned.equals(root));
  }

  private static Plan whole(Plan plan) {
    return prune(plan, range(Nodes.width(plan)));
  }

  /** A plan with exactly the wanted columns, in their order. */
  private static Plan prune(Plan plan, BitSet wanted) {
    if (plan instanceof Plan.Scan scan) {
      return new Plan.Scan(scan.table(), pick(scan.columns(), wanted));
    } else if (plan instanceof Plan.Values values) {
      return new Plan.Values(
          pick(values.types(), wanted),
          values.rows().stream().map(row -> pick(row, wanted)).toList());
    } else if (plan instanceof Plan.Project project) {
      Plan narrow =
          overNeededColumns(new Plan.Project(project.input(), pick(project.exprs(), wanted)));
      return project((Plan.Project) narrow);
    } else if (plan instanceof Plan.Aggregate aggregate) {
      return aggregate(aggregate, wanted);
    } else if (Nodes.isUnionAll(plan)) {
      return plan.withInputs(plan.inputs().stream().map(input -> prune(input, wanted)).toList());
    } else if (plan instanceof Plan.Filter
        || plan instanceof Plan.Sort
        || plan instanceof Plan.Join
        || plan instanceof Plan.Unnest) {
      return passingColumnsOn(plan, wanted);
    }
    return keep(Plans.mapChildren(plan, PruneColumns::whole), range(Nodes.width(plan)), wanted);
  }

  /** Folds a projection into the one that only narrows its input, unless it computes something. */
  private static Plan project(Plan.Project project) {
    boolean picks = project.exprs().stream().allMatch(Expr.Ref.class::isInstance);
    if (picks
        && project.input() instanceof Plan.Project inner
        && inner.exprs().stream().allMatch(Expr.Ref.class::isInstance)) {
      return Nodes.project(
          inner.input(),
          project.exprs().stream()
              .map(expr -> Exprs.substitute(expr, inner.exprs()::get))
              .toList());
    }
    return Nodes.project(project.input(), project.exprs());
  }

  private static Plan aggregate(Plan.Aggregate aggregate, BitSet wanted) {
    int keys = aggregate.keys().size();
    BitSet kept = range(keys);
    kept.or(wanted);
    List<Aggregation> calls =
        pick(aggregate.calls(), kept.get(keys, Math.max(keys, kept.length())));
    if (keys == 0 && calls.isEmpty() && aggregate.groupingSets().isEmpty()) {
      return Plan.Values.UNIT;
    }
    return keep(
        overNeededColumns(
            new Plan.Aggregate(
                aggregate.input(), aggregate.keys(), calls, aggregate.groupingSets())),
        kept,
        wanted);
  }

  private static Plan overNeededColumns(Plan.Unary node) {
    BitSet needed = Exprs.columns(node.exprs());
    return renumbered(node.withInput(prune(node.input(), needed)), needed);
  }

  /** For nodes whose output starts with the columns of their inputs. */
  private static Plan passingColumnsOn(Plan node, BitSet wanted) {
    BitSet needed = Exprs.columns(node.exprs());
    needed.or(wanted);
    List<Plan> inputs = new ArrayList<>();
    int offset = 0;
    for (Plan input : node.inputs()) {
      inputs.add(prune(input, needed.get(offset, offset + Nodes.width(input))));
      offset += Nodes.width(input);
    }
    return keep(renumbered(node.withInputs(inputs), needed), needed, wanted);
  }

  private static Plan renumbered(Plan node, BitSet present) {
    return node.mapExprs(
        expr ->
            Exprs.rewrite(
                Exprs.remap(expr, column -> position(present, column)), PruneColumns::inSubquery));
  }

  private static Expr inSubquery(Expr expr) {
    if (!(expr instanceof Expr.Subquery subquery)) {
      return expr;
    }
    return subquery.with(
        subquery.kind() == Expr.SubqueryKind.EXISTS
            ? prune(subquery.plan(), new BitSet())
            : whole(subquery.plan()));
  }

  private static Plan keep(Plan plan, BitSet present, BitSet wanted) {
    List<Expr> refs = Exprs.refs(plan.types());
    return Nodes.project(
        plan, wanted.stream().mapToObj(column -> refs.get(position(present, column))).toList());
  }

  private static int position(BitSet present, int column) {
    return present.get(0, column).cardinality();
  }

  private static <T> List<T> pick(List<T> items, BitSet positions) {
    return positions.stream().mapToObj(items::get).toList();
  }

  private static BitSet range(int count) {
    BitSet all = new BitSet();
    all.set(0, count);
    return all;
  }
}
