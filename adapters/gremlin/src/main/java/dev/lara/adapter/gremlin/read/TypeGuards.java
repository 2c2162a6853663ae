package dev.lara.adapter.gremlin.read;

import dev.lara.adapter.gremlin.client.Requests;
import dev.lara.adapter.gremlin.read.Term.Cell;
import dev.lara.adapter.gremlin.schema.ElementIds;
import dev.lara.adapter.gremlin.schema.Field;
import dev.lara.data.DataType;
import dev.lara.data.TypeKind;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.time.Instant;
import java.time.LocalDate;
import java.util.Date;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.regex.Pattern;
import org.apache.tinkerpop.gremlin.process.traversal.P;
import org.apache.tinkerpop.gremlin.process.traversal.TextP;
import org.apache.tinkerpop.gremlin.process.traversal.dsl.graph.GraphTraversal;
import org.apache.tinkerpop.gremlin.process.traversal.dsl.graph.__;
import org.jspecify.annotations.Nullable;

/**
 * Steps that fail a traversal at a value which is not of its column's type. A server's test would
 * pass over such a value, which another program may have written since the survey.
 */
final class TypeGuards {
  /** The texts as which a number, a time, a list, a UUID or a character may read. */
  private static final Pattern SPELLING =
      Pattern.compile("(?is)\\P{L}.*|.|true|false|nan|infinity|\\p{XDigit}{8}-.*");

  private TypeGuards() {}

  /** Whether a condition asks for texts as which no value of another kind can read. */
  static boolean passesOnlyText(Condition condition) {
    return condition instanceof Condition.In in
        && in.domain().isPoints()
        && in.domain().ranges().stream()
            .allMatch(
                point -> point.low() instanceof String text && !SPELLING.matcher(text).matches());
  }

  /** Steps from an element that give nothing, or fail. The cell must be comparable. */
  static GraphTraversal<?, ?> ofKind(GraphTraversal<?, ?> element, Cell cell) {
    Field field = cell.field();
    GraphTraversal<?, ?> values = field.toNonNullValues(element);
    // Inside flatMap, a value that cannot be compared is dropped, and fails no outer filter.
    fitting(field).forEach(fits -> values.not(__.flatMap(fits)));
    return values.fail(misfit(cell, "a value of another type"));
  }

  /** The same for a vertex that has the property several times. */
  static GraphTraversal<?, ?> ofCardinality(GraphTraversal<?, ?> vertex, Cell cell) {
    return vertex.properties(cell.field().key()).skip(1).fail(misfit(cell, "several values"));
  }

  /**
   * Fails if a look-up by ids would miss an element, since it has the number 1 for the text "1", or
   * the text of a UUID. This is a request of its own because some graphs refuse such ids.
   */
  static void checkLookUps(GraphPattern pattern, Requests graph) {
    for (Condition condition : pattern.conditions()) {
      if (condition instanceof Condition.In in && in.cell().isIndexed() && in.domain().isPoints()) {
        List<Object> others =
            in.domain().ranges().stream().flatMap(id -> otherForm(id.low()).stream()).toList();
        if (!others.isEmpty()) {
          checkLookUp(in.cell(), others, graph);
        }
      }
    }
  }

  private static Optional<Object> otherForm(@Nullable Object id) {
    if (id instanceof UUID) {
      return Optional.of(id.toString());
    }
    return id instanceof String text ? ElementIds.spelledAs(text) : Optional.empty();
  }

  private static void checkLookUp(Cell cell, List<Object> ids, Requests graph) {
    try {
      graph.list(
          ofKind(TraversalWriter.enter(ElementIds.find(cell.namedElement(), ids), cell), cell));
    } catch (LaraException e) {
      // A graph that refuses these ids has none of them.
      if (e.kind() != ErrorKind.STORE_ERROR) {
        throw e;
      }
    }
  }

  private static String misfit(Cell cell, String found) {
    return "column \"%s\" of %s is %s, but the graph holds %s"
        .formatted(cell.field().name(), cell.variable().table(), cell.field().type(), found);
  }

  /** A value fits if it passes any of these. */
  private static List<GraphTraversal<?, ?>> fitting(Field field) {
    DataType type = field.type();
    if (type.kind().isWhole()) {
      return List.of(
          __.is(P.gte(Long.MIN_VALUE).and(P.lte(Long.MAX_VALUE)))
              .asString()
              .is(TextP.notContaining("."))
              .is(TextP.notContaining("E")));
    } else if (type.kind().isFloating()) {
      return List.of(like(0), __.not(__.flatMap(like(""))).asString().is("NaN"));
    } else if (type.kind() == TypeKind.DECIMAL) {
      return List.of(like(0).asString().is(TextP.notRegex(finerThan(type.scale()))));
    }
    return switch (type.kind()) {
      case BOOLEAN -> List.of(like(false));
      case VARCHAR -> List.of(like(""));
      case UUID -> List.of(like(new UUID(0, 0)));
      case DATE -> List.of(like(LocalDate.EPOCH));
      case TIMESTAMP -> List.of(like(LocalDate.EPOCH.atStartOfDay()));
      case TIMESTAMPTZ ->
          field.forms().stream()
              .<GraphTraversal<?, ?>>map(
                  form ->
                      like(form.stored() == Date.class ? Date.from(Instant.EPOCH) : Instant.EPOCH))
              .toList();
      default -> throw new IllegalArgumentException("a graph does not compare " + type);
    };
  }

  /** Finds a digit beyond the scale in a number's text, which for a small one has an exponent. */
  private static String finerThan(int scale) {
    StringBuilder finer = new StringBuilder("Inf|\\.\\d{" + scale + "}\\d*[1-9]\\d*$");
    StringBuilder within = new StringBuilder("0");
    for (int exponent = 1; exponent <= scale; exponent++) {
      finer.append("|\\.\\d{%s}\\d*[1-9]\\d*E-%s$".formatted(scale - exponent, exponent));
      within.append('|').append(exponent);
    }
    return finer + "|[1-9].*E-(?!(" + within + ")$)";
  }

  /** Gremlin cannot ask for a value's type, but it orders only values of one kind. */
  private static GraphTraversal<?, ?> like(Object example) {
    return __.is(P.gte(example).or(P.lt(example)));
  }
}
