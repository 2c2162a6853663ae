package dev.lara.adapter.relational.mysql;

import static java.util.Objects.requireNonNull;

import dev.lara.adapter.relational.server.UrlParameters;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import java.util.Properties;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.mariadb.jdbc.Configuration;
import org.mariadb.jdbc.export.SslMode;

/**
 * Puts the demands for TLS of MySQL's own driver and of the command-line clients into the words of
 * MariaDB's driver.
 */
final class MysqlSpellings {
  private static final List<SslMode> WEAKEST_FIRST =
      List.of(
          SslMode.DISABLE, SslMode.ALLOW, SslMode.TRUST, SslMode.VERIFY_CA, SslMode.VERIFY_FULL);

  /** The driver heeds these, though it lists them among those that it does not know. */
  private static final Pattern HEEDED =
      Pattern.compile(
          "useSsl|trustServerCertificate|disableSslHostnameVerification|permitMysqlScheme|password\\d+");

  private MysqlSpellings() {}

  static void respell(UrlParameters url) {
    url.respell("enabledTLSProtocols", "enabledSslProtocolSuites");
    url.respell("tlsVersions", "enabledSslProtocolSuites");
    url.take("sslMode").ifPresent(mode -> respellMode(url, mode));
    if (url.takeSwitch("useSsl")) {
      url.put("useSsl", "true");
    }
    SslMode demanded = takeDemand(url);
    if (demanded != SslMode.DISABLE
        && Stream.of("sslMode", "useSsl").noneMatch(url.values()::containsKey)) {
      url.put("sslMode", demanded.getValue());
    }
    Configuration understood = parse(url);
    if (WEAKEST_FIRST.indexOf(understood.sslMode()) < WEAKEST_FIRST.indexOf(demanded)) {
      throw url.refusal("demands more of TLS than its sslMode gives");
    }
    if (understood.sslMode() == SslMode.DISABLE && url.values().containsKey("serverSslCert")) {
      url.warn("serverSslCert asks for no TLS by itself; add sslMode=verify-full");
    }
    understood.nonMappedOptions().stringPropertyNames().stream()
        .filter(HEEDED.asMatchPredicate().negate())
        .sorted()
        .forEach(
            name ->
                url.reportUnknown(name, List.of("sslMode", "serverSslCert", "user", "password")));
  }

  private static void respellMode(UrlParameters url, String mode) {
    if (mode.equalsIgnoreCase("preferred")) {
      url.warn(
          "the driver has no sslMode PREFERRED, which asks for no TLS; write REQUIRED to have it");
    } else {
      url.put("sslMode", mode.equalsIgnoreCase("verify-identity") ? "verify-full" : mode);
    }
  }

  private static SslMode takeDemand(UrlParameters url) {
    SslMode demanded =
        Stream.of("requireSSL", "ssl").filter(url::takeSwitch).count() > 0
            ? SslMode.TRUST
            : SslMode.DISABLE;
    Optional<String> authority = url.take("ssl-ca");
    authority.ifPresent(file -> url.set("serverSslCert", file));
    if (url.takeSwitch("verifyServerCertificate") || authority.isPresent()) {
      demanded = SslMode.VERIFY_CA;
    }
    return url.takeSwitch("ssl-verify-server-cert") ? SslMode.VERIFY_FULL : demanded;
  }

  private static Configuration parse(UrlParameters url) {
    Properties properties = new Properties();
    properties.putAll(url.values());
    try {
      return requireNonNull(Configuration.parse("jdbc:mariadb://localhost/", properties));
    } catch (SQLException | RuntimeException e) {
      throw url.refusal("gives a parameter a value that the driver does not take");
    }
  }
}
