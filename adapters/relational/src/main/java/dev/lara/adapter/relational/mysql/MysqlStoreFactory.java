package dev.lara.adapter.relational.mysql;

import dev.lara.adapter.Store;
import dev.lara.adapter.StoreConfig;
import dev.lara.adapter.StoreFactory;
import dev.lara.adapter.relational.server.ServerAddress;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Makes stores of type {@code mysql}, which also serves MariaDB. */
public final class MysqlStoreFactory implements StoreFactory {
  @Override
  public String type() {
    return "mysql";
  }

  @Override
  public Set<String> options() {
    return Stream.concat(ServerAddress.OPTIONS.stream(), Stream.of(MysqlStore.PARTIAL_WRITES))
        .collect(Collectors.toSet());
  }

  @Override
  public Store create(StoreConfig config) {
    ServerAddress address = address(config);
    return new MysqlStore(address.restrict(config), address);
  }

  @Override
  public List<String> warnings(StoreConfig config) {
    return address(config).warnings();
  }

  private static ServerAddress address(StoreConfig config) {
    return new ServerAddress(config, List.of("mysql", "mariadb"), MysqlSpellings::respell);
  }
}
