package dev.lara.engine.session;

import static java.util.stream.Collectors.joining;

import com.google.common.base.Suppliers;
import dev.lara.adapter.Execution;
import dev.lara.adapter.TransactionalStore;
import dev.lara.adapter.Write;
import dev.lara.adapter.scan.NamedColumns;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.data.Name;
import dev.lara.data.NamedType;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.error.Position;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import dev.lara.sql.text.ChangeSyntax;
import dev.lara.sql.text.ChangeSyntax.Word;
import dev.lara.sql.text.Phrase;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * INSERT … ON CONFLICT. A store that has the statement is sent the new rows and runs it. For any
 * other, it is a MERGE of the new rows into the table.
 */
final class Upsert {
  private static final String ORDINAL = Name.quote("row ordinal");

  private final ChangeTarget target;
  private final ChangeQueries queries;
  private final ChangeSyntax.Insert insert;
  private final ChangeSyntax.OnConflict conflict;
  private final List<String> arbiter;
  private final ChangeRows inserted;

  /** The new values of a row that conflicts, with the columns that they are for. */
  private final Map<String, Phrase> values = new LinkedHashMap<>();

  private final List<String> defaulted = new ArrayList<>();
  private final Optional<Assignment> update;
  private final Supplier<ChangeRows> asMerge = Suppliers.memoize(this::merge);

  Upsert(ChangeTarget target, ChangeSyntax.Insert insert, ChangeSyntax.OnConflict conflict) {
    this.target = target;
    this.queries = new ChangeQueries(target);
    this.insert = insert;
    this.conflict = conflict;
    this.arbiter = target.match(conflict.arbiter());
    this.inserted = queries.insert(insert);
    if (inserted.write().numbered() || inserted.write().clauses().get(0).columns().isEmpty()) {
      throw new LaraException(
          ErrorKind.UNSUPPORTED,
          "with ON CONFLICT, all rows must give values to the same columns, and to at least one");
    }
    queries
        .assigned(conflict.assignments())
        .forEach(
            (name, value) ->
                value
                    .or(() -> target.defaultOf(name))
                    .ifPresentOrElse(given -> values.put(name, given), () -> defaulted.add(name)));
    this.update = conflict.assignments().isEmpty() ? Optional.empty() : Optional.of(updateQuery());
  }

  /** A query over each pair of a stored row and a new one, which is bound and never run. */
  private Assignment updateQuery() {
    List<Phrase> items =
        Stream.concat(values.values().stream(), Stream.of(target.sql("true")))
            .map(value -> target.sql("(?)", value))
            .toList();
    List<Column> columns =
        Stream.concat(
                values.keySet().stream().map(target::column),
                Stream.of(new Column("the filler", DataType.BOOLEAN)))
            .toList();
    return new Assignment(
        target.plan(
            target.sql(
                "SELECT ? FROM "
                    + target.aliased()
                    + ", "
                    + ChangeTarget.TABLE
                    + " AS excluded WHERE (?)",
                target.list(items),
                conflict.where()),
            target.table()),
        columns,
        target.table(),
        target.destination.finerColumns(target.table()));
  }

  /** The queries that have all the statement's parameters between them. */
  List<PlannedQuery> parts() {
    return Stream.concat(Stream.of(inserted.query()), update.stream())
        .map(Assignment::declared)
        .toList();
  }

  ChangeRows rows(List<Expr.Literal> parameters, Execution execution) {
    return target.store instanceof TransactionalStore store
        ? inStore(store, parameters, execution).orElseGet(asMerge)
        : asMerge.get();
  }

  private Optional<ChangeRows> inStore(
      TransactionalStore store, List<Expr.Literal> parameters, Execution execution) {
    Map<String, Expr> computed = new LinkedHashMap<>();
    Expr condition = Exprs.TRUE;
    if (update.isPresent()) {
      Optional<Plan> plan = update.get().inStore().asWritten(parameters, execution);
      if (!(plan.orElse(null) instanceof Plan.Project project
              && project.input() instanceof Plan.Filter filter)
          || readsBlanks(project)
          || values.keySet().stream().anyMatch(target::isCheckedHere)) {
        return Optional.empty();
      }
      values.keySet().forEach(name -> computed.put(name, project.exprs().get(computed.size())));
      condition = filter.condition();
    }
    Write plain = inserted.write();
    Write.Clause clause = plain.clauses().get(0);
    Write write =
        new Write(
            plain.target(),
            false,
            List.of(
                new Write.Clause(
                    clause.kind(),
                    clause.columns(),
                    clause.positions(),
                    List.of(),
                    Optional.of(
                        new Write.Upsert(
                            arbiter, conflict.constraint(), computed, defaulted, condition)))),
            plain.returning());
    return store
        .translate(write, new Plan.Input(0, inserted.query().header().types()))
        .map(accepted -> new ChangeRows(write, inserted.query(), Map.of()));
  }

  /** The store's own statement reads a {@code bpchar} without the blanks at its end. */
  private static boolean readsBlanks(Plan plan) {
    return Plans.find(plan, Plan.Scan.class).stream()
        .anyMatch(scan -> NamedColumns.of(scan.table()).containsValue(NamedType.WITH_BLANKS));
  }

  private ChangeRows merge() {
    Map<String, Phrase> proposed = proposed();
    List<List<String>> keys = conflictingKeys(proposed.keySet());
    List<Phrase> items = new ArrayList<>();
    proposed.forEach((name, value) -> items.add(target.sql("? AS " + Name.quote(name), value)));
    Map<String, Optional<Phrase>> row = new LinkedHashMap<>();
    proposed.keySet().forEach(name -> row.put(name, Optional.of(target.sql(excluded(name)))));
    if (keys.isEmpty()) {
      return inserted;
    }
    String key = keys.get(0).stream().map(Upsert::excluded).collect(joining(", "));
    String whole =
        keys.get(0).stream().map(name -> excluded(name) + " IS NOT NULL").collect(joining(" AND "));
    if (!conflict.assignments().isEmpty()) {
      target.requireIdentity();
      List<Word> names =
          row.keySet().stream()
              .map(name -> new Word(new Name(name, Name.Spelling.QUOTED), Position.START))
              .toList();
      Phrase none = target.sql("");
      return queries.merge(
          new ChangeSyntax.Merge(
              source(items),
              target.sql(matching(keys.get(0))),
              List.of(
                  new ChangeSyntax.When(
                      true,
                      conflict.where(),
                      Optional.of(
                          new ChangeSyntax.Update(assignments(proposed.keySet()), none, none))),
                  new ChangeSyntax.When(
                      false,
                      target.sql("true"),
                      Optional.of(
                          new ChangeSyntax.Insert(
                              names,
                              none,
                              List.of(List.copyOf(row.values())),
                              Optional.empty()))))),
          target.sql("count(CASE WHEN " + whole + " THEN 1 END) OVER (PARTITION BY " + key + ")"));
    }
    // Of new rows that conflict with each other, the first is kept.
    items.add(target.sql("row_number() OVER () AS " + ORDINAL));
    ChangeRows.Builder rows = new ChangeRows.Builder(target, false, true);
    rows.add(Write.Kind.INSERT, row, value -> value);
    return rows.build(
        target.sql(
            "SELECT ? FROM ? WHERE "
                + keys.stream()
                    .map(
                        columns ->
                            "NOT EXISTS (SELECT 1 FROM "
                                + target.aliased()
                                + " WHERE "
                                + matching(columns)
                                + ")")
                    .collect(joining(" AND ")),
            rows.list(
                Optional.of(
                    target.sql(
                        "CASE WHEN NOT ("
                            + whole
                            + ") OR row_number() OVER (PARTITION BY "
                            + key
                            + " ORDER BY "
                            + ORDINAL
                            + ") = 1 THEN 0 END"))),
            source(items)));
  }

  /**
   * For a column that the new row leaves to the store, {@code c = excluded.c} is {@code c =
   * DEFAULT}.
   */
  private List<ChangeSyntax.Assignment> assignments(Set<String> given) {
    return conflict.assignments().stream()
        .map(
            set -> {
              String name = target.match(List.of(set.column())).get(0);
              return !given.contains(name)
                      && set.value().filter(value -> value.isColumn("excluded", name)).isPresent()
                  ? new ChangeSyntax.Assignment(set.column(), Optional.empty())
                  : set;
            })
        .toList();
  }

  /** The value of each column of a new row, except those whose default only the store knows. */
  private Map<String, Phrase> proposed() {
    Map<String, Optional<Phrase>> given = queries.numberedColumns(sourceColumns());
    Map<String, Phrase> row = new LinkedHashMap<>();
    target
        .declared
        .names()
        .forEach(
            name ->
                given
                    .getOrDefault(name, Optional.empty())
                    .or(
                        () ->
                            target
                                .defaultOf(name)
                                .map(
                                    value ->
                                        target.sql(
                                            "CAST(? AS " + target.column(name).type() + ")",
                                            value)))
                    .ifPresent(value -> row.put(name, value)));
    return row;
  }

  private List<String> sourceColumns() {
    return insert.rows().isEmpty()
        ? queries.columnsOf(
            insert.columns(),
            target
                .plan(insert.query(), target.table())
                .header()
                .map(header -> header.columns().size()),
            insert.query())
        : inserted.write().clauses().get(0).columns();
  }

  private Phrase source(List<Phrase> items) {
    Phrase rows = insert.rows().isEmpty() ? insert.query() : queries.valuesOf(insert);
    return target.sql(
        "(SELECT ? FROM ?) AS excluded",
        target.list(items),
        queries.numbered(rows, sourceColumns().size()));
  }

  /** The sets of columns on which a new row may conflict. */
  private List<List<String>> conflictingKeys(Set<String> given) {
    if (conflict.constraint().isPresent()) {
      throw new LaraException(
          ErrorKind.UNSUPPORTED, "this ON CONFLICT must name its columns, and not a constraint");
    }
    List<List<String>> unique =
        Stream.concat(
                Stream.of(target.stored.keys(), target.table().header().keys()),
                target.store instanceof TransactionalStore store
                    ? store.uniqueColumns(target.table()).stream()
                    : Stream.empty())
            .filter(columns -> !columns.isEmpty())
            .distinct()
            .toList();
    if (!arbiter.isEmpty()
        && unique.stream().noneMatch(columns -> Set.copyOf(columns).equals(Set.copyOf(arbiter)))) {
      throw target.at(
          conflict.arbiter().get(0).position(),
          new LaraException(
              ErrorKind.UNSUPPORTED,
              target.destination
                  + " has no key or unique constraint on ("
                  + String.join(", ", arbiter)
                  + ")"));
    }
    return (arbiter.isEmpty() ? unique : List.of(arbiter))
        .stream().filter(given::containsAll).toList();
  }

  private String matching(List<String> columns) {
    return columns.stream()
        .map(name -> target.old(name) + " = " + excluded(name))
        .collect(joining(" AND "));
  }

  static String excluded(String column) {
    return "excluded." + Name.quote(column);
  }
}
