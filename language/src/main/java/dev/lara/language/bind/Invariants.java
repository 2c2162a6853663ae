package dev.lara.language.bind;

import static java.util.Objects.requireNonNull;

import dev.lara.algebra.LaraRel;
import dev.lara.language.program.Step;
import dev.lara.language.program.TableTerm;
import dev.lara.language.program.Term;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Computes once, for each running loop, the largest terms that do not change from one iteration to
 * the next.
 */
final class Invariants {
  /** A running loop: what it changes, and the tables that it holds, by term or by name. */
  private record Loop(
      Recorder.Place before,
      Set<String> changes,
      IdentityHashMap<Term, Optional<LaraRel>> terms,
      Map<String, LaraRel> named) {}

  private final Context context;
  private final Uses uses;
  private final List<Loop> loops = new ArrayList<>();

  /**
   * While a term is computed for a loop, its parts can be held only for the loops around that one.
   */
  private int visible = Integer.MAX_VALUE;

  Invariants(Context context, Uses uses) {
    this.context = context;
    this.uses = uses;
  }

  void within(Step.Loop loop, Runnable iterations) {
    Set<String> changes = Uses.assignedIn(List.of(loop));
    changes.add(Uses.CHANCE);
    loops.add(
        new Loop(
            context.intermediates().recorder().place(),
            changes,
            new IdentityHashMap<>(),
            new HashMap<>()));
    try {
      context.intermediates().repeating(this::held, iterations);
    } finally {
      loops.remove(loops.size() - 1);
    }
  }

  Stream<LaraRel> held() {
    return loops.stream()
        .flatMap(
            loop ->
                Stream.concat(
                    loop.terms.values().stream().flatMap(Optional::stream),
                    loop.named.values().stream()));
  }

  /**
   * The value of a term: what {@code compute} gives, or gave in an earlier iteration.
   *
   * @param binder binds any other term
   */
  LaraRel bind(Term term, String name, Function<Term, LaraRel> binder, Supplier<LaraRel> compute) {
    OptionalInt outermost =
        IntStream.range(0, context.intermediates().isMuted() ? 0 : Math.min(visible, loops.size()))
            .filter(i -> Collections.disjoint(loops.get(i).changes, uses.namesIn(term).keySet()))
            .findFirst();
    if (outermost.isEmpty()) {
      return compute.get();
    }
    Loop loop = loops.get(outermost.getAsInt());
    Supplier<LaraRel> hoisted =
        () -> {
          int before = visible;
          visible = outermost.getAsInt();
          try {
            return context
                .intermediates()
                .recorder()
                .hoist(loop.before, () -> context.resident(name, compute.get()));
          } finally {
            visible = before;
          }
        };
    if (term instanceof Term.Path path) {
      String key =
          path.parts().stream()
              .map(part -> part.name().spelling() + part.text())
              .toList()
              .toString();
      if (!loop.named.containsKey(key)) {
        loop.named.put(key, hoisted.get());
      }
      return requireNonNull(loop.named.get(key));
    }
    if (!loop.terms.containsKey(term)) {
      loop.terms.put(
          term, isWorthHolding(term, binder) ? Optional.of(hoisted.get()) : Optional.empty());
    }
    return requireNonNull(loop.terms.get(term)).orElseGet(compute);
  }

  /**
   * A renaming is not, so that one copy serves a table under all its names. Nor is a join with keys
   * of both sides, which can be far larger than they are and which a union above may never build.
   */
  private boolean isWorthHolding(Term term, Function<Term, LaraRel> binder) {
    if (term instanceof TableTerm.Reference reference) {
      return reference.scalars().findAny().isPresent();
    } else if (term instanceof TableTerm.Combination join
        && (join.combinator() == TableTerm.Combinator.JOIN
            || join.combinator() == TableTerm.Combinator.STRICT_JOIN)) {
      Sides sides =
          context
              .intermediates()
              .muted(() -> new Sides(binder.apply(join.left()), binder.apply(join.right())));
      return sides.ownKeys().isEmpty() || sides.swapped().ownKeys().isEmpty();
    }
    return !(term instanceof TableTerm.Rename);
  }
}
