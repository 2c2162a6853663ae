package dev.lara.engine.session;

import static java.util.stream.Collectors.joining;

import dev.lara.adapter.Write;
import dev.lara.adapter.scan.NamedColumns;
import dev.lara.sql.text.ChangeSyntax;
import dev.lara.sql.text.ChangeSyntax.Word;
import dev.lara.sql.text.Phrase;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** Turns an UPDATE, a DELETE, a MERGE or an INSERT into the query that gives its changes. */
record ChangeQueries(ChangeTarget target) {
  ChangeRows of(ChangeSyntax.Body body) {
    if (body instanceof ChangeSyntax.Update update) {
      return update(update);
    } else if (body instanceof ChangeSyntax.Delete delete) {
      return delete(delete);
    }
    return body instanceof ChangeSyntax.Merge merge
        ? merge(merge)
        : insert((ChangeSyntax.Insert) body);
  }

  private ChangeRows update(ChangeSyntax.Update update) {
    boolean joins = !update.from().isEmpty();
    ChangeRows.Builder rows = new ChangeRows.Builder(target, true, joins);
    rows.add(Write.Kind.UPDATE, assigned(update.assignments()), value -> value);
    Optional<Phrase> number = Optional.empty();
    if (joins) {
      target.requireIdentity();
      // Rows of the source that agree on the new values are one change. PostgreSQL picks any.
      Phrase row = identity();
      Set<String> named = NamedColumns.of(target.table()).keySet();
      List<Phrase> varying =
          update.assignments().stream()
              .flatMap(
                  set ->
                      set.value().stream()
                          .filter(
                              value ->
                                  !value.isConstant()
                                      && !value.mayRead("random")
                                      && !value.mayRead("gen_random_uuid"))
                          // What is written to a column of a named type is its text, which can
                          // always be compared.
                          .map(
                              value ->
                                  target.sql(
                                      set.column().name().match(named).isPresent()
                                          ? "CAST((?) AS text)"
                                          : "(?)",
                                      value)))
              .toList();
      Phrase disagree =
          varying.isEmpty()
              ? target.sql("")
              : target.sql(
                  "WHEN count(*) OVER (PARTITION BY ?) <> count(*) OVER (PARTITION BY ?, ?) THEN "
                      + Write.AMBIGUOUS,
                  row,
                  row,
                  target.list(varying));
      number =
          Optional.of(
              target.sql(
                  "CASE ? WHEN row_number() OVER (PARTITION BY ?) = 1 THEN 0 END", disagree, row));
    }
    return rows.build(
        target.sql("SELECT ? ?", rows.list(number), tables(update.from(), update.where())));
  }

  private ChangeRows delete(ChangeSyntax.Delete delete) {
    ChangeRows.Builder rows = new ChangeRows.Builder(target, true, false);
    rows.add(Write.Kind.DELETE, Map.of(), value -> value);
    if (!delete.from().isEmpty()) {
      target.requireIdentity();
    }
    return rows.build(
        target.sql(
            delete.from().isEmpty() ? "SELECT ? ?" : "SELECT DISTINCT ? ?",
            rows.list(Optional.empty()),
            tables(delete.from(), delete.where())));
  }

  private Phrase tables(Phrase others, Phrase where) {
    return target.sql(
        "FROM " + target.aliased() + (others.isEmpty() ? " ?" : ", ?") + " WHERE (?)",
        others,
        where);
  }

  private Phrase identity() {
    return target.sql(target.identity().columns().stream().map(target::old).collect(joining(", ")));
  }

  private ChangeRows merge(ChangeSyntax.Merge merge) {
    target.requireIdentity();
    String found = target.old(target.identity().columns().get(0));
    return merge(merge, target.sql("count(" + found + ") OVER (PARTITION BY ?)", identity()));
  }

  /**
   * The changes of a MERGE.
   *
   * @param rivals counts the rows of the source that act on the same row of the table
   */
  ChangeRows merge(ChangeSyntax.Merge merge, Phrase rivals) {
    String found = target.old(target.identity().columns().get(0));
    List<Phrase> choices = new ArrayList<>();
    int count = 0;
    for (ChangeSyntax.When when : merge.clauses()) {
      choices.add(
          target.sql(
              "WHEN "
                  + found
                  + (when.matched() ? " IS NOT NULL" : " IS NULL")
                  + " AND (?) THEN "
                  + (when.action().isPresent() ? String.valueOf(count++) : "CAST(NULL AS integer)"),
              seen(when, when.condition())));
    }
    Phrase choice = target.sql("CASE ? END", merge.on().join("", choices));
    ChangeRows.Builder rows = new ChangeRows.Builder(target, true, true);
    for (ChangeSyntax.When when : merge.clauses()) {
      int number = rows.clauseCount();
      UnaryOperator<Phrase> guard =
          value ->
              target.sql("CASE WHEN ? = " + number + " THEN (?) END", choice, seen(when, value));
      when.action()
          .ifPresent(
              action -> {
                if (action instanceof ChangeSyntax.Update update) {
                  rows.add(Write.Kind.UPDATE, assigned(update.assignments()), guard);
                } else if (action instanceof ChangeSyntax.Insert insert) {
                  rows.add(
                      Write.Kind.INSERT, listed(insert.columns(), insert.rows().get(0)), guard);
                } else {
                  rows.add(Write.Kind.DELETE, Map.of(), guard);
                }
              });
    }
    if (count == 0) {
      // A write needs a clause, even if no row takes it.
      rows.add(Write.Kind.DELETE, Map.of(), value -> value);
    }
    boolean inserts = merge.clauses().stream().anyMatch(when -> !when.matched());
    return rows.build(
        target.sql(
            "SELECT ? FROM ? "
                + (inserts ? "LEFT JOIN " : "JOIN ")
                + target.aliased()
                + " ON (?) WHERE ? IS NOT NULL",
            rows.list(
                Optional.of(
                    target.sql(
                        "CASE WHEN ? > 1 THEN " + Write.AMBIGUOUS + " ELSE ? END",
                        rivals,
                        choice))),
            merge.source(),
            merge.on(),
            choice));
  }

  /** A clause for rows without a match sees only the source. */
  private Phrase seen(ChangeSyntax.When when, Phrase value) {
    return when.matched() ? value : value.without(target.syntax.alias());
  }

  /** The changes of an INSERT, whatever its ON CONFLICT says. */
  ChangeRows insert(ChangeSyntax.Insert insert) {
    if (insert.rows().isEmpty()) {
      PlannedQuery query = target.plan(insert.query(), target.table());
      List<String> names =
          columnsOf(
              insert.columns(),
              query.header().map(header -> header.columns().size()),
              insert.query());
      if (target.declared.names().stream()
          .allMatch(name -> names.contains(name) || target.defaultOf(name).isEmpty())) {
        ChangeRows.Builder rows = new ChangeRows.Builder(target, false, false);
        rows.add(Write.Kind.INSERT, numberedColumns(names), value -> value);
        return rows.build(query);
      }
      return insertWithDefaults(insert.query(), names, query);
    }
    return insertListed(insert);
  }

  /**
   * The query's own columns are assigned first, since a text has no type only where it is written.
   */
  private ChangeRows insertWithDefaults(Phrase source, List<String> names, PlannedQuery query) {
    query.assignedTo(names.stream().map(target::column).toList()).header();
    ChangeRows.Builder rows = new ChangeRows.Builder(target, false, false);
    rows.add(Write.Kind.INSERT, numberedColumns(names), value -> value);
    return rows.build(
        target.sql("SELECT ? FROM ?", rows.list(Optional.empty()), numbered(source, names.size())));
  }

  /**
   * Each column's value is that of a query's column, as {@link #numbered} names it, in its own
   * type.
   */
  Map<String, Optional<Phrase>> numberedColumns(List<String> names) {
    Set<String> finer = target.destination.finerColumns(target.table());
    Map<String, Optional<Phrase>> values = new LinkedHashMap<>();
    for (String name : names) {
      String value = "c" + values.size();
      values.put(
          name,
          Optional.of(
              target.sql(
                  finer.contains(name) || NamedColumns.withoutLength(target.table()).contains(name)
                      ? value
                      : "CAST(" + value + " AS " + target.column(name).type() + ")")));
    }
    return values;
  }

  Phrase numbered(Phrase query, int width) {
    return target.sql(
        "(?) AS source"
            + IntStream.range(0, width).mapToObj(i -> "c" + i).collect(joining(", ", "(", ")")),
        query);
  }

  /** Rows that leave the same columns to the store, and follow each other, make one clause. */
  private ChangeRows insertListed(ChangeSyntax.Insert insert) {
    List<Map<String, Optional<Phrase>>> listed = withDefaults(insert);
    List<String> names =
        target.declared.names().stream()
            .filter(name -> listed.stream().anyMatch(row -> row.containsKey(name)))
            .toList();
    boolean mixed = listed.stream().anyMatch(row -> row.size() != names.size());
    ChangeRows.Builder rows = new ChangeRows.Builder(target, false, mixed);
    Map<String, Integer> positions = new HashMap<>();
    names.forEach(name -> positions.put(name, rows.add(target.sql("NULL"), target.column(name))));
    List<List<Phrase>> values = new ArrayList<>();
    for (int i = 0; i < listed.size(); i++) {
      Map<String, Optional<Phrase>> row = listed.get(i);
      List<String> given = List.copyOf(row.keySet());
      if (i == 0 || !row.keySet().equals(listed.get(i - 1).keySet())) {
        rows.add(
            new Write.Clause(
                Write.Kind.INSERT,
                given,
                given.stream().map(positions::get).toList(),
                List.of(),
                Optional.empty()));
      }
      List<Phrase> items =
          new ArrayList<>(
              mixed ? List.of(target.sql(String.valueOf(rows.clauseCount() - 1))) : List.of());
      names.forEach(
          name -> items.add(row.getOrDefault(name, Optional.empty()).orElse(target.sql("NULL"))));
      values.add(items.isEmpty() ? List.of(target.sql("NULL")) : items);
    }
    return rows.build(values(values));
  }

  /**
   * The listed rows of an INSERT as a query, given that they leave the same columns to the store.
   */
  Phrase valuesOf(ChangeSyntax.Insert insert) {
    return values(
        withDefaults(insert).stream()
            .map(row -> row.values().stream().flatMap(Optional::stream).toList())
            .toList());
  }

  private Phrase values(List<List<Phrase>> rows) {
    return target.sql(
        "VALUES ?",
        target.list(rows.stream().map(row -> target.sql("(?)", target.list(row))).toList()));
  }

  /** The listed rows, in the table's order of columns, without those that are left to the store. */
  private List<Map<String, Optional<Phrase>>> withDefaults(ChangeSyntax.Insert insert) {
    return insert.rows().stream()
        .map(
            row -> {
              Map<String, Optional<Phrase>> given = listed(insert.columns(), row);
              Map<String, Optional<Phrase>> all = new LinkedHashMap<>();
              target
                  .declared
                  .names()
                  .forEach(
                      name ->
                          given
                              .getOrDefault(name, Optional.empty())
                              .or(() -> target.defaultOf(name))
                              .ifPresent(value -> all.put(name, Optional.of(value))));
              return all;
            })
        .toList();
  }

  private Map<String, Optional<Phrase>> listed(List<Word> columns, List<Optional<Phrase>> row) {
    Phrase place = row.stream().flatMap(Optional::stream).findFirst().orElse(target.syntax.with());
    List<String> names = columnsOf(columns, Optional.of(row.size()), place);
    Map<String, Optional<Phrase>> values = new LinkedHashMap<>();
    names.forEach(name -> values.put(name, row.get(values.size())));
    return values;
  }

  /** The columns that an INSERT fills with so many values. */
  List<String> columnsOf(List<Word> listed, Optional<Integer> width, Phrase values) {
    List<String> all = target.declared.names();
    List<String> names =
        listed.isEmpty()
            ? all.subList(0, Math.min(width.orElse(all.size()), all.size()))
            : target.match(listed);
    if (width.isPresent() && width.get() != names.size()) {
      throw target.at(values.position(), Writes.wrongWidth(names.size(), width.get()));
    }
    return names;
  }

  Map<String, Optional<Phrase>> assigned(List<ChangeSyntax.Assignment> assignments) {
    List<String> names =
        target.match(assignments.stream().map(ChangeSyntax.Assignment::column).toList());
    Map<String, Optional<Phrase>> values = new LinkedHashMap<>();
    names.forEach(name -> values.put(name, assignments.get(values.size()).value()));
    return values;
  }
}
