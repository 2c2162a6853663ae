package dev.lara.adapter.relational.jdbc;

import static java.util.stream.Collectors.joining;

import dev.lara.adapter.StoreConfig;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableName;
import dev.lara.adapter.TransactionalStore;
import dev.lara.data.Column;
import dev.lara.data.Header;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.StringJoiner;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.LongSupplier;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** The checks and the DDL that all relational stores share. */
public final class Writes {
  private static final Pattern MISSING_VALUE =
      Pattern.compile(
          "(?i)not.null constraint|have a default value|cannot be null|contains null values");

  private Writes() {}

  public static void checkWritable(StoreConfig config) {
    if (config.readOnly()) {
      throw new LaraException(ErrorKind.DENIED, "store " + config.name() + " is read-only");
    }
  }

  public static void checkCreatable(
      StoreConfig config, Header header, Map<String, String> options) {
    checkWritable(config);
    for (String option : options.keySet()) {
      if (!option.startsWith(TransactionalStore.DEFAULT_OPTION)
          && !option.startsWith(TransactionalStore.TYPE_OPTION)) {
        throw new LaraException(
            ErrorKind.UNSUPPORTED,
            "tables in store " + config.name() + " have no option \"" + option + "\"");
      }
    }
    if (header.columns().isEmpty()) {
      throw new LaraException(
          ErrorKind.UNSUPPORTED, "a table in store " + config.name() + " needs a column");
    }
  }

  /** Refuses names that a store which ignores their case would take for one. */
  public static void checkDistinctIgnoringCase(StoreConfig config, Header header) {
    Map<String, String> seen = new HashMap<>();
    for (String name : header.names()) {
      String other = seen.put(name.toLowerCase(Locale.ROOT), name);
      if (other != null) {
        throw new LaraException(
                ErrorKind.UNSUPPORTED,
                "store %s cannot tell the columns \"%s\" and \"%s\" apart"
                    .formatted(config.name(), other, name))
            .withHint("rename one of them");
      }
    }
  }

  /** Fails on a batch with the {@code shipped} header in which one of the table's keys is NULL. */
  public static Shipments.Sink keyCheck(
      StoreConfig config, TableName table, Header shipped, List<String> keys) {
    return batch -> {
      for (String key : keys) {
        int position = shipped.indexOf(key);
        if (position >= 0
            && batch.vector(position).mayHaveNulls()
            && IntStream.range(0, batch.rows()).anyMatch(batch.vector(position)::isNull)) {
          throw nullKey(key, config.name() + "." + table);
        }
      }
    };
  }

  /** Runs an insert. Only the store knows whether it has a default for a key that is left out. */
  public static long insert(Table table, Header shipped, LongSupplier insert) {
    return namingNullKeys(
        table.header().keys().stream().filter(key -> shipped.indexOf(key) < 0).toList(),
        table.toString(),
        insert);
  }

  /** Stores report a NULL key as they do a NULL in any column that refuses it. */
  public static long namingNullKeys(List<String> keys, String table, LongSupplier write) {
    try {
      return write.getAsLong();
    } catch (LaraException e) {
      boolean missesValue =
          e.kind() == ErrorKind.BAD_VALUE && MISSING_VALUE.matcher(e.reason()).find();
      for (String key : missesValue ? keys : List.<String>of()) {
        String name = Pattern.quote(key);
        if (Pattern.compile("(?i)(column|field) [\"']" + name + "[\"']|\\." + name + "$")
            .matcher(e.reason())
            .find()) {
          throw nullKey(key, table);
        }
      }
      throw e;
    }
  }

  /** The rows of a query of (constraint, column), in order, as the columns of each constraint. */
  public static List<List<String>> constraints(Session session, String query, String... parameters)
      throws SQLException {
    Map<String, List<String>> columns = new LinkedHashMap<>();
    session.query(
        query,
        row ->
            columns
                .computeIfAbsent(row.getString(1), unused -> new ArrayList<>())
                .add(Objects.requireNonNullElse(row.getString(2), "")),
        parameters);
    // An expression has no name.
    return columns.values().stream().filter(names -> !names.contains("")).toList();
  }

  public static LaraException unidentified(Table table, String reason) {
    return new LaraException(
        ErrorKind.UNSUPPORTED,
        table + " is " + reason + ", so its store cannot tell which row to change");
  }

  /** The DEFAULT clause that a new table's options ask for, with a blank before it, or nothing. */
  public static String computedDefault(
      Column column,
      Map<String, String> options,
      Function<TransactionalStore.ComputedDefault, String> spelling) {
    String name = options.get(TransactionalStore.DEFAULT_OPTION + column.name());
    return name == null
        ? ""
        : " DEFAULT (" + spelling.apply(TransactionalStore.ComputedDefault.valueOf(name)) + ")";
  }

  private static LaraException nullKey(String key, String table) {
    return new LaraException(
        ErrorKind.NULL_KEY, "the key \"" + key + "\" of " + table + " cannot be NULL");
  }

  /** The list of a CREATE TABLE, in parentheses. */
  public static String definition(
      Header header, UnaryOperator<String> quote, Function<Column, String> typeName) {
    StringJoiner list = new StringJoiner(", ", "(", ")");
    for (Column column : header.columns()) {
      String constraint =
          header.keys().contains(column.name()) || !column.nullable() ? " NOT NULL" : "";
      list.add(quote.apply(column.name()) + " " + typeName.apply(column) + constraint);
    }
    if (!header.keys().isEmpty()) {
      list.add("PRIMARY KEY " + columnList(header.keys(), quote));
    }
    return list.toString();
  }

  public static String columnList(List<String> names, UnaryOperator<String> quote) {
    return names.stream().map(quote).collect(joining(", ", "(", ")"));
  }

  /** The list c0, c1 and so on, in parentheses. SQL has no table without a column. */
  public static String numberedColumns(int count, IntFunction<String> suffix) {
    return count == 0
        ? "(c0 BOOLEAN)"
        : IntStream.range(0, count)
            .mapToObj(i -> "c" + i + suffix.apply(i))
            .collect(joining(", ", "(", ")"));
  }
}
