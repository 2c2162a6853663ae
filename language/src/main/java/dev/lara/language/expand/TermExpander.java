package dev.lara.language.expand;

import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.error.Position;
import dev.lara.language.program.Identifier;
import dev.lara.language.program.TableFunction;
import dev.lara.language.program.TableTerm;
import dev.lara.language.program.Term;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Copies a term with the names of its scope resolved, and its calls on tables put in place. */
final class TermExpander {
  /**
   * Where a term stands.
   *
   * @param inRow whether a name may be an attribute, or a parameter that the interpreter binds
   * @param inTable whether a term on tables is around it
   * @param parameters those of the definition for the interpreter that it is part of
   */
  record Context(boolean inRow, boolean inTable, boolean inDefinition, Set<String> parameters) {
    static final Context STATEMENT = new Context(false, false, false, Set.of());

    static Context definition(Set<String> parameters) {
      return new Context(true, false, true, parameters);
    }
  }

  private final StepExpander steps;
  private final Scope scope;
  private final Context context;

  TermExpander(StepExpander steps, Context context) {
    this.steps = steps;
    this.scope = steps.scope();
    this.context = context;
  }

  /** An expander for the parts of a term on tables: its row expressions, or its operands. */
  TermExpander inTable(boolean inRow) {
    return new TermExpander(
        steps, new Context(inRow, true, context.inDefinition, context.parameters));
  }

  boolean isInRow() {
    return context.inRow;
  }

  Term copy(Term term) {
    Position position = scope.at(term.position());
    if (term instanceof TableTerm table) {
      return new TableExpander(steps, this).copy(table, position);
    } else if (term instanceof Term.Path path) {
      return path.simple()
          .map(this::name)
          .orElseGet(() -> new Term.Path(path.parts().stream().map(scope::at).toList()));
    } else if (term instanceof Term.Call call) {
      return position.around(() -> call(call, position));
    } else if (term instanceof Term.Aggregate it) {
      return new Term.Aggregate(
          forInterpreter(it.call()),
          it.distinct(),
          it.order().stream()
              .map(key -> new Term.SortTerm(copy(key.value()), key.descending()))
              .toList(),
          it.filter() == null ? null : copy(it.filter()));
    } else if (term instanceof Term.Constant constant) {
      return new Term.Constant(constant.value(), position);
    } else if (term instanceof Term.Parameter parameter) {
      return new Term.Parameter(parameter.index(), position);
    } else if (term instanceof Term.Cast cast) {
      return new Term.Cast(copy(cast.value()), cast.type(), position);
    } else if (term instanceof Term.Lookup lookup) {
      return new Term.Lookup(inTable(false).copy(lookup.table()), copy(lookup.keys()), position);
    }
    Term.Conditional choice = (Term.Conditional) term;
    return new Term.Conditional(
        choice.subject() == null ? null : copy(choice.subject()),
        choice.branches().stream()
            .map(branch -> new Term.Branch(copy(branch.test()), copy(branch.value())))
            .toList(),
        copy(choice.otherwise()),
        position);
  }

  List<Term> copy(List<Term> terms) {
    return terms.stream().map(this::copy).toList();
  }

  private Term name(Identifier name) {
    Term argument = scope.rowArguments().get(name.text());
    if (argument != null && !context.inTable) {
      return argument;
    } else if (!context.inRow
        && scope.locals().contains(name.text())
        && !scope.settled().contains(name.text())) {
      scope.readEarly().putIfAbsent(name.text(), name);
    }
    // A function's result may land in a row expression of its caller, and must not see that row.
    return scope.read(name, context.inRow);
  }

  private Term call(Term.Call call, Position position) {
    Optional<TableFunction> builtin = steps.expansion().builtin(call, scope);
    if (builtin.isPresent() && !(context.inRow && builtin.get().isAlsoAggregate())) {
      if (builtin.get().results() > 1) {
        throw new LaraException(ErrorKind.ARITY, call.function() + " gives several tables")
            .withHint("the form is " + builtin.get().form());
      }
      return builtin(builtin.get(), call);
    }
    Function function = scope.functions().get(call.function());
    return function != null && isPutInPlace(function, call.arguments())
        ? new Calls(this, steps, function, position).inPlace(call.arguments())
        : forInterpreter(call);
  }

  Term builtin(TableFunction function, Term.Call call) {
    List<Term> arguments = call.arguments();
    if (!function.takes(arguments.size())) {
      throw new LaraException(
              ErrorKind.ARITY,
              call.function() + " does not take " + arguments.size() + " arguments")
          .withHint("the form is " + function.form());
    }
    int firstKey = Math.min(arguments.size(), function.tables() + function.mostNumbers());
    return new TableTerm.Builtin(
        function,
        inTable(false).copy(arguments.subList(0, function.tables())),
        inTable(false).copy(arguments.subList(function.tables(), firstKey)),
        arguments.stream().skip(firstKey).map(key -> keyName(key, function)).toList(),
        scope.at(call.position()));
  }

  private Identifier keyName(Term argument, TableFunction function) {
    if (argument instanceof Term.Path path && path.simple().isPresent()) {
      return scope.at(path.simple().get());
    }
    throw new LaraException(ErrorKind.SYNTAX, "expected the name of a key")
        .at(scope.at(argument.position()))
        .withHint("the form is " + function.form());
  }

  private boolean isPutInPlace(Function function, List<Term> arguments) {
    return switch (function.kind()) {
      case SCALAR -> false;
      case TABLE -> true;
      case EITHER ->
          !(context.inRow || context.inDefinition)
              || arguments.stream().allMatch(this::readsVariablesOnly);
    };
  }

  private boolean readsVariablesOnly(Term term) {
    return term instanceof Term.Path
        ? isVariable(term)
        : !(term instanceof Term.Call call && (call.isRandom() || draws(call)))
            && term.children().stream().allMatch(this::readsVariablesOnly);
  }

  boolean draws(Term term) {
    return scope.draws(term);
  }

  boolean isVariable(Term term) {
    return term instanceof Term.Path path
        && path.simple()
            .map(Identifier::text)
            .filter(name -> scope.variables().containsKey(name))
            .filter(name -> !context.parameters.contains(name))
            .isPresent();
  }

  /** A call that stays one. */
  Term.Call forInterpreter(Term.Call call) {
    return new Term.Call(
        symbol(call.function(), call.position()),
        copy(call.arguments()),
        scope.at(call.position()));
  }

  Identifier operator(Identifier written) {
    String passed = scope.operatorArguments().get(written.text());
    return scope.renamed(
        written, passed != null ? passed : symbol(written.text(), written.position()));
  }

  private String symbol(String name, Position position) {
    Function function = scope.functions().get(name);
    if (function != null && function.kind() == Function.Kind.TABLE) {
      throw new LaraException(
              ErrorKind.TYPE_MISMATCH,
              name + " is a function over tables, so it cannot be applied to each row or entry")
          .at(scope.at(position));
    }
    return steps.expansion().symbolOf(name, scope);
  }

  /** The variables that the text of a SQL query may read. */
  List<Term.Path> variablesIn(TableTerm.Sql sql) {
    return SqlWords.mentioned(sql.query(), scope.variables().keySet()).stream()
        .map(name -> scope.read(Scope.named(name, sql.position()), false))
        .toList();
  }
}
