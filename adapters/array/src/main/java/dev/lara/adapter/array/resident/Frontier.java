package dev.lara.adapter.array.resident;

import dev.lara.adapter.array.columns.Block;
import dev.lara.data.DataType;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.JoinKind;
import dev.lara.plan.ScalarFunction;
import dev.lara.resident.Merge;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Confines a query to the rows that have changed since its last run, which is semi-naive
 * evaluation. That is sound when what the last run gave can no longer matter: either it was merged
 * by an idempotent ⊕ into the table that the query merges into, or into one that sieves the query's
 * rows. All of this is checked against the tables' histories in every round, so it assumes nothing
 * of the program around the query.
 */
final class Frontier {
  /** What the last run read and gave. */
  private record Run(Reading read, Stamp result) {}

  private final Distribution law;
  private final Merge.Fold fold;
  private final Optional<Distribution.Sieve> sieve;
  private final int absorber;
  private final Reading.Sources sources;
  private @Nullable Run last;

  private Frontier(
      Node.Select query,
      Distribution law,
      Merge.Fold fold,
      Optional<Distribution.Sieve> sieve,
      int absorber) {
    this.law = law;
    this.fold = fold;
    this.sieve = sieve;
    this.absorber = absorber;
    this.sources = Reading.Sources.of(query);
  }

  /** For a query whose rows are merged into a table. */
  static Optional<Frontier> ofMerge(Node.Select query, Merge merge) {
    Merge.Fold fold = merge.folds().get(0);
    boolean idempotent =
        merge.folds().size() == 1
            && (fold == Merge.Fold.MIN || fold == Merge.Fold.MAX || fold == Merge.Fold.FIRST);
    if (!idempotent) {
      return Optional.empty();
    }
    int keys = query.outputs().size() - 1;
    // Rows that the target itself sieves out by their keys need no ⊕ to be of no effect.
    return Distribution.of(query, fold, keys)
        .map(law -> new Frontier(query, law, fold, Optional.empty(), merge.target()))
        .or(() -> ofSieved(query).filter(it -> it.absorber == merge.target()));
  }

  /** For a query that gives only what is new to a table, or better than what that has. */
  static Optional<Frontier> ofSieved(Node.Select query) {
    int keys = query.outputs().size() - 1;
    for (Merge.Fold fold : List.of(Merge.Fold.FIRST, Merge.Fold.MIN, Merge.Fold.MAX)) {
      Distribution law = keys > 0 ? Distribution.of(query, fold, keys).orElse(null) : null;
      for (Distribution.Sieve sieve : law == null ? List.<Distribution.Sieve>of() : law.sieves) {
        if (law != null && sievesOwnRows(query, sieve, fold)) {
          int id = ((Node.Slot) sieve.atom().source()).id();
          return Optional.of(new Frontier(query, law, fold, Optional.of(sieve), id));
        }
      }
    }
    return Optional.empty();
  }

  /** Whether a row of the result, once it is in the sieve's table, is dropped by the sieve. */
  private static boolean sievesOwnRows(
      Node.Select query, Distribution.Sieve sieve, Merge.Fold fold) {
    Atom atom = sieve.atom();
    List<Expr> key = query.outputs().subList(0, query.outputs().size() - 1);
    Expr value = Distribution.plain(query.outputs().get(key.size()));
    List<Atom.Equality> equalities = atom.onWholeKey(atom.equalities(atom.on())).orElse(List.of());
    return sieve.select().equals(query)
        && equalities.stream().map(Atom.Equality::other).toList().equals(key)
        && atom.on().stream()
            .filter(term -> equalities.stream().noneMatch(it -> it.condition().equals(term)))
            .allMatch(term -> readsValues(term, atom) && atom.covers(term))
        && sieve
            .bound()
            .map(bound -> Distribution.plain(bound.value()).equals(value))
            .orElse(fold == Merge.Fold.FIRST);
  }

  /** The query's rows, of which those that can have no effect may be missing. */
  Block rows(Node.Select query, Round round) {
    IdentityHashMap<Node.Select, List<Round.Term>> terms = last == null ? null : terms(last, round);
    last = null;
    round.watch(law.watched);
    if (terms != null) {
      round.confine(terms);
      Block rows = round.rows(query);
      if (!round.hasDropped()) {
        round.activity.onFrontier++;
        return rows;
      }
      round.confine(new IdentityHashMap<>());
    }
    return round.rows(query);
  }

  /** Notes a run that has ended. Its result is the rows, or for a merge the table after it. */
  void note(Round round, Stamp result) {
    last = round.hasDropped() ? null : new Run(sources.in(round), result);
  }

  /** For each join of inputs, its rows that are new. Null if the whole query has to run. */
  private @Nullable IdentityHashMap<Node.Select, List<Round.Term>> terms(Run before, Round round) {
    Map<Integer, List<Change>> changes = new HashMap<>();
    for (int id : sources.inputs()) {
      List<Change> since = round.input(id).since(before.read.of(id)).orElse(null);
      if (since == null || (!since.isEmpty() && law.steady.contains(id))) {
        return null;
      }
      changes.put(id, since);
    }
    Function<Atom, List<Change>> of =
        atom -> changes.getOrDefault(Reading.idOf(atom.source()), List.of());
    if (!sources.in(round).parameters().equals(before.read.parameters())
        || !isAbsorbed(before.result, round.input(absorber))
        || !law.sieves.stream().allMatch(it -> onlyTightens(it, of.apply(it.atom())))) {
      return null;
    }
    IdentityHashMap<Node.Select, List<Round.Term>> terms = new IdentityHashMap<>();
    for (Node.Select leaf : law.leaves) {
      List<Round.Term> own = new ArrayList<>();
      for (Atom atom : leaf.atoms()) {
        List<Change> since = of.apply(atom);
        if (!keepsMatches(atom, since)) {
          return null;
        } else if (!since.isEmpty() && atom.kind() != JoinKind.ANTI) {
          Block changed = round.relation(atom.source(), null).at(Change.rows(since));
          own.add(new Round.Term(atom, changed));
        }
      }
      // A row can come from two terms, or from two matches of a semi-join.
      if (!law.idempotent
          && (own.size() > 1 || own.stream().anyMatch(it -> it.atom().kind() == JoinKind.SEMI))) {
        return null;
      }
      terms.put(leaf, own);
    }
    return terms;
  }

  /** Whether the last result went into the table, and nothing has undone that since. */
  private boolean isAbsorbed(Stamp result, Relation table) {
    Stamp merged = sieve.isPresent() ? result.mergedInto : result;
    Merge.Fold by = sieve.isPresent() ? result.mergedBy : fold;
    if (merged == null || by == null) {
      return false;
    }
    List<Change> since = table.since(merged).orElse(null);
    if (since == null || !sieve.map(it -> findsEveryEntry(it, table)).orElse(true)) {
      return false;
    }
    return fold == Merge.Fold.FIRST
        ? by != Merge.Fold.SUM
            && by != Merge.Fold.SET
            && since.stream().allMatch(Change::keepsSupport)
        : by == fold && since.stream().allMatch(change -> change.isBy(fold));
  }

  /** Whether a sieve asks nothing of its table's values but that they are in the support. */
  private static boolean findsEveryEntry(Distribution.Sieve sieve, Relation table) {
    return table instanceof Version version && keepsMatches(sieve.atom(), version.lastChange());
  }

  private static boolean onlyTightens(Distribution.Sieve sieve, List<Change> changes) {
    return keepsMatches(sieve.atom(), changes)
        && sieve
            .bound()
            .map(bound -> changes.stream().allMatch(change -> tightens(bound, change)))
            .orElse(true);
  }

  /** A new entry takes the place of the default, and is better only if that is the worst value. */
  private static boolean tightens(Bound bound, Change change) {
    boolean least = bound.fold() == Merge.Fold.MIN;
    Expr.Literal worst =
        new Expr.Literal(
            least ? Double.POSITIVE_INFINITY : Double.NEGATIVE_INFINITY, DataType.DOUBLE);
    return change.isBy(bound.fold())
        && (!change.entered()
            || (change.merge().defaults().equals(List.of(worst))
                && bound.limit().children().contains(worst)));
  }

  /** Whether a row that had a match in an outer or anti-join still has it after the changes. */
  private static boolean keepsMatches(Atom atom, List<Change> changes) {
    return atom.on().stream()
        .filter(term -> readsValues(term, atom))
        .allMatch(
            term ->
                changes.stream()
                    .allMatch(it -> it.keepsSupport() && term.equals(support(atom, it.merge()))));
  }

  private static boolean readsValues(Expr term, Atom atom) {
    return !Exprs.columns(term).get(atom.offset() + atom.keys(), atom.end()).isEmpty();
  }

  static Expr support(Atom atom, Merge merge) {
    List<Expr> tests = new ArrayList<>();
    for (Expr.Literal none : merge.defaults()) {
      Expr value = new Expr.Ref(atom.offset() + atom.keys() + tests.size(), none.type());
      tests.add(Exprs.test(ScalarFunction.NOT_EQUAL, value, none));
    }
    return Exprs.or(tests);
  }
}
