package dev.lara.engine;

import dev.lara.adapter.Sizes;
import dev.lara.engine.session.QueryRecord;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * What holds for all sessions of an engine.
 *
 * @param memoryLimit in bytes, beyond which the hub spills to disk
 * @param tempLimit in bytes, for each connection's {@code temp}
 * @param cacheSize in bytes, for the tables and fragments that stores ask to have cached
 * @param maxQueries how many statements may be running, or have unread results, at once
 * @param log told of each statement when it ends, on the thread that ends it
 */
public record EngineOptions(
    OptionalLong memoryLimit,
    OptionalLong tempLimit,
    OptionalLong cacheSize,
    Path spillFolder,
    int maxQueries,
    Consumer<QueryRecord> log) {
  /** The options as users name them. */
  public static final List<String> NAMES =
      List.of("memoryLimit", "tempLimit", "cacheSize", "spillFolder", "maxQueries");

  public static final EngineOptions DEFAULT = parse(name -> Optional.empty(), Path.of(""));

  /**
   * Reads options that are given as text, by name.
   *
   * @param base where a relative path starts
   */
  public static EngineOptions parse(Function<String, Optional<String>> given, Path base) {
    return new EngineOptions(
        size("memoryLimit", given),
        size("tempLimit", given),
        size("cacheSize", given),
        base.resolve(given.apply("spillFolder").orElse(System.getProperty("java.io.tmpdir"))),
        given.apply("maxQueries").map(EngineOptions::count).orElse(256),
        record -> {});
  }

  public EngineOptions loggingTo(Consumer<QueryRecord> otherLog) {
    return new EngineOptions(memoryLimit, tempLimit, cacheSize, spillFolder, maxQueries, otherLog);
  }

  private static OptionalLong size(String name, Function<String, Optional<String>> given) {
    return given.apply(name).stream().mapToLong(text -> Sizes.parse(name, text)).findFirst();
  }

  private static int count(String text) {
    if (!text.strip().matches("[1-9]\\d{0,8}")) {
      throw new LaraException(
          ErrorKind.BAD_VALUE, "maxQueries is a whole number from 1 up, not \"" + text + "\"");
    }
    return Integer.parseInt(text.strip());
  }
}
