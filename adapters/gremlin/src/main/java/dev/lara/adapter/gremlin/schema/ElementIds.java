package dev.lara.adapter.gremlin.schema;

import dev.lara.data.DataType;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.apache.tinkerpop.gremlin.process.traversal.dsl.graph.GraphTraversal;

/** Finds elements by ids that are given as Lara's values. */
public final class ElementIds {
  private ElementIds() {}

  /** Whether elements can be looked for by values of this type. */
  public static boolean isIdType(DataType type) {
    return type.kind().isWhole() || type.equals(DataType.VARCHAR) || type.equals(DataType.UUID);
  }

  /**
   * Each element that has one of these ids, once. A graph that takes ids as they come tells the
   * Integer 1 from the Long 1, so both are asked for.
   */
  public static GraphTraversal<?, ?> find(Element element, Collection<Object> ids) {
    if (ids.isEmpty()) {
      throw new IllegalArgumentException("without ids, a traversal would find every element");
    }
    List<Object> forms = new ArrayList<>(ids);
    for (Object id : ids) {
      if (id instanceof Long whole && whole.intValue() == whole) {
        forms.add(whole.intValue());
      }
    }
    return element.find(forms.toArray()).dedup();
  }

  /** Whether {@link #find} gives no others. A graph with Integer ids cuts a larger number short. */
  public static boolean areFoundExactly(Collection<Object> ids) {
    return ids.stream().noneMatch(id -> id instanceof Long whole && whole.intValue() != whole);
  }

  /** The id of another type that reads as this text, as it does among ids of several types. */
  public static Optional<Object> spelledAs(String text) {
    try {
      Object id = text.matches("-?\\d+") ? (Object) Long.valueOf(text) : UUID.fromString(text);
      return Optional.of(id).filter(parsed -> parsed.toString().equals(text));
    } catch (IllegalArgumentException e) {
      return Optional.empty();
    }
  }

  /** An id that the graph gave, as Lara's value. */
  public static Object read(Object id) {
    return GraphValues.WHOLE.contains(id.getClass()) ? (Object) ((Number) id).longValue() : id;
  }
}
