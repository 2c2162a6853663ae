package dev.lara.language.expand;

import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.error.Position;
import dev.lara.language.program.Identifier;
import dev.lara.language.program.Step;
import dev.lara.language.program.TableTerm;
import dev.lara.language.program.Term;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * Puts one call in place. The arguments and the function's own variables become variables of the
 * program, under names such as {@code pagerank.Rank}. Since assignment is lazy, the optimizer sees
 * the same expression as if it had been written out.
 */
final class Calls {
  /** The variable that the branches of a last {@code if} block assign. */
  private static final String RESULT = "(result)";

  private final TermExpander caller;
  private final StepExpander steps;
  private final Function function;
  private final Position position;
  private final Scope callee;

  Calls(TermExpander caller, StepExpander steps, Function function, Position position) {
    this.caller = caller;
    this.steps = steps;
    this.function = function;
    this.position = position;
    Expansion expansion = steps.expansion();
    String name = function.name().text();
    this.callee =
        new Scope(
            function.closure(),
            expansion.newName(name) + ".",
            expansion.sources().add(name, function.closure().source(), position),
            function.body());
  }

  /** Checks that every way through a body ends with a result. */
  static void requireResult(Identifier function, List<Step> body) {
    Step last = body.isEmpty() ? null : body.get(body.size() - 1);
    if (last instanceof Step.If choice) {
      choice.blocks().forEach(block -> requireResult(function, block));
    } else if (!(last instanceof Step.Output)) {
      throw new LaraException(ErrorKind.SYNTAX, function.text() + " does not end with its result")
          .withHint("make its last statement an expression: function f(A) { B := ...; B }");
    }
  }

  /** The term that stands for the result. The statements before it have been written out. */
  Term inPlace(List<Term> arguments) {
    int wanted = function.parameters().size();
    if (arguments.size() != wanted) {
      throw new LaraException(
              ErrorKind.ARITY,
              "%s takes %s %s, not %s"
                  .formatted(
                      function.name().text(),
                      wanted,
                      wanted == 1 ? "argument" : "arguments",
                      arguments.size()))
          .withHint(
              "the form is %s(%s)"
                  .formatted(
                      function.name().text(),
                      String.join(
                          ", ", function.parameters().stream().map(Identifier::text).toList())));
    }
    for (int i = 0; i < wanted; i++) {
      pass(function.parameters().get(i), arguments.get(i));
    }
    // An outer variable that the body assigns is changed for this call alone.
    for (String name : callee.locals().stream().sorted().toList()) {
      if (callee.variables().containsKey(name) && !callee.settled().contains(name)) {
        Identifier written = Scope.named(name, function.body().get(0).position());
        Term outer = callee.read(written, false);
        steps.written().add(new Step.Assign(callee.assign(written), outer));
      }
    }
    StepExpander body = new StepExpander(steps.expansion(), callee, steps.isInLoop());
    Term result = result(body);
    if (steps.isInLoop()) {
      callee.readEarly().values().forEach(this::startAnew);
    }
    steps.written().addAll(body.written());
    return function.kind() == Function.Kind.EITHER && result instanceof TableTerm
        ? new TableTerm.Returned(result, position)
        : result;
  }

  private void pass(Identifier parameter, Term argument) {
    String name = parameter.text();
    callee.parameters().add(name);
    if (function.operators().contains(name)) {
      callee.operatorArguments().put(name, operatorIn(argument, name));
      return;
    }
    boolean isScalar =
        function.body().size() == 1
            && function.body().get(0) instanceof Step.Output output
            && !(output.value() instanceof TableTerm);
    // Outside a row, random numbers are drawn once, into a variable.
    boolean draws = caller.draws(argument);
    if ((function.perRow().contains(name) && (caller.isInRow() || !draws))
        || (isScalar && function.kind() == Function.Kind.EITHER && caller.isInRow())) {
      if (draws) {
        requireOneRead(name);
        callee.drawn().add(name);
      }
      callee.rowArguments().put(name, caller.copy(argument));
      if (function.perRow().contains(name)) {
        return;
      }
    }
    Term value = steps.term(argument);
    if (value instanceof Term.Path path
        && caller.isVariable(argument)
        && !callee.locals().contains(name)) {
      // The call cannot change the variable, and a loop should see that it is the same table.
      callee.variables().put(name, path.parts().get(0).text());
    } else {
      steps.written().add(new Step.Assign(callee.assign(parameter), value));
    }
  }

  /** An argument that is written out twice would draw two numbers for one row. */
  private void requireOneRead(String parameter) {
    if (function.body().get(0) instanceof Step.Output result
        && result.value().reads(parameter) > 1) {
      throw new LaraException(
              ErrorKind.UNSUPPORTED,
              "%s reads %s more than once, so a row cannot pass it rand()"
                  .formatted(function.name().text(), parameter))
          .withHint("use rand(seed), or compute the number in a map of its own");
    }
  }

  private String operatorIn(Term argument, String parameter) {
    Optional<Identifier> name =
        argument instanceof Term.Path path
            ? path.simple()
            : argument instanceof Term.Constant it && it.value() instanceof String sign
                ? Optional.of(Scope.named(sign, it.position()))
                : Optional.empty();
    return caller
        .operator(
            name.orElseThrow(
                () ->
                    new LaraException(
                            ErrorKind.TYPE_MISMATCH,
                            function.name().text() + " takes an operator as " + parameter)
                        .withHint("write its name, such as min, or its sign in quotes: '+'")))
        .text();
  }

  /** The call of an earlier round has left a value here, which this one must not see. */
  private void startAnew(Identifier local) {
    Term.Path inCatalog =
        new Term.Path(
            List.of(callee.renamed(local, callee.own("." + local.text()))),
            List.of(callee.at(local)),
            false);
    steps.written().add(new Step.Assign(callee.assign(local), inCatalog));
  }

  private Term result(StepExpander body) {
    List<Step> all = function.body();
    if (all.get(all.size() - 1) instanceof Step.Output output) {
      body.block(all.subList(0, all.size() - 1));
      return callee.at(output.position()).around(() -> body.term(output.value()));
    }
    body.block(assigningResult(all));
    return callee.read(Scope.named(RESULT, all.get(all.size() - 1).position()), false);
  }

  private static List<Step> assigningResult(List<Step> block) {
    List<Step> changed = new ArrayList<>(block);
    Step last = changed.remove(block.size() - 1);
    changed.add(
        last instanceof Step.If choice
            ? new Step.If(
                choice.condition(),
                assigningResult(choice.then()),
                assigningResult(choice.otherwise()),
                choice.position())
            : new Step.Assign(Scope.named(RESULT, last.position()), ((Step.Output) last).value()));
    return changed;
  }
}
