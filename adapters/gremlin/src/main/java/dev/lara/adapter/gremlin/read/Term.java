package dev.lara.adapter.gremlin.read;

import dev.lara.adapter.gremlin.schema.Element;
import dev.lara.adapter.gremlin.schema.ElementIds;
import dev.lara.adapter.gremlin.schema.Field;
import dev.lara.adapter.gremlin.schema.Source;
import dev.lara.data.DataType;
import java.math.BigDecimal;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A column of a plan's rows. */
sealed interface Term {
  /** A column of a table. */
  record Cell(Variable variable, Field field) implements Term {
    /** Whether it holds the id of a vertex, and equal values mean the same vertex. */
    boolean namesVertex() {
      return field.is(Field.Trait.IDENTIFIES)
          && (variable.isVertex() || field.source() != Source.ID);
    }

    /** The kind of element whose ids it holds, if it is no property. */
    Element namedElement() {
      return field.source() == Source.ID ? variable.handle().element() : Element.VERTEX;
    }

    /** Whether elements can be found by its values without a scan. */
    boolean isIndexed() {
      return !field.isProperty()
          && field.is(Field.Trait.COMPARABLE)
          && ElementIds.isIdType(field.type());
    }
  }

  record Constant(@Nullable Object value) implements Term {}

  /** How many rows of a group have a value in a cell, or how many it has at all. */
  record Count(Optional<Cell> of) implements Term {}

  /** The sum of a small whole number over the rows of a group. */
  record Sum(long each, DataType type) implements Term {
    static final Set<DataType> TYPES =
        Set.of(DataType.BIGINT, DataType.DOUBLE, DataType.decimal(DataType.MAX_PRECISION, 0));

    @Nullable Object over(long rows) {
      long total = Math.multiplyExact(rows, each);
      return rows == 0
          ? null
          : switch (type.kind()) {
            case DOUBLE -> (Object) (double) total;
            case DECIMAL -> BigDecimal.valueOf(total);
            default -> (Object) total;
          };
    }
  }
}
