package dev.lara.it.docs;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;

/** A Markdown file. */
record Page(Path file, String text) {
  private static final Pattern FENCE =
      Pattern.compile("^ *```([^\\n`]*)\\n(.*?)^ *```$", Pattern.MULTILINE | Pattern.DOTALL);
  private static final Pattern LINK =
      Pattern.compile("]\\((?!\\w+:)([^)#\\s]*)(?:#([^)\\s]+))?\\)");

  /** A fenced block, with the words after its opening fence. */
  record Block(int line, String info, String body) {
    Optional<String> file() {
      return Pattern.compile("\\bfile=(\\S+)")
          .matcher(info)
          .results()
          .map(found -> found.group(1))
          .findFirst();
    }
  }

  static Page read(Path file) {
    try {
      return new Page(file, Files.readString(file).replace("\r\n", "\n"));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  List<Block> blocks() {
    return FENCE
        .matcher(text)
        .results()
        .map(
            found ->
                new Block(
                    (int) text.substring(0, found.start()).lines().count() + 1,
                    found.group(1).strip(),
                    found.group(2)))
        .toList();
  }

  /** Such a page is run by {@code spark-tests}. */
  boolean needsSpark() {
    return blocks().stream()
        .anyMatch(block -> block.info().equals("sql") && block.body().contains("sc://"));
  }

  /** Such a page is run by {@code gremlin-tests}. */
  boolean needsGremlin() {
    return blocks().stream().anyMatch(block -> block.info().equals("gremlin"));
  }

  /** Such a page is run by {@code accumulo-tests}. */
  boolean needsAccumulo() {
    return blocks().stream().anyMatch(block -> block.info().equals("accumulo"));
  }

  boolean needsMariaDb() {
    return blocks().stream()
        .filter(block -> block.info().equals("sql") || block.file().isPresent())
        .anyMatch(
            block ->
                block.body().contains("jdbc:mysql:") || block.body().contains("jdbc:mariadb:"));
  }

  /** The links to a file or a heading of the project that does not exist. */
  List<String> brokenLinks() {
    return LINK.matcher(FENCE.matcher(text).replaceAll("").replaceAll("`[^`\\n]*`", ""))
        .results()
        .filter(
            link ->
                !leadsSomewhere(
                    link.group(1).isEmpty() ? file : file.resolveSibling(link.group(1)),
                    link.group(2)))
        .map(link -> file.getFileName() + ": " + link.group())
        .toList();
  }

  private static boolean leadsSomewhere(Path target, String anchor) {
    return Files.exists(target) && (anchor == null || read(target).anchors().contains(anchor));
  }

  private List<String> anchors() {
    return text.lines()
        .filter(line -> line.startsWith("#"))
        .map(
            line ->
                line.toLowerCase(Locale.ROOT)
                    .replaceAll("[^\\p{L}\\d _-]", "")
                    .strip()
                    .replace(' ', '-'))
        .toList();
  }
}
