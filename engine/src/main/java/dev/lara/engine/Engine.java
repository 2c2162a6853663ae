package dev.lara.engine;

import dev.lara.adapter.MemoryBudget;
import dev.lara.adapter.Sizes;
import dev.lara.adapter.relational.DuckDbHub;
import dev.lara.catalog.Catalog;
import dev.lara.catalog.Workspace;
import dev.lara.engine.cache.FragmentCache;
import dev.lara.engine.prepare.QueryRunner;
import dev.lara.engine.session.Buffers;
import dev.lara.engine.session.EngineSession;
import dev.lara.engine.session.Role;
import dev.lara.engine.session.RunningQueries;
import dev.lara.engine.session.User;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.session.Session;
import java.lang.management.ManagementFactory;
import java.util.HashMap;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Serves sessions over one catalog. The hub starts with the first query. */
public final class Engine implements AutoCloseable {
  /** Unless a limit is set for all, an admin's {@code temp} has none and any other's has this. */
  private static final long USUAL_TEMP_LIMIT = 1L << 30;

  /** The kernels and the buffers share one part of the memory limit. The hub gets the others. */
  private static final int PARTS_OF_MEMORY = 4;

  private final Catalog catalog;
  private final EngineOptions options;
  private final UnaryOperator<User> currentUser;
  private final Buffers buffers;
  private final RunningQueries running;
  private final FragmentCache cache;
  private @Nullable DuckDbHub hub;
  private @Nullable QueryRunner runner;
  private boolean closed;

  /** Takes over the catalog, and closes it when the engine is closed. */
  public Engine(Catalog catalog, EngineOptions options) {
    this(catalog, options, UnaryOperator.identity());
  }

  /**
   * The same, for users who change while they are connected.
   *
   * @param currentUser gives a session's user as of now, or throws if that user may do no more
   */
  public Engine(Catalog catalog, EngineOptions options, UnaryOperator<User> currentUser) {
    this.currentUser = currentUser;
    this.catalog = catalog;
    this.options = options;
    this.buffers =
        new Buffers(
            new MemoryBudget(options.memoryLimit().orElse(Long.MAX_VALUE) / PARTS_OF_MEMORY),
            options.spillFolder());
    this.cache =
        new FragmentCache(
            () ->
                options
                    .cacheSize()
                    .orElseGet(
                        () ->
                            options.memoryLimit().orElseGet(Engine::machineMemory)
                                / PARTS_OF_MEMORY));
    this.running = new RunningQueries(options.maxQueries(), options.log());
  }

  private static long machineMemory() {
    return ManagementFactory.getPlatformMXBean(com.sun.management.OperatingSystemMXBean.class)
        .getTotalMemorySize();
  }

  public Session openSession(User user) {
    return openSession(user, () -> {});
  }

  /** Opens a session, and runs an action once it has been closed. */
  public Session openSession(User user, Runnable onClose) {
    return new EngineSession(
        catalog,
        new Workspace(catalog, tempStore(user), () -> currentUser.apply(user).rights()),
        this::runner,
        buffers,
        cache,
        running,
        () -> currentUser.apply(user),
        onClose);
  }

  private Map<String, String> tempStore(User user) {
    Map<String, String> settings = new HashMap<>(Map.of("type", "duckdb", "path", ":memory:"));
    if (options.tempLimit().isPresent() || user.role() != Role.ADMIN) {
      settings.put("sizeLimit", Sizes.format(options.tempLimit().orElse(USUAL_TEMP_LIMIT)));
    }
    return settings;
  }

  public RunningQueries running() {
    return running;
  }

  private synchronized QueryRunner runner() {
    if (closed) {
      throw new LaraException(ErrorKind.CANCELLED, "the engine has been closed");
    }
    if (runner == null) {
      hub =
          new DuckDbHub(
              options.memoryLimit().stream()
                  .map(bytes -> bytes - bytes / PARTS_OF_MEMORY)
                  .findFirst(),
              options.spillFolder());
      runner = new QueryRunner(hub, buffers.memory());
    }
    return runner;
  }

  @Override
  public synchronized void close() {
    closed = true;
    running.cancelAll("the engine is closing");
    try {
      if (runner != null) {
        runner.close();
      }
      if (hub != null) {
        hub.close();
      }
    } finally {
      catalog.close();
    }
  }
}
