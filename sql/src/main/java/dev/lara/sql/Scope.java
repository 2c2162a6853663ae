package dev.lara.sql;

import static java.util.stream.Collectors.joining;

import dev.lara.catalog.JoinedName;
import dev.lara.data.Name;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.error.Position;
import dev.lara.error.Suggestions;
import dev.lara.plan.Expr;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The names that an expression can use.
 *
 * @param enclosing the way to the row of the query around this one
 * @param tables the WITH queries in force
 * @param grouping takes the aggregates that subqueries have of these fields, if the clause allows
 *     any
 */
record Scope(
    List<Field> fields,
    @Nullable Correlation enclosing,
    Map<String, With> tables,
    @Nullable Grouping grouping) {
  Scope(List<Field> fields, @Nullable Correlation enclosing, Map<String, With> tables) {
    this(fields, enclosing, tables, null);
  }

  static final Scope EMPTY = new Scope(List.of(), null, Map.of());

  /**
   * A column.
   *
   * @param table the alias or the whole name of its table
   * @param merged whether USING has put another column in its place, so that it needs its table's
   *     name
   * @param hidden whether {@code *} leaves it out
   * @param padding what a NULL in it says about its table's row
   */
  record Field(
      List<String> table, String name, Expr expr, boolean merged, boolean hidden, Padding padding) {
    Field(List<String> table, String name, Expr expr, boolean merged, boolean hidden) {
      this(table, name, expr, merged, hidden, Padding.NONE);
    }

    Field(List<String> table, String name, Expr expr, boolean merged) {
      this(table, name, expr, merged, false);
    }

    Field with(Expr replacement) {
      return new Field(table, name, replacement, merged, hidden, padding);
    }

    Field asMerged() {
      return new Field(table, name, expr, true, hidden, padding);
    }

    /** The field after an outer join, which may leave its table without a row. */
    Field padded(boolean neverNull) {
      return padding != Padding.NONE
          ? this
          : new Field(
              table, name, expr, merged, hidden, neverNull ? Padding.SHOWN : Padding.UNSHOWN);
    }

    boolean belongsTo(List<Name> qualifier) {
      if (qualifier.size() == 2
          && table.size() == 3
          && qualifier.get(0).match(JoinedName.spellings(table.get(0), table.get(1))).isPresent()) {
        return belongsTo(qualifier.subList(1, 2));
      }
      // A table's schema may be left out between its store and its name.
      List<String> named =
          qualifier.size() == 2
                  && table.size() == 3
                  && qualifier.get(0).match(table.subList(0, 1)).isPresent()
              ? List.of(table.get(0), table.get(2))
              : table.subList(Math.max(0, table.size() - qualifier.size()), table.size());
      return named.size() == qualifier.size()
          && IntStream.range(0, named.size())
              .allMatch(i -> qualifier.get(i).match(List.of(named.get(i))).isPresent());
    }
  }

  /**
   * Whether an outer join may have filled a column with NULL, and whether that is its only way to
   * be NULL.
   */
  enum Padding {
    NONE,
    SHOWN,
    UNSHOWN
  }

  /**
   * A WITH query, and the way outward of the query that it was written in.
   *
   * @param identity stands for it in a map, where its plan would take long to hash
   */
  record With(
      Sharing.Name name, BoundQuery query, @Nullable Correlation enclosing, Object identity) {}

  /** Collects what a subquery reads of the row around it. */
  static final class Correlation {
    final int id;
    private final Scope outer;
    private final List<Expr> arguments = new ArrayList<>();

    Correlation(Scope outer, int id) {
      this.outer = outer;
      this.id = id;
    }

    List<Expr> arguments() {
      return List.copyOf(arguments);
    }

    @Nullable Grouping grouping() {
      return outer.grouping;
    }

    /** Takes back all but the first arguments, and returns those that there were. */
    List<Expr> retractAfter(int kept) {
      List<Expr> all = arguments();
      arguments.subList(kept, arguments.size()).clear();
      return all;
    }

    /** The scope in which the subquery starts. */
    Scope inside() {
      return new Scope(List.of(), this, outer.tables);
    }

    Expr pass(Expr argument) {
      if (!arguments.contains(argument)) {
        arguments.add(argument);
      }
      return new Expr.Outer(id, arguments.indexOf(argument), argument.type());
    }
  }

  Scope withFields(List<Field> replacements) {
    return new Scope(replacements, enclosing, tables);
  }

  Scope withGrouping(Grouping groups) {
    return new Scope(fields, enclosing, tables, groups);
  }

  Scope withTable(String name, Position where, BoundQuery query) {
    Map<String, With> more = new LinkedHashMap<>(tables);
    more.put(name, new With(new Sharing.Name(name, where, false), query, enclosing, new Object()));
    return new Scope(fields, enclosing, more);
  }

  /** The columns of a table, or for no name those that {@code *} stands for. */
  List<Field> columnsOf(List<Name> table) {
    if (table.isEmpty()) {
      return fields.stream().filter(field -> !field.merged && !field.hidden).toList();
    }
    List<Field> loose = fields.stream().filter(field -> field.belongsTo(table)).toList();
    String last = table.get(table.size() - 1).preferred();
    List<Field> exact =
        loose.stream()
            .filter(field -> field.table.get(field.table.size() - 1).equals(last))
            .toList();
    return exact.isEmpty() ? loose : exact;
  }

  /** As {@link #columnsOf}, where the table may also be one of the queries around. */
  List<Field> star(List<Name> table) {
    List<Field> own = columnsOf(table);
    Correlation outward = enclosing;
    return outward == null || table.isEmpty() || !own.isEmpty()
        ? own
        : outward.outer.star(table).stream()
            .map(field -> field.with(outward.pass(field.expr)))
            .toList();
  }

  /** Finds a column here, or else in the queries around. */
  Optional<Field> find(List<Name> name) {
    List<Name> table = name.subList(0, name.size() - 1);
    Name column = name.get(name.size() - 1);
    List<Field> candidates =
        table.isEmpty()
            ? fields.stream().filter(field -> !field.merged).toList()
            : columnsOf(table);
    Optional<String> spelling = column.match(candidates.stream().map(Field::name).toList());
    if (spelling.isPresent()) {
      List<Field> found =
          candidates.stream().filter(field -> field.name.equals(spelling.get())).toList();
      if (found.size() > 1) {
        throw new LaraException(
                ErrorKind.AMBIGUOUS_NAME,
                "column \"" + column + "\" is in more than one place: " + tableNames(found))
            .withHint("put its table's name or alias before it");
      }
      return Optional.of(found.get(0));
    }
    Correlation outward = enclosing;
    if (outward == null || (!table.isEmpty() && !candidates.isEmpty())) {
      return Optional.empty();
    }
    return outward.outer.find(name).map(field -> field.with(outward.pass(field.expr)));
  }

  Field resolve(List<Name> name) {
    return find(name)
        .orElseThrow(
            () -> {
              List<Name> table = name.subList(0, name.size() - 1);
              List<Field> candidates = columnsOf(table);
              String column = name.get(name.size() - 1).text();
              return candidates.isEmpty() && !table.isEmpty()
                  ? noTable(table)
                  : new LaraException(
                      ErrorKind.UNKNOWN_NAME,
                      "no column \""
                          + column
                          + "\""
                          + (candidates.isEmpty() ? "" : " in " + tableNames(candidates))
                          + Suggestions.didYouMean(
                              column, candidates.stream().map(Field::name).toList()));
            });
  }

  LaraException noTable(List<Name> table) {
    String typed = table.stream().map(Name::text).collect(joining("."));
    return new LaraException(
        ErrorKind.UNKNOWN_NAME,
        "no table \""
            + typed
            + "\" in FROM"
            + Suggestions.didYouMean(
                typed, fields.stream().flatMap(field -> field.table.stream()).toList()));
  }

  private static String tableNames(List<Field> fields) {
    return fields.stream()
        .map(field -> field.table.isEmpty() ? "the query" : String.join(".", field.table))
        .distinct()
        .collect(joining(", "));
  }
}
