package dev.lara.adapter.gremlin.write;

import static java.util.Objects.requireNonNull;

import dev.lara.adapter.gremlin.schema.Field;
import dev.lara.adapter.gremlin.schema.GraphTable;
import dev.lara.adapter.gremlin.schema.GraphValues;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import dev.lara.data.TypeKind;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Turns the rows of a shipment into the values of properties. */
final class RowEncoder {
  /** A value of a row, which goes to a property. */
  record Slot(Field field, String name) {}

  /**
   * One row.
   *
   * @param slots the same for rows that one traversal can write
   * @param values by the name of their slots
   */
  record Encoded(List<Slot> slots, Map<String, Object> values) {}

  private final String table;
  private final Header header;
  private final Map<Integer, Field> properties = new TreeMap<>();

  RowEncoder(String table, GraphTable handle, Header header) {
    this.table = table;
    this.header = header;
    handle.properties().stream()
        .filter(field -> header.indexOf(field.name()) >= 0)
        .forEach(field -> properties.put(header.indexOf(field.name()), field));
  }

  /** A NULL is written by leaving its property out. */
  Encoded encode(List<@Nullable Object> row) {
    Encoded encoded = new Encoded(new ArrayList<>(), new HashMap<>());
    properties.forEach(
        (position, field) -> {
          Object value = row.get(position);
          List<?> values =
              value == null
                  ? List.of()
                  : stored(value, field, header.columns().get(position).type());
          for (int i = 0; i < values.size(); i++) {
            Slot slot = new Slot(field, position + "." + i);
            encoded.slots.add(slot);
            encoded.values.put(slot.name, requireNonNull(values.get(i)));
          }
        });
    return encoded;
  }

  private List<?> stored(Object value, Field field, DataType shipped) {
    if (field.type().kind() == TypeKind.DECIMAL && shipped.equals(DataType.VARCHAR)) {
      try {
        return List.of(new BigDecimal(((String) value).strip()));
      } catch (NumberFormatException e) {
        throw bad(field, "takes only numbers, not \"" + value + "\"");
      }
    }
    Object stored = GraphValues.write(value, field.type(), field.stored());
    if (field.is(Field.Trait.MULTI_VALUED) && stored instanceof List<?> values) {
      if (values.isEmpty() || values.stream().anyMatch(Objects::isNull)) {
        throw bad(
            field,
            "is a property with several values, so its array cannot be empty or hold a NULL");
      }
      return values;
    }
    return List.of(stored);
  }

  private LaraException bad(Field field, String fault) {
    return new LaraException(
        ErrorKind.BAD_VALUE, "column \"" + field.name() + "\" of " + table + " " + fault);
  }
}
