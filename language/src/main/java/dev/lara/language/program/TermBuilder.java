package dev.lara.language.program;

import dev.lara.error.Position;
import dev.lara.language.program.LaraParser.ApplicationContext;
import dev.lara.language.program.LaraParser.CombinationContext;
import dev.lara.language.program.LaraParser.ComprehensionContext;
import dev.lara.language.program.LaraParser.DefinitionContext;
import dev.lara.language.program.LaraParser.DefinitionsContext;
import dev.lara.language.program.LaraParser.ExtContext;
import dev.lara.language.program.LaraParser.FilterContext;
import dev.lara.language.program.LaraParser.FilteredContext;
import dev.lara.language.program.LaraParser.HeaderContext;
import dev.lara.language.program.LaraParser.KeyedContext;
import dev.lara.language.program.LaraParser.LookupContext;
import dev.lara.language.program.LaraParser.MapContext;
import dev.lara.language.program.LaraParser.NameContext;
import dev.lara.language.program.LaraParser.OperatorsContext;
import dev.lara.language.program.LaraParser.OrderingContext;
import dev.lara.language.program.LaraParser.PlaceContext;
import dev.lara.language.program.LaraParser.PlacesContext;
import dev.lara.language.program.LaraParser.PromoteContext;
import dev.lara.language.program.LaraParser.RenameContext;
import dev.lara.language.program.LaraParser.RowsContext;
import dev.lara.language.program.LaraParser.SqlContext;
import dev.lara.language.program.LaraParser.TermContext;
import dev.lara.language.program.LaraParser.WithinGroupContext;
import dev.lara.language.program.TableTerm.Combinator;
import dev.lara.language.program.TableTerm.Definition;
import dev.lara.language.program.TableTerm.Place;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.antlr.v4.runtime.Token;
import org.antlr.v4.runtime.tree.ParseTree;
import org.jspecify.annotations.Nullable;

/** Builds all terms of the syntax tree: those on tables here, and scalar ones by inheritance. */
final class TermBuilder extends ScalarTermBuilder {
  private int blanks;

  int blanks() {
    return blanks;
  }

  @Override
  public Term visitCombination(CombinationContext combination) {
    Combinator combinator =
        switch (combination.kind.getType()) {
          case LaraLexer.UNION -> Combinator.UNION;
          case LaraLexer.MINUS -> Combinator.MINUS;
          case LaraLexer.STRICT -> Combinator.STRICT_JOIN;
          case LaraLexer.OUTER -> Combinator.OUTER_JOIN;
          case LaraLexer.DIVIDE -> Combinator.DIVIDE;
          default -> Combinator.JOIN;
        };
    return new TableTerm.Combination(
        combinator,
        child(combination.term(0)),
        operators(combination.operators()),
        child(combination.term(1)),
        Words.position(combination.kind));
  }

  private static Operators operators(@Nullable OperatorsContext list) {
    if (list == null) {
      return Operators.NONE;
    }
    List<Identifier> values = Words.identifiers(list.name());
    List<Identifier> operators = list.operatorName().stream().map(Words::operator).toList();
    return new Operators(
        IntStream.range(0, operators.size())
            .mapToObj(
                i -> new Operators.Entry(values.isEmpty() ? null : values.get(i), operators.get(i)))
            .toList());
  }

  /** Parentheses after a name make a call, unless a semicolon in them makes it a reference. */
  @Override
  public Term visitApplication(ApplicationContext application) {
    Term applied = applied(application);
    if (application.DISTINCT() == null && application.ordering() == null) {
      return applied;
    }
    return new Term.Aggregate(
        aggregate(applied, application.open).call(),
        application.DISTINCT() != null,
        application.ordering() == null ? List.of() : order(application.ordering()),
        null);
  }

  @Override
  public Term visitWithinGroup(WithinGroupContext group) {
    Term.Aggregate call = aggregate(child(group.value()), group.WITHIN().getSymbol());
    if (!call.order().isEmpty() || call.filter() != null) {
      throw SyntaxErrors.at(group.WITHIN().getSymbol(), "unexpected \"within\"")
          .withHint("the form is percentile_cont(0.5) within group (order by x)");
    }
    return new Term.Aggregate(call.call(), call.distinct(), order(group.ordering()), null);
  }

  @Override
  public Term visitFiltered(FilteredContext filtered) {
    Term.Aggregate call = aggregate(child(filtered.value()), filtered.FILTER().getSymbol());
    if (call.filter() != null) {
      throw SyntaxErrors.at(filtered.FILTER().getSymbol(), "an aggregate has one filter");
    }
    return new Term.Aggregate(call.call(), call.distinct(), call.order(), child(filtered.term()));
  }

  private static Term.Aggregate aggregate(Term term, Token clause) {
    if (term instanceof Term.Call call) {
      return new Term.Aggregate(call);
    } else if (term instanceof Term.Aggregate aggregate) {
      return aggregate;
    }
    throw SyntaxErrors.at(clause, "only an aggregate takes distinct, order by or filter");
  }

  private List<Term.SortTerm> order(OrderingContext ordering) {
    return ordering.sortKey().stream()
        .map(key -> new Term.SortTerm(child(key.term()), key.DESC() != null))
        .toList();
  }

  private Term applied(ApplicationContext application) {
    Term target = child(application.value());
    String name = bareName(application.value()).map(Identifier::text).orElse("");
    Position position = Words.position(application.start);
    if (name.equals("E") && application.values == null) {
      return new TableTerm.Empty(keyNames(application.keys), position);
    }
    if (application.semicolon != null || name.isEmpty()) {
      return new TableTerm.Reference(
          target,
          places(application.keys),
          places(application.values),
          Words.position(application.open));
    }
    List<PlaceContext> arguments = application.keys == null ? List.of() : application.keys.place();
    if (name.equalsIgnoreCase("count")
        && arguments.size() == 1
        && arguments.get(0).getText().equals("*")) {
      return new Term.Call(name, List.of(), position);
    }
    if (arguments.stream().anyMatch(argument -> argument.term() == null)) {
      return new TableTerm.Reference(
          target, places(application.keys), List.of(), Words.position(application.open));
    }
    List<Term> terms = children(arguments);
    return name.equals("ident") && terms.size() == 1
        ? new TableTerm.Identity(terms.get(0), position)
        : new Term.Call(name, terms, position);
  }

  private static List<Identifier> keyNames(@Nullable PlacesContext keys) {
    return keys == null
        ? List.of()
        : keys.place().stream()
            .map(
                key ->
                    bareName(key)
                        .orElseThrow(
                            () ->
                                SyntaxErrors.at(key.start, "expected the name of a key")
                                    .withHint("the form is E(k1, k2)")))
            .toList();
  }

  private List<Place> places(@Nullable PlacesContext places) {
    return places == null ? List.of() : places.place().stream().map(this::place).toList();
  }

  private Place place(PlaceContext place) {
    if (place.BLANK() != null) {
      return new TableTerm.Blank(++blanks);
    } else if (place.term() == null) {
      throw SyntaxErrors.at(place.start, "expected a name, \"_\" or an expression but found \"*\"");
    }
    return bareName(place)
        .<Place>map(TableTerm.Named::new)
        .orElseGet(() -> new TableTerm.Computed(child(place.term())));
  }

  /** The name that a piece of text is, with nothing around it, not even parentheses. */
  private static Optional<Identifier> bareName(ParseTree tree) {
    while (!(tree instanceof NameContext) && tree.getChildCount() == 1) {
      tree = tree.getChild(0);
    }
    return tree instanceof NameContext name
        ? Optional.of(Words.identifier(name))
        : Optional.empty();
  }

  @Override
  public Term visitLookup(LookupContext lookup) {
    return new Term.Lookup(
        child(lookup.value()), children(lookup.terms()), Words.position(lookup.open));
  }

  @Override
  public Term visitKeyed(KeyedContext keyed) {
    Term input = child(keyed.value());
    HeaderContext header = keyed.header();
    return new TableTerm.Keyed(
        input,
        header == null
            ? null
            : new TableTerm.Heading(
                Words.identifiers(header.names()),
                header.declaration().stream()
                    .map(
                        it ->
                            new Definition(Words.identifier(it.name()), null, optional(it.term())))
                    .toList()),
        operators(keyed.operators()),
        Words.position(keyed.start));
  }

  @Override
  public Term visitRows(RowsContext rows) {
    return new TableTerm.Rows(
        rows.row().stream()
            .map(row -> new TableTerm.Row(children(row.terms()), Words.position(row.start)))
            .toList(),
        Words.position(rows.start));
  }

  @Override
  public Term visitSql(SqlContext sql) {
    Position quote = Words.position(sql.TEXT().getSymbol());
    return new TableTerm.Sql(
        Words.unquote(sql.TEXT().getSymbol()),
        List.of(),
        Set.of(),
        new Position(quote.line(), quote.column() + 1));
  }

  @Override
  public Term visitMap(MapContext map) {
    Term input = child(map.term());
    Position position = Words.position(map.start);
    return map.MAPNZ() != null
        ? new TableTerm.Extension(input, List.of(), definitions(map.definitions()), position)
        : new TableTerm.Mapping(
            input,
            withoutDefaults(
                map.definitions(), "map computes its defaults; mapnz lets you choose them"),
            position);
  }

  @Override
  public Term visitFilter(FilterContext filter) {
    return new TableTerm.Filter(
        child(filter.term(0)), child(filter.term(1)), Words.position(filter.start));
  }

  @Override
  public Term visitExt(ExtContext ext) {
    Term input = child(ext.term());
    Position position = Words.position(ext.start);
    if (ext.name() == null) {
      return new TableTerm.Extension(input, keys(ext.keys), definitions(ext.values), position);
    }
    Identifier function = Words.identifier(ext.name());
    return new TableTerm.FlatMap(
        input,
        new Term.Call(function.text(), children(ext.terms()), function.position()),
        position);
  }

  @Override
  public Term visitRename(RenameContext rename) {
    List<Identifier> from = new ArrayList<>();
    List<Identifier> to = new ArrayList<>();
    for (Identifier name : Words.identifiers(rename.name())) {
      (from.size() == to.size() ? from : to).add(name);
    }
    return new TableTerm.Rename(
        child(rename.term()), List.copyOf(from), List.copyOf(to), Words.position(rename.start));
  }

  @Override
  public Term visitPromote(PromoteContext promote) {
    return new TableTerm.Promote(
        child(promote.term()), Words.identifiers(promote.names()), Words.position(promote.start));
  }

  @Override
  public Term visitComprehension(ComprehensionContext comprehension) {
    List<Definition> keys = keys(comprehension.keys);
    List<Definition> values = definitions(comprehension.values);
    List<TableTerm.Reference> generators = new ArrayList<>();
    List<Term> conditions = new ArrayList<>();
    for (Term term : children(comprehension.terms())) {
      if (term instanceof TableTerm.Reference generator) {
        generators.add(generator);
      } else {
        conditions.add(term);
      }
    }
    if (generators.isEmpty()) {
      throw SyntaxErrors.at(
              comprehension.terms().start, "a comprehension needs a table to range over")
          .withHint("name its keys and values, as in A(i, j; a)");
    }
    return new TableTerm.Comprehension(
        keys,
        values,
        List.copyOf(generators),
        List.copyOf(conditions),
        Words.position(comprehension.start));
  }

  private List<Definition> keys(@Nullable DefinitionsContext keys) {
    return withoutDefaults(keys, "a key has no default");
  }

  private List<Definition> withoutDefaults(@Nullable DefinitionsContext list, String reason) {
    for (DefinitionContext definition :
        list == null ? List.<DefinitionContext>of() : list.definition()) {
      if (definition.fallback != null) {
        throw SyntaxErrors.at(definition.DEFAULT().getSymbol(), reason);
      }
    }
    return definitions(list);
  }

  private List<Definition> definitions(@Nullable DefinitionsContext list) {
    return list == null
        ? List.of()
        : list.definition().stream()
            .map(
                it ->
                    new Definition(
                        Words.identifier(it.name()),
                        it.ASSIGN() == null ? null : child(it.term(0)),
                        optional(it.fallback)))
            .toList();
  }

  private @Nullable Term optional(@Nullable TermContext term) {
    return term == null ? null : child(term);
  }
}
