package dev.lara.engine.session;

import dev.lara.catalog.Catalog;
import dev.lara.catalog.Namespace;
import dev.lara.data.Header;
import dev.lara.engine.prepare.QueryRunner;
import dev.lara.sql.system.SessionInfo;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;

/** A connection as the system catalog shows it to one of its statements. */
record SessionView(User account, SessionSettings now, Catalog catalog, Supplier<QueryRunner> runner)
    implements SessionInfo {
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
    return "lara";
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
    Map<String, String> all = new LinkedHashMap<>();
    for (SessionSettings.Key key : SessionSettings.Key.values()) {
      all.put(key.toString(), now.show(key));
    }
    return all;
  }

  @Override
  public Optional<Header> columnsOf(String query, Namespace names) {
    return runner.get().prepare(query, names, now.query()).header();
  }
}
