package dev.lara.optimizer.place;

import dev.lara.adapter.Site;
import dev.lara.algebra.rows.Nodes;
import dev.lara.algebra.scalar.Hazard;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * A read of a stored table with its columns in the table's own order. The two sides of a self-join
 * often differ in nothing else, and one fragment can then serve both.
 *
 * @param columns the original read's columns, over {@code plan}'s
 */
record OrderedRead(Plan plan, List<Expr> columns) {

  /** Nothing, unless the plan only picks rows and columns. */
  static Optional<OrderedRead> of(Plan plan) {
    if (plan instanceof Plan.Scan scan) {
      List<Integer> ordered = scan.columns().stream().distinct().sorted().toList();
      return Optional.of(over(new Plan.Scan(scan.table(), ordered), ordered, scan.columns()));
    } else if (plan instanceof Plan.Filter filter
        && Hazard.of(filter.condition()) != Hazard.VOLATILE) {
      return of(filter.input())
          .map(
              read ->
                  new OrderedRead(
                      new Plan.Filter(
                          read.plan, Exprs.substitute(filter.condition(), read.columns::get)),
                      read.columns));
    } else if (plan instanceof Plan.Project project
        && project.exprs().stream().allMatch(Expr.Ref.class::isInstance)) {
      return of(project.input()).map(read -> read.pick(project.exprs()));
    }
    return Optional.empty();
  }

  private OrderedRead pick(List<Expr> refs) {
    List<Integer> wanted =
        refs.stream()
            .map(ref -> ((Expr.Ref) columns.get(((Expr.Ref) ref).index())).index())
            .toList();
    List<Integer> ordered = wanted.stream().distinct().sorted().toList();
    return over(
        Nodes.project(plan, ordered.stream().map(Exprs.refs(plan.types())::get).toList()),
        ordered,
        wanted);
  }

  private static OrderedRead over(Plan plan, List<Integer> given, List<Integer> wanted) {
    List<Expr> refs = Exprs.refs(plan.types());
    return new OrderedRead(
        plan, wanted.stream().map(column -> refs.get(given.indexOf(column))).toList());
  }

  /** The original read, as a new fragment at its store and the columns taken from it. */
  Plan addTo(Drafts drafts, Site store) {
    return new Plan.Project(drafts.add(store, plan), columns);
  }

  /** Puts in order the reads that are then equal to another. */
  static void alignTwins(Drafts drafts) {
    Map<Plan, List<Integer>> readers = new LinkedHashMap<>();
    for (int id : drafts.live()) {
      of(drafts.get(id).plan())
          .ifPresent(
              read -> readers.computeIfAbsent(read.plan, unused -> new ArrayList<>()).add(id));
    }
    Map<Integer, Plan> aligned = new HashMap<>();
    for (List<Integer> twins : readers.values()) {
      if (twins.stream().map(id -> drafts.get(id).plan()).distinct().count() > 1) {
        twins.forEach(
            id ->
                aligned.put(
                    id,
                    of(drafts.get(id).plan()).orElseThrow().addTo(drafts, drafts.get(id).site())));
      }
    }
    if (!aligned.isEmpty()) {
      Drafts.Draft root = drafts.get(drafts.root());
      drafts.set(
          drafts.root(),
          root.with(
              Plans.rewrite(
                  root.plan(),
                  node ->
                      node instanceof Plan.Input input
                          ? aligned.getOrDefault(input.id(), node)
                          : node)));
    }
  }
}
