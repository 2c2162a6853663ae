package dev.lara.jdbc.remote;

import dev.lara.data.DataType;
import dev.lara.data.ValueText;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.sql.DriverManager;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Properties;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A server, and how to reach it, from a URL and connection properties. */
public final class ServerAddress {
  public static final int DEFAULT_PORT = 8765;
  public static final String LOGIN_TIMEOUT = "loginTimeout";
  public static final String CONVENTIONS = "conventions";
  public static final String IMPORT_PATH = "importPath";
  public static final List<String> PROPERTIES =
      List.of(
          "user",
          "password",
          "tls",
          "trustStore",
          "trustStorePassword",
          LOGIN_TIMEOUT,
          CONVENTIONS,
          IMPORT_PATH);

  private static final Pattern SYNTAX =
      Pattern.compile(
          "(?s)jdbc:lara://([\\w.-]+|\\[[\\p{XDigit}:.]+])(?::(\\d{1,5}))?/?(?:\\?(.*))?");
  private static final int MAX_PORT = 65_535;
  private static final Duration DEFAULT_LOGIN_TIMEOUT = Duration.ofSeconds(15);

  private final String host;
  private final int port;
  private final Map<String, String> options;

  private ServerAddress(String host, int port, Map<String, String> options) {
    this.host = host;
    this.port = port;
    this.options = options;
  }

  /** Its errors do not quote the URL, which may hold a password. */
  public static ServerAddress parse(String url, Properties properties) {
    Matcher parts = SYNTAX.matcher(url);
    int port =
        parts.matches() && parts.group(2) != null ? Integer.parseInt(parts.group(2)) : DEFAULT_PORT;
    if (!parts.matches() || port > MAX_PORT) {
      throw malformed("a server's URL is jdbc:lara://HOST:PORT, with any options after a ?");
    }
    Map<String, String> options = new HashMap<>();
    for (String name : PROPERTIES) {
      Optional.ofNullable(properties.getProperty(name))
          .ifPresent(value -> options.put(name, value));
    }
    String query = Objects.requireNonNullElse(parts.group(3), "");
    for (String option :
        Pattern.compile("&").splitAsStream(query).filter(o -> !o.isEmpty()).toList()) {
      int equals = option.indexOf('=');
      if (equals < 0 || !PROPERTIES.contains(option.substring(0, equals))) {
        throw malformed(
            "the URL has an unknown option; the options are " + String.join(", ", PROPERTIES));
      }
      try {
        options.put(
            option.substring(0, equals),
            URLDecoder.decode(
                option.substring(equals + 1).replace("+", "%2B"), StandardCharsets.UTF_8));
      } catch (IllegalArgumentException e) {
        throw malformed("a % in the URL must be written %25");
      }
    }
    return new ServerAddress(parts.group(1), port, options);
  }

  private static LaraException malformed(String reason) {
    return new LaraException(ErrorKind.BAD_VALUE, reason);
  }

  public String user() {
    return options.getOrDefault("user", "");
  }

  public Optional<String> option(String name) {
    return Optional.ofNullable(options.get(name));
  }

  URI uri() {
    boolean tls =
        option("tls")
            .map(text -> (Boolean) ValueText.parse(text, DataType.BOOLEAN))
            .orElse(option("trustStore").isPresent());
    try {
      return new URI(tls ? "https" : "http", null, host, port, "/", null, null);
    } catch (URISyntaxException e) {
      throw malformed("\"" + host + "\" is not a host name");
    }
  }

  Duration loginTimeout() {
    long seconds =
        option(LOGIN_TIMEOUT)
            .map(text -> (Long) ValueText.parse(text, DataType.INTEGER))
            .orElse((long) DriverManager.getLoginTimeout());
    return seconds > 0 ? Duration.ofSeconds(seconds) : DEFAULT_LOGIN_TIMEOUT;
  }

  @Override
  public String toString() {
    return host + ":" + port;
  }
}
