package dev.lara.adapter.jdbc;

import dev.lara.adapter.StoreConfig;
import dev.lara.adapter.relational.server.PoolSettings;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.sql.Connection;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A store's options. Only the driver understands its URL, so that is passed on as it is. */
final class JdbcAddress {
  private static final Pattern URL = Pattern.compile("(?is)jdbc:([\\w.+-]+):.*");

  /** As a parameter, as in {@code //user:secret@host}, and as in {@code thin:user/secret@host}. */
  private static final List<Pattern> PASSWORDS =
      Stream.of(
              "(?:pass|pwd|secret|token|key)[\\w.-]*\\s*=([^;&]*)",
              "(?:pass|pwd|secret|token|key)[\\w.-]*\\s*=\\s*[{\"'](.*?)[}\"']",
              "//[^:/@]*:(.*)@",
              ":[^:/@]+/\"?(.*?)\"?@")
          .map(pattern -> Pattern.compile("(?is)" + pattern))
          .toList();

  private static final Map<String, Integer> ISOLATIONS =
      Map.of(
          "read committed", Connection.TRANSACTION_READ_COMMITTED,
          "repeatable read", Connection.TRANSACTION_REPEATABLE_READ,
          "serializable", Connection.TRANSACTION_SERIALIZABLE);

  private final StoreConfig config;
  private final String url;
  private final String scheme;
  private final PoolSettings pool;
  private final Optional<Integer> isolation;

  JdbcAddress(StoreConfig config) {
    this.config = config;
    this.url = config.required("url").strip();
    Matcher parts = URL.matcher(url);
    if (!parts.matches()) {
      throw PoolSettings.badOption(config.name(), "url", "look like jdbc:name:...");
    }
    this.scheme = parts.group(1).toLowerCase(Locale.ROOT);
    this.pool = PoolSettings.of(config, secrets());
    this.isolation = config.option("isolation").map(this::isolation);
  }

  private List<String> secrets() {
    List<String> secrets = new ArrayList<>(config.option("password").stream().toList());
    for (Pattern pattern : PASSWORDS) {
      pattern.matcher(url).results().forEach(found -> secrets.add(found.group(1)));
    }
    for (String secret : List.copyOf(secrets)) {
      secrets.add(
          URLDecoder.decode(
              secret.replaceAll("%(?!\\p{XDigit}{2})", "%25"), StandardCharsets.UTF_8));
    }
    // A parameter that is secret under some other name is hidden with all of them.
    secrets.add(url.replaceFirst("(?s)^[^;?]*[;?]?", ""));
    return secrets;
  }

  private int isolation(String name) {
    Integer level = ISOLATIONS.get(name.strip().toLowerCase(Locale.ROOT).replaceAll("[_-]", " "));
    if (level == null) {
      throw PoolSettings.badOption(
          config.name(), "isolation", "be read committed, repeatable read or serializable");
    }
    return level;
  }

  String url() {
    return url;
  }

  /** The word after {@code jdbc:}. */
  String scheme() {
    return scheme;
  }

  Optional<String> driverClass() {
    return config.option("driver");
  }

  PoolSettings pool() {
    return pool;
  }

  Optional<KnownDatabase> known() {
    return KnownDatabase.of(scheme);
  }

  /** The level at which queries read, unless that is left to the database. */
  Optional<Integer> isolation() {
    return isolation.or(() -> known().flatMap(KnownDatabase::snapshotIsolation));
  }

  boolean losesEmptyValues() {
    return known().filter(database -> database.losesEmptyValues(url)).isPresent();
  }

  Properties properties() {
    Properties properties = new Properties();
    known().ifPresent(database -> properties.putAll(database.properties(url)));
    for (String key : List.of("user", "password")) {
      config.option(key).ifPresent(value -> properties.setProperty(key, value));
    }
    return properties;
  }
}
