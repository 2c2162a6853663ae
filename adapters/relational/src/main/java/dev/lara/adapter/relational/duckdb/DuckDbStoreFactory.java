package dev.lara.adapter.relational.duckdb;

import dev.lara.adapter.Sizes;
import dev.lara.adapter.Store;
import dev.lara.adapter.StoreConfig;
import dev.lara.adapter.StoreFactory;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;

/** Makes stores of type {@code duckdb}. The path {@code :memory:} gives a private database. */
public final class DuckDbStoreFactory implements StoreFactory {
  private static final String SIZE_LIMIT = "sizeLimit";

  @Override
  public String type() {
    return "duckdb";
  }

  @Override
  public Set<String> options() {
    return Set.of("path", SIZE_LIMIT);
  }

  @Override
  public Store create(StoreConfig config) {
    if (config.required("path").equals(":memory:")) {
      return new DuckDbStore(
          config,
          Optional.empty(),
          config.option(SIZE_LIMIT).stream()
              .mapToLong(text -> Sizes.parse(SIZE_LIMIT, text))
              .findFirst());
    } else if (config.option(SIZE_LIMIT).isPresent()) {
      throw new LaraException(
          ErrorKind.BAD_CATALOG,
          "store "
              + config.name()
              + " is a file, and only a database in memory has a "
              + SIZE_LIMIT);
    } else if (config.path().toString().contains(";")) {
      // The driver would read the rest of the path as settings.
      throw new LaraException(
          ErrorKind.BAD_CATALOG,
          "the path of DuckDB store " + config.name() + " cannot hold a semicolon");
    }
    return new DuckDbStore(config, Optional.of(config.path()), OptionalLong.empty());
  }
}
