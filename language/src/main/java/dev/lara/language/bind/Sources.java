package dev.lara.language.bind;

import dev.lara.algebra.LaraRel;
import dev.lara.catalog.Relation;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.error.Suggestions;
import dev.lara.language.program.Identifier;
import dev.lara.language.program.Operators;
import dev.lara.language.program.TableTerm;
import dev.lara.language.program.Term;
import dev.lara.sql.SqlQuery;
import java.util.List;
import java.util.Optional;

/** The tables that a program reads: those of the catalog, views, SQL queries and literals. */
final class Sources {
  private final Terms terms;
  private final Context context;
  private final Headings headings;

  Sources(Terms terms) {
    this.terms = terms;
    this.context = terms.context();
    this.headings = new Headings(terms);
  }

  /** A catalog table or a query, under its own keys and defaults. */
  LaraRel plain(Term term) {
    if (term instanceof TableTerm.Rows) {
      throw lacksHeading();
    }
    Optional<Relation> relation = relation(term);
    return behindBarrier(
        relation,
        programView(relation)
            .orElseGet(() -> headings.keyed(source(term, relation), Operators.NONE)));
  }

  LaraRel keyed(TableTerm.Keyed keyed) {
    TableTerm.Heading heading = keyed.heading();
    if (keyed.input() instanceof TableTerm.Rows literal) {
      return new LiteralTables(terms)
          .literal(
              literal,
              Optional.ofNullable(heading).orElseThrow(Sources::lacksHeading),
              keyed.merge());
    }
    Optional<Relation> relation = relation(keyed.input());
    NamedRows source =
        programView(relation)
            .map(view -> NamedRows.of(Terms.label(keyed.input()), view))
            .orElseGet(() -> source(keyed.input(), relation));
    return behindBarrier(
        relation,
        heading == null
            ? headings.keyed(source, keyed.merge())
            : headings.keyed(source, heading, keyed.merge(), List.of()));
  }

  /**
   * Computes a view first if it may leave out rows that its user is not allowed. Otherwise an error
   * in the program's own expressions could tell of those rows.
   */
  private LaraRel behindBarrier(Optional<Relation> relation, LaraRel table) {
    return relation.orElse(null) instanceof Relation.View view && view.lendsRights()
        ? context.shared(view.name(), table)
        : table;
  }

  private static LaraException lacksHeading() {
    return new LaraException(ErrorKind.SYNTAX, "a literal needs a heading")
        .withHint("the form is [('a', 1), ('b', 2)] as (k; n = 0)");
  }

  /** What the catalog has under a name that is not a variable's. */
  private Optional<Relation> relation(Term term) {
    if (!(term instanceof Term.Path path)
        || path.simple().flatMap(name -> terms.variable(name.text())).isPresent()) {
      return Optional.empty();
    }
    try {
      return Optional.of(
          terms.namespace().resolve(path.written().stream().map(Identifier::name).toList()));
    } catch (LaraException e) {
      String variable =
          path.simple()
              .map(name -> Suggestions.didYouMean(name.text(), terms.variableNames()))
              .orElse("");
      boolean bare = e.kind() == ErrorKind.UNKNOWN_NAME && path.simple().isPresent();
      throw (bare && !variable.isEmpty()
              ? new LaraException(
                  e.kind(),
                  "no variable or table \"" + path.written().get(0).text() + "\"" + variable)
              : bare ? e.withHint("if it is a variable, assign it first") : e)
          .at(path.position());
    }
  }

  private Optional<LaraRel> programView(Optional<Relation> relation) {
    return relation.orElse(null) instanceof Relation.View view
            && EmbeddedPrograms.isProgram(view.text())
        ? Optional.of(
            context
                .environment()
                .withinView(
                    view,
                    () -> EmbeddedPrograms.output(context, view.text().strip(), view.scope(), 0)))
        : relation.flatMap(SqlSources::variableIn);
  }

  private NamedRows source(Term term, Optional<Relation> relation) {
    if (relation.orElse(null) instanceof Relation.Stored stored) {
      context.environment().uses(stored.table());
      return NamedRows.of(stored);
    } else if (relation.orElse(null) instanceof Relation.View view) {
      return NamedRows.of(
          view.name(),
          context
              .environment()
              .withinView(
                  view,
                  () -> SqlQuery.parse(view.text()).bind(view.scope(), context.environment())));
    }
    return term instanceof TableTerm.Sql sql
        ? NamedRows.of("sql(...)", new SqlSources(terms, sql).bind())
        : NamedRows.of(Terms.label(term), terms.table(term));
  }
}
