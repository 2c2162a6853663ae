package dev.lara.adapter.array.resident;

import dev.lara.adapter.MemoryBudget;
import dev.lara.adapter.array.columns.Block;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.resident.Merge;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Gives a frontier to {@code X := S union[min] f(X)}, which builds X anew in each round. As long as
 * a round only improves on X, its result is X with a merge. The next then needs only what the
 * changed rows give, provided that this is at least as good as what they gave before. Both are
 * checked on the rows themselves, so f need not be known to be monotonic.
 */
final class Refinement {
  /** A table that has failed to improve this often is of another kind, such as a frontier. */
  private static final int MOST_FAILURES = 3;

  private final Node.Select query;
  private final Distribution law;
  private final Merge.Fold fold;
  private final int keys;
  private final Reading.Sources sources;
  private @Nullable Stamp result;

  /** What the last run read, if the law held for all its rows. */
  private @Nullable Reading last;

  private int failures;

  private Refinement(Node.Select query, Distribution law, Merge.Fold fold) {
    this.query = query;
    this.law = law;
    this.fold = fold;
    this.keys = query.outputs().size() - 1;
    this.sources = Reading.Sources.of(query);
  }

  static Optional<Refinement> of(Node.Select query) {
    int keys = query.outputs().size() - 1;
    return Stream.of(Merge.Fold.MIN, Merge.Fold.MAX)
        .filter(fold -> keys > 0 && query.all().anyMatch(Node.Group.class::isInstance))
        .flatMap(
            fold ->
                Distribution.of(query, fold, keys)
                    .filter(law -> law.sieves.isEmpty())
                    .map(law -> new Refinement(query, law, fold))
                    .stream())
        .findFirst();
  }

  /** The query's rows, as one more user of their room. */
  Relation run(Round round, Header header, MemoryBudget memory) {
    Optional<Merge> merge =
        failures < MOST_FAILURES ? intoLastResult(round, header) : Optional.empty();
    Reading before = last;
    last = null;
    round.watch(law.watched);
    Block rows = before == null || merge.isEmpty() ? null : ofChanges(round, before, merge.get());
    if (rows == null) {
      round.confine(new IdentityHashMap<>());
      rows = round.rows(query);
      if (merge.isPresent() && !covers(rows, round.input(merge.get().target()).all(), round)) {
        failures++;
        merge = Optional.empty();
      }
    }
    Relation table =
        merge.isPresent()
            ? Version.merge(
                round.input(merge.get().target()),
                new Node.Slot(merge.get().target(), keys, query.types()),
                rows,
                merge.get(),
                memory)
            : Handle.fix(rows, memory);
    result = table.stamp();
    last = round.hasDropped() ? null : sources.in(round);
    return table;
  }

  /** The merge into the input that the last run gave, if there is one. */
  private Optional<Merge> intoLastResult(Round round, Header header) {
    Object none =
        header.keys().size() == keys
            ? header.defaults().get(header.columns().get(keys).name())
            : null;
    return sources.inputs().stream()
        .filter(id -> none != null && round.input(id).stamp().equals(result))
        .findFirst()
        .map(
            id ->
                new Merge(
                    id, List.of(fold), List.of(new Expr.Literal(none, query.types().get(keys)))));
  }

  /** What the rows that the last run changed give, or null if that may not be enough. */
  private @Nullable Block ofChanges(Round round, Reading before, Merge merge) {
    int target = merge.target();
    Reading now = sources.in(round);
    List<Change> changes = round.input(target).since(before.of(target)).orElse(List.of());
    if (changes.size() != 1
        || !(round.input(target) instanceof Version table)
        || !isLinearIn(target)
        || !now.parameters().equals(before.parameters())
        || !sources.inputs().stream()
            .allMatch(id -> id == target || now.of(id).equals(before.of(id)))) {
      return null;
    }
    Block lost = confinedTo(round, target, table.overwrittenBy(changes.get(0)));
    Block gained =
        round.hasDropped() ? null : confinedTo(round, target, table.at(Change.rows(changes)));
    if (gained == null || round.hasDropped() || !covers(gained, lost, round)) {
      return null;
    }
    round.activity.onFrontier++;
    return gained;
  }

  /** Whether each match has one row of an input at most, and none rests on a row's absence. */
  private boolean isLinearIn(int input) {
    return !law.steady.contains(input)
        && law.leaves.stream()
            .map(leaf -> readers(leaf, input))
            .allMatch(atoms -> atoms.size() <= 1 && atoms.stream().allMatch(Atom::isInner));
  }

  private static List<Atom> readers(Node.Select leaf, int input) {
    return leaf.atoms().stream()
        .filter(it -> Objects.equals(Reading.idOf(it.source()), input))
        .toList();
  }

  private Block confinedTo(Round round, int input, Block rows) {
    IdentityHashMap<Node.Select, List<Round.Term>> terms = new IdentityHashMap<>();
    for (Node.Select leaf : law.leaves) {
      terms.put(
          leaf, readers(leaf, input).stream().map(atom -> new Round.Term(atom, rows)).toList());
    }
    round.confine(terms);
    return round.rows(query);
  }

  /** Whether each old row has a new one with its key, whose value is at least as good. */
  private boolean covers(Block fresh, Block old, Round round) {
    if (old.rows() == 0 || old.rows() > fresh.rows()) {
      return old.rows() == 0;
    }
    round.read(old.rows());
    List<Expr> key = Exprs.refs(query.types()).subList(0, keys);
    int[] found =
        new Fixed(fresh, round.room).index(key).any(Formulas.project(key, old), fresh.rows());
    DataType type = query.types().get(keys);
    Expr was = new Expr.Ref(keys, type);
    Expr is = new Expr.Ref(2 * keys + 1, type);
    return Index.positions(found, false).length == 0
        && Formulas.passing(new Bound(was, is, fold).test(was, is), old.beside(fresh.gather(found)))
                .length
            == 0;
  }
}
