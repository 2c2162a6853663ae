package dev.lara.adapter.gremlin.schema;

import dev.lara.adapter.gremlin.client.Requests;
import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;
import org.apache.tinkerpop.gremlin.process.traversal.dsl.graph.GraphTraversal;

/** The two kinds of thing that a graph holds. */
public enum Element {
  VERTEX("vertices"),
  EDGE("edges");

  private final String plural;

  Element(String plural) {
    this.plural = plural;
  }

  public static Optional<Element> parse(String text) {
    return Arrays.stream(values())
        .filter(kind -> kind.toString().equalsIgnoreCase(text.strip()))
        .findFirst();
  }

  /** A new traversal of those with these ids, or of all without any. */
  public GraphTraversal<?, ?> find(Object... ids) {
    return this == VERTEX ? Requests.G.V(ids) : Requests.G.E(ids);
  }

  public GraphTraversal<?, ?> labelled(String label) {
    return find().hasLabel(label);
  }

  public String plural() {
    return plural;
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
