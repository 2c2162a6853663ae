package dev.lara.engine.session;

import dev.lara.adapter.RowIdentity;
import dev.lara.adapter.Write;
import dev.lara.adapter.scan.NamedColumns;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import dev.lara.sql.text.Phrase;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * The query that gives a statement's changes, one row for each, and what its columns mean.
 *
 * @param oldColumns where the row has each column of the table as it was, if the store needs those
 */
record ChangeRows(Write write, Assignment query, Map<String, Integer> oldColumns) {
  /** Gathers the query's columns, in the order that {@link Write} describes. */
  static final class Builder {
    private final ChangeTarget target;
    private final RowIdentity identity;
    private final boolean numbered;
    private final List<Phrase> values = new ArrayList<>();
    private final List<Column> columns = new ArrayList<>();
    private final List<Write.Clause> clauses = new ArrayList<>();
    private final Map<String, Integer> oldColumns = new HashMap<>();

    /** Starts a query that reads the table's rows if it is {@code identified}. */
    Builder(ChangeTarget target, boolean identified, boolean numbered) {
      this.target = target;
      this.identity = identified ? target.identity() : new RowIdentity(target.table(), List.of());
      this.numbered = numbered;
      if (numbered) {
        add(target.sql("NULL"), new Column("the clause", DataType.INTEGER));
      }
      Header header = identity.table().header();
      for (String name : identity.columns()) {
        Column column = header.columns().get(header.indexOf(name));
        Phrase old = target.sql(target.old(name));
        // A row is found by its key as that is read, without the blanks that a write would keep.
        add(
            NamedColumns.withoutLength(identity.table()).contains(name)
                ? target.sql("CAST(? AS " + column.type() + ")", old)
                : old,
            column);
      }
    }

    int add(Phrase value, Column column) {
      values.add(value);
      columns.add(new Column(column.name(), column.type()));
      return values.size() - 1;
    }

    /** The number of the next clause. */
    int clauseCount() {
      return clauses.size();
    }

    void add(Write.Clause clause) {
      clauses.add(clause);
    }

    /**
     * Adds a clause with its values.
     *
     * @param assigned by column, in order. An absent value is the column's default
     * @param guard keeps a value from being computed for the rows of other clauses
     */
    void add(Write.Kind kind, Map<String, Optional<Phrase>> assigned, UnaryOperator<Phrase> guard) {
      Map<String, Optional<Phrase>> all = new LinkedHashMap<>(assigned);
      if (kind == Write.Kind.INSERT) {
        target.declared.names().forEach(name -> all.putIfAbsent(name, Optional.empty()));
      }
      Map<String, Integer> positions = new LinkedHashMap<>();
      List<String> defaulted = new ArrayList<>();
      all.forEach(
          (name, given) ->
              given
                  .map(value -> value.isUntyped() ? value : guard.apply(value.ofOneRow()))
                  .or(() -> target.defaultOf(name))
                  .ifPresentOrElse(
                      value -> positions.put(name, add(value, target.column(name))),
                      () -> defaulted.add(name)));
      add(
          new Write.Clause(
              kind,
              List.copyOf(positions.keySet()),
              List.copyOf(positions.values()),
              kind == Write.Kind.UPDATE ? defaulted : List.of(),
              Optional.empty()));
      if (target.takesWholeRows() && kind != Write.Kind.INSERT) {
        target.declared.names().stream()
            .filter(
                name ->
                    kind == Write.Kind.UPDATE
                        ? !positions.containsKey(name)
                        : target.returnedColumns().contains(target.declared.indexOf(name)))
            .forEach(
                name ->
                    oldColumns.computeIfAbsent(
                        name, unused -> add(target.sql(target.old(name)), target.column(name))));
      }
    }

    /** The values that follow the number of the clause. */
    List<Phrase> values() {
      return List.copyOf(values.subList(numbered ? 1 : 0, values.size()));
    }

    /** The select list, which starts with this expression if the rows are numbered. */
    Phrase list(Optional<Phrase> number) {
      List<Phrase> items =
          Stream.concat(number.stream(), values().stream())
              .map(value -> target.sql("(?)", value))
              .toList();
      return items.isEmpty() ? target.sql("0") : target.list(items);
    }

    ChangeRows build(Phrase query) {
      return build(target.plan(query, identity.table()));
    }

    ChangeRows build(PlannedQuery query) {
      return new ChangeRows(
          new Write(identity, numbered, List.copyOf(clauses), target.returnedColumns()),
          new Assignment(
              query,
              columns.isEmpty() ? List.of(new Column("nothing", DataType.INTEGER)) : columns,
              target.table(),
              target.destination.finerColumns(target.table())),
          oldColumns);
    }
  }
}
