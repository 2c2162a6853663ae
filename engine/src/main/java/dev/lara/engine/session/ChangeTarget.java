package dev.lara.engine.session;

import static java.util.Objects.requireNonNull;

import dev.lara.adapter.Cluster;
import dev.lara.adapter.MutableStore;
import dev.lara.adapter.RowIdentity;
import dev.lara.adapter.Store;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableStatistics;
import dev.lara.adapter.TransactionalStore;
import dev.lara.catalog.Destination;
import dev.lara.catalog.Namespace;
import dev.lara.catalog.Relation;
import dev.lara.data.Column;
import dev.lara.data.Header;
import dev.lara.data.Name;
import dev.lara.data.ValueText;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.error.Position;
import dev.lara.language.statement.QualifiedName;
import dev.lara.sql.SqlQuery;
import dev.lara.sql.text.ChangeSyntax;
import dev.lara.sql.text.Phrase;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The table that a statement changes, and the names under which the statement's queries read it.
 */
final class ChangeTarget {
  /** No statement can spell this name by accident. */
  private static final String HIDDEN_NAME = "\u0001target";

  /** The table in the FROM of a query that {@link #plan} is given. */
  static final String TABLE = Name.quote(HIDDEN_NAME);

  final ChangeSyntax syntax;
  final Context context;
  final Relation.Stored stored;
  final Destination destination;
  final MutableStore store;

  /** Its columns, with the constraints and defaults that it was created with. */
  final Header declared;

  final DeclaredSizes sizes;

  private final Position start;
  private @Nullable RowIdentity identity;
  private @Nullable LaraException unidentified;

  ChangeTarget(ChangeSyntax syntax, Position start, Context context) {
    QualifiedName name = new QualifiedName(syntax.table(), syntax.position().within(start));
    Context forTarget = context.withScope(context.scope().forTarget());
    this.destination = context.scope().destination(forTarget.table(name, syntax.body().verb()));
    this.stored = (Relation.Stored) forTarget.resolve(name);
    this.store = destination.mutable(syntax.body().verb());
    this.declared = destination.declared(table());
    this.sizes = new DeclaredSizes(destination.sizes(table()));
    this.syntax = syntax;
    this.start = start;
    this.context = context;
  }

  Table table() {
    return stored.table();
  }

  /** Whether the store is given whole rows, having neither defaults of its own nor a language. */
  boolean takesWholeRows() {
    return !(store instanceof TransactionalStore);
  }

  /** It has no columns if the store cannot find a row again, which a plain UPDATE may not need. */
  RowIdentity identity() {
    if (identity == null) {
      try {
        identity = store.identify(table());
      } catch (LaraException e) {
        if (e.kind() != ErrorKind.UNSUPPORTED) {
          throw e;
        }
        unidentified = e;
        identity = new RowIdentity(table(), List.of());
      }
    }
    return identity;
  }

  void requireIdentity() {
    if (identity().columns().isEmpty()) {
      throw requireNonNull(unidentified);
    }
  }

  Column column(String name) {
    return declared.columns().get(declared.indexOf(name));
  }

  List<String> match(List<ChangeSyntax.Word> names) {
    return Writes.match(
        names.stream()
            .map(word -> new QualifiedName(List.of(word.name()), word.position().within(start)))
            .toList(),
        declared.names(),
        destination);
  }

  /** The positions of the columns that RETURNING may read. It needs one to count the rows by. */
  List<Integer> returnedColumns() {
    List<Integer> named =
        IntStream.range(0, declared.columns().size())
            .filter(i -> syntax.returning().mayRead(declared.names().get(i)))
            .boxed()
            .toList();
    return named.isEmpty() && !syntax.returning().isEmpty() ? List.of(0) : named;
  }

  LaraException at(Position place, LaraException error) {
    return error.at(place.within(start));
  }

  Phrase sql(String template, Phrase... parts) {
    return syntax.with().fill(template, parts);
  }

  Phrase list(List<Phrase> items) {
    return syntax.with().join(",", items);
  }

  /** The table, under the statement's name for it. */
  String aliased() {
    return TABLE + " AS " + Name.quote(syntax.alias());
  }

  /** A column of the table's row as it is before the change. */
  String old(String column) {
    return Name.quote(syntax.alias()) + "." + Name.quote(column);
  }

  /** A column's default, unless only its store knows that. */
  Optional<Phrase> defaultOf(String name) {
    Column column = column(name);
    Object value = declared.defaults().get(name);
    if (value == null && takesWholeRows() && !column.nullable()) {
      value = table().header().defaults().get(name);
    }
    if (value != null) {
      return Optional.of(
          sql(
              "CAST('"
                  + ValueText.format(value).replace("'", "''")
                  + "' AS "
                  + column.type()
                  + ")"));
    }
    return takesWholeRows() || refusesNullHere(name) ? Optional.of(sql("NULL")) : Optional.empty();
  }

  /**
   * Whether a column's values must pass through Lara, since its store does not know their limits.
   */
  boolean isCheckedHere(String name) {
    return refusesNullHere(name) || sizes.has(name);
  }

  /** Whether a column is NOT NULL without its store knowing. */
  private boolean refusesNullHere(String name) {
    return !column(name).nullable()
        && table().header().columns().get(declared.indexOf(name)).nullable();
  }

  /** Plans a query under the statement's WITH clause, in which {@link #TABLE} is this table. */
  PlannedQuery plan(Phrase query, Table table) {
    return plan(query, table, context.scope().store(table.store()), UnaryOperator.identity());
  }

  /** The same, where the table lies in a store that the catalog need not know. */
  PlannedQuery plan(Phrase query, Table table, Store holder, UnaryOperator<SqlQuery> shown) {
    Namespace others = context.scope();
    return context.plan(
        syntax.with().isEmpty() ? query : sql("? (?)", syntax.with(), query),
        start,
        new Namespace() {
          @Override
          public Relation resolve(List<Name> name) {
            return name.get(0).text().equals(HIDDEN_NAME)
                ? new Relation.Stored(table, List.of(), Map.of())
                : others.resolve(name);
          }

          @Override
          public Relation.Stored query(Name store, String text) {
            return others.query(store, text);
          }

          @Override
          public Store store(String name) {
            return name.equals(table.store()) ? holder : others.store(name);
          }

          @Override
          public TableStatistics statistics(Table read) {
            if (read.store().equals(table.store()) && !table.store().equals(table().store())) {
              return TableStatistics.UNKNOWN;
            }
            return others.statistics(read.equals(table) ? table() : read);
          }

          @Override
          public List<Cluster> clusters() {
            return others.clusters();
          }
        },
        shown);
  }
}
