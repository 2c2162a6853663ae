package dev.lara.adapter.array.resident;

import static java.util.Objects.requireNonNull;

import dev.lara.adapter.Execution;
import dev.lara.adapter.array.columns.Block;
import dev.lara.adapter.array.columns.Lane;
import dev.lara.data.Batch;
import dev.lara.data.DataType;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One run of a compiled query: its inputs, its passing memory, and what it may leave out. */
final class Round {
  /** A select with one of its atoms confined to some rows. */
  record Term(Atom atom, Block rows) {}

  /** Of some keys, the positions of those whose groups are wanted. */
  interface Mask {
    int[] open(Block keys);
  }

  /** Past this, a join that multiplies its rows is worth the optimizer's time. */
  private static final int MOST_PAIRS_UNPLANNED = 1 << 18;

  private static final int MOST_PAIRS = 1 << 26;

  final Room room;
  final Activity activity;
  private final Map<Integer, Relation> inputs;
  private final Function<Expr.Parameter, Expr> parameters;
  private final Execution execution;
  private final Specialists specialists;
  private final long mostPairs;

  /** The selects that give only the rows of these terms. */
  private IdentityHashMap<Node.Select, List<Term>> frontier = new IdentityHashMap<>();

  private Set<Object> watched = Set.of();
  private boolean dropped;

  /** A join may give {@code fanOut} rows for each row of the inputs, and some more. */
  Round(
      Map<Integer, Relation> inputs,
      Function<Expr.Parameter, Expr> parameters,
      Execution execution,
      Room room,
      Specialists specialists,
      Activity activity,
      int fanOut) {
    this.inputs = inputs;
    this.parameters = parameters;
    this.execution = execution;
    this.room = room;
    this.specialists = specialists;
    this.activity = activity;
    long rows = inputs.values().stream().mapToLong(Relation::size).sum();
    this.mostPairs = Math.min(MOST_PAIRS, MOST_PAIRS_UNPLANNED + fanOut * rows);
  }

  Relation input(int id) {
    return requireNonNull(inputs.get(id));
  }

  /** An expression with the values that its parameters have in this round. */
  Expr bind(Expr expr) {
    return Exprs.contains(expr, Expr.Parameter.class::isInstance)
        ? Exprs.rewrite(expr, it -> it instanceof Expr.Parameter slot ? parameters.apply(slot) : it)
        : expr;
  }

  Block project(List<Expr> exprs, Block rows) {
    return Formulas.project(exprs.stream().map(this::bind).toList(), rows);
  }

  Block filter(Expr condition, Block rows) {
    Block passing = Formulas.filter(List.of(bind(condition)), rows);
    dropped |= passing.rows() < rows.rows() && watched.contains(condition);
    return passing;
  }

  void confine(IdentityHashMap<Node.Select, List<Term>> terms) {
    frontier = terms;
    dropped = false;
  }

  /** Looks out for one of these conditions dropping a row, or one of these groups giving NULL. */
  void watch(Set<Object> conditionsAndGroups) {
    watched = conditionsAndGroups;
  }

  boolean hasDropped() {
    return dropped;
  }

  /** Counts rows that are read, and is the place at which a cancelled statement stops. */
  void read(long rows) {
    execution.checkCancelled();
    activity.rowsRead += rows;
  }

  /** Pays for the pairs that a join is about to make. */
  void admit(long pairs, int width) {
    if (pairs > mostPairs) {
      throw new Declined();
    }
    room.reserve(pairs * (width + 1) * Long.BYTES);
    read(pairs);
  }

  /** The matches that an atom last found in a table that does not change. */
  int[] matches(Atom atom, Index index, Block keys, Supplier<int[]> search) {
    return specialists.matches(atom, index).get(List.of(keys), search);
  }

  Relation relation(Node node, @Nullable Mask mask) {
    if (node instanceof Node.Slot slot) {
      return input(slot.id());
    }
    return new Fixed(node instanceof Node.Group group ? groups(group, mask) : rows(node), room);
  }

  Block rows(Node node) {
    if (node instanceof Node.Select select) {
      List<Term> terms = terms(select);
      return terms == null
          ? project(select.outputs(), new Joins(this, select, null).run())
          : stack(select.types(), terms.stream().map(term -> rows(select, term)).toList());
    } else if (node instanceof Node.Stack stack) {
      return stack(stack.types(), stack.parts().stream().map(this::rows).toList());
    }
    return node instanceof Node.Constant constant ? constant.rows() : relation(node, null).all();
  }

  Block rows(Node.Select select, Term term) {
    return project(select.outputs(), new Joins(this, select, term).run());
  }

  /** Null if all rows of the select are needed. */
  @Nullable List<Term> terms(Node.Select select) {
    List<Term> terms = frontier.get(select);
    Comparison comparison = specialists.comparison(select);
    return terms != null || comparison == null ? terms : comparison.terms(this);
  }

  private Block stack(List<DataType> types, List<Block> parts) {
    room.reserve(parts.stream().mapToLong(Block::rows).sum() * types.size() * Long.BYTES);
    return parts.isEmpty() ? Block.of(Batch.of(types, List.of())) : Block.concat(types, parts);
  }

  private Block groups(Node.Group group, @Nullable Mask mask) {
    Product product = specialists.product(group);
    Tally tally = specialists.tally(group);
    Block groups =
        product != null ? product.multiply(this, mask) : tally != null ? tally.total(this) : null;
    if (groups == null) {
      groups = specialists.grouping(group).fold(this);
    }
    if (watched.contains(group)) {
      List<Lane> values = groups.lanes().subList(group.keys(), groups.lanes().size());
      dropped |= values.stream().anyMatch(lane -> lane.vector().mayHaveNulls());
    }
    return groups;
  }
}
