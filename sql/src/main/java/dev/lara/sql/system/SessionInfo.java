package dev.lara.sql.system;

import dev.lara.catalog.Namespace;
import dev.lara.data.Header;
import java.util.Map;
import java.util.Optional;

/** What the system catalog tells about the connection that reads it. */
public interface SessionInfo {
  String user();

  boolean isAdmin();

  /** The name under which a client sees the whole catalog. */
  String database();

  /** Whether the user's role, the connection and the store all allow writes to a store. */
  boolean mayWrite(String store);

  /** The settings by name, as SHOW gives them. */
  Map<String, String> settings();

  /** The columns of a query, unless they are known only once it runs. */
  Optional<Header> columnsOf(String query, Namespace names);
}
