package dev.lara.plugin;

import org.jspecify.annotations.Nullable;

/**
 * Gives the current thread another context class loader until it is closed. Libraries look for
 * their services and settings through that loader, and threads that they start inherit it.
 */
public final class ContextLoader implements AutoCloseable {
  private final @Nullable ClassLoader before = current();

  public ContextLoader(@Nullable ClassLoader loader) {
    Thread.currentThread().setContextClassLoader(loader);
  }

  public static @Nullable ClassLoader current() {
    return Thread.currentThread().getContextClassLoader();
  }

  /** An action that runs under the present context loader, on whichever thread it is run. */
  public static Runnable keptFor(Runnable action) {
    ClassLoader loader = current();
    return () -> {
      ContextLoader kept = new ContextLoader(loader);
      try (kept) {
        action.run();
      }
    };
  }

  @Override
  public void close() {
    Thread.currentThread().setContextClassLoader(before);
  }
}
