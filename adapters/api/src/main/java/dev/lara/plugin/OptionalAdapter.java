package dev.lara.plugin;

import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;

/** The adapters that Lara runs without. Each is named after its store type and its module. */
public enum OptionalAdapter {
  ACCUMULO,
  GREMLIN,
  SPARK;

  public static Optional<OptionalAdapter> named(String name) {
    return Arrays.stream(values())
        .filter(adapter -> adapter.toString().equalsIgnoreCase(name))
        .findFirst();
  }

  /** What its factory would say, without loading it. */
  public boolean makesClusters() {
    return this == SPARK;
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
