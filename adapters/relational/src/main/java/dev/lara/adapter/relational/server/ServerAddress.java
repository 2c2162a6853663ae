package dev.lara.adapter.relational.server;

import dev.lara.adapter.StoreConfig;
import dev.lara.error.LaraException;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.ZoneId;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Where a server is, and who connects to it. Drivers repeat their URL in errors and logs, so the
 * passwords are moved out of it, into the properties.
 */
public final class ServerAddress {
  /** The options of every store behind a socket. */
  public static final Set<String> OPTIONS =
      Set.of("url", "user", "password", "poolSize", "timeout", "timeZone");

  private static final Pattern URL = Pattern.compile("(?:jdbc:)?([a-z]+):(.*)", Pattern.DOTALL);
  private static final Pattern USER =
      Pattern.compile("//([^:/?@]*)(?::((?:(?!\\?\\w+=).)*))?@(.*)", Pattern.DOTALL);
  private static final Pattern HOST_PARAMETER = Pattern.compile("[(,]\\s*([\\w-]+)\\s*=");

  private final String store;
  private final String location;
  private final UrlParameters parameters;
  private final PoolSettings pool;
  private final boolean readOnly;
  private final Optional<ZoneId> timeZone;

  /**
   * Reads a store's options. Its URL must have one of the schemes, the first being the usual one.
   *
   * @param respelling puts the URL's parameters into the driver's own words
   */
  public ServerAddress(
      StoreConfig config, List<String> schemes, Consumer<UrlParameters> respelling) {
    store = config.name();
    parameters = new UrlParameters(store);
    timeZone = config.option("timeZone").map(this::zone);
    Matcher url = URL.matcher(config.required("url").strip());
    if (!url.matches() || !schemes.contains(url.group(1))) {
      throw badOption("url", "look like jdbc:" + schemes.get(0) + "://host:port/database");
    }
    String rest = url.group(2);
    Matcher user = USER.matcher(rest);
    if (user.matches()) {
      parameters.put("user", decode(user.group(1).replace("+", "%2B")));
      if (user.group(2) != null) {
        parameters.put("password", decode(user.group(2).replace("+", "%2B")));
      }
      rest = "//" + user.group(3);
    }
    String[] parts = rest.split("\\?", 2);
    location = parts[0];
    if (location.contains("@") || location.toLowerCase(Locale.ROOT).contains("password=")) {
      throw badOption("url", "have its parameters after a question mark");
    }
    // MySQL's URLs may give each host parameters of its own, of which the driver heeds only this
    // one.
    if (HOST_PARAMETER
        .matcher(location)
        .results()
        .map(found -> found.group(1))
        .anyMatch(name -> UrlParameters.isProtective(name) && !name.equalsIgnoreCase("sslMode"))) {
      throw badOption("url", "have its demands for TLS after a question mark");
    }
    for (String parameter : parts.length == 1 ? new String[0] : parts[1].split("&", -1)) {
      String[] pair = parameter.split("=", 2);
      if (!parameter.isEmpty()) {
        String value = pair.length == 1 ? "" : decode(pair[1]);
        if (UrlParameters.isProtective(pair[0])) {
          parameters.set(pair[0], value);
        } else {
          parameters.put(pair[0], value);
        }
      }
    }
    config.option("user").ifPresent(name -> parameters.put("user", name));
    config.option("password").ifPresent(password -> parameters.put("password", password));
    readOnly = parameters.takeSwitch("readOnly");
    respelling.accept(parameters);
    pool =
        PoolSettings.of(
            config,
            parameters.values().entrySet().stream()
                .filter(entry -> entry.getKey().toLowerCase(Locale.ROOT).contains("password"))
                .map(Map.Entry::getValue)
                .toList());
  }

  /** A percent sign that starts no escape is taken as it is. */
  private static String decode(String text) {
    return URLDecoder.decode(text.replaceAll("%(?!\\p{XDigit}{2})", "%25"), StandardCharsets.UTF_8);
  }

  private ZoneId zone(String name) {
    try {
      ZoneId zone = ZoneId.of(name.strip());
      return zone.getId().contains("/") ? zone : zone.normalized();
    } catch (DateTimeException e) {
      throw badOption("timeZone", "be a region such as Asia/Tokyo, or an offset such as +09:00");
    }
  }

  public int positive(StoreConfig config, String option, int fallback) {
    return PoolSettings.positive(config, option, fallback);
  }

  public LaraException badOption(String option, String demand) {
    return PoolSettings.badOption(store, option, demand);
  }

  public String store() {
    return store;
  }

  /** The URL between its scheme and its parameters, such as {@code //host:5432/sales}. */
  public String location() {
    return location;
  }

  public Optional<String> parameter(String name) {
    return Optional.ofNullable(parameters.values().get(name));
  }

  /** The user's parameters, over these defaults. */
  public Properties properties(Map<String, String> defaults) {
    Properties properties = new Properties();
    properties.putAll(defaults);
    properties.putAll(parameters.values());
    return properties;
  }

  /** The zone that the catalog gives the server's sessions, in place of their own. */
  public Optional<ZoneId> timeZone() {
    return timeZone;
  }

  /**
   * The settings, made read-only if the URL asks for that. A driver would apply it only to
   * transactions that it begins.
   */
  public StoreConfig restrict(StoreConfig config) {
    return new StoreConfig(
        config.name(),
        config.baseDirectory(),
        config.readOnly() || readOnly,
        config.options(),
        config.tables());
  }

  /** What the URL asks for in vain. */
  public List<String> warnings() {
    return parameters.warnings();
  }

  PoolSettings pool() {
    return pool;
  }

  /** How long the server may take to accept a connection, before it counts as down. */
  public Duration timeout() {
    return pool.timeout();
  }
}
