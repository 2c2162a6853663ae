package dev.lara.adapter.gremlin.schema;

import static java.util.Objects.requireNonNull;

import dev.lara.adapter.gremlin.client.Requests;
import dev.lara.data.DataType;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.tinkerpop.gremlin.process.traversal.dsl.graph.GraphTraversal;
import org.apache.tinkerpop.gremlin.structure.T;
import org.apache.tinkerpop.shaded.jackson.annotation.JsonIgnore;
import org.apache.tinkerpop.shaded.jackson.core.JsonProcessingException;
import org.apache.tinkerpop.shaded.jackson.databind.ObjectMapper;

/**
 * What a graph cannot tell of a table that Lara made: the order and types of its columns, its key,
 * and that it exists even without rows. It is kept as JSON in a vertex of its own.
 *
 * @param label that of its elements, which is its name unless it is attached to other vertices
 * @param endLabel that of the vertices which are made for the ends of its edges
 */
public record TableDescriptor(
    int version,
    String name,
    Element element,
    String label,
    List<Entry> columns,
    List<String> keys,
    Map<String, String> defaults,
    String endLabel) {

  public static final int VERSION = 1;

  /** The label of the vertices that hold descriptors. It is not a table. */
  public static final String LABEL = "lara_table";

  private static final String NAME = "lara_name";
  private static final String DEFINITION = "lara_definition";
  private static final String UNFINISHED = "lara_unfinished";
  private static final ObjectMapper JSON = new ObjectMapper();

  /** One column. */
  public record Entry(String name, String type, Source source) {
    public DataType dataType() {
      return DataType.parse(type).orElseThrow();
    }
  }

  /** A descriptor in the graph, in the vertex with this id. */
  public record Stored(Object id, TableDescriptor definition, boolean isFinished) {
    public void mark(Requests graph, boolean finished) {
      GraphTraversal<?, ?> vertex = Requests.G.V(id);
      graph.list(
          finished ? vertex.properties(UNFINISHED).drop() : vertex.property(UNFINISHED, true).id());
    }

    public void remove(Requests graph) {
      graph.list(Requests.G.V(id).hasLabel(LABEL).drop());
    }

    public boolean isCurrent(Requests graph) {
      return read(graph, Requests.G.V(id).hasLabel(LABEL), definition.name).equals(List.of(this));
    }
  }

  @JsonIgnore
  public boolean isAttached() {
    return !label.equals(name);
  }

  static List<String> names(Requests graph) {
    return graph.list(Element.VERTEX.labelled(LABEL).values(NAME)).stream()
        .map(String::valueOf)
        .toList();
  }

  /** There are several only while two clients race to create the table. */
  public static List<Stored> find(Requests graph, String name) {
    return read(graph, Element.VERTEX.labelled(LABEL).has(NAME, name), name);
  }

  private static List<Stored> read(Requests graph, GraphTraversal<?, ?> vertices, String name) {
    return graph
        .list(vertices.project("id", DEFINITION, UNFINISHED).by(T.id).by(DEFINITION).by(UNFINISHED))
        .stream()
        .map(found -> (Map<?, ?>) found)
        .map(
            found ->
                new Stored(
                    requireNonNull(found.get("id")),
                    parse(String.valueOf(found.get(DEFINITION)), name),
                    found.get(UNFINISHED) == null))
        .toList();
  }

  private static TableDescriptor parse(String json, String name) {
    try {
      if (JSON.readTree(json).path("version").asInt() == VERSION) {
        TableDescriptor read = JSON.readValue(json, TableDescriptor.class);
        read.columns.forEach(Entry::dataType);
        return read;
      }
    } catch (JsonProcessingException | RuntimeException e) {
      // It is reported below, like one of another version.
    }
    throw new LaraException(
        ErrorKind.STORE_ERROR,
        "the vertex labelled "
            + LABEL
            + " that describes table "
            + name
            + " is damaged, or was written by a later release");
  }

  /** Adds this to the graph, as unfinished. */
  public Stored add(Requests graph) {
    // An id that the graph hands out could be one that the user means to give to a vertex. With
    // one made from the name, only one of two transactions that create the table can commit.
    long apart = (long) Integer.MIN_VALUE + (name.hashCode() & (Integer.MAX_VALUE / 2));
    try {
      return add(graph, Requests.G.addV(LABEL).property(T.id, apart));
    } catch (LaraException e) {
      if (e.kind() != ErrorKind.STORE_ERROR) {
        throw e;
      }
      return add(graph, Requests.G.addV(LABEL));
    }
  }

  private Stored add(Requests graph, GraphTraversal<?, ?> vertex) {
    vertex
        .property(NAME, name)
        .property(DEFINITION, JSON.valueToTree(this).toString())
        .property(UNFINISHED, true);
    return new Stored(graph.list(vertex.id()).get(0), this, false);
  }

  /** The table as it is while only Lara has written to it. */
  public GraphTable table(Optional<Stored> stored) {
    Set<Field.Trait> traits = Set.of(Field.Trait.DECLARED);
    return new GraphTable(
        element,
        label,
        columns.stream()
            .map(
                column ->
                    new Field(
                        column.name,
                        column.dataType(),
                        column.source,
                        column.name,
                        Object.class,
                        traits))
            .toList(),
        stored);
  }
}
