package dev.lara.adapter.relational.postgresql;

import static java.util.stream.Collectors.joining;

import dev.lara.adapter.relational.server.UrlParameters;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.postgresql.PGProperty;
import org.postgresql.ssl.DefaultJavaSSLFactory;

/**
 * Puts the parameters of PostgreSQL's own clients that protect a connection into the driver's
 * words.
 */
final class LibpqSpellings {
  /** It stays among the parameters, since the driver takes any read-only server for a standby. */
  static final String SESSION_KIND = "target_session_attrs";

  private static final List<String> KNOWN =
      Arrays.stream(PGProperty.values()).map(PGProperty::getName).toList();
  private static final Map<String, String> SERVER_TYPES =
      Map.of(
          "any", "any",
          "read-write", "primary",
          "primary", "primary",
          "read-only", "secondary",
          "standby", "secondary",
          "prefer-standby", "preferSecondary");

  private LibpqSpellings() {}

  static void respell(UrlParameters url) {
    KNOWN.stream().filter(UrlParameters::isProtective).forEach(name -> url.respell(name, name));

    respellTls(url);
    url.take(SESSION_KIND).ifPresent(kind -> respellSessionKind(url, kind));
    // A class that the URL names is given all parameters, and may have some of its own.
    boolean extended =
        Stream.of("socketFactory", "authenticationPluginClassName")
            .anyMatch(url.values()::containsKey);
    for (String name : url.values().keySet()) {
      if (!KNOWN.contains(name)
          && !name.equals(SESSION_KIND)
          && (!extended || UrlParameters.isProtective(name))) {
        url.reportUnknown(name, KNOWN);
      }
    }
  }

  private static void respellTls(UrlParameters url) {
    if ("system".equals(url.values().get("sslrootcert"))) {
      url.take("sslrootcert");
      url.set("sslfactory", DefaultJavaSSLFactory.class.getName());
      url.set("sslmode", "verify-full");
    }
    boolean verified = url.takeSwitch("ssl");
    boolean required = Stream.of("requiressl", "useSSL").filter(url::takeSwitch).count() > 0;
    String mode = url.values().get("sslmode");
    if (mode == null && (verified || required)) {
      url.put("sslmode", verified ? "verify-full" : "require");
    } else if (mode != null && (verified || required) && mode.matches("(?i)disable|allow|prefer")) {
      throw url.refusal("demands TLS, but its sslmode does without");
    }
  }

  private static void respellSessionKind(UrlParameters url, String kind) {
    String type = SERVER_TYPES.get(kind);
    if (type == null) {
      throw url.refusal(
          "must give "
              + SESSION_KIND
              + " as one of "
              + SERVER_TYPES.keySet().stream().sorted().collect(joining(", ")));
    }
    url.set("targetServerType", type);
    url.put(SESSION_KIND, kind);
  }
}
