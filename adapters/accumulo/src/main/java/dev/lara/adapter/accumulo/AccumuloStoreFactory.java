package dev.lara.adapter.accumulo;

import dev.lara.adapter.Store;
import dev.lara.adapter.StoreConfig;
import dev.lara.adapter.StoreFactory;
import dev.lara.adapter.accumulo.layout.Declaration;
import java.util.Set;

/** Makes the stores of type {@code accumulo}. */
public final class AccumuloStoreFactory implements StoreFactory {
  @Override
  public String type() {
    return "accumulo";
  }

  @Override
  public Set<String> options() {
    return Set.of("url", "user", "password", "authorizations", "namespace", "timeout", "threads");
  }

  @Override
  public Set<String> tableOptions() {
    return Declaration.OPTIONS;
  }

  @Override
  public Store create(StoreConfig config) {
    return new AccumuloStore(config);
  }
}
