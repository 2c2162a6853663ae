package dev.lara.language.bind;

import dev.lara.algebra.LaraEmpty;
import dev.lara.algebra.LaraRel;
import dev.lara.algebra.Printer;
import dev.lara.catalog.Namespace;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.language.program.Identifier;
import dev.lara.language.program.Operators;
import dev.lara.language.program.TableTerm;
import dev.lara.language.program.Term;
import dev.lara.plan.Expr;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.function.Supplier;

/** Binds terms to tables, given the variables and definitions at one place in a program. */
final class Terms {
  private final Context context;
  private final Namespace namespace;
  private final IntFunction<Expr> parameters;
  private final Map<String, LaraRel> variables;
  private final Definitions definitions;
  private final Invariants invariants;
  private final Awaited awaited;

  Terms(
      Context context,
      Namespace namespace,
      IntFunction<Expr> parameters,
      Map<String, LaraRel> variables,
      Definitions definitions,
      Invariants invariants,
      Awaited awaited) {
    this.context = context;
    this.namespace = namespace;
    this.parameters = parameters;
    this.variables = variables;
    this.definitions = definitions;
    this.invariants = invariants;
    this.awaited = awaited;
  }

  Awaited awaited() {
    return awaited;
  }

  Context context() {
    return context;
  }

  Namespace namespace() {
    return namespace;
  }

  Definitions definitions() {
    return definitions;
  }

  Expr parameter(int index) {
    return parameters.apply(index);
  }

  Optional<LaraRel> variable(String name) {
    return Optional.ofNullable(variables.get(name));
  }

  List<String> variableNames() {
    return List.copyOf(variables.keySet());
  }

  boolean isInCatalog(Identifier name) {
    try {
      namespace.resolve(List.of(name.name()));
      return true;
    } catch (LaraException e) {
      if (e.kind() != ErrorKind.UNKNOWN_NAME) {
        throw e;
      }
      return false;
    }
  }

  /**
   * The name for a {@code _}. In a loop, a variable may still have the one that it got last time.
   */
  String unsharedName(int blank) {
    return Names.fresh(
        "_key" + blank,
        variables.values().stream().flatMap(table -> table.shape().names().stream()).toList());
  }

  /** What EXPLAIN calls the value of a term. */
  static String label(Term term) {
    if (term instanceof Term.Path path) {
      return String.join(".", Names.texts(path.parts()));
    }
    return term instanceof Term.Lookup lookup
        ? label(lookup.table()) + "[...]"
        : term.position().line() < 0
            ? "term"
            : "term@" + term.position().line() + ":" + term.position().column();
  }

  /** A scalar expression outside any row. */
  Expr constant(Term term) {
    return new RowBinder(this, Optional.empty(), Map.of()).bind(term);
  }

  /** The default that a definition chooses for values of a type, if it chooses one. */
  Optional<Expr> chosenDefault(TableTerm.Definition definition, DataType values) {
    return Optional.ofNullable(definition.fallback())
        .map(
            fallback ->
                fallback
                    .position()
                    .around(
                        () ->
                            Values.chosen(
                                context, definition.name().text(), values, constant(fallback))));
  }

  LaraRel table(Term term) {
    return table(term, label(term));
  }

  /** Binds a term whose value goes by a name. */
  LaraRel table(Term term, String name) {
    return context
        .intermediates()
        .recorder()
        .at(
            term.position(),
            () ->
                invariants.bind(
                    term,
                    name,
                    this::table,
                    () -> {
                      LaraRel table = compute(term, name);
                      return Checkpoints.isDue(table)
                          ? context.intermediates().hold(name, table)
                          : table;
                    }));
  }

  private LaraRel compute(Term term, String name) {
    if (term instanceof Term.Path path) {
      return path.simple()
          .flatMap(it -> variable(it.text()))
          .orElseGet(() -> new Sources(this).plain(path));
    } else if (term instanceof TableTerm table) {
      return compute(table);
    } else if (term instanceof Term.Lookup lookup) {
      LaraRel table = table(lookup.table());
      Entries.requireEntry(context, table, lookup.keys().size());
      return Entries.at(context, table, lookup.keys().stream().map(this::constant).toList());
    }
    return context.scalarTable(name, constant(term));
  }

  private LaraRel compute(TableTerm term) {
    if (term instanceof TableTerm.Keyed keyed) {
      return new Sources(this).keyed(keyed);
    } else if (term instanceof TableTerm.Combination combination) {
      LaraRel left = table(combination.left());
      LaraRel right = table(combination.right());
      Sides sides =
          new Sides(
              spelt(combination.left(), left, right), spelt(combination.right(), right, left));
      return explained(
          term, List.of(sides.left(), sides.right()), () -> combine(combination, sides));
    } else if (term instanceof TableTerm.Unary unary) {
      LaraRel input = table(unary.input());
      return explained(term, List.of(input), () -> change(unary, input));
    } else if (term instanceof TableTerm.Comprehension comprehension) {
      return new Comprehensions(this, comprehension).bind();
    } else if (term instanceof TableTerm.Builtin call) {
      List<LaraRel> operands = call.operands().stream().map(this::table).toList();
      return explained(term, operands, () -> builtin(call, operands));
    } else if (term instanceof TableTerm.Identity identity) {
      return new LiteralTables(this).identity(identity.size());
    }
    return term instanceof TableTerm.Empty empty
        ? empty(Names.texts(empty.keys()))
        : new Sources(this).plain(term);
  }

  private LaraRel builtin(TableTerm.Builtin call, List<LaraRel> operands) {
    return switch (call.function()) {
      case RANGE -> new LiteralTables(this).range(call.numbers());
      case TOP, BOTTOM, ARGMAX, ARGMIN -> new Rankings(this).best(operands.get(0), call);
      case SOLVE, INVERSE, CHOLESKY, LU, SVD ->
          new Factorizations(context).apply(call.function(), operands);
    };
  }

  private LaraRel empty(List<String> keys) {
    Names.requireDistinct(keys);
    return new LaraEmpty(keys.stream().map(key -> new Column(key, DataType.BIGINT)).toList());
  }

  /** The keys of {@code E(...)} are spelt as the other operand spells them. */
  private LaraRel spelt(Term term, LaraRel table, LaraRel other) {
    return term instanceof TableTerm.Empty empty
        ? empty(
            empty.keys().stream()
                .map(key -> key.name().match(other.shape().keyNames()).orElse(key.text()))
                .toList())
        : table;
  }

  /** Shows the headings of an operator's operands under an error that has no details of its own. */
  LaraRel explained(Term term, List<LaraRel> operands, Supplier<LaraRel> operator) {
    try {
      return operator.get();
    } catch (LaraException e) {
      if (e.hasDetail() || e.kind() == ErrorKind.CANCELLED) {
        throw e;
      }
      Iterator<String> roles =
          (operands.size() == 1 ? List.of("Table: ") : List.of("Left:  ", "Right: ")).iterator();
      LaraException explained = e.at(term.position());
      for (LaraRel operand : operands) {
        explained =
            explained.withDetail(
                roles.next()
                    + (operand instanceof LaraEmpty
                        ? Printer.print(operand)
                        : Headings.text(operand.shape())));
      }
      throw explained;
    }
  }

  private LaraRel combine(TableTerm.Combination term, Sides sides) {
    Operators operators = term.operators();
    boolean takesNone =
        term.combinator() == TableTerm.Combinator.MINUS
            || term.combinator() == TableTerm.Combinator.OUTER_JOIN;
    if (takesNone && !operators.isEmpty()) {
      throw new LaraException(
              ErrorKind.OPERATOR_UNUSED,
              "minus and outer join combine no values, so take no operator")
          .withHint("leave it out");
    }
    return switch (term.combinator()) {
      case UNION ->
          new Unions(context).union(sides, definitions.operators(operators, sides.allValues()));
      case JOIN -> new Joins(context).join(sides, operators, definitions, false);
      case STRICT_JOIN -> new Joins(context).join(sides, operators, definitions, true);
      case MINUS -> new DerivedJoins(context).minus(sides);
      case OUTER_JOIN -> new DerivedJoins(context).outerJoin(sides, definitions);
      case DIVIDE -> new DerivedJoins(context).divide(sides, operators, definitions);
    };
  }

  private LaraRel change(TableTerm.Unary term, LaraRel input) {
    if (term instanceof TableTerm.Mapping map) {
      return new Exts(this).map(input, map.values());
    } else if (term instanceof TableTerm.Extension ext) {
      return new Exts(this).extend(input, ext.keys(), ext.values());
    } else if (term instanceof TableTerm.Filter filter) {
      return new Exts(this).filter(input, filter.condition());
    } else if (term instanceof TableTerm.FlatMap flatMap) {
      return new TableFunctions(this).flatMap(input, flatMap.call());
    } else if (term instanceof TableTerm.Rename rename) {
      return Exts.rename(input, rename);
    } else if (term instanceof TableTerm.Promote promote) {
      return Exts.promote(input, promote.values());
    } else if (term instanceof TableTerm.Factor factor) {
      return new Factorizations(context).factor(input, factor);
    } else if (term instanceof TableTerm.Returned) {
      return Leaves.isSingleValue(input)
          ? context.scalarTable(label(term), context.intermediates().row(label(term), input).get(0))
          : input;
    }
    return new References(this).refer(input, (TableTerm.Reference) term, false);
  }
}
