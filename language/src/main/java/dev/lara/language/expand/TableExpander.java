package dev.lara.language.expand;

import dev.lara.error.Position;
import dev.lara.language.program.Identifier;
import dev.lara.language.program.Operators;
import dev.lara.language.program.TableTerm;
import dev.lara.language.program.TableTerm.Definition;
import dev.lara.language.program.TableTerm.Place;
import dev.lara.language.program.Term;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Copies the terms on tables for a {@link TermExpander}. Attributes keep their names. */
final class TableExpander {
  private final Expansion expansion;
  private final Scope scope;
  private final TermExpander tables;
  private final TermExpander rows;

  TableExpander(StepExpander steps, TermExpander around) {
    this.expansion = steps.expansion();
    this.scope = steps.scope();
    this.tables = around.inTable(false);
    this.rows = around.inTable(true);
  }

  Term copy(TableTerm term, Position position) {
    if (term instanceof TableTerm.Unary unary) {
      return unary(unary, tables.copy(unary.input()), position);
    } else if (term instanceof TableTerm.Combination it) {
      return new TableTerm.Combination(
          it.combinator(),
          tables.copy(it.left()),
          operators(it.operators()),
          tables.copy(it.right()),
          position);
    } else if (term instanceof TableTerm.Comprehension it) {
      return new TableTerm.Comprehension(
          it.keys().stream().map(key -> definition(key, key.value())).toList(),
          definitions(it.values()),
          it.generators().stream().map(each -> (TableTerm.Reference) tables.copy(each)).toList(),
          rows.copy(it.conditions()),
          position);
    } else if (term instanceof TableTerm.Rows it) {
      return new TableTerm.Rows(
          it.rows().stream()
              .map(row -> new TableTerm.Row(rows.copy(row.cells()), scope.at(row.position())))
              .toList(),
          position);
    } else if (term instanceof TableTerm.Sql it) {
      return new TableTerm.Sql(it.query(), tables.variablesIn(it), scope.ownVariables(), position);
    } else if (term instanceof TableTerm.Identity it) {
      return new TableTerm.Identity(tables.copy(it.size()), position);
    }
    return new TableTerm.Empty(names(((TableTerm.Empty) term).keys()), position);
  }

  private Term unary(TableTerm.Unary term, Term input, Position position) {
    if (term instanceof TableTerm.Keyed it) {
      TableTerm.Heading heading = it.heading();
      return new TableTerm.Keyed(
          input,
          heading == null
              ? null
              : new TableTerm.Heading(
                  names(heading.keys()),
                  heading.values().stream().map(value -> definition(value, null)).toList()),
          operators(it.merge()),
          position);
    } else if (term instanceof TableTerm.Mapping it) {
      return new TableTerm.Mapping(input, definitions(it.values()), position);
    } else if (term instanceof TableTerm.Extension it) {
      return new TableTerm.Extension(
          input, definitions(it.keys()), definitions(it.values()), position);
    } else if (term instanceof TableTerm.FlatMap it) {
      return new TableTerm.FlatMap(input, rows.forInterpreter(it.call()), position);
    } else if (term instanceof TableTerm.Filter it) {
      return new TableTerm.Filter(input, rows.copy(it.condition()), position);
    } else if (term instanceof TableTerm.Rename it) {
      return new TableTerm.Rename(input, names(it.from()), names(it.to()), position);
    } else if (term instanceof TableTerm.Promote it) {
      return new TableTerm.Promote(input, names(it.values()), position);
    }
    TableTerm.Reference it = (TableTerm.Reference) term;
    return new TableTerm.Reference(input, places(it.keys()), places(it.values()), position);
  }

  private List<Identifier> names(List<Identifier> names) {
    return names.stream().map(scope::at).toList();
  }

  private Operators operators(Operators list) {
    return new Operators(
        list.entries().stream()
            .map(
                entry ->
                    new Operators.Entry(
                        entry.value() == null ? null : scope.at(entry.value()),
                        tables.operator(entry.operator())))
            .toList());
  }

  /** In a function, a bare name that may be a variable is written out, since that is renamed. */
  private List<Definition> definitions(List<Definition> definitions) {
    return definitions.stream()
        .map(
            it ->
                definition(
                    it,
                    !scope.isProgram() && tables.isVariable(it.valueOrName())
                        ? it.valueOrName()
                        : it.value()))
        .toList();
  }

  private Definition definition(Definition written, @Nullable Term value) {
    return new Definition(
        scope.at(written.name()),
        value == null ? null : rows.copy(value),
        written.fallback() == null ? null : tables.copy(written.fallback()));
  }

  private List<Place> places(List<Place> places) {
    return places.stream().map(this::place).toList();
  }

  private Place place(Place place) {
    if (place instanceof TableTerm.Named named) {
      return new TableTerm.Named(scope.at(named.name()));
    } else if (place instanceof TableTerm.Computed computed) {
      return new TableTerm.Computed(rows.copy(computed.value()));
    }
    return scope.isProgram() ? place : new TableTerm.Blank(expansion.newBlank());
  }
}
