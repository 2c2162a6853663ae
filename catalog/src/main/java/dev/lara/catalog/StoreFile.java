package dev.lara.catalog;

import dev.lara.adapter.Store;
import dev.lara.adapter.StoreConfig;
import dev.lara.adapter.StoreFactory;
import dev.lara.adapter.TableConfig;
import dev.lara.adapter.TableName;
import dev.lara.adapter.VersionedStore;
import dev.lara.catalog.yaml.Yaml;
import dev.lara.catalog.yaml.YamlNode;
import dev.lara.data.DataType;
import dev.lara.error.LaraException;
import dev.lara.error.Suggestions;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;

/** One store's YAML file, with its keys checked against what its adapter takes. */
final class StoreFile {
  static final String TABLES = "tables";
  static final String READ_ONLY = "readOnly";
  private static final List<String> COMMON_KEYS =
      List.of("type", "version", READ_ONLY, CachePolicy.KEY, TABLES);
  private static final List<String> COMMON_TABLE_KEYS =
      List.of("keys", "defaults", "columns", CachePolicy.KEY);

  private final String text;
  private final String label;
  private final YamlNode root;
  private final StoreFactory factory;

  /** By the name of a table as it is written, and under the empty name for the store. */
  private final Map<String, CachePolicy> caching = new HashMap<>();

  /**
   * Parses a file.
   *
   * @param label its name in errors, or empty if the user wrote a statement instead
   */
  StoreFile(String label, String text) {
    this.text = text;
    this.label = label;
    this.root = Yaml.parse(label, text).checkVersion();
    if (root.get("type").isEmpty()) {
      for (YamlNode entry : root.entries()) {
        if (!Suggestions.didYouMean(entry.key(), List.of("type")).isEmpty() && !entry.isNull()) {
          throw entry.error("unknown key \"" + entry.key() + "\"; did you mean \"type\"?");
        }
      }
    }
    this.factory = StoreTypes.find(root.required("type"));
    root.allowOnly(union(COMMON_KEYS, factory.options()));
    for (YamlNode table : root.entriesOf(TABLES)) {
      table.allowOnly(union(COMMON_TABLE_KEYS, factory.tableOptions()));
      table
          .get(CachePolicy.KEY)
          .ifPresent(setting -> caching.put(table.key(), CachePolicy.of(setting)));
    }
    root.get(CachePolicy.KEY).ifPresent(setting -> caching.put("", CachePolicy.of(setting)));
  }

  /** Whether any table may be cached. */
  boolean caches() {
    return caching.values().stream().anyMatch(CachePolicy::isOn);
  }

  CachePolicy cachePolicy(TableName table) {
    return Stream.of(table.toString(), table.name(), "")
        .flatMap(name -> Stream.ofNullable(caching.get(name)))
        .findFirst()
        .orElse(CachePolicy.OFF);
  }

  private static List<String> union(List<String> common, Set<String> own) {
    return Stream.concat(common.stream(), own.stream().sorted()).toList();
  }

  String text() {
    return text;
  }

  String type() {
    return factory.type();
  }

  boolean isReadOnly() {
    return root.get(READ_ONLY).map(YamlNode::bool).orElse(false);
  }

  boolean holdsSecret() {
    return Secrets.areIn(root);
  }

  /** Where the store lies, as written and fit to be shown. */
  String location() {
    return root.get("url")
        .map(url -> Secrets.withoutCredentials(String.join(",", url.texts())))
        .or(() -> root.get("path").map(YamlNode::text))
        .orElse("");
  }

  /** The settings, with references to secrets filled in as they are now. */
  StoreConfig config(String name, Path baseDirectory) {
    Map<String, TableConfig> tables = new LinkedHashMap<>();
    root.entriesOf(TABLES).forEach(table -> tables.put(table.key(), table(table, baseDirectory)));
    return new StoreConfig(
        name,
        baseDirectory,
        isReadOnly(),
        options(root, factory.options(), baseDirectory),
        Collections.unmodifiableMap(tables));
  }

  /** Makes the store, without connecting to it. */
  Store open(StoreConfig config) {
    Store store = create(config);
    if (!(store instanceof VersionedStore)
        && caching.values().stream().anyMatch(CachePolicy::isExact)) {
      store.close();
      throw root.get(CachePolicy.KEY)
          .or(() -> root.get(TABLES))
          .orElse(root)
          .error(
              "a store of type "
                  + type()
                  + " cannot prove that a table is unchanged, so its cache cannot be exact")
          .withHint("say how stale a table may be, as in cache '1 minute'");
    }
    return store;
  }

  private Store create(StoreConfig config) {
    try {
      return factory.create(config);
    } catch (InvalidPathException e) {
      throw root.get("path")
          .orElse(root)
          .error("this system cannot use the path: " + e.getReason());
    } catch (LaraException e) {
      throw label.isEmpty() ? e : e.withDetail("In " + label);
    }
  }

  List<String> warnings(StoreConfig config) {
    return factory.warnings(config);
  }

  /** An error in what the file says of a table. */
  LaraException tableError(TableName name, String key, String reason) {
    return Stream.of(name.toString(), name.name())
        .flatMap(spelling -> root.entriesOf(TABLES).stream().filter(t -> t.key().equals(spelling)))
        .findFirst()
        .flatMap(table -> table.get(key))
        .orElse(root)
        .error(reason);
  }

  private TableConfig table(YamlNode table, Path baseDirectory) {
    Map<String, String> defaults = new LinkedHashMap<>();
    table.entriesOf("defaults").forEach(entry -> defaults.put(entry.key(), entry.text()));
    Map<String, DataType> columns = new LinkedHashMap<>();
    table.entriesOf("columns").forEach(entry -> columns.put(entry.key(), type(entry)));
    return new TableConfig(
        table.texts("keys"),
        Collections.unmodifiableMap(defaults),
        Collections.unmodifiableMap(columns),
        options(table, factory.tableOptions(), baseDirectory));
  }

  private static DataType type(YamlNode column) {
    String spelling = column.text();
    Optional<DataType> type;
    try {
      type = DataType.parse(spelling);
    } catch (LaraException e) {
      throw column.error(e.reason());
    }
    if (type.isEmpty()) {
      LaraException error =
          column.error("the column " + column.key() + " has the unknown type \"" + spelling + "\"");
      throw spelling.contains("(")
          ? error.withHint("inside { }, write \"decimal(10,2)\" in quotes")
          : error;
    }
    return type.get();
  }

  /** The values of an adapter's keys, under its own spelling. A list becomes {@code a,b}. */
  private static Map<String, String> options(YamlNode node, Set<String> keys, Path baseDirectory) {
    Map<String, String> options = new TreeMap<>();
    for (String key : keys) {
      node.get(key)
          .ifPresent(
              value ->
                  options.put(
                      key, Secrets.resolve(String.join(",", value.texts()), value, baseDirectory)));
    }
    return Collections.unmodifiableMap(options);
  }
}
