package dev.lara.language.expand;

import dev.lara.language.program.Operators;
import dev.lara.language.program.Step;
import dev.lara.language.program.TableFunction;
import dev.lara.language.program.TableTerm;
import dev.lara.language.program.Term;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** How the body of a function uses its parameters, which decides how it can be called. */
final class ParameterUses {
  private final Expansion expansion;
  private final Scope scope;
  private final Set<String> parameters;
  private final Set<String> asTables = new HashSet<>();
  private final Set<String> insideTables = new HashSet<>();
  private final Set<String> asOperators = new HashSet<>();
  private final Set<String> mentioned = new HashSet<>();
  private boolean readsTables;
  private boolean draws;

  ParameterUses(StepExpander around, Set<String> parameters, List<Step> body) {
    this.expansion = around.expansion();
    this.scope = around.scope();
    this.parameters = parameters;
    visit(body);
  }

  Function.Kind kind() {
    return !asTables.isEmpty() || !operators().isEmpty()
        ? Function.Kind.TABLE
        : readsTables ? Function.Kind.EITHER : Function.Kind.SCALAR;
  }

  /** The parameters that no term on tables reads. */
  Set<String> perRow() {
    Set<String> rest = new HashSet<>(parameters);
    rest.removeAll(insideTables);
    return rest;
  }

  /** Whether the body may read a variable from outside. */
  boolean mentions(String variable) {
    return mentioned.contains(variable) && !parameters.contains(variable);
  }

  boolean draws() {
    return draws;
  }

  Set<String> operators() {
    return asOperators;
  }

  private void visit(List<Step> steps) {
    for (Step step : steps) {
      step.blocks().forEach(this::visit);
      termsOf(step).forEach(term -> visit(term, false, false));
      draws |= termsOf(step).stream().anyMatch(scope::draws);
    }
  }

  private static List<Term> termsOf(Step step) {
    if (step instanceof Step.Assign assign) {
      return List.of(assign.value());
    } else if (step instanceof Step.SetEntry set) {
      return List.of(set.entry(), set.value());
    } else if (step instanceof Step.Unpack unpack) {
      return List.of(unpack.value());
    } else if (step instanceof Step.For loop) {
      return List.of(loop.from(), loop.to());
    } else if (step instanceof Step.DoWhile loop) {
      return List.of(loop.condition());
    } else if (step instanceof Step.If choice) {
      return List.of(choice.condition());
    }
    return step instanceof Step.Output output ? List.of(output.value()) : List.of();
  }

  /**
   * Goes through a term.
   *
   * @param inside whether a term on tables is around this one
   * @param forCall whether it is part of what is computed before a call is put in place
   */
  private void visit(Term term, boolean inside, boolean forCall) {
    if (term instanceof Term.Path path) {
      mentioned.add(path.parts().get(0).text());
      if (inside) {
        note(term, insideTables);
      }
      if (forCall) {
        note(term, asTables);
      }
    } else if (term instanceof TableTerm table) {
      readsTables = true;
      table.operands().forEach(operand -> note(operand, asTables));
      table.children().forEach(child -> visit(child, true, forCall));
      visitOwnParts(table);
    } else if (term instanceof Term.Lookup lookup) {
      note(lookup.table(), asTables);
      visit(lookup.table(), true, forCall);
      lookup.keys().forEach(key -> visit(key, inside, forCall));
    } else if (term instanceof Term.Call call) {
      visitCall(call, inside, forCall);
    } else {
      term.children().forEach(child -> visit(child, inside, forCall));
    }
  }

  private void visitOwnParts(TableTerm table) {
    if (table instanceof TableTerm.Sql sql) {
      insideTables.addAll(SqlWords.mentioned(sql.query(), parameters));
      mentioned.addAll(SqlWords.mentioned(sql.query(), scope.variables().keySet()));
    }
    Operators list =
        table instanceof TableTerm.Combination combination
            ? combination.operators()
            : table instanceof TableTerm.Keyed keyed ? keyed.merge() : Operators.NONE;
    list.entries().stream()
        .map(entry -> entry.operator().text())
        .filter(parameters::contains)
        .forEach(asOperators::add);
  }

  private void visitCall(Term.Call call, boolean inside, boolean forCall) {
    Optional<TableFunction> builtin = expansion.builtin(call, scope);
    if (builtin.isPresent()) {
      readsTables = true;
      call.arguments().stream().limit(builtin.get().tables()).forEach(it -> note(it, asTables));
      call.arguments().forEach(argument -> visit(argument, true, forCall));
      return;
    }
    Function called = scope.functions().get(call.function());
    boolean inPlace = called != null && called.kind() != Function.Kind.SCALAR;
    readsTables |= inPlace;
    for (int i = 0; i < call.arguments().size(); i++) {
      Term argument = call.arguments().get(i);
      if (called == null || !inPlace || i >= called.parameters().size()) {
        visit(argument, inside, forCall);
        continue;
      }
      String parameter = called.parameters().get(i).text();
      boolean computed = !called.perRow().contains(parameter);
      if (called.operators().contains(parameter)) {
        note(argument, asOperators);
      }
      visit(
          argument,
          inside || computed,
          forCall || (called.kind() == Function.Kind.TABLE && (computed || inside)));
    }
  }

  private void note(Term term, Set<String> uses) {
    if (term instanceof Term.Path path) {
      path.simple().map(name -> name.text()).filter(parameters::contains).ifPresent(uses::add);
    }
  }
}
