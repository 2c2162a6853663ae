package dev.lara.catalog;

import dev.lara.data.Name;
import java.util.List;
import java.util.Optional;

/**
 * A store and one of its schemas as a single name, {@code shop__hr}, for clients that know only
 * schemas and tables. A dot would read better, but psql and SQLAlchemy split names at it.
 */
public record JoinedName(String store, Name schema) {
  private static final String SEPARATOR = "__";

  /** No store's name holds this, so it serves where the usual name would mean another store. */
  private static final String UNAMBIGUOUS_SEPARATOR = "/";

  /** The name that means this schema among these stores. */
  public static String of(String store, String schema, List<String> stores) {
    String usual = store + SEPARATOR + schema;
    boolean taken =
        stores.stream()
            .filter(other -> other.length() > store.length())
            .anyMatch(other -> usual.equals(other) || usual.startsWith(other + SEPARATOR));
    return taken || schema.contains(UNAMBIGUOUS_SEPARATOR)
        ? store + UNAMBIGUOUS_SEPARATOR + schema
        : usual;
  }

  /** Both names that {@link #of} may give. */
  public static List<String> spellings(String store, String schema) {
    return List.of(store + SEPARATOR + schema, store + UNAMBIGUOUS_SEPARATOR + schema);
  }

  /** Takes a name apart after the longest store's name that it starts with. */
  static Optional<JoinedName> split(Name name, List<String> stores) {
    String text = name.text();
    String separator = text.contains(UNAMBIGUOUS_SEPARATOR) ? UNAMBIGUOUS_SEPARATOR : SEPARATOR;
    int last = text.length() - separator.length() - 1;
    for (int at = text.lastIndexOf(separator, last);
        at > 0;
        at = text.lastIndexOf(separator, at - 1)) {
      Optional<String> store = new Name(text.substring(0, at), name.spelling()).match(stores);
      if (store.isPresent()) {
        return Optional.of(
            new JoinedName(
                store.get(), new Name(text.substring(at + separator.length()), name.spelling())));
      }
    }
    return Optional.empty();
  }
}
