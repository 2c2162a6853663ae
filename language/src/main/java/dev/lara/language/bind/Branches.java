package dev.lara.language.bind;

import dev.lara.algebra.LaraExt;
import dev.lara.algebra.LaraRel;
import dev.lara.algebra.Shape;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.language.program.Step;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;

/**
 * Runs one {@code if} block. A dry run that cannot know the condition goes through both branches,
 * and goes on with what they have in common.
 */
record Branches(
    Terms terms,
    Map<String, LaraRel> variables,
    List<Interpreter.Shown> outputs,
    Consumer<List<Step>> interpreter) {

  /** The errors that a condition may be there to prevent. */
  private static final Set<ErrorKind> OF_VALUES =
      Set.of(ErrorKind.BAD_VALUE, ErrorKind.DUPLICATE_KEY, ErrorKind.NULL_KEY);

  private record State(Map<String, LaraRel> variables, List<Interpreter.Shown> outputs) {}

  /** The results are the variables that it may assign, and that are read after it. */
  void run(Step.If choice, Set<String> results) {
    Expr test = new RowBinder(terms, Optional.empty(), Map.of()).condition(choice.condition());
    if (intermediates().isRecording() && intermediates().recorder().varies(test)) {
      new LoopRecording(terms.context(), variables)
          .choose(
              test,
              results,
              () -> interpreter.accept(choice.then()),
              () -> interpreter.accept(choice.otherwise()));
      return;
    }
    Expr condition = intermediates().known(test);
    if (condition instanceof Expr.Literal) {
      interpreter.accept(condition.equals(Exprs.TRUE) ? choice.then() : choice.otherwise());
      return;
    }
    intermediates().notePretence();
    State before = state();
    List<State> ends = new ArrayList<>();
    for (List<Step> block : choice.blocks()) {
      try {
        interpreter.accept(block);
        ends.add(state());
      } catch (LaraException e) {
        if (!OF_VALUES.contains(e.kind()) && !terms.awaited().excuses(e)) {
          throw e;
        }
      }
      restore(before);
    }
    ends.stream().reduce(this::common).ifPresentOrElse(this::restore, intermediates()::noteGuess);
  }

  private Intermediates intermediates() {
    return terms.context().intermediates();
  }

  private State state() {
    return new State(new LinkedHashMap<>(variables), List.copyOf(outputs));
  }

  private void restore(State state) {
    variables.clear();
    variables.putAll(state.variables);
    outputs.clear();
    outputs.addAll(state.outputs);
  }

  private State common(State first, State second) {
    Map<String, LaraRel> merged = new LinkedHashMap<>(first.variables);
    second.variables.forEach(
        (name, table) -> merged.merge(name, table, (a, b) -> either(name, a, b)));
    if (!shapes(first).equals(shapes(second))) {
      intermediates().noteGuess();
    }
    return new State(
        merged, (first.outputs.size() < second.outputs.size() ? second : first).outputs);
  }

  private static List<Shape> shapes(State state) {
    return state.outputs.stream().map(output -> output.table().shape()).toList();
  }

  /** A table that stands for both, of which only what they share is known. */
  private LaraRel either(String name, LaraRel first, LaraRel second) {
    Shape shape = first.shape();
    if (first.equals(second)) {
      return first;
    } else if (!shape.keys().equals(second.shape().keys())
        || !shape.names().equals(second.shape().names())
        || !shape.types().equals(second.shape().types())) {
      intermediates().noteGuess();
    }
    List<Shape.Value> values =
        shape.values().stream()
            .map(
                value ->
                    second.shape().values().contains(value)
                        ? value
                        : new Shape.Value(value.name(), unknown("default of " + name, value)))
            .toList();
    Shape shared = new Shape(shape.keys(), values, false);
    if (Leaves.isScalar(first)) {
      return Leaves.ofConstants(shared, values.stream().map(it -> unknown(name, it)).toList());
    }
    LaraRel rows = Leaves.isEmpty(first) && shape.equals(second.shape()) ? second : first;
    return shared.equals(shape) ? rows : LaraExt.as(rows, shared);
  }

  private Expr unknown(String name, Shape.Value value) {
    return intermediates().scalar(name, value.type(), Optional.empty());
  }
}
