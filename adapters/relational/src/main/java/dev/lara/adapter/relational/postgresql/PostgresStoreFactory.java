package dev.lara.adapter.relational.postgresql;

import dev.lara.adapter.Store;
import dev.lara.adapter.StoreConfig;
import dev.lara.adapter.StoreFactory;
import dev.lara.adapter.relational.server.ServerAddress;
import dev.lara.adapter.relational.sql.Lists;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Makes stores of type {@code postgresql}. */
public final class PostgresStoreFactory implements StoreFactory {
  @Override
  public String type() {
    return "postgresql";
  }

  @Override
  public Set<String> options() {
    return Stream.concat(ServerAddress.OPTIONS.stream(), Stream.of(PostgresReads.SCAN_CONNECTIONS))
        .collect(Collectors.toUnmodifiableSet());
  }

  @Override
  public Store create(StoreConfig config) {
    ServerAddress address = address(config);
    return new PostgresStore(address.restrict(config), address);
  }

  @Override
  public List<String> warnings(StoreConfig config) {
    ServerAddress address = address(config);
    return PostgresProtocol.keepsZone(address) || address.timeZone().isPresent()
        ? address.warnings()
        : Lists.concat(
            address.warnings(),
            List.of(
                "with this url the server's time zone cannot be found out, so UTC is used; give it as timeZone"));
  }

  private static ServerAddress address(StoreConfig config) {
    return new ServerAddress(config, List.of("postgresql", "postgres"), LibpqSpellings::respell);
  }
}
