package dev.lara.catalog;

import dev.lara.adapter.Execution;
import dev.lara.adapter.SiteKind;
import dev.lara.adapter.Store;
import dev.lara.adapter.StoreConfig;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableName;
import dev.lara.adapter.TableStatistics;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * A store as the catalog had it at one time. When its file changes or goes, it stays open for the
 * statements that are using it, and closes after the last.
 */
final class OpenStore {
  private static final System.Logger LOG = System.getLogger(OpenStore.class.getName());
  private static final Duration STATISTICS_LIFETIME = Duration.ofSeconds(30);

  private static final Set<SiteKind> SLOW_TO_ANSWER =
      Set.of(
          SiteKind.SQL_SERVER,
          SiteKind.SQL_EMBEDDED,
          SiteKind.KEY_VALUE_SERVER,
          SiteKind.FILES,
          SiteKind.CLUSTER);

  private record Estimate(Table table, TableStatistics statistics, long takenAt) {}

  private final StoreFile file;
  private final StoreConfig config;
  private final Store store;
  private final Map<TableName, Table> described = new ConcurrentHashMap<>();
  private final Map<TableName, Estimate> estimates;

  /** The catalog is the first user. */
  private final AtomicInteger users = new AtomicInteger(1);

  OpenStore(StoreFile file, StoreConfig config) {
    this.file = file;
    this.config = config;
    this.store = file.open(config);
    this.estimates = new ConcurrentHashMap<>();
    for (String warning : file.warnings(config)) {
      LOG.log(System.Logger.Level.WARNING, "store {0}: {1}", config.name(), warning);
    }
  }

  /** The same store as a transaction sees it. Its first user never leaves, so it closes nothing. */
  OpenStore(OpenStore open, Store view) {
    this.file = open.file;
    this.config = open.config;
    this.store = view;
    this.estimates = open.estimates;
  }

  StoreFile file() {
    return file;
  }

  StoreConfig config() {
    return config;
  }

  Store store() {
    return store;
  }

  /** Equal for two stores that are seen to be the same database, folder or file. */
  String address() {
    return config.option("url").isEmpty() && config.option("path").isPresent()
        ? config.baseDirectory().relativize(config.path()).toString()
        : file.location().replaceFirst("\\?.*", "");
  }

  /** A digest of the settings that can bear on what the store's tables hold. It tells no secret. */
  String reading() {
    Map<String, String> options = new TreeMap<>(config.options());
    options
        .keySet()
        .removeIf(key -> key.matches("(?i)url|.*(password|secret|token|pool|timeout).*"));
    return UUID.nameUUIDFromBytes(
            (options + " " + config.tables()).getBytes(StandardCharsets.UTF_8))
        .toString();
  }

  /** Keeps the store open until the execution ends. The caller makes sure that it is open now. */
  void holdFor(Execution execution) {
    execution.share(
        this,
        Execution.Resource.class,
        () -> {
          users.incrementAndGet();
          return this::release;
        });
  }

  /**
   * Asks the store something. Where that may take long, cancelling stops the wait for the answer.
   */
  <T> T ask(Execution execution, Function<Store, T> question) {
    if (!SLOW_TO_ANSWER.contains(store.kind())) {
      return question.apply(store);
    }
    users.incrementAndGet();
    return Detached.call(
        execution,
        () -> {
          try {
            return question.apply(store);
          } finally {
            release();
          }
        });
  }

  /** A table as it is now. */
  Optional<Table> describe(Execution execution, TableName name) {
    Table last = described.get(name);
    if (last != null && store.isCurrent(last, execution)) {
      return Optional.of(last);
    }
    Optional<Table> table = ask(execution, unused -> store.describe(name));
    described.compute(name, (same, unused) -> table.orElse(null));
    return table;
  }

  void release() {
    if (users.decrementAndGet() == 0) {
      store.close();
    }
  }

  /** A table's statistics, taken again when they are old or its description has changed. */
  TableStatistics statistics(Table table, Supplier<TableStatistics> source) {
    Estimate known = estimates.get(table.name());
    if (known == null
        || !known.table().equals(table)
        || System.nanoTime() - known.takenAt() > STATISTICS_LIFETIME.toNanos()) {
      known = new Estimate(table, source.get(), System.nanoTime());
      estimates.put(table.name(), known);
    }
    return known.statistics();
  }

  void forgetStatistics(TableName table) {
    estimates.remove(table);
  }
}
