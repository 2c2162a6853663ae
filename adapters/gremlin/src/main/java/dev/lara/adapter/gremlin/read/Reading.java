package dev.lara.adapter.gremlin.read;

import dev.lara.adapter.gremlin.read.Term.Cell;
import dev.lara.adapter.gremlin.schema.Field;
import dev.lara.adapter.gremlin.schema.GraphValues;
import dev.lara.data.DataType;
import org.jspecify.annotations.Nullable;

/**
 * One value that a traversal gives for each match.
 *
 * @param onlyPresence whether it tells only that the cell is not NULL
 */
record Reading(Cell cell, boolean onlyPresence) {
  static Reading valueOf(Cell cell) {
    return new Reading(cell, false);
  }

  static Reading presenceOf(Cell cell) {
    return new Reading(cell, true);
  }

  /** Its key in a result. It travels with every row, so it is short. */
  static String key(int position) {
    return Integer.toString(position, Character.MAX_RADIX);
  }

  /** Whether it is a value that a graph can hold in only one way. */
  boolean hasOneForm() {
    Field field = cell.field();
    return !onlyPresence
        && (field.is(Field.Trait.IDENTIFIES)
            || (field.is(Field.Trait.COMPARABLE) && field.type().equals(DataType.VARCHAR)));
  }

  @Nullable Object decode(@Nullable Object stored) {
    return onlyPresence ? stored : GraphValues.read(stored, cell.field(), cell.variable().table());
  }
}
