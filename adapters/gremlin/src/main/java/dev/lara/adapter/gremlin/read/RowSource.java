package dev.lara.adapter.gremlin.read;

import org.jspecify.annotations.Nullable;

/** Rows of which each may stand for many equal ones. */
interface RowSource extends AutoCloseable {
  /** Moves to the next row, and gives how often it occurs, or 0 at the end. */
  long next();

  @Nullable Object get(int column);

  @Override
  void close();
}
