package dev.lara.adapter.gremlin.schema;

import dev.lara.data.DataType;
import java.time.Instant;
import java.util.Date;
import java.util.List;
import java.util.Set;
import org.apache.tinkerpop.gremlin.process.traversal.P;
import org.apache.tinkerpop.gremlin.process.traversal.dsl.graph.GraphTraversal;
import org.apache.tinkerpop.gremlin.process.traversal.dsl.graph.__;
import org.apache.tinkerpop.gremlin.structure.T;

/**
 * A column, and how the graph holds its values.
 *
 * @param key the property's key, if the source is a property
 * @param stored the class of which all values are, or {@code Object}. New values get it too
 */
public record Field(
    String name, DataType type, Source source, String key, Class<?> stored, Set<Trait> traits) {

  /** What is known of a column's values. */
  public enum Trait {
    /** Its type was chosen by the user, so a value of another type is cast to it. */
    DECLARED,
    /** Every value is of the column's type, so that the server can test conditions. */
    COMPARABLE,
    /** Some vertex has the property several times. */
    MULTI_VALUED,
    /** Some element has the property with the value null, which is not the same as lacking it. */
    HOLDS_NULL,
    /** Its values are ids, and no other element's id reads the same. */
    IDENTIFIES
  }

  public Field {
    traits = Set.copyOf(traits);
  }

  public boolean is(Trait trait) {
    return traits.contains(trait);
  }

  public boolean isProperty() {
    return source == Source.PROPERTY;
  }

  /** Steps from an element to each of its values. */
  public GraphTraversal<?, ?> toValues(GraphTraversal<?, ?> element) {
    return isProperty() ? element.values(key) : source.toOwner(element).id();
  }

  /** The same, without any null that a graph stores as a value. */
  public GraphTraversal<?, ?> toNonNullValues(GraphTraversal<?, ?> element) {
    return isProperty() ? toValues(element).is(P.neq(null)) : toValues(element);
  }

  /** The column in each class that its values may have, where a server does not compare those. */
  public List<Field> forms() {
    return type.equals(DataType.TIMESTAMPTZ) && stored == Object.class
        ? List.of(storedAs(Instant.class), storedAs(Date.class))
        : List.of(this);
  }

  private Field storedAs(Class<?> form) {
    return new Field(name, type, source, key, form, traits);
  }

  /** Makes the last step, a {@code project} or a {@code select}, give the column's value. */
  public GraphTraversal<?, ?> modulate(GraphTraversal<?, ?> step) {
    if (is(Trait.MULTI_VALUED)) {
      return step.by(__.values(key).fold());
    }
    // By its key alone, a property that has gained a second value is an error and not a guess.
    return isProperty()
        ? step.by(key)
        : source == Source.ID ? step.by(T.id) : step.by(toValues(__.start()));
  }
}
