package dev.lara.it.sql;

import java.io.IOException;
import java.io.InputStream;
import java.net.JarURLConnection;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * One file of the sqllogictest corpus (by D. Richard Hipp, as packaged by net.hydromatic), with the
 * records that apply to PostgreSQL.
 */
record LogicScript(String name, List<Step> steps) {
  /** A statement that must succeed, or a query. */
  sealed interface Step {}

  record Command(String sql) implements Step {}

  /**
   * @param types a letter for each column: I, R or T
   * @param sorting nosort, rowsort or valuesort
   * @param expected the values, one a line, or one line with their hash
   */
  record Query(String sql, String types, String sorting, List<String> expected) implements Step {}

  /** The generated files, except those about DELETE, which Lara does not have. */
  static List<String> generatedFiles() throws IOException {
    JarURLConnection jar =
        (JarURLConnection) LogicScript.class.getResource("/test/select1.test").openConnection();
    jar.setUseCaches(false);
    try (JarFile files = jar.getJarFile()) {
      return files.stream()
          .map(JarEntry::getName)
          .filter(path -> path.matches("test/(random|index)/.*\\.test"))
          .map(path -> path.substring("test/".length()))
          .sorted()
          .toList();
    }
  }

  static LogicScript read(String name) throws IOException {
    List<Step> steps = new ArrayList<>();
    try (InputStream in = LogicScript.class.getResourceAsStream("/test/" + name)) {
      String text = new String(in.readAllBytes(), StandardCharsets.UTF_8).replace("\r", "");
      for (String block : text.split("\n\n+", -1)) {
        parse(block.lines().filter(line -> !line.startsWith("#")).toList()).ifPresent(steps::add);
      }
    }
    return new LogicScript(name, steps);
  }

  /** The start of the script, for one in which each statement depends on those before. */
  LogicScript first(int count) {
    return new LogicScript(name, steps.subList(0, Math.min(count, steps.size())));
  }

  private static Optional<Step> parse(List<String> lines) {
    if (lines.isEmpty()) {
      return Optional.empty();
    }
    String[] words = lines.get(0).split(" +", -1);
    List<String> rest = lines.subList(1, lines.size());
    int end = rest.contains("----") ? rest.indexOf("----") : rest.size();
    String sql = String.join("\n", rest.subList(0, end));
    return switch (words[0]) {
      case "skipif" -> words[1].equals("postgresql") ? Optional.empty() : parse(rest);
      case "onlyif" -> words[1].equals("postgresql") ? parse(rest) : Optional.empty();
      case "statement" -> words[1].equals("ok") ? Optional.of(new Command(sql)) : Optional.empty();
      case "query" ->
          Optional.of(
              new Query(
                  sql,
                  words[1],
                  words[2],
                  rest.subList(Math.min(end + 1, rest.size()), rest.size())));
      default -> Optional.empty();
    };
  }

  /** This script with at most so many of its queries. */
  LogicScript sample(int count, Random random) {
    List<Integer> queries =
        IntStream.range(0, steps.size())
            .filter(i -> steps.get(i) instanceof Query)
            .boxed()
            .collect(Collectors.toList());
    Collections.shuffle(queries, random);
    Set<Integer> chosen = Set.copyOf(queries.subList(0, Math.min(count, queries.size())));
    return new LogicScript(
        name,
        IntStream.range(0, steps.size())
            .filter(i -> steps.get(i) instanceof Command || chosen.contains(i))
            .mapToObj(steps::get)
            .toList());
  }
}
