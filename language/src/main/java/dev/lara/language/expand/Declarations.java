package dev.lara.language.expand;

import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.error.Position;
import dev.lara.language.program.Claim;
import dev.lara.language.program.Identifier;
import dev.lara.language.program.Program;
import dev.lara.language.program.Step;
import dev.lara.language.program.TableTerm;
import dev.lara.language.program.Term;
import dev.lara.session.Imports;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Takes note of the definitions and imports of a program or a library. */
final class Declarations {
  private final StepExpander steps;
  private final Expansion expansion;
  private final Scope scope;

  Declarations(StepExpander steps) {
    this.steps = steps;
    this.expansion = steps.expansion();
    this.scope = steps.scope();
  }

  /** Returns false if the statement is no definition or import. */
  boolean declare(Step step, List<Step> later) {
    if (step instanceof Step.Define define) {
      define(define, later);
    } else if (step instanceof Step.BlockFunction function) {
      define(function, later);
    } else if (step instanceof Step.Import library) {
      scope.functions().putAll(definitionsOf(library));
    } else {
      return step instanceof Step.Library;
    }
    return true;
  }

  private void define(Step.BlockFunction written, List<Step> later) {
    Identifier name = scope.at(written.name());
    ParameterUses uses = new ParameterUses(steps, distinct(written.parameters()), written.body());
    Calls.requireResult(written.name(), written.body());
    scope
        .functions()
        .put(
            name.text(),
            new Function(
                name,
                written.parameters(),
                written.body(),
                Function.Kind.TABLE,
                name.text(),
                Set.of(),
                uses.operators(),
                uses.draws(),
                closure(name, uses, later)));
  }

  private void define(Step.Define written, List<Step> later) {
    Identifier name = scope.at(written.name());
    Set<String> parameters = distinct(written.parameters());
    List<Step> body = List.of(new Step.Output(written.body(), written.body().position()));
    ParameterUses uses = new ParameterUses(steps, parameters, body);
    Function.Kind kind = uses.kind();
    if (kind == Function.Kind.TABLE && !written.claims().isEmpty()) {
      throw new LaraException(
              ErrorKind.TYPE_MISMATCH, "an operator takes single values, not tables")
          .withHint("define it as a function, without properties");
    }
    Function function =
        new Function(
            name,
            written.parameters(),
            body,
            kind,
            kind == Function.Kind.TABLE ? name.text() : expansion.symbolFor(name.text()),
            written.body() instanceof TableTerm ? Set.of() : uses.perRow(),
            uses.operators(),
            uses.draws(),
            closure(name, uses, kind == Function.Kind.SCALAR ? List.of() : later));
    if (kind != Function.Kind.TABLE) {
      steps.written().add(forInterpreter(written, function.symbol(), parameters));
      expansion.noteDefined(function);
    }
    scope.functions().put(name.text(), function);
  }

  private Step forInterpreter(Step.Define written, String symbol, Set<String> parameters) {
    TermExpander terms = new TermExpander(steps, TermExpander.Context.definition(parameters));
    return new Step.Define(
        scope.renamed(written.name(), symbol),
        written.parameters().stream().map(scope::at).toList(),
        terms.copy(written.body()),
        written.claims().stream().map(claim -> claim(claim, terms)).toList());
  }

  private Claim claim(Claim claim, TermExpander terms) {
    if (claim instanceof Claim.Identity it) {
      return new Claim.Identity(steps.term(it.value()), scope.at(it.position()));
    } else if (claim instanceof Claim.Annihilator it) {
      return new Claim.Annihilator(steps.term(it.value()), scope.at(it.position()));
    } else if (claim instanceof Claim.DistributesOver it) {
      return new Claim.DistributesOver(terms.operator(it.sum()), scope.at(it.position()));
    }
    return claim;
  }

  private Set<String> distinct(List<Identifier> parameters) {
    Set<String> names = new HashSet<>();
    for (Identifier parameter : parameters) {
      if (!names.add(parameter.text())) {
        throw new LaraException(
                ErrorKind.NAME_CLASH, "two parameters are named \"" + parameter.text() + "\"")
            .at(scope.at(parameter.position()));
      }
    }
    return names;
  }

  /**
   * A function sees the variables as they are now, so it keeps a copy of those that will change.
   */
  private Function.Closure closure(Identifier function, ParameterUses uses, List<Step> later) {
    Map<String, String> seen = new HashMap<>(scope.variables());
    List<String> changing = new ArrayList<>(Scope.assignedIn(later));
    changing.removeIf(name -> !seen.containsKey(name) || !uses.mentions(name));
    changing.sort(null);
    for (String name : changing) {
      Identifier variable = Scope.named(name, function.position());
      String copy = expansion.newName(function.text()) + "." + name;
      Term value =
          new Term.Path(
              List.of(Scope.named(scope.own(name), function.position())), List.of(variable), false);
      steps.written().add(new Step.Assign(Scope.named(copy, function.position()), value));
      seen.put(name, copy);
    }
    return new Function.Closure(scope.source(), seen, Map.copyOf(scope.functions()));
  }

  /** What a library defines itself. It is read once, however many import it. */
  private Map<String, Function> definitionsOf(Step.Import step) {
    String name = step.isFile() ? Imports.nameOf(step.name(), scope.source().name()) : step.name();
    String key = step.isFile() ? "'" + name + "'" : name;
    Optional<Map<String, Function>> known = expansion.imported().putIfAbsent(key, Optional.empty());
    if (known != null) {
      return known.orElseThrow(
          () ->
              new LaraException(ErrorKind.SYNTAX, key + " imports itself, by way of this import"));
    }
    String text =
        step.isFile() ? expansion.libraries().file(name) : Libraries.standard(name).text();
    SourceMap.Source source = new SourceMap.Source(name, text);
    int shift = expansion.sources().add("the library", source, scope.at(step.position()));
    Program program = step.isFile() ? parse(text, shift) : Libraries.standard(name);
    Scope library =
        new Scope(
            new Function.Closure(source, Map.of(), Map.of()),
            expansion.newName(name) + ".",
            shift,
            program.steps());
    steps.written().addAll(new StepExpander(expansion, library, false).top(program.steps()));
    Map<String, Function> own = new HashMap<>(library.functions());
    own.values().removeIf(function -> !function.closure().source().equals(source));
    expansion.imported().put(key, Optional.of(own));
    return own;
  }

  private static Program parse(String text, int shift) {
    try {
      Program program = Program.parse(text);
      if (program.parameters() > 0) {
        throw new LaraException(ErrorKind.SYNTAX, "a library cannot have the parameter ?")
            .withHint("pass the value to its function");
      }
      return program;
    } catch (LaraException e) {
      throw e.within(new Position(shift + 1, 1));
    }
  }
}
