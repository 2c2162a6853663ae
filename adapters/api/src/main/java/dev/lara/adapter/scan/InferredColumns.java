package dev.lara.adapter.scan;

import dev.lara.adapter.Table;
import dev.lara.error.LaraException;
import java.util.Optional;
import java.util.Set;

/**
 * The handle of a table whose store inferred its types from text, as a CSV file's. It lets a
 * statement go back to the text where it needs that, and keeps it from sorting numbers as text.
 */
public interface InferredColumns {
  /** The columns that have their type only because cells such as NA or $5 were interpreted. */
  Set<Integer> interpreted();

  /** The table, whose handle this is, with these columns as the text that their cells hold. */
  Table asWritten(Table table, Set<Integer> columns);

  /** The error for a statement that orders by a column of text that is mostly numbers or dates. */
  Optional<LaraException> orderDoubt(int column);
}
