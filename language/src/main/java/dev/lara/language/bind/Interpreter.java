package dev.lara.language.bind;

import dev.lara.algebra.LaraRel;
import dev.lara.catalog.Namespace;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.error.Position;
import dev.lara.language.expand.Expansion;
import dev.lara.language.program.Identifier;
import dev.lara.language.program.Program;
import dev.lara.language.program.Step;
import dev.lara.plan.Expr;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Goes through the statements of one program. Tables stay expressions for as long as they can. */
final class Interpreter {
  /** Each output is kept until the program has ended. */
  private static final int MOST_OUTPUTS = 10_000;

  /** A table to show, and the statement that shows it. */
  record Shown(LaraRel table, Position position) {}

  private final Context context;
  private final Intermediates intermediates;
  private final Namespace namespace;
  private final Expansion program;
  private final Uses uses;
  private final Invariants invariants;
  private final IntFunction<Expr> parameters;
  private final Map<String, LaraRel> variables = new LinkedHashMap<>();
  private final Awaited awaited = new Awaited(variables);
  private final List<Shown> outputs = new ArrayList<>();

  /** The slots that outputs and definitions read, which stay to the end. */
  private final Set<Integer> pinned = new HashSet<>();

  private final int firstSlot;
  private Definitions definitions;
  private int depth;

  Interpreter(Context context, Namespace namespace, Program program, int firstParameter) {
    this.context = context;
    this.intermediates = context.intermediates();
    this.namespace = namespace;
    this.program = Expansion.of(program, name -> JavaFunctions.named(name).isPresent());
    this.uses = new Uses(this.program.steps());
    this.invariants = new Invariants(context, uses);
    this.definitions = new Definitions(context);
    this.parameters = index -> intermediates.parameter(firstParameter + index);
    this.firstSlot = intermediates.mark();
  }

  /** The outputs, which nothing has computed yet. */
  List<Shown> run() {
    return program.locatingErrors(
        () -> {
          run(program.steps());
          definitions.tryUnused();
          return outputs;
        });
  }

  private void run(List<Step> steps) {
    for (Step step : steps) {
      context.machine().checkCancelled();
      intermediates
          .recorder()
          .at(
              step.position(),
              () -> {
                run(step);
                return step;
              });
      if (depth == 0 || step instanceof Step.Loop) {
        sweep();
      }
    }
  }

  private void run(Step step) {
    if (intermediates.recorder().isRecording()
        && (step instanceof Step.Output || step instanceof Step.Define)) {
      // What they keep would be overwritten by the next round.
      throw new Rebind();
    } else if (step instanceof Step.Assign assign) {
      assign(
          step, assign.variable(), () -> terms().table(assign.value(), assign.variable().text()));
    } else if (step instanceof Step.SetEntry set) {
      assign(step, set.variable(), () -> withEntry(set));
    } else if (step instanceof Step.Output output) {
      output(terms().table(output.value()), output.position());
    } else if (step instanceof Step.Define define) {
      define(define);
    } else if (step instanceof Step.If choice) {
      new Branches(terms(), variables, outputs, this::run).run(choice, uses.resultsOf(choice));
    } else if (step instanceof Step.Loop loop) {
      repeat(loop);
    }
  }

  private void repeat(Step.Loop loop) {
    depth++;
    try {
      invariants.within(
          loop,
          () ->
              new Loops(
                      context, uses, variables, terms(), loop, () -> run(loop.body()), this::sweep)
                  .run());
    } finally {
      depth--;
    }
  }

  private Terms terms() {
    return new Terms(context, namespace, parameters, variables, definitions, invariants, awaited);
  }

  private void assign(Step step, Identifier variable, Supplier<LaraRel> value) {
    if (uses.isRead(step)) {
      LaraRel table = value.get();
      // A loop's body is costed for one round only, which would mislead the choice. An entry that
      // is set there is set at once, which can be done in place.
      variables.put(
          variable.text(),
          !uses.isReadTwice(step) && !(depth > 0 && step instanceof Step.SetEntry)
              ? table
              : depth == 0
                  ? context.named(variable, table)
                  : context.shared(variable.text(), table));
    } else if (intermediates.isPretending()) {
      variables.put(variable.text(), intermediates.muted(value));
    } else {
      variables.remove(variable.text());
    }
  }

  private LaraRel withEntry(Step.SetEntry set) {
    Terms terms = terms();
    LaraRel table = terms.table(set.entry().table());
    Entries.requireEntry(context, table, set.entry().keys().size());
    return Entries.with(
        context,
        table,
        set.entry().keys().stream().map(terms::constant).toList(),
        terms.constant(set.value()));
  }

  private void output(LaraRel table, Position position) {
    if (outputs.size() == MOST_OUTPUTS) {
      throw new LaraException(
              ErrorKind.LIMIT_EXCEEDED, "the program has more than " + MOST_OUTPUTS + " outputs")
          .withHint("collect them in a table, as with Results[i] := ...");
    }
    if (table.shape().names().isEmpty()) {
      throw new LaraException(
              ErrorKind.TYPE_MISMATCH,
              "this table has neither keys nor values, so there is nothing to show")
          .withHint("a strict join keeps only the values that both sides have");
    }
    outputs.add(new Shown(table, position));
    pinned.addAll(Reads.of(table));
  }

  /** A definition sees the variables as they are now. */
  private void define(Step.Define define) {
    Map<String, LaraRel> seen = new LinkedHashMap<>(variables);
    seen.keySet().retainAll(uses.namesIn(define));
    seen.values().forEach(table -> pinned.addAll(Reads.of(table)));
    definitions =
        definitions.with(
            new Definitions.Written(
                define,
                new Terms(
                    context,
                    namespace,
                    parameters,
                    seen,
                    definitions,
                    new Invariants(context, uses),
                    new Awaited(seen))));
  }

  /** Drops the tables and scalars that nothing can read any more. */
  private void sweep() {
    if (!intermediates.isWorthSweeping()) {
      return;
    }
    Set<Integer> needed = new HashSet<>();
    Stream.concat(variables.values().stream(), invariants.held())
        .forEach(table -> needed.addAll(Reads.of(table)));
    intermediates.sweep(firstSlot, number -> needed.contains(number) || pinned.contains(number));
  }
}
