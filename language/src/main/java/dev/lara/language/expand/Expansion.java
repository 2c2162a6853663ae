package dev.lara.language.expand;

import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.language.program.Program;
import dev.lara.language.program.Step;
import dev.lara.language.program.TableFunction;
import dev.lara.language.program.Term;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.Supplier;

/** One program with its imports and its functions over tables put in place. */
public final class Expansion {
  /** Functions that call functions can make a short text stand for an enormous program. */
  private static final int MOST_CALLS = 5_000;

  private final SourceMap sources = new SourceMap();
  private final Libraries libraries;
  private final Predicate<String> isJavaFunction;
  private final List<Step> steps = new ArrayList<>();
  private final Set<String> variables;
  private final Set<String> prefixes = new HashSet<>();
  private final Map<String, Optional<Map<String, Function>>> imported = new HashMap<>();

  /** The definition that the interpreter would now find under each name. */
  private final Map<String, Function> latest = new HashMap<>();

  /** The names that mean different things in different scopes. */
  private final Set<String> contested;

  private int blanks;

  private Expansion(Program program, Predicate<String> isJavaFunction, Set<String> contested) {
    this.libraries = new Libraries(program);
    this.isJavaFunction = isJavaFunction;
    this.variables = Scope.assignedIn(program.steps());
    this.contested = new HashSet<>(contested);
    this.blanks = program.blanks();
    Function.Closure nothing =
        new Function.Closure(new SourceMap.Source("", program.text()), Map.of(), Map.of());
    Scope scope = new Scope(nothing, "", 0, program.steps());
    steps.addAll(locatingErrors(() -> new StepExpander(this, scope, false).top(program.steps())));
  }

  /**
   * Expands a program.
   *
   * @param isJavaFunction whether a user's library has a function, which hides one that is built in
   */
  public static Expansion of(Program program, Predicate<String> isJavaFunction) {
    Expansion first = new Expansion(program, isJavaFunction, Set.of());
    // Definitions keep their names, which errors and EXPLAIN show, unless one would hide another.
    return first.contested.isEmpty()
        ? first
        : new Expansion(program, isJavaFunction, first.contested);
  }

  /** The statements, among which is no {@link Step.Declaration}. */
  public List<Step> steps() {
    return steps;
  }

  /** Does some work on the statements, and makes its errors point at the program's own text. */
  public <T> T locatingErrors(Supplier<T> work) {
    try {
      return work.get();
    } catch (LaraException e) {
      throw sources.located(e);
    }
  }

  SourceMap sources() {
    return sources;
  }

  Libraries libraries() {
    return libraries;
  }

  /** What each library defines, or nothing while it is being read. */
  Map<String, Optional<Map<String, Function>>> imported() {
    return imported;
  }

  /** The function over tables that a call means, if it is built in and no user's hides it. */
  Optional<TableFunction> builtin(Term.Call call, Scope scope) {
    return TableFunction.named(call.function())
        .filter(unused -> !scope.functions().containsKey(call.function()))
        .filter(unused -> !isJavaFunction.test(call.function()));
  }

  int newBlank() {
    return ++blanks;
  }

  /** A name after this one with which no variable starts: {@code f}, then {@code f#2}. */
  String newName(String name) {
    if (prefixes.size() >= MOST_CALLS) {
      throw new LaraException(
              ErrorKind.LIMIT_EXCEEDED,
              "the program has more than " + MOST_CALLS + " calls once they are put in place")
          .withHint("repeat a call with a loop");
    }
    for (int number = prefixes.contains(name) ? prefixes.size() + 1 : 1; ; number++) {
      String fresh = number == 1 ? name : name + "#" + number;
      if (variables.stream().noneMatch(it -> it.startsWith(fresh + ".")) && prefixes.add(fresh)) {
        return fresh;
      }
    }
  }

  /** The name under which the interpreter is to know a new definition. */
  String symbolFor(String name) {
    return contested.contains(name) ? newName(name + "'") : name;
  }

  void noteDefined(Function function) {
    latest.put(function.symbol(), function);
  }

  /** The name by which the interpreter finds the function or operator that a scope means. */
  String symbolOf(String name, Scope scope) {
    Optional<Function> meant = Optional.ofNullable(scope.functions().get(name));
    String symbol = meant.map(Function::symbol).orElse(name);
    if (!meant
        .map(Function::name)
        .equals(Optional.ofNullable(latest.get(symbol)).map(Function::name))) {
      contested.add(name);
    }
    return symbol;
  }
}
