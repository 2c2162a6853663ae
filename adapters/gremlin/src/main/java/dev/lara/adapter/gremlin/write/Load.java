package dev.lara.adapter.gremlin.write;

import static java.util.Objects.requireNonNull;

import dev.lara.adapter.Execution;
import dev.lara.adapter.gremlin.client.Requests;
import dev.lara.adapter.gremlin.schema.Element;
import dev.lara.adapter.gremlin.schema.ElementIds;
import dev.lara.adapter.gremlin.schema.Field;
import dev.lara.adapter.gremlin.schema.GraphTable;
import dev.lara.adapter.gremlin.schema.GraphValues;
import dev.lara.adapter.gremlin.schema.Source;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.tinkerpop.gremlin.process.traversal.Traversal;
import org.apache.tinkerpop.gremlin.process.traversal.dsl.graph.GraphTraversal;
import org.apache.tinkerpop.gremlin.process.traversal.dsl.graph.__;
import org.apache.tinkerpop.gremlin.structure.T;
import org.apache.tinkerpop.gremlin.structure.Vertex;
import org.apache.tinkerpop.gremlin.structure.VertexProperty;
import org.apache.tinkerpop.gremlin.structure.util.reference.ReferenceVertex;
import org.jspecify.annotations.Nullable;

/** Adds staged rows to one table, and remembers what it has added so that it can take that back. */
final class Load {
  private static final String ROW = "row";

  private final GraphTable table;
  private final StagedRows rows;
  private final RowEncoder encoder;
  private final Requests graph;
  private final Execution execution;

  /** The id under which the graph has each vertex that a row names. */
  private final Map<Object, Object> vertices = new HashMap<>();

  private final Set<Object> missingEnds = new LinkedHashSet<>();
  private final List<Object> addedEnds = new ArrayList<>();
  private final List<Object> added = new ArrayList<>();
  private int unanswered;

  Load(GraphTable table, StagedRows rows, Requests graph, Execution execution) {
    this.table = table;
    this.rows = rows;
    this.encoder = new RowEncoder(rows.table(), table, rows.header());
    this.graph = graph;
    this.execution = execution;
  }

  /** Finds every fault that can be found before anything is written. */
  void check() {
    rows.forEachChunk(
        chunk -> {
          for (List<@Nullable Object> row : chunk) {
            if (encoder.encode(row).slots().isEmpty() && table.isAttached()) {
              throw bad(
                  "has a row whose values are all NULL, which would leave no trace on its vertex");
            }
          }
        });
    for (Field field : table.fields()) {
      if (field.source() == Source.ID && rows.header().indexOf(field.name()) >= 0) {
        checkIds(field, valuesOf(field));
      } else if (field.source() == Source.OUT || field.source() == Source.IN) {
        checkEnds(field, valuesOf(field));
      }
    }
    missingEnds.removeAll(vertices.keySet());
  }

  private Set<Object> valuesOf(Field field) {
    Set<Object> ids = new LinkedHashSet<>();
    rows.forEachChunk(chunk -> chunk.forEach(row -> ids.add(id(row, field))));
    return ids;
  }

  private Object id(List<@Nullable Object> row, Field field) {
    int position = rows.header().indexOf(field.name());
    Object id = position < 0 ? null : row.get(position);
    if (id == null) {
      throw bad("needs the id of a vertex in \"" + field.name() + "\", which cannot be NULL");
    }
    return id;
  }

  private void checkIds(Field field, Set<Object> ids) {
    Map<Object, IdLookUp.Found> found =
        IdLookUp.find(graph, table.element(), field, ids, execution);
    for (Object id : ids) {
      IdLookUp.Found element = found.get(id);
      if (table.isAttached()) {
        if (element == null || !element.label().equals(table.label())) {
          throw bad(
              "lies on the vertices labelled "
                  + table.label()
                  + ", and none of them has the id "
                  + id);
        }
        vertices.put(id, element.id());
      } else if (element != null) {
        throw rows.duplicate(Collections.singletonList(id))
            .withDetail(
                "One of the graph's "
                    + table.element().plural()
                    + ", labelled "
                    + element.label()
                    + ", has this id.");
      }
    }
  }

  private void checkEnds(Field field, Set<Object> ids) {
    IdLookUp.find(graph, Element.VERTEX, field, ids, execution)
        .forEach((id, vertex) -> vertices.put(id, vertex.id()));
    for (Object id : ids) {
      if (vertices.containsKey(id)) {
        continue;
      } else if (table.descriptor().isEmpty()) {
        throw bad(
            "would have an edge whose "
                + field.name()
                + " is "
                + id
                + ", but no vertex has that id");
      }
      missingEnds.add(id);
    }
  }

  void write() {
    for (List<Object> ids : IdLookUp.chunks(missingEnds)) {
      execution.checkCancelled();
      List<Object> made =
          send(
              Requests.G.<Object>inject(ids)
                  .unfold()
                  .addV(endLabel())
                  .property(T.id, __.identity()),
              ids.size(),
              addedEnds);
      checkKept(ids, made);
      made.forEach(id -> vertices.put(ElementIds.read(id), id));
    }
    rows.forEachChunk(this::write);
  }

  private String endLabel() {
    return table.descriptor().orElseThrow().definition().endLabel();
  }

  private void write(List<List<@Nullable Object>> chunk) {
    Optional<Field> id =
        table.field(Source.ID).filter(field -> rows.header().indexOf(field.name()) >= 0);
    Map<List<RowEncoder.Slot>, List<Map<String, Object>>> alike = new LinkedHashMap<>();
    for (List<@Nullable Object> row : chunk) {
      RowEncoder.Encoded encoded = encoder.encode(row);
      Map<String, Object> values = encoded.values();
      List<Map<String, Object>> group =
          alike.computeIfAbsent(encoded.slots(), unused -> new ArrayList<>());
      // The server would merge equal rows into one traverser, and add one element for it.
      values.put("n", group.size());
      id.ifPresent(
          field ->
              values.put(
                  Source.ID.name(), table.isAttached() ? vertex(row, field) : newId(row, field)));
      for (Source end : List.of(Source.OUT, Source.IN)) {
        table
            .field(end)
            .ifPresent(field -> values.put(end.name(), new ReferenceVertex(vertex(row, field))));
      }
      group.add(values);
    }
    alike.forEach(
        (slots, group) -> {
          List<Object> made = send(traversal(slots, group, id.isPresent()), group.size(), added);
          if (id.isPresent()) {
            checkKept(
                group.stream().map(values -> requireNonNull(values.get(Source.ID.name()))).toList(),
                made);
          }
        });
  }

  private Object vertex(List<@Nullable Object> row, Field field) {
    return requireNonNull(vertices.get(id(row, field)));
  }

  private Object newId(List<@Nullable Object> row, Field field) {
    return GraphValues.write(
        id(row, field), field.type(), field.stored() == Integer.class ? Integer.class : Long.class);
  }

  private GraphTraversal<?, ?> traversal(
      List<RowEncoder.Slot> slots, List<Map<String, Object>> group, boolean givesIds) {
    GraphTraversal<?, ?> traversal;
    if (table.isAttached()) {
      Map<Object, Map<String, Object>> byId = new HashMap<>();
      group.forEach(values -> byId.put(requireNonNull(values.get(Source.ID.name())), values));
      traversal =
          Requests.G.withSideEffect("rows", byId)
              .V(byId.keySet().toArray())
              .as("vertex")
              .select("rows")
              .select(__.<Vertex, Object>select("vertex").id())
              .as(ROW)
              .select("vertex");
    } else {
      traversal = Requests.G.<Object>inject(group).unfold().as(ROW);
      if (table.element() == Element.VERTEX) {
        traversal.addV(table.label());
      } else {
        traversal
            .addE(table.label())
            .from(__.select(Source.OUT.name()))
            .to(__.select(Source.IN.name()));
      }
      if (givesIds) {
        traversal.property(T.id, __.select(Source.ID.name()));
      }
    }
    for (RowEncoder.Slot slot : slots) {
      Traversal<?, ?> value = __.select(ROW).select(slot.name());
      if (slot.field().is(Field.Trait.MULTI_VALUED)) {
        traversal.property(VertexProperty.Cardinality.list, slot.field().key(), value);
      } else {
        traversal.property(slot.field().key(), value);
      }
    }
    return traversal;
  }

  /** Runs a traversal that should give so many elements, and adds their ids to a record. */
  private List<Object> send(GraphTraversal<?, ?> traversal, int expected, List<Object> record) {
    unanswered = expected;
    List<Object> ids = graph.list(traversal.id());
    unanswered = 0;
    record.addAll(ids);
    if (ids.size() != expected) {
      throw new LaraException(
          ErrorKind.CONFLICT,
          "another client changed the vertices of " + rows.table() + " during the write");
    }
    return ids;
  }

  /** A graph may convert the ids that it is given, or ignore them. */
  private void checkKept(List<Object> given, List<Object> made) {
    Set<Object> kept = made.stream().map(ElementIds::read).collect(Collectors.toSet());
    for (Object id : given) {
      if (!kept.contains(ElementIds.read(id))) {
        throw bad("needs the id " + id + ", which the graph does not keep as it is");
      }
    }
  }

  /** Removes what was added, as far as the server has told of it. */
  void undo(Requests otherSession) {
    for (List<Object> ids : IdLookUp.chunks(added)) {
      GraphTraversal<?, ?> elements = table.element().find(ids.toArray());
      otherSession.list(
          (table.isAttached() ? elements.properties(table.propertyKeys()) : elements).drop());
    }
    for (List<Object> ids : IdLookUp.chunks(addedEnds)) {
      otherSession.list(Element.VERTEX.find(ids.toArray()).drop());
    }
  }

  /** The rows of a request that failed, of which the server may have written some. */
  int rowsInDoubt() {
    return unanswered;
  }

  /** The labels of the vertices that were made for the ends of edges. */
  Optional<String> labelOfNewEnds() {
    return missingEnds.isEmpty() ? Optional.empty() : Optional.of(endLabel());
  }

  private LaraException bad(String fault) {
    return new LaraException(ErrorKind.BAD_VALUE, "table " + rows.table() + " " + fault);
  }
}
