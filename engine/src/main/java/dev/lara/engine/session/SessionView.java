package dev.lara.engine.session;

import dev.lara.catalog.Catalog;
import dev.lara.catalog.Namespace;
import dev.lara.data.Header;
import dev.lara.engine.prepare.QueryRunner;
import dev.lara.optimizer.reuse.Copies;
import dev.lara.sql.SqlQuery;
import dev.lara.sql.system.SessionInfo;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Supplier;

/** A connection as the system catalog shows it to one of its statements. */
record SessionView(
    User account, SessionSettings now, Client client, Catalog catalog, Supplier<QueryRunner> runner)
    implements SessionInfo {
  /** What a protocol knows of its connection beyond the engine's own settings. */
  record Client(String database, Supplier<Map<String, String>> settings) {
    static final Client PLAIN = new Client("lara", Map::of);
  }

  /** The settings from which a client learns what it is talking to. */
  private static final Map<String, String> FIXED =
      Map.of(
          "server_version", "15.0",
          "server_version_num", "150000",
          "server_encoding", "UTF8",
          "standard_conforming_strings", "on",
          "default_transaction_isolation", "read committed",
          "max_identifier_length", "63",
          "max_index_keys", "32");

  @Override
  public String user() {
    return account.name();
  }

  @Override
  public boolean isAdmin() {
    return account.isAdmin();
  }

  @Override
  public String database() {
    return client.database;
  }

  @Override
  public boolean mayWrite(String store) {
    return store.equals(Catalog.TEMP)
        || (account.role().includes(Role.WRITER)
            && !now.readOnly()
            && catalog.summaries().stream()
                .anyMatch(summary -> summary.name().equals(store) && !summary.readOnly()));
  }

  @Override
  public Map<String, String> settings() {
    Map<String, String> all = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    all.putAll(FIXED);
    all.putAll(client.settings.get());
    all.put("TimeZone", now.show(SessionSettings.Key.TIME_ZONE));
    for (SessionSettings.Key key : SessionSettings.Key.values()) {
      all.put(key.toString(), now.show(key));
    }
    return all;
  }

  @Override
  public Optional<Header> columnsOf(String query, Namespace names) {
    return runner
        .get()
        .prepareResult(query, names, now.query(), SqlQuery::exact, Copies.NONE)
        .header();
  }
}
