package dev.lara.catalog;

import dev.lara.adapter.StoreConfig;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.io.IOException;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Takes the stores' hosts, users and paths out of an error. Why a store cannot be reached or set up
 * is left out whole, since a driver may say that in any words. What a running store answers is
 * kept, without the names that its settings hold.
 *
 * @param settings of a store, unless its file is broken
 */
record Concealment(
    List<String> stores, Function<String, Optional<StoreConfig>> settings, Path catalog) {
  private static final String HIDDEN = "...";

  /** MySQL's way to name an account. */
  private static final Pattern ACCOUNT = Pattern.compile("'[^']*'@'[^']*'");

  /** A user or a host before a URL's path, or the value of its parameter user. */
  private static final Pattern IN_URL =
      Pattern.compile("(?<=//|@|,|[?&]user=)(?:\\[[^]]+]|[^:/?@,&]+)");

  LaraException apply(LaraException error) {
    List<String> paths = paths();
    UnaryOperator<String> withoutPaths =
        text -> paths.stream().reduce(text, (rest, path) -> rest.replace(path, HIDDEN));
    Optional<String> store = subject(error.reason());
    String reason;
    if (error.kind() == ErrorKind.BAD_CATALOG) {
      reason =
          "the settings of "
              + store.map(name -> "store " + name).orElse("a store")
              + " are wrong; an admin can see how";
    } else if (error.kind() == ErrorKind.STORE_UNAVAILABLE && store.isPresent()) {
      reason = "store " + store.get() + " cannot be reached; an admin can see why";
    } else {
      String said = ACCOUNT.matcher(withoutPaths.apply(error.reason())).replaceAll(HIDDEN);
      reason = store.map(name -> withoutNames(said, name)).orElse(said);
    }
    return error.reworded(reason, withoutPaths);
  }

  /** The store that a message names, or whose file it does. */
  private Optional<String> subject(String reason) {
    return stores.stream()
        .filter(
            name ->
                Pattern.compile(
                        "store %1$s(?![\\w-])|(?<![\\w-])%1$s\\.(?i:ya?ml)"
                            .formatted(Pattern.quote(name)))
                    .matcher(reason)
                    .find())
        .max(Comparator.comparingInt(String::length));
  }

  /** The longest come first, since one may lie in another. */
  private List<String> paths() {
    return Stream.concat(
            Stream.of(catalog.toAbsolutePath().normalize()),
            stores.stream()
                .flatMap(name -> settings.apply(name).flatMap(Concealment::path).stream()))
        .flatMap(path -> Stream.of(path, withoutLinks(path)))
        .filter(path -> path.getNameCount() > 0)
        .map(Path::toString)
        .sorted(Comparator.comparingInt(String::length).reversed())
        .toList();
  }

  private static Optional<Path> path(StoreConfig config) {
    try {
      return config.option("path").map(unused -> config.path());
    } catch (InvalidPathException e) {
      return Optional.empty();
    }
  }

  private static Path withoutLinks(Path path) {
    try {
      return path.toRealPath();
    } catch (IOException e) {
      return path;
    }
  }

  private String withoutNames(String reason, String store) {
    Map<String, String> options = settings.apply(store).map(StoreConfig::options).orElse(Map.of());
    return Stream.concat(
            Stream.ofNullable(options.get("user")),
            IN_URL.matcher(options.getOrDefault("url", "")).results().map(found -> found.group()))
        .filter(name -> !name.isEmpty())
        .reduce(
            reason,
            (rest, name) ->
                rest.replaceAll(
                    "(?<!\\w|store )" + Pattern.quote(name) + "(:\\d+)?(?!\\w)", HIDDEN));
  }
}
