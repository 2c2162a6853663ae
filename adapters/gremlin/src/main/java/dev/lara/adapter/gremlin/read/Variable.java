package dev.lara.adapter.gremlin.read;

import dev.lara.adapter.Table;
import dev.lara.adapter.gremlin.schema.Element;
import dev.lara.adapter.gremlin.schema.GraphTable;

/**
 * One use of a table in a plan, which stands for one of its elements in each row.
 *
 * @param number tells it from the plan's other variables
 */
record Variable(int number, Table table) {
  GraphTable handle() {
    return GraphTable.of(table);
  }

  boolean isVertex() {
    return handle().element() == Element.VERTEX;
  }

  /** What a traversal calls the element. */
  String stepLabel() {
    return (isVertex() ? "v" : "e") + number;
  }
}
