package dev.lara.catalog;

import dev.lara.adapter.Table;
import java.util.List;
import java.util.Map;

/** What a name in a query stands for. */
public sealed interface Relation {
  /**
   * A table of a store.
   *
   * @param keys the keys that Lara programs see: the catalog's, failing that the store's. Only
   *     those of the table's own header are known to be unique
   * @param defaults by column name, where the catalog or the store has one
   */
  record Stored(Table table, List<String> keys, Map<String, Object> defaults) implements Relation {}

  /**
   * A named query.
   *
   * @param text a SQL query, or {@code LARA { ... }}. It may name what the user is not to know of,
   *     so show only what {@link Views#query} gives
   * @param scope where the names in the text are looked up: the search path it was created under
   * @param authority equal for two uses of a name and a text only if they may read the same
   * @param lendsRights whether it may read rows that the text which names it may not
   */
  record View(String name, String text, Namespace scope, Object authority, boolean lendsRights)
      implements Relation {
    public View(String name, String text, Namespace scope) {
      this(name, text, scope, Rights.ALL, false);
    }

    public View withScope(Namespace other) {
      return new View(name, text, other, authority, lendsRights);
    }
  }
}
