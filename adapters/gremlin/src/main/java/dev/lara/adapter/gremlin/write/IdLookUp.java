package dev.lara.adapter.gremlin.write;

import static java.util.Objects.requireNonNull;

import dev.lara.adapter.Execution;
import dev.lara.adapter.gremlin.client.Requests;
import dev.lara.adapter.gremlin.schema.Element;
import dev.lara.adapter.gremlin.schema.ElementIds;
import dev.lara.adapter.gremlin.schema.Field;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.tinkerpop.gremlin.structure.T;

/** Finds which of some ids a graph has, and in what form. */
final class IdLookUp {
  static final int MOST_PER_REQUEST = 2000;

  /** An element, with its id as the graph has it. */
  record Found(Object id, String label) {}

  private IdLookUp() {}

  /** By the id as it was given, which is a value of the field. */
  static Map<Object, Found> find(
      Requests graph, Element element, Field field, Collection<Object> ids, Execution execution) {
    Map<Object, Object> givenAs = new LinkedHashMap<>();
    for (Object id : ids) {
      givenAs.put(id, id);
      if (id instanceof String text && !field.is(Field.Trait.COMPARABLE)) {
        ElementIds.spelledAs(text).ifPresent(other -> givenAs.put(other, id));
      }
    }
    Map<Object, Found> found = new HashMap<>();
    for (List<Object> some : chunks(givenAs.keySet())) {
      execution.checkCancelled();
      for (Object result :
          graph.list(ElementIds.find(element, some).project("id", "label").by(T.id).by(T.label))) {
        Map<?, ?> parts = (Map<?, ?>) result;
        Found one = new Found(requireNonNull(parts.get("id")), String.valueOf(parts.get("label")));
        Object given = givenAs.get(ElementIds.read(one.id));
        Found other = given == null ? null : found.put(given, one);
        if (other != null && !other.equals(one)) {
          throw new LaraException(
              ErrorKind.BAD_VALUE,
              "the id "
                  + given
                  + " is ambiguous: the graph has several "
                  + element.plural()
                  + " whose ids read so");
        }
      }
    }
    return found;
  }

  static List<List<Object>> chunks(Collection<Object> ids) {
    List<Object> all = List.copyOf(ids);
    return IntStream.iterate(0, start -> start < all.size(), start -> start + MOST_PER_REQUEST)
        .mapToObj(start -> all.subList(start, Math.min(all.size(), start + MOST_PER_REQUEST)))
        .toList();
  }
}
