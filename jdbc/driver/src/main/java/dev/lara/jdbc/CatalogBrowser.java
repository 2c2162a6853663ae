package dev.lara.jdbc;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.lara.adapter.ForeignKey;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.data.Name;
import dev.lara.data.NamePattern;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.session.Session;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Lists stores, tables and columns by SHOW and DESCRIBE, so it works the same over any session. In
 * a list that spans many, a store or a table that fails is reported and left out.
 */
public final class CatalogBrowser {
  /** A table or a view. One of Lara's own views has neither store nor schema. */
  public record Entry(@Nullable String store, @Nullable String schema, String name) {
    /** To a pattern, a missing schema is the empty one. */
    boolean matches(NamePattern schemas, NamePattern names) {
      return schemas.test(schema == null ? "" : schema) && names.test(name);
    }

    String quoted() {
      return Stream.of(store, schema, name)
          .filter(Objects::nonNull)
          .map(Name::quote)
          .collect(joining("."));
    }
  }

  /**
   * A column of a table.
   *
   * @param key its place in the key, from 1, or 0
   */
  public record Field(
      Entry table, int position, Column column, int key, @Nullable String defaultValue) {
    /** A key holds no NULL, even where its store would not keep one out. */
    boolean isNullable() {
      return column.nullable() && key == 0;
    }
  }

  /**
   * One column of a foreign key.
   *
   * @param position its place in the key, from 1
   */
  record Reference(
      Entry table,
      String name,
      int position,
      String column,
      Entry target,
      String targetColumn,
      ForeignKey.Action onUpdate,
      ForeignKey.Action onDelete) {}

  private final Session session;
  private final Consumer<LaraException> skipped;
  private final Map<String, DataType> types = new ConcurrentHashMap<>();

  public CatalogBrowser(Session session, Consumer<LaraException> skipped) {
    this.session = session;
    this.skipped = skipped;
  }

  public List<String> stores() {
    return Stream.concat(names("SHOW STORES"), Stream.of("temp")).distinct().sorted().toList();
  }

  /** The tables of one store, or the views for {@code ""}, or everything for null. */
  public List<Entry> tables(@Nullable String store) {
    return List.copyOf(kinds(store).keySet());
  }

  /** The same, each with its kind, TABLE or VIEW. */
  public Map<Entry, String> kinds(@Nullable String store) {
    Map<Entry, String> tables = new LinkedHashMap<>();
    storesNamed(store).forEach(name -> tables.putAll(kindsIn(name, store == null)));
    views(store).forEach(view -> tables.put(view, "VIEW"));
    return tables;
  }

  private List<String> storesNamed(@Nullable String store) {
    return stores().stream().filter(name -> store == null || store.equals(name)).toList();
  }

  private Map<Entry, String> kindsIn(String store, boolean oneOfMany) {
    Map<Entry, String> tables = new LinkedHashMap<>();
    for (List<@Nullable Object> row : rows("SHOW TABLES FROM " + Name.quote(store), oneOfMany)) {
      tables.put(
          new Entry(store, (String) row.get(2), String.valueOf(row.get(0))),
          String.valueOf(row.get(3)).toUpperCase(Locale.ROOT));
    }
    return tables;
  }

  private List<Entry> views(@Nullable String store) {
    return store == null || store.isEmpty()
        ? names("SHOW VIEWS").map(view -> new Entry(null, null, view)).toList()
        : List.of();
  }

  /**
   * The columns of the tables that {@link #tables} gives and the patterns pick. Each store is asked
   * once.
   */
  List<Field> fields(@Nullable String store, NamePattern schemas, NamePattern names) {
    Predicate<Entry> wanted = table -> table.matches(schemas, names);
    List<Field> fields = new ArrayList<>();
    // One at a time, a table that cannot be described fails with its own error.
    List<Entry> singly = new ArrayList<>(views(store));
    for (String name : storesNamed(store)) {
      Optional<List<List<@Nullable Object>>> rows =
          browse("DESCRIBE TABLES", name, names, store == null);
      if (rows.isEmpty() || (!rows.get().isEmpty() && rows.get().get(0).get(1) == null)) {
        singly.addAll(kindsIn(name, store == null).keySet());
      } else {
        addAll(fields, name, rows.get(), wanted);
      }
    }
    singly.removeIf(wanted.negate());
    boolean many = singly.size() > 1 || !fields.isEmpty();
    for (Entry table : singly) {
      int position = 0;
      for (List<@Nullable Object> row : rows("DESCRIBE " + table.quoted(), many)) {
        fields.add(field(table, ++position, row));
      }
    }
    return fields;
  }

  private void addAll(
      List<Field> fields,
      String store,
      List<List<@Nullable Object>> rows,
      Predicate<Entry> wanted) {
    Entry table = new Entry(store, null, "");
    int position = 0;
    for (List<@Nullable Object> row : rows) {
      if (row.get(7) instanceof String problem) {
        skipped.accept(new LaraException(ErrorKind.STORE_ERROR, problem));
        continue;
      } else if (!table.name.equals(row.get(1)) || !Objects.equals(table.schema, row.get(0))) {
        table = new Entry(store, (String) row.get(0), String.valueOf(row.get(1)));
        position = 0;
      }
      if (wanted.test(table)) {
        fields.add(field(table, ++position, row.subList(2, 7)));
      }
    }
  }

  private Field field(Entry table, int position, List<@Nullable Object> row) {
    DataType type =
        types.computeIfAbsent(
            String.valueOf(row.get(1)), name -> DataType.parse(name).orElseThrow());
    Column column = new Column(String.valueOf(row.get(0)), type, Objects.equals(row.get(2), true));
    int key = row.get(3) instanceof Long place ? place.intValue() : 0;
    return new Field(table, position, column, key, (String) row.get(4));
  }

  /** The foreign keys of the tables that a pattern picks, in one store or for null in all. */
  List<Reference> references(@Nullable String store, NamePattern names) {
    List<Reference> references = new ArrayList<>();
    for (String name : storesNamed(store)) {
      for (List<@Nullable Object> row :
          browse("SHOW FOREIGN KEYS", name, names, store == null).orElse(List.of())) {
        references.add(
            new Reference(
                new Entry(name, (String) row.get(0), String.valueOf(row.get(1))),
                String.valueOf(row.get(2)),
                ((Long) requireNonNull(row.get(3))).intValue(),
                String.valueOf(row.get(4)),
                new Entry(name, (String) row.get(5), String.valueOf(row.get(6))),
                String.valueOf(row.get(7)),
                ForeignKey.Action.parse(String.valueOf(row.get(8))),
                ForeignKey.Action.parse(String.valueOf(row.get(9)))));
      }
    }
    return references;
  }

  /** Nothing if the server is of an earlier release, which does not know the statement. */
  private Optional<List<List<@Nullable Object>>> browse(
      String report, String store, NamePattern names, boolean oneOfMany) {
    try {
      return Optional.of(
          session.rows(
              report
                  + " FROM "
                  + Name.quote(store)
                  + " LIKE '"
                  + names.text().replace("'", "''")
                  + "'"));
    } catch (LaraException e) {
      return e.kind() == ErrorKind.SYNTAX ? Optional.empty() : Optional.of(skip(e, oneOfMany));
    }
  }

  private Stream<String> names(String statement) {
    return session.rows(statement).stream().map(row -> String.valueOf(row.get(0)));
  }

  private List<List<@Nullable Object>> rows(String statement, boolean oneOfMany) {
    try {
      return session.rows(statement);
    } catch (LaraException e) {
      return skip(e, oneOfMany);
    }
  }

  private List<List<@Nullable Object>> skip(LaraException error, boolean oneOfMany) {
    if (!oneOfMany) {
      throw error;
    }
    skipped.accept(error);
    return List.of();
  }
}
