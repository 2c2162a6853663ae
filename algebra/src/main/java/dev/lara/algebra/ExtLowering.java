package dev.lara.algebra;

import static java.util.Objects.requireNonNull;

import dev.lara.algebra.rows.Nodes;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.JoinKind;
import dev.lara.plan.Plan;
import dev.lara.plan.ScalarFunction;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** An ext becomes a filter and a projection, with a left join for each look-up. */
final class ExtLowering {
  private ExtLowering() {}

  static Rows lower(LaraExt ext) {
    Rows input = ext.input().rows();
    if (ext.onlyArranges()) {
      return new Rows(
          ext.shape(),
          input.plan(),
          ext.columns().stream().map(input::resolve).toList(),
          input.tight());
    }
    Expr support = input.shape().support();
    List<Expr> terms = Exprs.conjuncts(ext.condition());
    Map<Boolean, List<Expr>> readsLookup =
        terms.stream()
            .filter(term -> !(input.tight() && term.equals(support)))
            .collect(
                Collectors.partitioningBy(
                    term -> Exprs.columns(term).length() > input.columns().size()));
    Plan plan =
        Rows.of(input.shape(), ext.input().plan(), input.tight())
            .where(Exprs.and(requireNonNull(readsLookup.get(false))))
            .plan();
    for (LaraExt.Lookup lookup : ext.lookups()) {
      plan = lookUp(plan, lookup);
    }
    Expr late = Exprs.and(requireNonNull(readsLookup.get(true)));
    if (!late.equals(Exprs.TRUE)) {
      plan = new Plan.Filter(plan, late);
    }
    if (ext.elements().isPresent()) {
      Expr elements = ext.elements().get();
      plan =
          elements instanceof Expr.JavaCall call
              ? JavaCalls.apply(plan, call)
              : new Plan.Unnest(plan, elements);
    }
    return Rows.of(
        ext.shape(),
        Nodes.project(plan, ext.columns()),
        (input.tight() || terms.contains(support)) && keepsValues(ext));
  }

  /** The rows with the value that they look up as one more column. */
  private static Plan lookUp(Plan rows, LaraExt.Lookup lookup) {
    List<Expr> columns = new ArrayList<>(Exprs.refs(rows.types()));
    int keys = lookup.key().size();
    int own = columns.size();
    Plan withKey =
        new Plan.Project(rows, Stream.concat(columns.stream(), lookup.key().stream()).toList());
    Plan table = lookup.table().plan();
    List<Expr> both = Exprs.refs(new Plan.Join(JoinKind.LEFT, withKey, table, Exprs.TRUE).types());
    Expr matches =
        Exprs.and(
            IntStream.range(own, own + keys)
                .<Expr>mapToObj(
                    i -> Exprs.test(ScalarFunction.EQUAL, both.get(i), both.get(i + keys)))
                .toList());
    columns.add(
        UnionLowering.orDefault(both.get(both.size() - 1), lookup.table().shape().values().get(0)));
    return new Plan.Project(new Plan.Join(JoinKind.LEFT, withKey, table, matches), columns);
  }

  private static boolean keepsValues(LaraExt ext) {
    Shape before = ext.input().shape();
    Shape after = ext.shape();
    return before.values().stream()
        .allMatch(
            value ->
                after.values().stream()
                    .anyMatch(
                        kept ->
                            kept.defaultValue().equals(value.defaultValue())
                                && ext.columns()
                                    .get(after.ref(kept.name()).index())
                                    .equals(before.ref(value.name()))));
  }
}
