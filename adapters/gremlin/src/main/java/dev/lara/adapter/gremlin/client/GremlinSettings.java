package dev.lara.adapter.gremlin.client;

import static java.util.Objects.requireNonNullElse;

import dev.lara.adapter.StoreConfig;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.io.IOException;
import java.io.InputStream;
import java.math.BigDecimal;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.URLDecoder;
import java.net.http.HttpClient;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.time.Duration;
import java.util.Base64;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;

/** Where a store's server is and how to sign in to it. No message made here repeats the URL. */
public final class GremlinSettings {
  private static final int DEFAULT_PORT = 8182;
  private static final int MAX_PORT = 65_535;
  private static final Duration DEFAULT_TIMEOUT = Duration.ofSeconds(20);
  private static final Duration DEFAULT_SURVEY_LIFETIME = Duration.ofMinutes(5);

  /** Unlike {@link URI}, this takes a password with any characters. */
  private static final Pattern URL =
      Pattern.compile(
          "(?<scheme>(?i:wss?))://(?:(?<user>[^:]*):(?<password>.*)@)?"
              + "(?<host>\\[[\\p{XDigit}:.]+]|[\\p{Alnum}.-]+)(?::(?<port>\\d{1,5}))?(?<path>/[\\w./-]*)?");

  private final StoreConfig config;
  private final URI address;
  private final Optional<String> user;
  private final Optional<String> password;
  private final Duration timeout;
  private final Optional<Duration> evaluationTimeout;
  private final Duration surveyLifetime;

  public GremlinSettings(StoreConfig config) {
    this.config = config;
    Matcher url = URL.matcher(config.required("url").strip());
    address =
        address(url)
            .orElseThrow(
                () ->
                    bad("its url is not of the form ws://host[:port][/gremlin]")
                        .withHint("write wss:// for TLS"));
    user = credential(url, "user");
    password = credential(url, "password");
    if (user.isPresent() != password.isPresent()) {
      throw bad("it needs both a user and a password, or neither");
    } else if (config.option("caFile").isPresent() && !address.getScheme().equals("wss")) {
      throw bad("it has a caFile, but its url does not start with wss://");
    }
    timeout = seconds("timeout").orElse(DEFAULT_TIMEOUT);
    if (timeout.isZero()) {
      throw bad("its timeout must be more than 0 seconds");
    }
    evaluationTimeout = seconds("evaluationTimeout");
    surveyLifetime = seconds("surveyLifetime").orElse(DEFAULT_SURVEY_LIFETIME);
  }

  private static Optional<URI> address(Matcher url) {
    if (!url.matches()) {
      return Optional.empty();
    }
    int port = url.group("port") == null ? DEFAULT_PORT : Integer.parseInt(url.group("port"));
    String scheme = url.group("scheme").toLowerCase(Locale.ROOT);
    String path = requireNonNullElse(url.group("path"), "/");
    try {
      return port < 1 || port > MAX_PORT
          ? Optional.empty()
          : Optional.of(
              new URI(
                  scheme,
                  null,
                  url.group("host"),
                  port,
                  path.equals("/") ? "/gremlin" : path,
                  null,
                  null));
    } catch (URISyntaxException e) {
      return Optional.empty();
    }
  }

  /** An option of its own comes before the part of the URL. */
  private Optional<String> credential(Matcher url, String name) {
    return config
        .option(name)
        .or(
            () ->
                Optional.ofNullable(url.group(name))
                    .map(text -> text.replaceAll("%(?!\\p{XDigit}{2})", "%25").replace("+", "%2B"))
                    .map(text -> URLDecoder.decode(text, StandardCharsets.UTF_8)))
        .filter(text -> !text.isEmpty());
  }

  private Optional<Duration> seconds(String option) {
    return config
        .option(option)
        .map(String::strip)
        .map(
            text -> {
              if (!text.matches("\\d{1,6}(\\.\\d{1,3})?")) {
                throw bad("its " + option + " must be a number of seconds, not \"" + text + "\"");
              }
              return Duration.ofMillis(new BigDecimal(text).movePointRight(3).longValueExact());
            });
  }

  private LaraException bad(String fault) {
    return new LaraException(
        ErrorKind.BAD_CATALOG, "store " + store() + " is set up wrongly: " + fault);
  }

  String store() {
    return config.name();
  }

  URI address() {
    return address;
  }

  String traversalSource() {
    return config.option("traversalSource").orElse("g");
  }

  Duration timeout() {
    return timeout;
  }

  /** Empty if the server's own limit on the time of a traversal holds. */
  Optional<Duration> evaluationTimeout() {
    return evaluationTimeout;
  }

  public Duration surveyLifetime() {
    return surveyLifetime;
  }

  /** The answer to the server's challenge, by SASL's mechanism PLAIN. */
  Optional<String> saslResponse() {
    return user.map(name -> "\0" + name + "\0" + password.orElseThrow())
        .map(text -> Base64.getEncoder().encodeToString(text.getBytes(StandardCharsets.UTF_8)));
  }

  /** A server's error may repeat the request that it refused. */
  String withoutPassword(String text) {
    return password.isEmpty()
        ? text
        : text.replace(saslResponse().orElseThrow(), "***").replace(password.get(), "***");
  }

  /** A client that always checks the server's certificate, and the name in it. */
  HttpClient newHttpClient() {
    HttpClient.Builder builder = HttpClient.newBuilder();
    config
        .option("caFile")
        .map(config.baseDirectory()::resolve)
        .map(this::trusting)
        .ifPresent(builder::sslContext);
    return builder.build();
  }

  private SSLContext trusting(Path authorities) {
    try (InputStream in = Files.newInputStream(authorities)) {
      KeyStore trusted = KeyStore.getInstance(KeyStore.getDefaultType());
      trusted.load(null, null);
      for (Certificate certificate :
          CertificateFactory.getInstance("X.509").generateCertificates(in)) {
        trusted.setCertificateEntry("authority" + trusted.size(), certificate);
      }
      TrustManagerFactory factory =
          TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
      factory.init(trusted);
      SSLContext context = SSLContext.getInstance("TLS");
      context.init(null, factory.getTrustManagers(), null);
      return context;
    } catch (GeneralSecurityException | IOException e) {
      throw bad("its caFile cannot be read: " + e);
    }
  }
}
