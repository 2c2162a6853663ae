package dev.lara.catalog;

import dev.lara.adapter.Execution;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;

/** What one connection sees: the shared catalog, and its own {@code temp} store and views. */
public final class Workspace implements AutoCloseable {
  private final Catalog shared;
  private final Catalog scratch;
  private final Supplier<Rights> rights;
  private volatile boolean tempStarted;

  /**
   * Opens a workspace.
   *
   * @param tempSettings the keys of the store that serves as {@code temp}, as in a store's file
   */
  public Workspace(Catalog shared, Map<String, String> tempSettings) {
    this(shared, tempSettings, () -> Rights.ALL);
  }

  /** The same, for a user whose rights are looked up for each statement. */
  public Workspace(Catalog shared, Map<String, String> tempSettings, Supplier<Rights> rights) {
    this.rights = rights;
    this.shared = shared;
    this.scratch = Catalog.scratch(tempSettings);
  }

  /** The names as one statement sees them. The stores it touches stay open until it ends. */
  public Scope scope(List<Location> searchPath, Execution execution) {
    return scope(searchPath, Optional.empty(), execution);
  }

  /** The same, with one store as a transaction sees it. */
  public Scope scope(
      List<Location> searchPath, Optional<StoreTransaction> transaction, Execution execution) {
    return Scope.of(new Bindings(this, transaction, execution), searchPath, List.of());
  }

  Rights rights() {
    return rights.get();
  }

  Catalog shared() {
    return shared;
  }

  Catalog scratch() {
    return scratch;
  }

  Catalog owner(String store) {
    return store.equals(Catalog.TEMP) ? scratch : shared;
  }

  /** Most connections never write to {@code temp}, and looking in it would start it. */
  boolean isKnownEmpty(String store) {
    return store.equals(Catalog.TEMP) && !tempStarted;
  }

  void noteWrite(String store) {
    if (store.equals(Catalog.TEMP)) {
      tempStarted = true;
    }
  }

  @Override
  public void close() {
    scratch.close();
  }
}
