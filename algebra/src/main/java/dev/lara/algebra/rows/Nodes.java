package dev.lara.algebra.rows;

import dev.lara.adapter.Table;
import dev.lara.algebra.scalar.Hazard;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import java.util.BitSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Small steps that many rules take. */
public final class Nodes {
  private Nodes() {}

  public static int width(Plan plan) {
    return plan.types().size();
  }

  public static Plan filter(Plan input, List<Expr> terms) {
    return terms.isEmpty() ? input : new Plan.Filter(input, Exprs.and(terms));
  }

  public static Plan project(Plan input, List<Expr> exprs) {
    return exprs.equals(Exprs.refs(input.types()))
        ? input
        : new Plan.Project(input, List.copyOf(exprs));
  }

  /** Only the first columns. */
  public static Plan first(Plan input, int columns) {
    return project(input, Exprs.refs(input.types()).subList(0, columns));
  }

  public static Plan distinct(Plan input, List<Expr> exprs) {
    return new Plan.Aggregate(input, exprs, List.of());
  }

  public static Expr shift(Expr expr, int by) {
    return by == 0 ? expr : Exprs.remap(expr, i -> i + by);
  }

  /**
   * Whether the expression reads only columns from {@code from} up to, but not including, {@code
   * to}.
   */
  public static boolean within(Expr expr, int from, int to) {
    BitSet columns = Exprs.columns(expr);
    return columns.isEmpty() || (columns.nextSetBit(0) >= from && columns.length() <= to);
  }

  public static boolean hasSubquery(Expr expr) {
    return Exprs.contains(expr, Expr.Subquery.class::isInstance);
  }

  public static boolean hasWindow(Plan.Project project) {
    return project.exprs().stream()
        .anyMatch(expr -> Exprs.contains(expr, Expr.Over.class::isInstance));
  }

  public static boolean isUnionAll(Plan plan) {
    return plan instanceof Plan.SetOperation set && set.kind() == Plan.SetKind.UNION && set.all();
  }

  /** The stored tables that a plan reads. */
  public static Set<Table> tables(Plan plan) {
    Set<Table> tables = new LinkedHashSet<>();
    Plans.find(plan, Plan.Scan.class).forEach(scan -> tables.add(scan.table()));
    return tables;
  }

  /** The stores that a plan reads, with an empty name for tables that the hub holds. */
  public static Set<String> stores(Plan plan) {
    Set<String> stores = new LinkedHashSet<>();
    Plans.visit(
        plan,
        node -> {
          if (node instanceof Plan.Scan scan) {
            stores.add(scan.table().store());
          } else if (node instanceof Plan.Input) {
            stores.add("");
          }
        });
    return stores;
  }

  /** Whether writing a projection's expressions into those above it repeats no real work. */
  public static boolean canInline(List<Expr> inner, List<Expr> outer) {
    int[] uses = new int[inner.size()];
    outer.forEach(
        expr ->
            Exprs.visit(
                expr,
                part -> {
                  if (part instanceof Expr.Ref ref) {
                    uses[ref.index()]++;
                  }
                }));
    return IntStream.range(0, uses.length)
        .allMatch(
            i ->
                uses[i] == 0
                    || (Hazard.of(inner.get(i)) != Hazard.VOLATILE
                        && (uses[i] == 1 || isSmall(inner.get(i)))));
  }

  private static boolean isSmall(Expr expr) {
    int[] parts = {0};
    Exprs.visit(expr, part -> parts[0]++);
    return parts[0] <= 16 && !hasSubquery(expr);
  }

  public static <T> List<T> concat(List<? extends T> first, List<? extends T> second) {
    return Stream.<T>concat(first.stream(), second.stream()).toList();
  }
}
