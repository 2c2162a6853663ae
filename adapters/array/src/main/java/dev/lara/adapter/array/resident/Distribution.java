package dev.lara.adapter.array.resident;

import dev.lara.plan.Aggregation;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.JoinKind;
import dev.lara.plan.ScalarFunction;
import dev.lara.resident.Merge;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;

/**
 * Finds out whether a query distributes over an idempotent ⊕, so that {@code f(X ⊕ Δ) = f(X) ⊕
 * f(Δ)}. A join does, row by row. Above an aggregate, a value that was folded from some of the rows
 * is <i>partial</i>, and may only be folded further by the same ⊕.
 */
final class Distribution {
  /**
   * A test against another table that, once it has dropped a row, goes on dropping it.
   *
   * @param bound the look-up's test; without one the atom is an anti-join
   */
  record Sieve(Node.Select select, Atom atom, Optional<Bound> bound) {}

  /** The joins of inputs, below all aggregates. */
  final List<Node.Select> leaves = new ArrayList<>();

  final List<Sieve> sieves = new ArrayList<>();

  /** The inputs that must not change. */
  final Set<Integer> steady = new HashSet<>();

  /**
   * The groups, and the conditions on partial values. The law holds for as long as none of them
   * gives NULL or drops a row, such as one that happens to fold to its table's default.
   */
  final Set<Object> watched = Collections.newSetFromMap(new IdentityHashMap<>());

  /** Whether every aggregate ignores a row that comes twice. */
  boolean idempotent = true;

  private final Merge.Fold fold;
  private boolean holds = true;

  private Distribution(Merge.Fold fold) {
    this.fold = fold;
  }

  /**
   * Checks a query whose last column is its one value.
   *
   * @param fold MIN or MAX, or FIRST if only keys that have never had a row matter
   */
  static Optional<Distribution> of(Node.Select query, Merge.Fold fold, int keys) {
    Distribution law = new Distribution(fold);
    BitSet partial = law.select(query);
    return Optional.of(law).filter(it -> it.holds && partial.get(0, keys).isEmpty());
  }

  /** Each of these gives the columns that are partial. */
  private BitSet node(Node node) {
    BitSet partial = new BitSet();
    if (node instanceof Node.Group group) {
      // The input is looked at first, since that may itself find that the law fails.
      BitSet below = select(group.input());
      holds &= group.keys() > 0 && below.get(0, group.keys()).isEmpty();
      for (Aggregation call : group.calls()) {
        idempotent &= Bound.foldOf(call) != null;
        holds &= fold == Merge.Fold.FIRST || Bound.foldOf(call) == fold;
      }
      watched.add(group);
      partial.set(group.keys(), group.types().size());
    } else {
      ((Node.Stack) node).parts().forEach(part -> partial.or(select(part)));
    }
    return partial;
  }

  private BitSet select(Node.Select select) {
    List<Atom> computed =
        select.inner().stream()
            .filter(it -> it.source() instanceof Node.Group || it.source() instanceof Node.Stack)
            .toList();
    if (computed.isEmpty()) {
      leaves.add(select);
      select.atoms().stream().filter(it -> it.keys() == 0).forEach(this::requireSteady);
      return new BitSet();
    }
    Atom below = computed.get(0);
    BitSet partial = new BitSet();
    node(below.source()).stream().forEach(column -> partial.set(below.offset() + column));
    Predicate<Expr> isPartial = expr -> Exprs.columns(expr).intersects(partial);
    List<Expr> conditions =
        new ArrayList<>(select.conditions().stream().filter(isPartial).toList());
    for (Atom atom : select.atoms()) {
      holds &= atom.on().stream().noneMatch(isPartial);
      if (!atom.equals(below)) {
        Optional<Sieve> sieve = sieve(select, atom, partial, conditions);
        sieve.ifPresentOrElse(sieves::add, () -> requireSteady(atom));
      }
    }
    // An equality with another table is settled by an index, where nobody sees what it drops.
    holds &= conditions.stream().allMatch(below::covers);
    watched.addAll(conditions);
    BitSet outputs = new BitSet();
    for (int i = 0; i < select.outputs().size(); i++) {
      Expr output = select.outputs().get(i);
      if (isPartial.test(output)) {
        holds &= fold == Merge.Fold.FIRST || keepsOrder(output, isPartial);
        outputs.set(i);
      }
    }
    return outputs;
  }

  /** A sieve that is a look-up takes its test out of the conditions. */
  private Optional<Sieve> sieve(
      Node.Select select, Atom atom, BitSet partial, List<Expr> conditions) {
    if (atom.keys() == 0) {
      return Optional.empty();
    } else if (atom.kind() == JoinKind.ANTI) {
      return Optional.of(new Sieve(select, atom, Optional.empty()));
    }
    List<Expr> tests = select.conditions().stream().filter(atom::isReadBy).toList();
    boolean onlyTested =
        atom.kind() == JoinKind.LEFT
            && tests.size() == 1
            && atom.onWholeKey(atom.equalities(atom.on())).isPresent()
            && select.outputs().stream().noneMatch(atom::isReadBy)
            && select.atoms().stream()
                .filter(other -> !other.equals(atom))
                .flatMap(other -> other.on().stream())
                .noneMatch(atom::isReadBy);
    Optional<Bound> bound =
        onlyTested
            ? Bound.of(tests.get(0), atom)
                .filter(it -> it.fold() == fold)
                .filter(it -> plain(it.value()) instanceof Expr.Ref ref && partial.get(ref.index()))
                .filter(it -> plain(it.limit()) instanceof Expr.Ref ref && isValue(ref, atom))
            : Optional.empty();
    bound.ifPresent(it -> conditions.remove(tests.get(0)));
    return bound.map(it -> new Sieve(select, atom, bound));
  }

  private static boolean isValue(Expr.Ref column, Atom atom) {
    return column.index() == atom.offset() + atom.keys() && column.index() == atom.end() - 1;
  }

  private void requireSteady(Atom atom) {
    atom.source()
        .all()
        .forEach(
            node -> {
              if (node instanceof Node.Slot slot) {
                steady.add(slot.id());
              }
            });
  }

  /** A value without the default that stands in for its NULL. */
  static Expr plain(Expr value) {
    return Exprs.is(value, ScalarFunction.COALESCE)
            && value.children().size() == 2
            && value.children().get(1) instanceof Expr.Literal
        ? plain(value.children().get(0))
        : value;
  }

  /** Whether a lesser partial value never gives a greater result. */
  private static boolean keepsOrder(Expr given, Predicate<Expr> isPartial) {
    Expr expr = plain(given);
    if (!(expr instanceof Expr.Call call) || !call.type().kind().isNumeric()) {
      return expr instanceof Expr.Ref;
    } else if (call.function() == ScalarFunction.CAST) {
      return call.argument(0).type().kind().isNumeric() && keepsOrder(call.argument(0), isPartial);
    } else if (call.function() != ScalarFunction.ADD) {
      return false;
    }
    int side = isPartial.test(call.argument(0)) ? 0 : 1;
    return keepsOrder(call.argument(side), isPartial)
        && call.argument(1 - side) instanceof Expr.Literal step
        && step.value() instanceof Number number
        && Double.isFinite(number.doubleValue());
  }
}
