package dev.lara.catalog;

import dev.lara.catalog.yaml.Yaml;
import dev.lara.catalog.yaml.YamlNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Values that must not be shown, and the references that keep them out of catalog files. */
public final class Secrets {
  private static final Pattern REFERENCE = Pattern.compile("\\$(\\$)?\\{(env|file):([^}]*)}");
  private static final Pattern SECRET_KEY =
      Pattern.compile("(?i).*(pass|secret|token|pwd|credential).*");
  private static final Pattern SECRET_IN_URL =
      Pattern.compile(
          "(?is)://(?![^:@]*:@).*@|^jdbc:oracle:\\w+:[^@]*/[^@].*@|(pass\\w*|secret|token|pwd)=[^&;]");

  private Secrets() {}

  /**
   * Fills in {@code ${env:NAME}} and {@code ${file:PATH}}. Two dollar signs keep one as it stands.
   *
   * @param node the value's place, for errors
   */
  public static String resolve(String text, YamlNode node, Path baseDirectory) {
    return REFERENCE
        .matcher(text)
        .replaceAll(
            reference -> {
              String value;
              if (reference.group(1) != null) {
                value = reference.group().substring(1);
              } else if (reference.group(2).equals("env")) {
                value = variable(reference.group(3), node);
              } else {
                value = content(reference.group(3), node, baseDirectory);
              }
              return Matcher.quoteReplacement(value);
            });
  }

  /** Whether resolving a store's text again could give other values. */
  static boolean mayReadFiles(String text) {
    return text.contains("file:") || text.contains("\\");
  }

  private static String variable(String name, YamlNode node) {
    String value = System.getenv(name);
    if (value == null) {
      throw node.error("the environment variable " + name + " is not set");
    }
    return value;
  }

  private static String content(String path, YamlNode node, Path baseDirectory) {
    try {
      return Yaml.decode(path, Files.readAllBytes(baseDirectory.resolve(path)))
          .replaceFirst("[\\r\\n]+\\z", "");
    } catch (IOException | InvalidPathException e) {
      throw node.error("cannot read the file " + path + ", which \"" + node.key() + "\" names");
    }
  }

  /** Whether a store's file holds a password itself, under a key or inside a URL. */
  static boolean areIn(YamlNode file) {
    for (YamlNode entry : file.entries()) {
      if (!entry.isNull() && !YamlNode.sameKey(entry.key(), StoreFile.TABLES)) {
        String literal = REFERENCE.matcher(String.valueOf(entry.toPlain())).replaceAll("");
        if (SECRET_KEY.matcher(entry.key()).matches()
            ? !literal.isEmpty()
            : SECRET_IN_URL.matcher(literal).find()) {
          return true;
        }
      }
    }
    return false;
  }

  /** A URL without the parts that can hold a password: its user and its parameters. */
  static String withoutCredentials(String written) {
    // Oracle's driver takes user/password@ straight after its prefix.
    String url = written.replaceFirst("(?s)^(jdbc:oracle:\\w+:)[^@].*@", "$1@");
    String bare = url.replaceFirst("(?s)[?;(:]\\s*\\w[\\w. -]*=.*", "");
    boolean ambiguous = url.indexOf('@', bare.length()) >= 0;
    // An @ after the first parameter may end a password that holds a question mark.
    return ambiguous && !bare.matches(".*://[^:@/]*(:\\d+)?/.*")
        ? bare.replaceFirst("(?s)(://).*", "$1...")
        : bare.replaceFirst("(?s)(://).*@", "$1");
  }
}
