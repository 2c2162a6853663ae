package dev.lara.adapter.keyvalue.redis;

import dev.lara.adapter.Store;
import dev.lara.adapter.StoreConfig;
import dev.lara.adapter.StoreFactory;
import java.util.Set;

/** Makes the stores of type {@code redis}. */
public final class RedisStoreFactory implements StoreFactory {
  @Override
  public String type() {
    return "redis";
  }

  @Override
  public Set<String> options() {
    return Set.of(
        "url",
        "user",
        "password",
        "namespace",
        "timeout",
        "partialWrites",
        "caFile",
        "keyStore",
        "keyStorePassword");
  }

  @Override
  public Set<String> tableOptions() {
    return Set.of("key", "layout");
  }

  @Override
  public Store create(StoreConfig config) {
    return new RedisStore(config);
  }
}
