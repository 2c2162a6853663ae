package dev.lara.language.expand;

import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.error.Position;
import dev.lara.language.program.Identifier;
import dev.lara.language.program.Step;
import dev.lara.language.program.TableFunction;
import dev.lara.language.program.TableTerm;
import dev.lara.language.program.Term;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Copies the statements of one scope. Those of a call go before the statement that has it. */
final class StepExpander {
  private final Expansion expansion;
  private final Scope scope;
  private final boolean inLoop;
  private final List<Step> written = new ArrayList<>();

  StepExpander(Expansion expansion, Scope scope, boolean inLoop) {
    this.expansion = expansion;
    this.scope = scope;
    this.inLoop = inLoop;
  }

  Expansion expansion() {
    return expansion;
  }

  Scope scope() {
    return scope;
  }

  boolean isInLoop() {
    return inLoop;
  }

  /** The statements so far, to which more may be added. */
  List<Step> written() {
    return written;
  }

  /** Copies the outermost statements of a program or a library, which alone may define things. */
  List<Step> top(List<Step> steps) {
    Declarations declarations = new Declarations(this);
    for (int i = 0; i < steps.size(); i++) {
      Step step = steps.get(i);
      List<Step> later = steps.subList(i + 1, steps.size());
      scope
          .at(step.position())
          .around(() -> declarations.declare(step, later) || written.add(copy(step)));
    }
    return written;
  }

  List<Step> block(List<Step> steps) {
    for (Step step : steps) {
      written.add(scope.at(step.position()).around(() -> copy(step)));
    }
    return written;
  }

  Term term(Term term) {
    return new TermExpander(this, TermExpander.Context.STATEMENT).copy(term);
  }

  private Step copy(Step step) {
    Position position = scope.at(step.position());
    if (step instanceof Step.Assign assign) {
      Term value = term(assign.value());
      return new Step.Assign(scope.assign(assign.variable()), value);
    } else if (step instanceof Step.SetEntry set) {
      Term.Lookup entry = (Term.Lookup) term(set.entry());
      Term value = term(set.value());
      return new Step.SetEntry(scope.assign(set.variable()), entry, value);
    } else if (step instanceof Step.Output output) {
      if (!scope.isProgram()) {
        throw new LaraException(ErrorKind.SYNTAX, "only the program itself can have outputs")
            .withHint("a function gives the value of its last statement; assign the others");
      }
      return new Step.Output(term(output.value()), position);
    } else if (step instanceof Step.Unpack unpack) {
      return unpack(unpack, position);
    } else if (step instanceof Step.If choice) {
      return choice(choice, position);
    } else if (step instanceof Step.Loop loop) {
      return loop(loop, position);
    }
    String place = inLoop ? "a loop" : "a block";
    throw new LaraException(
            ErrorKind.SYNTAX,
            step instanceof Step.Import || step instanceof Step.Library
                ? "nothing can be imported inside " + place
                : "an operator or a function cannot be defined inside " + place)
        .withHint("put it before the " + place.substring(2));
  }

  /** Assigns all the factors together to one variable, and then each to its own. */
  private Step unpack(Step.Unpack unpack, Position position) {
    TableFunction function =
        (unpack.value() instanceof Term.Call call
                ? expansion.builtin(call, scope)
                : Optional.<TableFunction>empty())
            .filter(it -> it.results() == unpack.variables().size())
            .orElseThrow(
                () ->
                    new LaraException(
                            ErrorKind.ARITY,
                            "this does not give " + unpack.variables().size() + " tables")
                        .withHint(
                            "write "
                                + TableFunction.LU.form()
                                + " or "
                                + TableFunction.SVD.form()));
    Term.Call call = (Term.Call) unpack.value();
    Identifier all = Scope.named(expansion.newName(call.function()) + ".factors", position);
    Term value = new TermExpander(this, TermExpander.Context.STATEMENT).builtin(function, call);
    written.add(new Step.Assign(all, value));
    for (int i = 0; i < function.results(); i++) {
      written.add(
          new Step.Assign(
              scope.assign(unpack.variables().get(i)),
              new TableTerm.Factor(new Term.Path(List.of(all)), function, i, position)));
    }
    return written.remove(written.size() - 1);
  }

  private Step choice(Step.If choice, Position position) {
    Term condition = term(choice.condition());
    Set<String> before = Set.copyOf(scope.settled());
    List<Step> then = new StepExpander(expansion, scope, inLoop).block(choice.then());
    Set<String> ifTaken = Set.copyOf(scope.settled());
    scope.settled().retainAll(before);
    List<Step> otherwise = new StepExpander(expansion, scope, inLoop).block(choice.otherwise());
    scope.settled().retainAll(ifTaken);
    return new Step.If(condition, then, otherwise, position);
  }

  private Step loop(Step.Loop loop, Position position) {
    StepExpander body = new StepExpander(expansion, scope, true);
    if (loop instanceof Step.For counted) {
      Term from = term(counted.from());
      Term to = term(counted.to());
      Set<String> before = new HashSet<>(scope.settled());
      Identifier counter = scope.assign(counted.counter());
      body.repeated(loop.body());
      scope.settled().retainAll(before);
      return new Step.For(counter, from, to, body.written, position);
    }
    body.repeated(loop.body());
    return new Step.DoWhile(body.written, body.term(((Step.DoWhile) loop).condition()), position);
  }

  /** A later round reads what an earlier one assigned further down. */
  private void repeated(List<Step> body) {
    Scope.assignedIn(body).forEach(name -> scope.variables().put(name, scope.own(name)));
    block(body);
  }
}
