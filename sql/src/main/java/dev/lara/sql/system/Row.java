package dev.lara.sql.system;

import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Values of a system table's row, by column. A value that takes a question to a store is deferred
 * until a query reads its column.
 */
final class Row {
  private final Map<String, Object> values = new HashMap<>();

  static Row of(String column, Object value) {
    return new Row().with(column, value);
  }

  /** Sets a column, or several that are separated by blanks. Null leaves it at its default. */
  Row with(String columns, @Nullable Object value) {
    if (value != null) {
      Object boxed = value instanceof Integer number ? (Object) number.longValue() : value;
      for (String column : columns.split(" ", -1)) {
        values.put(column, boxed);
      }
    }
    return this;
  }

  Row deferring(String column, Supplier<Object> value) {
    return with(column, value);
  }

  Row copy() {
    Row copy = new Row();
    copy.values.putAll(values);
    return copy;
  }

  Set<String> columns() {
    return values.keySet();
  }

  boolean isDeferred(String column) {
    return values.get(column) instanceof Supplier;
  }

  @Nullable Object get(String column) {
    Object value = values.get(column);
    return value instanceof Supplier<?> deferred ? deferred.get() : value;
  }
}
