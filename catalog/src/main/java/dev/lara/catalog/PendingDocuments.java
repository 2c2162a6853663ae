package dev.lara.catalog;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Documents as an open transaction sees them. Nobody else sees its changes until they are flushed.
 */
final class PendingDocuments implements Documents {
  private final Documents committed;

  /** The new text of each path, which is absent if it is deleted. */
  private final Map<String, Optional<String>> changes = new ConcurrentHashMap<>();

  PendingDocuments(Documents committed) {
    this.committed = committed;
  }

  /** Gives what undoes all later changes. */
  Runnable mark() {
    Map<String, Optional<String>> now = Map.copyOf(changes);
    return () -> {
      changes.clear();
      changes.putAll(now);
    };
  }

  void flush() {
    changes.forEach(
        (path, text) ->
            text.ifPresentOrElse(
                written -> committed.write(path, written, false), () -> committed.delete(path)));
  }

  @Override
  public Optional<String> read(String path) {
    return changes.containsKey(path) ? changes.get(path) : committed.read(path);
  }

  @Override
  public void write(String path, String text, boolean secret) {
    changes.put(path, Optional.of(text));
  }

  @Override
  public void delete(String path) {
    changes.put(path, Optional.empty());
  }

  /** Only notes on tables change in a transaction, and those are found by name. */
  @Override
  public List<String> list(String folder) {
    return committed.list(folder);
  }

  @Override
  public void change(Runnable change) {
    change.run();
  }

  @Override
  public Path baseDirectory() {
    return committed.baseDirectory();
  }

  @Override
  public String label(String path) {
    return committed.label(path);
  }

  @Override
  public boolean isExposed(String path) {
    return committed.isExposed(path);
  }
}
