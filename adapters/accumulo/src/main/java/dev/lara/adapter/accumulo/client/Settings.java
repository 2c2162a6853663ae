package dev.lara.adapter.accumulo.client;

import static java.util.stream.Collectors.joining;

import dev.lara.adapter.StoreConfig;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.math.BigDecimal;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.accumulo.core.security.Authorizations;

/** Where a cluster is and how to sign in to it. No message made here repeats the URL. */
public final class Settings {
  private static final int DEFAULT_PORT = 2181;
  private static final int MAX_PORT = 65_535;
  private static final String DEFAULT_TIMEOUT_SECONDS = "20";
  private static final String DEFAULT_THREADS = "4";
  private static final Pattern URL = Pattern.compile("(?i:accumulo)://([^/@]+)/([^/\\s]+)/?");
  private static final Pattern HOST = Pattern.compile("([\\w.-]+)(?::(\\d{1,5}))?");

  private final StoreConfig config;
  private final List<InetSocketAddress> zooKeepers = new ArrayList<>();
  private final String instance;
  private final String user;
  private final String password;
  private final Duration timeout;
  private final int threads;
  private final String namespace;
  private final Optional<Authorizations> authorizations;

  public Settings(StoreConfig config) {
    this.config = config;
    Matcher url = URL.matcher(config.required("url").strip());
    if (!url.matches()) {
      throw badUrl();
    }
    for (String server : url.group(1).split(",", -1)) {
      Matcher host = HOST.matcher(server);
      int port =
          !host.matches()
              ? 0
              : host.group(2) == null ? DEFAULT_PORT : Integer.parseInt(host.group(2));
      if (port < 1 || port > MAX_PORT) {
        throw badUrl();
      }
      zooKeepers.add(InetSocketAddress.createUnresolved(host.group(1), port));
    }
    instance = url.group(2);
    user = config.required("user");
    password = config.required("password");
    String seconds =
        option(
            "timeout",
            DEFAULT_TIMEOUT_SECONDS,
            "(?=.*[1-9])\\d{1,6}(\\.\\d{1,3})?",
            "a positive number of seconds");
    timeout = Duration.ofMillis(new BigDecimal(seconds).movePointRight(3).longValueExact());
    threads =
        Integer.parseInt(
            option("threads", DEFAULT_THREADS, "[1-9]\\d{0,2}", "a number from 1 to 999"));
    namespace = option("namespace", "", "\\w*", "a name of letters, digits and underscores");
    authorizations = config.option("authorizations").map(Settings::labels);
  }

  private LaraException badUrl() {
    return new LaraException(
            ErrorKind.BAD_CATALOG,
            "the url of store "
                + store()
                + " is not of the form accumulo://zookeeper[:port][,zookeeper...]/instance")
        .withHint("give the user and the password as options of their own");
  }

  private String option(String key, String otherwise, String pattern, String expected) {
    String value = config.option(key).orElse(otherwise).strip();
    if (!value.matches(pattern)) {
      throw new LaraException(
          ErrorKind.BAD_CATALOG,
          "the option "
              + key
              + " of store "
              + store()
              + " must be "
              + expected
              + ", not \""
              + value
              + "\"");
    }
    return value;
  }

  private static Authorizations labels(String list) {
    return new Authorizations(
        Arrays.stream(list.split(",", -1))
            .map(String::strip)
            .filter(label -> !label.isEmpty())
            .toArray(String[]::new));
  }

  public String store() {
    return config.name();
  }

  public Duration timeout() {
    return timeout;
  }

  /** How many tablets a scan reads at once. */
  public int threads() {
    return threads;
  }

  /** The one namespace that the store consists of, or else an empty text. */
  public String namespace() {
    return namespace;
  }

  List<InetSocketAddress> zooKeepers() {
    return zooKeepers;
  }

  String quorum() {
    return zooKeepers.stream()
        .map(server -> server.getHostString() + ":" + server.getPort())
        .collect(joining(","));
  }

  String instance() {
    return instance;
  }

  String user() {
    return user;
  }

  String password() {
    return password;
  }

  /** Those that the catalog chooses among the user's, if it does. */
  Optional<Authorizations> authorizations() {
    return authorizations;
  }
}
