package dev.lara.adapter.relational.server;

import dev.lara.adapter.StoreConfig;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.time.Duration;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;

/**
 * What a pool must know of its store, whatever the form of its URL.
 *
 * @param timeout how long the server may take to accept a connection, before it counts as down
 * @param secrets the texts that no error may repeat
 */
public record PoolSettings(String store, int poolSize, Duration timeout, List<String> secrets) {
  private static final int DEFAULT_POOL_SIZE = 16;
  private static final int DEFAULT_TIMEOUT_SECONDS = 10;

  public static PoolSettings of(StoreConfig config, Collection<String> secrets) {
    return new PoolSettings(
        config.name(),
        positive(config, "poolSize", DEFAULT_POOL_SIZE),
        Duration.ofSeconds(positive(config, "timeout", DEFAULT_TIMEOUT_SECONDS)),
        // One secret may be a part of another.
        secrets.stream()
            .filter(secret -> !secret.isEmpty())
            .sorted(Comparator.comparing(String::length).reversed())
            .toList());
  }

  static int positive(StoreConfig config, String option, int fallback) {
    String text = config.option(option).orElse(Integer.toString(fallback));
    if (!text.matches("[1-9]\\d{0,3}")) {
      throw badOption(config.name(), option, "be a whole number from 1 to 9999");
    }
    return Integer.parseInt(text);
  }

  public static LaraException badOption(String store, String option, String demand) {
    return new LaraException(
        ErrorKind.BAD_CATALOG,
        "the option \"" + option + "\" of store " + store + " must " + demand);
  }

  public String conceal(String message) {
    return secrets.stream().reduce(message, (text, secret) -> text.replace(secret, "***"));
  }

  @Override
  public String toString() {
    return "the pool of store " + store;
  }
}
