package dev.lara.adapter.gremlin.schema;

import org.apache.tinkerpop.gremlin.process.traversal.dsl.graph.GraphTraversal;

/** Where an element keeps the value of a column. */
public enum Source {
  ID,
  /** The id of the vertex that an edge leaves. */
  OUT,
  /** The id of the vertex that an edge enters. */
  IN,
  PROPERTY;

  /** Steps from an element to the one whose id or property the value is. */
  public GraphTraversal<?, ?> toOwner(GraphTraversal<?, ?> element) {
    return this == OUT ? element.outV() : this == IN ? element.inV() : element;
  }
}
