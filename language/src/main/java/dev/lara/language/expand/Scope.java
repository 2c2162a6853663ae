package dev.lara.language.expand;

import dev.lara.data.Name;
import dev.lara.error.Position;
import dev.lara.language.program.Identifier;
import dev.lara.language.program.Step;
import dev.lara.language.program.Term;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** What the names mean in the program itself, in one library, or in one call of a function. */
final class Scope {
  private final SourceMap.Source source;
  private final String prefix;
  private final int lineShift;
  private final Set<String> locals;
  private final Map<String, String> variables;
  private final Map<String, Function> functions;
  private final Set<String> parameters = new HashSet<>();
  private final Map<String, Term> rowArguments = new HashMap<>();
  private final Set<String> drawn = new HashSet<>();
  private final Map<String, String> operatorArguments = new HashMap<>();

  /** The locals that are sure to have a value by now. */
  private final Set<String> settled = new HashSet<>();

  private final Map<String, Identifier> readEarly = new LinkedHashMap<>();

  /**
   * Opens one.
   *
   * @param prefix goes before the name of each of its own variables. The program's is empty
   * @param lineShift as {@link SourceMap} gave it
   */
  Scope(Function.Closure closure, String prefix, int lineShift, List<Step> body) {
    this.source = closure.source();
    this.prefix = prefix;
    this.lineShift = lineShift;
    this.locals = assignedIn(body);
    this.variables = new HashMap<>(closure.variables());
    this.functions = new HashMap<>(closure.functions());
  }

  static Set<String> assignedIn(List<Step> steps) {
    Set<String> names = new HashSet<>();
    for (Step step : steps) {
      if (step instanceof Step.Assign assign) {
        names.add(assign.variable().text());
      } else if (step instanceof Step.SetEntry set) {
        names.add(set.variable().text());
      } else if (step instanceof Step.Unpack unpack) {
        unpack.variables().forEach(variable -> names.add(variable.text()));
      } else if (step instanceof Step.For loop) {
        names.add(loop.counter().text());
      }
      step.blocks().forEach(block -> names.addAll(assignedIn(block)));
    }
    return names;
  }

  SourceMap.Source source() {
    return source;
  }

  boolean isProgram() {
    return prefix.isEmpty();
  }

  /** The variables that it assigns. */
  Set<String> locals() {
    return locals;
  }

  /** The variables that may have a value by now, each with its name in the expanded program. */
  Map<String, String> variables() {
    return variables;
  }

  /** The parameters and the variables so far of a function or a library. */
  Set<String> ownVariables() {
    return variables.keySet().stream()
        .filter(name -> !isProgram() && (locals.contains(name) || parameters.contains(name)))
        .collect(Collectors.toSet());
  }

  Set<String> parameters() {
    return parameters;
  }

  Map<String, Function> functions() {
    return functions;
  }

  /** The parameters in whose place the caller's own expression stands. */
  Map<String, Term> rowArguments() {
    return rowArguments;
  }

  /** The row arguments that draw random numbers. */
  Set<String> drawn() {
    return drawn;
  }

  /** Whether a term, as it is written here, may have another value each time it is computed. */
  boolean draws(Term term) {
    if (term instanceof Term.Path path) {
      return path.simple().filter(name -> drawn.contains(name.text())).isPresent();
    } else if (term instanceof Term.Call call) {
      Function function = functions.get(call.function());
      if (function != null ? function.draws() : call.isRandom() && call.arguments().isEmpty()) {
        return true;
      }
    }
    return term.children().stream().anyMatch(this::draws);
  }

  Map<String, String> operatorArguments() {
    return operatorArguments;
  }

  Set<String> settled() {
    return settled;
  }

  /** The locals that were read where they may have had no value yet. */
  Map<String, Identifier> readEarly() {
    return readEarly;
  }

  Position at(Position written) {
    return new Position(written.line() + lineShift, written.column());
  }

  Identifier at(Identifier written) {
    return new Identifier(written.name(), at(written.position()));
  }

  /** The name of one of its own variables in the expanded program. */
  String own(String name) {
    return prefix + name;
  }

  /** The variable that a statement assigns. From here on, the name means it. */
  Identifier assign(Identifier written) {
    variables.put(written.text(), own(written.text()));
    settled.add(written.text());
    return renamed(written, own(written.text()));
  }

  /** A name that is read. If it is not a variable here, it cannot mean one of the caller's. */
  Term.Path read(Identifier written, boolean seesRow) {
    String variable = variables.getOrDefault(written.text(), own(written.text()));
    return new Term.Path(List.of(renamed(written, variable)), List.of(at(written)), seesRow);
  }

  static Identifier named(String text, Position position) {
    return new Identifier(new Name(text, Name.Spelling.LARA), position);
  }

  Identifier renamed(Identifier written, String text) {
    return text.equals(written.text()) ? at(written) : named(text, at(written.position()));
  }
}
