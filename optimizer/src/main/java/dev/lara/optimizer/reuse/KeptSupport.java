package dev.lara.optimizer.reuse;

import dev.lara.algebra.LaraRel;
import dev.lara.algebra.LaraUnion;
import dev.lara.algebra.Operator;
import dev.lara.algebra.Shape;
import dev.lara.algebra.rows.Nodes;
import dev.lara.algebra.scalar.Nulls;
import dev.lara.data.DataType;
import dev.lara.plan.AggregateFunction;
import dev.lara.plan.Combiner;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import dev.lara.plan.ScalarFunction;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * A program's table, kept from an earlier time. Only its support is stored, so it can stand in only
 * for a table that does not notice the rows at the default.
 */
final class KeptSupport {
  private final LaraRel table;
  private final Plan stored;
  private final KeptRows rows;

  KeptSupport(LaraRel table, Plan stored) {
    this.table = table;
    this.stored = stored;
    this.rows = new KeptRows(Block.tidy(table.plan()), stored);
  }

  /**
   * A table with the node's support, if the node is this table at some keys or with some values.
   */
  Optional<Plan> part(LaraRel node) {
    return rows.answer(Block.tidy(node.plan())).filter(plan -> picksOwnValues(plan, node.shape()));
  }

  private boolean picksOwnValues(Plan plan, Shape wanted) {
    Block block = Block.of(plan);
    return block.leaves().equals(List.of(stored))
        && wanted.values().stream()
            .allMatch(
                value ->
                    valuesWithDefaultOf(value).stream()
                        .flatMap(own -> column(own).stream())
                        .anyMatch(block.outputs().get(wanted.ref(value.name()).index())::equals));
  }

  private List<Shape.Value> valuesWithDefaultOf(Shape.Value value) {
    return table.shape().values().stream()
        .filter(own -> own.defaultValue().equals(value.defaultValue()))
        .toList();
  }

  private Optional<Expr> column(Shape.Value value) {
    return rows.column(table.shape().ref(value.name()).index());
  }

  /**
   * Entries whose fold is that of a union's own, if this table is a sum by the same ⊕ over finer
   * keys. The union's entries may come from a join with other tables.
   */
  Optional<Plan> entriesOf(LaraUnion coarser) {
    if (!(table instanceof LaraUnion finer) || !isSum(finer) || !isSum(coarser)) {
      return Optional.empty();
    }
    Block view = Block.of(Block.tidy(finer.entries().plan()));
    Block query = Block.of(Block.tidy(coarser.entries().plan()));
    return Cover.find(
        query, view, cover -> new Refold(finer, view, coarser, query, cover).entries());
  }

  static boolean isSum(LaraUnion union) {
    return union.isOrderFree() && !union.sides().isEmpty();
  }

  /** One attempt to take a union's entries from the stored sums. */
  private final class Refold {
    private final LaraUnion finer;
    private final Block view;
    private final LaraUnion coarser;
    private final Block query;
    private final Cover cover;
    private final Substitute source;

    /** The view's entries that the query's are made of. */
    private final Set<Expr> factors = new HashSet<>();

    Refold(LaraUnion finer, Block view, LaraUnion coarser, Block query, Cover cover) {
      this.finer = finer;
      this.view = view;
      this.coarser = coarser;
      this.query = query;
      this.cover = cover;
      this.source =
          cover.substitute(
              stored, rows.exposed(view.outputs().subList(0, finer.shape().keys().size())));
    }

    Optional<Plan> entries() {
      Optional<List<Expr>> keys =
          source.express(query.outputs().subList(0, coarser.shape().keys().size()));
      Optional<List<Expr>> values = Substitute.all(coarser.shape().values(), this::entry);
      Optional<Plan> kept =
          source.where(cover.residual().stream().filter(term -> !dropsOnlyDefaults(term)).toList());
      return keys.isEmpty() || values.isEmpty()
          ? Optional.empty()
          : kept.map(plan -> Nodes.project(plan, Nodes.concat(keys.get(), values.get())));
    }

    /** A join reads only the support of its operands, which changes no sum. */
    private boolean dropsOnlyDefaults(Expr term) {
      return factors.size() == 1
          && Exprs.is(term, ScalarFunction.NOT_EQUAL)
          && factors.contains(cover.canonical(term.children().get(0)))
          && coarser.shape().values().stream()
              .allMatch(value -> value.defaultValue().equals(term.children().get(1)));
    }

    private Optional<Expr> entry(Shape.Value value) {
      Expr wanted = cover.canonical(query.outputs().get(coarser.shape().ref(value.name()).index()));
      return valuesWithDefaultOf(value).stream()
          .filter(own -> foldsAlike(finer.operator(own), coarser.operator(value), value.type()))
          .flatMap(own -> column(own).flatMap(column -> entry(wanted, own, column)).stream())
          .findFirst();
    }

    private Optional<Expr> entry(Expr wanted, Shape.Value own, Expr column) {
      Expr summed =
          cover.canonical(
              cover.fromView(view.outputs().get(finer.shape().ref(own.name()).index())));
      Expr sum =
          Nulls.unless(Exprs.test(ScalarFunction.NOT_EQUAL, column, own.defaultValue()), column);
      Optional<Expr> entry = Optional.empty();
      if (wanted.equals(summed)) {
        entry = Optional.of(sum);
      } else if (wanted instanceof Expr.Call product
          && distributes(product, own)
          && product.arguments().contains(summed)) {
        entry =
            source
                .express(product.argument(1 - product.arguments().indexOf(summed)))
                .map(other -> Exprs.call(product.function(), product.type(), sum, other));
      }
      entry.ifPresent(unused -> factors.add(summed));
      return entry;
    }

    /** Whole numbers are left out, since a sum's product could overflow where no entry's does. */
    private boolean distributes(Expr.Call product, Shape.Value own) {
      return product.function() == ScalarFunction.MULTIPLY
          && product.type().kind().isFloating()
          && finer.operator(own).function(own.type()).equals(Optional.of(AggregateFunction.SUM));
    }
  }

  private static boolean foldsAlike(Operator a, Operator b, DataType type) {
    return a.combiner(type).map(Combiner::body).equals(b.combiner(type).map(Combiner::body))
        && a.function(type).equals(b.function(type));
  }
}
