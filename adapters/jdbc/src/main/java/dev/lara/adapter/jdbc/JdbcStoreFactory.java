package dev.lara.adapter.jdbc;

import dev.lara.adapter.Store;
import dev.lara.adapter.StoreConfig;
import dev.lara.adapter.StoreFactory;
import java.util.Set;

/** Makes the stores of type {@code jdbc}. */
public final class JdbcStoreFactory implements StoreFactory {
  @Override
  public String type() {
    return "jdbc";
  }

  @Override
  public Set<String> options() {
    return Set.of("url", "user", "password", "driver", "isolation", "poolSize", "timeout");
  }

  @Override
  public Store create(StoreConfig config) {
    return new JdbcStore(config, new JdbcAddress(config));
  }
}
