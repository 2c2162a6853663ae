package dev.lara.optimizer.reuse;

import dev.lara.algebra.rows.Nodes;
import dev.lara.algebra.scalar.Facts;
import dev.lara.algebra.scalar.Types;
import dev.lara.data.DataType;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * The result of a plan, kept from an earlier time. It answers a query that is the same plan, that
 * filters it further, that joins other tables to it, or that sums it by coarser keys.
 */
public final class KeptRows {
  private final Block block;
  private final Optional<Grouping> grouping;
  private final Plan stored;
  private final List<DataType> types;

  /** {@code stored} reads the rows that {@code plan} gave, in types that may be wider. */
  public KeptRows(Plan plan, Plan stored) {
    this.block = Block.of(unordered(plan));
    this.grouping = Grouping.of(unordered(plan));
    this.stored = stored;
    this.types = plan.types();
  }

  private static Plan unordered(Plan plan) {
    if (plan instanceof Plan.Project project && !Nodes.hasWindow(project)) {
      return project.withInput(unordered(project.input()));
    }
    return plan instanceof Plan.Sort sort
            && sort.offset() == 0
            && sort.limit() == Plan.Sort.NO_LIMIT
        ? sort.input()
        : plan;
  }

  /** A plan with the query's rows that reads the kept ones. */
  public Optional<Plan> answer(Plan query) {
    if (Facts.isCorrelated(query)) {
      return Optional.empty();
    }
    Optional<Grouping> groups = Grouping.of(query);
    return fromRows(Block.of(query))
        .or(() -> groups.flatMap(this::fromSameGroups))
        .or(() -> groups.flatMap(this::rolledUp))
        .or(() -> groups.flatMap(this::groupedFromRows));
  }

  /** As {@link #answer}, for stored rows in which a group may occur more than once. */
  Optional<Plan> regroup(Plan query) {
    return Grouping.of(unordered(query)).flatMap(this::rolledUp);
  }

  /** A stored column in the plan's type, unless its store has made something else of it. */
  Optional<Expr> column(int position) {
    Expr column = new Expr.Ref(position, stored.types().get(position));
    DataType type = types.get(position);
    boolean widened = column.type().kind().isExact() && Types.isLossless(type, column.type());
    return column.type().equals(type) || widened
        ? Optional.of(Exprs.cast(column, type))
        : Optional.empty();
  }

  /** Where each of some outputs is stored. */
  Map<Expr, Expr> exposed(List<Expr> outputs) {
    Map<Expr, Expr> exposed = new LinkedHashMap<>();
    for (int i = 0; i < outputs.size(); i++) {
      Expr output = outputs.get(i);
      Expr narrow = RollUp.narrowest(output);
      column(i)
          .ifPresent(
              column -> {
                exposed.put(output, column);
                exposed.putIfAbsent(narrow, Exprs.cast(column, narrow.type()));
              });
    }
    return exposed;
  }

  /** Whether the plan filters and maps one table, and perhaps groups it by keys that it shows. */
  boolean isOfOneTable() {
    return grouping
        .map(
            sum ->
                sum.rows().isOneTable()
                    && exposed(sum.above().outputs())
                        .keySet()
                        .containsAll(Exprs.refs(Exprs.types(sum.groups().keys()))))
        .orElseGet(block::isOneTable);
  }

  boolean isGrouped() {
    return grouping.isPresent();
  }

  private Optional<Plan> fromRows(Block query) {
    Map<Expr, Expr> exposed = exposed(block.outputs());
    return Cover.find(
        query,
        block,
        cover ->
            inOrder(exposed)
                .flatMap(
                    rows ->
                        cover.substitute(rows, exposed).select(query.outputs(), cover.residual())));
  }

  /** The first rows by some order come in that order, which a store does not keep. */
  private Optional<Plan> inOrder(Map<Expr, Expr> exposed) {
    if (block.leaves().size() > 1 || !(block.leaves().get(0) instanceof Plan.Sort top)) {
      return Optional.of(stored);
    }
    Substitute source = new Substitute(stored, exposed, UnaryOperator.identity());
    return Substitute.all(top.keys(), key -> source.express(key.expr()).map(key::with))
        .map(keys -> keys.isEmpty() ? stored : new Plan.Sort(stored, keys, 0, Plan.Sort.NO_LIMIT));
  }

  /** The query groups the kept rows. */
  private Optional<Plan> groupedFromRows(Grouping query) {
    Map<Expr, Expr> exposed = exposed(block.outputs());
    return Cover.find(
        query.rows(),
        block,
        cover ->
            inOrder(exposed)
                .flatMap(
                    rows -> {
                      Substitute source = cover.substitute(rows, exposed);
                      return source
                          .express(query.groups().exprs())
                          .flatMap(unused -> source.where(cover.residual()))
                          .map(
                              kept ->
                                  query.over(
                                      query
                                          .groups()
                                          .withInput(kept)
                                          .mapExprs(expr -> source.express(expr).orElseThrow())));
                    }));
  }

  private Optional<Plan> rolledUp(Grouping query) {
    return grouping.flatMap(
        view ->
            Cover.find(
                query.rows(),
                view.rows(),
                cover -> RollUp.of(cover, view, stored, exposed(view.above().outputs()), query)));
  }

  /** The query has the kept groups, or some of them, so any aggregate can be read as it is. */
  private Optional<Plan> fromSameGroups(Grouping query) {
    return grouping.flatMap(
        view -> Cover.find(query.rows(), view.rows(), cover -> sameGroups(cover, view, query)));
  }

  private Optional<Plan> sameGroups(Cover cover, Grouping view, Grouping query) {
    List<Object> kept = view.columns(expr -> cover.canonical(cover.fromView(expr)));
    List<Object> wanted = query.columns(cover::canonical);
    List<Object> keptKeys = kept.subList(0, view.groups().keys().size());
    List<Object> wantedKeys = wanted.subList(0, query.groups().keys().size());
    boolean plain = view.groups().groupingSets().isEmpty();
    boolean sameKeys =
        view.groups().groupingSets().equals(query.groups().groupingSets())
            && (plain
                ? Set.copyOf(keptKeys).equals(Set.copyOf(wantedKeys))
                : keptKeys.equals(wantedKeys) && Set.copyOf(keptKeys).size() == keptKeys.size());
    // A grand total sums the rows of all keys, and exists even without any.
    boolean filtersWholeGroups = cover.residual().isEmpty() || (plain && !keptKeys.isEmpty());
    if (cover.hasOtherLeaves() || !sameKeys || !filtersWholeGroups) {
      return Optional.empty();
    }
    List<Expr> groupRow = Exprs.refs(view.groups().types());
    Map<Expr, Expr> keys = new LinkedHashMap<>();
    IntStream.range(0, keptKeys.size())
        .filter(i -> Types.hasOneSpelling(groupRow.get(i).type()))
        .forEach(i -> keys.putIfAbsent(view.groups().keys().get(i), groupRow.get(i)));
    // A call that the view lacks gets a column past its last, which nothing then finds stored.
    UnaryOperator<Expr> translate =
        expr ->
            Exprs.remap(
                expr,
                i -> kept.contains(wanted.get(i)) ? kept.indexOf(wanted.get(i)) : kept.size() + i);
    return cover
        .substitute(view.groups(), keys)
        .express(cover.residual())
        .flatMap(
            onKeys ->
                fromRows(
                    new Block(
                        block.leaves(),
                        Nodes.concat(
                            onKeys, query.above().conditions().stream().map(translate).toList()),
                        query.above().outputs().stream().map(translate).toList())));
  }
}
