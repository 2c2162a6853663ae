package dev.lara.adapter;

import java.util.List;
import java.util.Locale;

/**
 * A reference that a store declares from one of its tables to another. Lara shows it, but plans do
 * not rely on it.
 *
 * @param name the constraint's, which no other foreign key of its table has
 * @param targetColumns one for each of {@code columns}, in the same order
 */
public record ForeignKey(
    String name,
    List<String> columns,
    TableName target,
    List<String> targetColumns,
    Action onUpdate,
    Action onDelete) {
  /** What the store does to a row when the row that it refers to changes. */
  public enum Action {
    NO_ACTION,
    RESTRICT,
    CASCADE,
    SET_NULL,
    SET_DEFAULT;

    /** Reads an action as SQL spells it. */
    public static Action parse(String words) {
      return valueOf(words.toUpperCase(Locale.ROOT).replace(' ', '_'));
    }

    @Override
    public String toString() {
      return name().replace('_', ' ');
    }
  }

  public ForeignKey {
    columns = List.copyOf(columns);
    targetColumns = List.copyOf(targetColumns);
  }
}
