package dev.lara.cli.install;

import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A jar in a Maven repository, written {@code group:artifact[:version[:classifier]]}. */
public record Coordinates(String group, String artifact, String version, String classifier) {
  private static final Pattern SYNTAX =
      Pattern.compile("(P):(P)(?::(?:jar:)?(P)(?::(P))?)?".replace("P", "\\w[\\w.+-]*"));

  /** Maven's word for the latest version that is no snapshot. */
  private static final String LATEST = "RELEASE";

  public static Coordinates parse(String text) {
    Matcher parts = SYNTAX.matcher(text);
    if (!parts.matches()) {
      throw new LaraException(ErrorKind.SYNTAX, "\"" + text + "\" are not Maven coordinates")
          .withHint("write group:artifact:version, as in org.hsqldb:hsqldb:2.7.4");
    }
    return new Coordinates(
        parts.group(1),
        parts.group(2),
        Objects.requireNonNullElse(parts.group(3), LATEST),
        Objects.requireNonNullElse(parts.group(4), ""));
  }

  /** What all its versions have in common. */
  public String name() {
    return group + ":" + artifact;
  }

  String dependency() {
    return """
        <dependency><groupId>%s</groupId><artifactId>%s</artifactId><version>%s</version>
        <classifier>%s</classifier></dependency>"""
        .formatted(group, artifact, version, classifier);
  }
}
