package dev.lara.adapter.gremlin.schema;

import dev.lara.adapter.Table;
import dev.lara.data.TypeKind;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.tinkerpop.gremlin.process.traversal.dsl.graph.GraphTraversal;
import org.apache.tinkerpop.gremlin.process.traversal.dsl.graph.__;

/**
 * The handle of a table: the elements that are its rows, and where its columns lie.
 *
 * @param descriptor present for a table that Lara made
 */
public record GraphTable(
    Element element,
    String label,
    List<Field> fields,
    Optional<TableDescriptor.Stored> descriptor) {

  public static GraphTable of(Table table) {
    return (GraphTable) table.handle();
  }

  public Optional<Field> field(Source source) {
    return fields.stream().filter(field -> field.source() == source).findFirst();
  }

  public List<Field> properties() {
    return fields.stream().filter(Field::isProperty).toList();
  }

  /** Whether its rows are properties on the vertices of another table. */
  public boolean isAttached() {
    return descriptor.isPresent() && descriptor.get().definition().isAttached();
  }

  /** Keeps, of the elements with the label, those that are rows. */
  public GraphTraversal<?, ?> keepRows(GraphTraversal<?, ?> labelled) {
    return isAttached() ? labelled.filter(__.properties(propertyKeys())) : labelled;
  }

  public String[] propertyKeys() {
    return properties().stream().map(Field::key).toArray(String[]::new);
  }

  /** The decimals whose scale is only the greatest that was found. */
  public Set<String> finerColumns() {
    return fields.stream()
        .filter(field -> field.type().kind() == TypeKind.DECIMAL && !field.is(Field.Trait.DECLARED))
        .map(Field::name)
        .collect(Collectors.toUnmodifiableSet());
  }

  /** Refuses a table that may hold only some of its rows. */
  public static void checkFinished(Table table) {
    if (of(table).descriptor.filter(stored -> !stored.isFinished()).isPresent()) {
      throw new LaraException(
              ErrorKind.STORE_ERROR,
              "table "
                  + table
                  + " is being created or dropped, or a statement that did so was cut off")
          .withHint("if no such statement is running, DROP TABLE removes what it left");
    }
  }
}
