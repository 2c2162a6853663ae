package dev.lara.optimizer.reuse;

import static java.util.Objects.requireNonNull;

import dev.lara.algebra.rows.Nodes;
import dev.lara.algebra.scalar.Facts;
import dev.lara.algebra.scalar.Hazard;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * A proof that a view's block holds every row that a query's block needs of the view's tables. All
 * expressions here are over the query's leaves.
 */
final class Cover {
  /** A table that is joined to itself many times can be paired in too many ways to try. */
  private static final int MOST_PAIRINGS = 24;

  private final Block query;
  private final List<Integer> paired;
  private final Map<Integer, Integer> columns = new HashMap<>();
  private final List<Expr> viewConditions;
  private final Premises ofView;

  /** {@code paired} has, for each leaf of the view, the position of the query's equal one. */
  private Cover(Block query, Block view, List<Integer> paired) {
    this.query = query;
    this.paired = paired;
    BitSet notNull = new BitSet();
    for (int leaf = 0; leaf < paired.size(); leaf++) {
      int from = view.offsetOf(leaf);
      int to = query.offsetOf(paired.get(leaf));
      IntStream.range(0, Nodes.width(view.leaves().get(leaf)))
          .forEach(i -> columns.put(from + i, to + i));
      Facts.notNull(view.leaves().get(leaf)).stream().forEach(i -> notNull.set(to + i));
    }
    this.viewConditions = view.conditions().stream().map(this::fromView).toList();
    this.ofView = new Premises(viewConditions, notNull);
  }

  /** The first plan that can be made of any way in which the view covers the query. */
  static Optional<Plan> find(Block query, Block view, Function<Cover, Optional<Plan>> attempt) {
    if (view.leaves().stream()
        .anyMatch(
            leaf ->
                Collections.frequency(query.leaves(), leaf)
                    < Collections.frequency(view.leaves(), leaf))) {
      return Optional.empty();
    }
    List<List<Integer>> pairings = new ArrayList<>();
    pair(query, view, List.of(), pairings);
    Premises ofQuery = new Premises(query.conditions(), new BitSet());
    return pairings.stream()
        .map(paired -> new Cover(query, view, paired))
        .filter(cover -> cover.viewConditions.stream().allMatch(ofQuery::imply))
        .filter(Cover::addsNoError)
        .flatMap(cover -> attempt.apply(cover).stream())
        .findFirst();
  }

  private static void pair(
      Block query, Block view, List<Integer> chosen, List<List<Integer>> found) {
    if (chosen.size() == view.leaves().size()) {
      found.add(chosen);
      return;
    }
    for (int i = 0; i < query.leaves().size() && found.size() < MOST_PAIRINGS; i++) {
      if (!chosen.contains(i) && query.leaves().get(i).equals(view.leaves().get(chosen.size()))) {
        pair(query, view, Nodes.concat(chosen, List.of(i)), found);
      }
    }
  }

  /** An expression over the view's leaves, as one over the query's. */
  Expr fromView(Expr expr) {
    return Exprs.remap(expr, column -> requireNonNull(columns.get(column)));
  }

  /** Equal for two expressions that have the same value in each of the view's rows. */
  Expr canonical(Expr expr) {
    return ofView.canonical(expr);
  }

  boolean isNeverNull(Expr expr) {
    return ofView.isNeverNull(expr);
  }

  /** The query's conditions that the view has not applied. */
  List<Expr> residual() {
    return query.conditions().stream().filter(term -> !ofView.imply(term)).toList();
  }

  /**
   * A join may be what guards a condition, and a store that gets both may try the condition first.
   */
  private boolean addsNoError() {
    return !hasOtherLeaves() || Hazard.of(residual()).isMovable();
  }

  /** Whether the query joins tables to those of the view. */
  boolean hasOtherLeaves() {
    return paired.size() < query.leaves().size();
  }

  /**
   * The stored rows beside those of the query's other leaves.
   *
   * @param exposed for some expressions over the view's leaves, where the stored rows have them
   */
  Substitute substitute(Plan stored, Map<Expr, Expr> exposed) {
    Map<Expr, Expr> known = new HashMap<>();
    exposed.forEach((expr, column) -> known.putIfAbsent(canonical(fromView(expr)), column));
    List<Plan> factors = new ArrayList<>(List.of(stored));
    int width = Nodes.width(stored);
    for (int leaf = 0; leaf < query.leaves().size(); leaf++) {
      if (!paired.contains(leaf)) {
        factors.add(query.leaves().get(leaf));
        for (Expr column : Exprs.refs(query.leaves().get(leaf).types())) {
          known.put(Nodes.shift(column, query.offsetOf(leaf)), Nodes.shift(column, width));
        }
        width += Nodes.width(query.leaves().get(leaf));
      }
    }
    return new Substitute(Block.product(factors), known, this::canonical);
  }
}
