package dev.lara.language.bind;

import dev.lara.language.program.Claim;
import dev.lara.language.program.Identifier;
import dev.lara.language.program.Step;
import dev.lara.language.program.Term;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * How often each assigned value is read, found by going through a program backwards. An attribute
 * that has a variable's name counts as a read of it, which at worst computes something early.
 */
final class Uses {
  /** What a term reads if its value differs each time it is computed. No variable has this name. */
  static final String CHANCE = "";

  private static final int MANY = 2;

  private final IdentityHashMap<Step, Integer> reads = new IdentityHashMap<>();
  private final IdentityHashMap<Step, Set<String>> carried = new IdentityHashMap<>();
  private final IdentityHashMap<Step, Set<String>> results = new IdentityHashMap<>();
  private final IdentityHashMap<Term, Map<String, Integer>> names = new IdentityHashMap<>();
  private final Set<String> randomFunctions = new HashSet<>(Set.of("rand", "random"));

  Uses(List<Step> program) {
    for (Step step : program) {
      if (step instanceof Step.Define define && namesIn(define.body()).containsKey(CHANCE)) {
        randomFunctions.add(define.name().text().toLowerCase(Locale.ROOT));
      }
    }
    before(program, new HashMap<>());
  }

  /** Whether anything reads the value that a step assigns. */
  boolean isRead(Step step) {
    return reads.getOrDefault(step, 0) > 0;
  }

  boolean isReadTwice(Step step) {
    return reads.getOrDefault(step, 0) >= MANY;
  }

  /** The variables whose value at the end of an iteration the next one reads. */
  Set<String> carriedBy(Step.Loop loop) {
    return carried.getOrDefault(loop, Set.of());
  }

  /** The variables that a loop or an {@code if} block may assign, and that are read after it. */
  Set<String> resultsOf(Step block) {
    return results.getOrDefault(block, Set.of());
  }

  /** The variables that some steps assign. */
  static Set<String> assignedIn(List<Step> steps) {
    Set<String> assigned = new LinkedHashSet<>();
    for (Step step : steps) {
      variableOf(step).ifPresent(assigned::add);
      step.blocks().forEach(block -> assigned.addAll(assignedIn(block)));
    }
    return assigned;
  }

  private static Optional<String> variableOf(Step step) {
    return Optional.ofNullable(
            step instanceof Step.Assign assign
                ? assign.variable()
                : step instanceof Step.SetEntry entry
                    ? entry.variable()
                    : step instanceof Step.For loop ? loop.counter() : null)
        .map(Identifier::text);
  }

  /** The names that a term reads, each with how often. */
  Map<String, Integer> namesIn(Term term) {
    Map<String, Integer> found = names.get(term);
    if (found == null) {
      found = new HashMap<>();
      collect(term, found);
      // A name is quick to go through again, and may be one that the binder made up.
      if (!(term instanceof Term.Path)) {
        names.put(term, found);
      }
    }
    return found;
  }

  /** The names that a definition reads, other than its parameters. */
  List<String> namesIn(Step.Define define) {
    return Names.except(
        Stream.concat(Stream.of(define.body()), define.claims().stream().flatMap(Uses::termsOf))
            .flatMap(term -> namesIn(term).keySet().stream())
            .toList(),
        Names.texts(define.parameters()));
  }

  private void collect(Term term, Map<String, Integer> found) {
    if (term instanceof Term.Path path) {
      path.simple().ifPresent(name -> found.merge(name.text(), 1, Integer::sum));
    } else if (term instanceof Term.Call call
        && randomFunctions.contains(call.function().toLowerCase(Locale.ROOT))
        && !RowBinder.isSeeded(call)) {
      found.put(CHANCE, 1);
    }
    term.children().forEach(child -> collect(child, found));
  }

  /** Turns the reads after some steps into the reads before them. */
  private Map<String, Integer> before(List<Step> steps, Map<String, Integer> later) {
    for (int i = steps.size() - 1; i >= 0; i--) {
      Step step = steps.get(i);
      if (!step.blocks().isEmpty()) {
        Set<String> assigned = assignedIn(List.of(step));
        assigned.retainAll(later.keySet());
        results.put(step, assigned);
      }
      if (step instanceof Step.Loop loop) {
        beforeLoop(loop, later);
      } else if (step instanceof Step.If choice) {
        Map<String, Integer> ifTaken = before(choice.then(), new HashMap<>(later));
        before(choice.otherwise(), later);
        ifTaken.forEach((name, count) -> later.merge(name, count, Math::max));
        add(later, choice.condition());
      } else if (step instanceof Step.Output output) {
        add(later, output.value());
      } else if (step instanceof Step.Define define) {
        namesIn(define).forEach(name -> later.put(name, MANY));
      } else {
        reads.put(
            step, Objects.requireNonNullElse(later.remove(variableOf(step).orElseThrow()), 0));
        if (isRead(step)) {
          (step instanceof Step.SetEntry set
                  ? List.of(set.entry(), set.value())
                  : List.of(((Step.Assign) step).value()))
              .forEach(term -> add(later, term));
        }
      }
    }
    return later;
  }

  private static Stream<Term> termsOf(Claim claim) {
    return Stream.ofNullable(
        claim instanceof Claim.Identity it
            ? it.value()
            : claim instanceof Claim.Annihilator it ? it.value() : null);
  }

  private void beforeLoop(Step.Loop loop, Map<String, Integer> later) {
    Set<String> assigned = assignedIn(loop.body());
    Set<String> round = carried.computeIfAbsent(loop, unused -> new LinkedHashSet<>());
    Map<String, Integer> atStart;
    do {
      // What only the program after the loop reads is no business of the next iteration.
      Map<String, Integer> atEnd = new HashMap<>(later);
      atEnd.keySet().retainAll(assigned);
      round.forEach(name -> atEnd.put(name, MANY));
      if (loop instanceof Step.DoWhile repeat) {
        add(atEnd, repeat.condition());
      }
      atStart = before(loop.body(), atEnd);
      if (loop instanceof Step.For counted) {
        atStart.remove(counted.counter().text());
      }
    } while (round.addAll(Names.common(List.copyOf(assigned), atStart.keySet())));
    // A variable that the loop assigns keeps its value if there is no iteration.
    atStart.forEach((name, count) -> later.merge(name, count, Integer::sum));
    if (loop instanceof Step.For counted) {
      add(later, counted.from());
      add(later, counted.to());
    }
  }

  private void add(Map<String, Integer> later, Term term) {
    namesIn(term)
        .forEach((name, count) -> later.merge(name, count, (a, b) -> Math.min(MANY, a + b)));
  }
}
