package dev.lara.language.bind;

import dev.lara.adapter.Cluster;
import dev.lara.adapter.Store;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableName;
import dev.lara.adapter.TableStatistics;
import dev.lara.algebra.LaraRel;
import dev.lara.catalog.Namespace;
import dev.lara.catalog.Relation;
import dev.lara.data.Header;
import dev.lara.data.Name;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.language.expand.SqlWords;
import dev.lara.language.program.TableTerm;
import dev.lara.language.program.Term;
import dev.lara.plan.Expr;
import dev.lara.sql.BoundQuery;
import dev.lara.sql.SqlQuery;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;

/**
 * Binds one {@code sql('...')}, and is the catalog that it sees. A variable is a table there,
 * unless the catalog has one of that name, which released programs count on reading. A function's
 * own variable always comes first, and so does {@code :name}, which is a parameter if it is a
 * single value.
 */
final class SqlSources implements Namespace {
  private final Terms terms;
  private final Namespace catalog;
  private final TableTerm.Sql sql;

  /** The variables that have a value, by their names as written. */
  private final Map<String, Term.Path> variables = new LinkedHashMap<>();

  /** Those that hide a table of the catalog. */
  private final Set<String> preferred = new HashSet<>();

  SqlSources(Terms terms, TableTerm.Sql sql) {
    this.terms = terms;
    this.catalog = terms.namespace();
    this.sql = sql;
    for (Term.Path path : sql.variables()) {
      if (terms.variable(path.parts().get(0).text()).isPresent()) {
        variables.put(path.written().get(0).text(), path);
      }
    }
    preferred.addAll(sql.locals());
  }

  /** The variable that a relation stands for, if {@link #resolve} made it. */
  static Optional<LaraRel> variableIn(Relation relation) {
    return relation instanceof Relation.Stored stored && stored.table().handle() instanceof Lent it
        ? Optional.of(it.table)
        : Optional.empty();
  }

  private record Lent(LaraRel table) {}

  BoundQuery bind() {
    Context context = terms.context();
    List<Expr> scalars = new ArrayList<>();
    String text = SqlWords.replaceMarked(sql.query(), name -> inPlaceOf(name, scalars));
    try {
      SqlQuery query = SqlQuery.parse(text);
      if (query.parameterCount() > scalars.size()) {
        throw new LaraException(ErrorKind.UNSUPPORTED, "the text of sql(...) cannot have a ?")
            .withHint("assign it first, as in least := ?, and write :least in the query");
      }
      return context
          .environment()
          .withScalars(
              scalars,
              context.intermediates()::valueOf,
              () -> query.bind(this, context.environment()));
    } catch (LaraException e) {
      throw e.within(sql.position());
    }
  }

  private String inPlaceOf(String name, List<Expr> scalars) {
    Term.Path path = variables.get(name);
    if (path == null) {
      throw new LaraException(ErrorKind.UNKNOWN_NAME, "no variable \"" + name + "\"")
          .at(sql.position())
          .withHint("in sql(...), :" + name + " stands for a variable of the program");
    } else if (Leaves.isSingleValue(terms.table(path))) {
      scalars.add(terms.constant(path));
      return "?";
    }
    preferred.add(name);
    return name;
  }

  /**
   * A variable is given as a view whose text is a program, so that SQL takes it into its own plan
   * as it does any other program.
   */
  @Override
  public Relation resolve(List<Name> name) {
    Optional<String> variable =
        name.size() == 1 ? variableNamed(name.get(0)) : Optional.<String>empty();
    if (variable.isEmpty()) {
      return catalog.resolve(name);
    } else if (!preferred.contains(variable.get())) {
      try {
        return catalog.resolve(name);
      } catch (LaraException e) {
        if (e.kind() != ErrorKind.UNKNOWN_NAME) {
          throw e;
        }
      }
    }
    Term.Path path = Objects.requireNonNull(variables.get(variable.get()));
    Table lent =
        new Table(
            "", TableName.of(variable.get()), Header.of(List.of()), new Lent(terms.table(path)));
    Relation table = new Relation.Stored(lent, List.of(), Map.of());
    return new Relation.View(":" + variable.get(), "LARA { variable }", new Only(table, catalog));
  }

  /** Variables may differ in case alone, so the spelling as typed comes first. */
  private Optional<String> variableNamed(Name name) {
    return variables.containsKey(name.text())
        ? Optional.of(name.text())
        : name.match(variables.keySet());
  }

  /** The scope of such a view, in which every name means the variable. */
  private record Only(Relation table, Namespace catalog) implements Namespace {
    @Override
    public Relation resolve(List<Name> name) {
      return table;
    }

    @Override
    public Store store(String name) {
      return catalog.store(name);
    }

    @Override
    public TableStatistics statistics(Table stored) {
      return catalog.statistics(stored);
    }
  }

  @Override
  public Relation.Stored query(Name store, String text) {
    return catalog.query(store, text);
  }

  @Override
  public Store store(String name) {
    return catalog.store(name);
  }

  @Override
  public TableStatistics statistics(Table table) {
    return catalog.statistics(table);
  }

  @Override
  public List<Cluster> clusters() {
    return catalog.clusters();
  }
}
