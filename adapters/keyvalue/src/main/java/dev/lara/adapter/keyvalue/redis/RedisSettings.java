package dev.lara.adapter.keyvalue.redis;

import dev.lara.adapter.StoreConfig;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.math.BigDecimal;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import redis.clients.jedis.ClientSetInfoConfig;
import redis.clients.jedis.DefaultJedisClientConfig;
import redis.clients.jedis.HostAndPort;
import redis.clients.jedis.JedisClientConfig;

/** Where a store's server is and how to sign in to it. No message made here repeats the URL. */
final class RedisSettings {
  private static final int DEFAULT_PORT = 6379;
  private static final int MAX_PORT = 65_535;
  private static final String DEFAULT_TIMEOUT_SECONDS = "20";

  /** Unlike {@link java.net.URI}, this takes a password with any characters. */
  private static final Pattern URL =
      Pattern.compile(
          "(?<scheme>(?i:rediss?))://(?:(?:(?<user>[^:]*):)?(?<password>.*)@)?"
              + "(?:\\[(?<address>[\\p{XDigit}:.]+)]|(?<host>[\\w.-]+))(?::(?<port>\\d{1,5}))?(?:/(?<database>\\d{1,9})?)?");

  private final String store;
  private final HostAndPort address;
  private final @Nullable String password;
  private final JedisClientConfig client;
  private final @Nullable RedisTls tls;

  RedisSettings(StoreConfig config) {
    store = config.name();
    Matcher url = URL.matcher(config.required("url").strip());
    int port = url.matches() ? number(url.group("port"), DEFAULT_PORT) : 0;
    if (port < 1 || port > MAX_PORT) {
      throw new LaraException(
              ErrorKind.BAD_CATALOG,
              "the url of store "
                  + store
                  + " is not of the form redis://[user:password@]host[:port][/database]")
          .withHint("write rediss:// for TLS");
    }
    address = new HostAndPort(url.group(url.group("host") == null ? "address" : "host"), port);
    password = credential(config, url, "password");
    tls = RedisTls.of(config, url.group("scheme").equalsIgnoreCase("rediss")).orElse(null);
    client =
        DefaultJedisClientConfig.builder()
            .serverDefaultProtocol()
            .clientSetInfoConfig(ClientSetInfoConfig.DISABLED)
            .user(credential(config, url, "user"))
            .password(password)
            .database(number(url.group("database"), 0))
            .timeoutMillis(timeoutMillis(config))
            .build();
  }

  private static int number(@Nullable String digits, int otherwise) {
    return digits == null ? otherwise : Integer.parseInt(digits);
  }

  /** An option of its own comes before the part of the URL. */
  private static @Nullable String credential(StoreConfig config, Matcher url, String name) {
    return config
        .option(name)
        .or(() -> Optional.ofNullable(url.group(name)).map(RedisSettings::unescape))
        .filter(text -> !text.isEmpty())
        .orElse(null);
  }

  private static String unescape(String text) {
    String escaped = text.replaceAll("%(?!\\p{XDigit}{2})", "%25").replace("+", "%2B");
    return URLDecoder.decode(escaped, StandardCharsets.UTF_8);
  }

  private static int timeoutMillis(StoreConfig config) {
    String seconds = config.option("timeout").orElse(DEFAULT_TIMEOUT_SECONDS).strip();
    int millis =
        seconds.matches("\\d{1,6}(\\.\\d{1,3})?")
            ? new BigDecimal(seconds).movePointRight(3).intValueExact()
            : 0;
    if (millis == 0) {
      throw new LaraException(
          ErrorKind.BAD_CATALOG,
          "the timeout of store "
              + config.name()
              + " must be a positive number of seconds, not \""
              + seconds
              + "\"");
    }
    return millis;
  }

  static boolean allowsPartialWrites(StoreConfig config) {
    String value = config.option("partialWrites").orElse("false").strip();
    if (!value.matches("(?i)true|false")) {
      throw new LaraException(
          ErrorKind.BAD_CATALOG,
          "the option partialWrites of store "
              + config.name()
              + " is true or false, not \""
              + value
              + "\"");
    }
    return Boolean.parseBoolean(value);
  }

  String store() {
    return store;
  }

  HostAndPort address() {
    return address;
  }

  JedisClientConfig client() {
    return client;
  }

  Optional<RedisTls> tls() {
    return Optional.ofNullable(tls);
  }

  /** A server repeats the arguments of a command that it does not know, even of AUTH. */
  String withoutPassword(String reply) {
    String withoutArguments = reply.replaceFirst("(?s), with args beginning with.*", "");
    return password == null ? withoutArguments : withoutArguments.replace(password, "***");
  }
}
