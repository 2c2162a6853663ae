package dev.lara.server.postgres;

import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;

/**
 * A connection's statements or portals, by name. The one without a name is replaced by the next.
 */
final class Named<T> {
  private static final int LIMIT = 10_000;

  private final Map<String, T> byName = new HashMap<>();
  private final String what;
  private final String missingState;
  private final String duplicateState;
  private final Consumer<T> closer;

  Named(String what, String missingState, String duplicateState, Consumer<T> closer) {
    this.what = what;
    this.missingState = missingState;
    this.duplicateState = duplicateState;
    this.closer = closer;
  }

  T get(String name) {
    T found = byName.get(name);
    if (found == null) {
      throw Errors.of(
          ErrorKind.UNKNOWN_NAME, missingState, what + " \"" + name + "\" does not exist");
    }
    return found;
  }

  T add(String name, Supplier<T> maker) {
    if (name.isEmpty()) {
      close(name);
    } else if (byName.containsKey(name)) {
      throw Errors.of(
          ErrorKind.ALREADY_EXISTS, duplicateState, what + " \"" + name + "\" already exists");
    } else if (byName.size() >= LIMIT) {
      throw new LaraException(
          ErrorKind.LIMIT_EXCEEDED, "the connection has " + LIMIT + " " + what + "s");
    }
    T made = maker.get();
    byName.put(name, made);
    return made;
  }

  void close(String name) {
    Optional.ofNullable(byName.remove(name)).ifPresent(closer);
  }

  void closeIf(Predicate<T> condition) {
    Map.copyOf(byName)
        .forEach(
            (name, each) -> {
              if (condition.test(each)) {
                close(name);
              }
            });
  }
}
