package dev.lara.algebra.scalar;

import dev.lara.plan.Aggregation;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.JoinKind;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import dev.lara.plan.ScalarFunction;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/**
 * What is certain of a plan's rows, whatever the stores hold. Rules may rely on it, unlike on
 * estimates.
 */
public final class Facts {
  private Facts() {}

  public static boolean hasAtMostOneRow(Plan plan) {
    return isUnique(plan, new BitSet());
  }

  /** Whether no two rows agree on all these columns. */
  public static boolean isUnique(Plan plan, BitSet columns) {
    if (plan instanceof Plan.Scan scan) {
      List<String> keys = scan.table().header().keys();
      return !keys.isEmpty()
          && columns.stream().mapToObj(i -> scan.column(i).name()).toList().containsAll(keys);
    } else if (plan instanceof Plan.Values values) {
      return values.rows().size() <= 1;
    } else if (plan instanceof Plan.Project project) {
      List<Expr> kept =
          columns.stream()
              .mapToObj(i -> Simplifier.withoutWidening(project.exprs().get(i)))
              .filter(Expr.Ref.class::isInstance)
              .toList();
      return isUnique(project.input(), Exprs.columns(kept));
    } else if (plan instanceof Plan.Filter filter) {
      BitSet fixed = (BitSet) columns.clone();
      for (Expr term : Exprs.conjuncts(filter.condition())) {
        if (Exprs.is(term, ScalarFunction.EQUAL)
            && term.children().get(0) instanceof Expr.Ref ref
            && Literals.isConstant(term.children().get(1))) {
          fixed.set(ref.index());
        }
      }
      return isUnique(filter.input(), fixed);
    } else if (plan instanceof Plan.Aggregate aggregate) {
      return aggregate.groupingSets().isEmpty()
          && columns.nextClearBit(0) >= aggregate.keys().size();
    } else if (plan instanceof Plan.Sort sort) {
      return sort.limit() <= 1 || isUnique(sort.input(), columns);
    }
    return plan instanceof Plan.Join join && isUnique(join, columns);
  }

  private static boolean isUnique(Plan.Join join, BitSet columns) {
    int width = width(join.left());
    boolean leftUnique =
        join.kind() != JoinKind.FULL && isUnique(join.left(), columns.get(0, width));
    if (!join.kind().keepsRightColumns()) {
      return leftUnique;
    }
    JoinKeys keys = JoinKeys.of(join);
    if (leftUnique) {
      BitSet right = columns.get(width, Math.max(width, columns.length()));
      right.or(JoinKeys.plainColumns(keys.right()));
      return isUnique(join.right(), right);
    }
    return join.kind() == JoinKind.INNER
        && isUnique(join.right(), columns.get(width, Math.max(width, columns.length())))
        && isUnique(join.left(), JoinKeys.plainColumns(keys.left()));
  }

  /** The output columns that hold no NULL. */
  public static BitSet notNull(Plan plan) {
    BitSet columns = new BitSet();
    if (plan instanceof Plan.Scan scan) {
      IntStream.range(0, scan.columns().size())
          .filter(i -> !scan.column(i).nullable())
          .forEach(columns::set);
    } else if (plan instanceof Plan.Values values) {
      IntStream.range(0, values.types().size())
          .filter(i -> values.rows().stream().allMatch(row -> row.get(i).value() != null))
          .forEach(columns::set);
    } else if (plan instanceof Plan.Project project) {
      BitSet input = notNull(project.input());
      IntStream.range(0, project.exprs().size())
          .filter(i -> Nulls.neverNull(project.exprs().get(i), input))
          .forEach(columns::set);
    } else if (plan instanceof Plan.Filter filter) {
      columns.or(notNull(filter.input()));
      columns.or(Nulls.rejectedBy(filter.condition()));
    } else if (plan instanceof Plan.Sort sort) {
      return notNull(sort.input());
    } else if (plan instanceof Plan.Aggregate aggregate && aggregate.groupingSets().isEmpty()) {
      return notNull(aggregate);
    } else if (plan instanceof Plan.Join join && join.kind() != JoinKind.FULL) {
      if (join.kind() != JoinKind.INNER) {
        return notNull(join.left());
      }
      columns.or(notNullInInputs(join));
      columns.or(Nulls.rejectedBy(join.condition()));
    } else if (plan instanceof Plan.SetOperation set) {
      columns.set(0, set.types().size());
      set.inputs().forEach(input -> columns.and(notNull(input)));
    }
    return columns;
  }

  private static BitSet notNull(Plan.Aggregate aggregate) {
    BitSet input = notNull(aggregate.input());
    BitSet columns = new BitSet();
    int keys = aggregate.keys().size();
    IntStream.range(0, keys)
        .filter(i -> Nulls.neverNull(aggregate.keys().get(i), input))
        .forEach(columns::set);
    for (int i = 0; i < aggregate.calls().size(); i++) {
      Aggregation call = aggregate.calls().get(i);
      columns.set(
          keys + i,
          switch (call.function()) {
            case COUNT -> true;
            case SUM, MIN, MAX ->
                keys > 0
                    && call.filter().equals(Exprs.TRUE)
                    && Nulls.neverNull(call.arguments().get(0), input);
            default -> false;
          });
    }
    return columns;
  }

  /**
   * The number of columns. Listing a join's types copies them at every level, and this does not.
   */
  private static int width(Plan plan) {
    return plan instanceof Plan.Join join
        ? width(join.left()) + (join.kind().keepsRightColumns() ? width(join.right()) : 0)
        : plan.types().size();
  }

  /** Of the columns that the node's own expressions read, those that hold no NULL. */
  public static BitSet notNullInInputs(Plan plan) {
    if (plan.inputs().isEmpty()) {
      return new BitSet();
    }
    BitSet columns = notNull(plan.inputs().get(0));
    if (plan instanceof Plan.Join join) {
      int width = width(join.left());
      notNull(join.right()).stream().forEach(i -> columns.set(width + i));
    }
    return columns;
  }

  /** Whether the plan reads a row of a query that encloses it, and so cannot run by itself. */
  public static boolean isCorrelated(Plan plan) {
    return readsOuterRow(plan) || Plans.isInsideRecursion(plan);
  }

  private static boolean readsOuterRow(Plan plan) {
    List<Plan> inputs =
        plan instanceof Plan.Lateral lateral ? List.of(lateral.left()) : plan.inputs();
    return plan.exprs().stream().anyMatch(Facts::isCorrelated)
        || inputs.stream().anyMatch(Facts::readsOuterRow);
  }

  public static boolean isCorrelated(Expr expr) {
    return Exprs.contains(expr, Expr.Outer.class::isInstance);
  }
}
