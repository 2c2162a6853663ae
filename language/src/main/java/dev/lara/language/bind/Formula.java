package dev.lara.language.bind;

import org.jspecify.annotations.Nullable;

/** A scalar expression, ready to compute. */
@FunctionalInterface
public interface Formula {
  /** The value for a row of the columns that the expression reads. */
  @Nullable Object apply(@Nullable Object... row);
}
