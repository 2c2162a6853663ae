package dev.lara.catalog;

import dev.lara.adapter.Execution;
import dev.lara.adapter.StoreConfig;
import dev.lara.catalog.yaml.Yaml;
import dev.lara.catalog.yaml.YamlEditor;
import dev.lara.catalog.yaml.YamlNode;
import dev.lara.data.DataType;
import dev.lara.data.Name;
import dev.lara.data.ValueText;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.error.Suggestions;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The registered stores, shared by every connection. A store's file is read whenever a statement
 * names the store, so an edit takes effect at once and a broken file troubles no other store.
 */
public final class Catalog implements AutoCloseable {
  /** The name of each connection's own scratch store. */
  public static final String TEMP = "temp";

  private static final Set<String> RESERVED = Set.of(TEMP, "hub", "kernels");
  private static final List<String> ENDINGS = List.of(".yaml", ".yml", ".YAML", ".YML");
  private static final Pattern STORE_NAME =
      Pattern.compile("[\\p{L}\\p{N}_][^\\p{Cntrl}/\\\\:*?\"<>|]{0,62}");

  private final Documents documents;
  private final Notes notes;
  private final WriteStamps stamps;
  private final Map<String, OpenStore> open = new HashMap<>();
  private boolean closed;

  private Catalog(Documents documents) {
    this.documents = documents;
    this.notes = new Notes(documents);
    this.stamps = new WriteStamps(documents);
  }

  /** The catalog in a folder, which is made when something is first written to it. */
  public static Catalog inFolder(Path folder) {
    return new Catalog(new FolderDocuments(folder));
  }

  public static Catalog inMemory() {
    return new Catalog(new MemoryDocuments());
  }

  /** A catalog with just the store {@code temp}. */
  static Catalog scratch(Map<String, String> settings) {
    Catalog catalog = inMemory();
    catalog.documents.write(TEMP + ENDINGS.get(0), Yaml.format(settings), false);
    return catalog;
  }

  Notes notes() {
    return notes;
  }

  WriteStamps stamps() {
    return stamps;
  }

  public List<String> storeNames() {
    return documents.list("").stream()
        .filter(file -> ENDINGS.stream().anyMatch(file::endsWith))
        .map(file -> file.substring(0, file.lastIndexOf('.')))
        .filter(name -> STORE_NAME.matcher(name).matches())
        .distinct()
        .toList();
  }

  public List<StoreSummary> summaries() {
    return storeNames().stream().flatMap(name -> summary(name).stream()).toList();
  }

  /** A cluster with a problem is left out, since a broken file troubles no other store. */
  List<String> clusterNames() {
    Set<String> types = StoreTypes.ofClusters();
    return types.isEmpty()
        ? List.of()
        : summaries().stream()
            .filter(store -> types.contains(store.type()) && isUsable(store.name()))
            .map(StoreSummary::name)
            .toList();
  }

  private boolean isUsable(String name) {
    try (Execution trial = new Execution()) {
      return acquire(name, trial).isPresent();
    } catch (LaraException e) {
      return false;
    }
  }

  private Optional<StoreSummary> summary(String name) {
    try {
      checkNotReserved(name);
      return pathOf(name)
          .flatMap(path -> documents.read(path).map(text -> summary(name, path, text)));
    } catch (LaraException e) {
      return Optional.of(new StoreSummary(name, "", "", false, Optional.of(e.reason())));
    }
  }

  private StoreSummary summary(String name, String path, String text) {
    StoreFile file = new StoreFile(documents.label(path), text);
    List<String> problems = new ArrayList<>();
    try {
      StoreConfig config = file.config(name, documents.baseDirectory());
      if (file.holdsSecret() && documents.isExposed(path)) {
        problems.add(path + " holds a password and others can read it; chmod 600 it");
      }
      problems.addAll(file.warnings(config));
    } catch (LaraException e) {
      problems.add(e.reason());
    }
    Optional<String> problem = problems.stream().reduce((first, second) -> first + "; " + second);
    return new StoreSummary(name, file.type(), file.location(), file.isReadOnly(), problem);
  }

  /** An error as it may be shown to a user who is not to know where the stores lie. */
  public LaraException conceal(LaraException error) {
    return new Concealment(storeNames(), this::config, documents.baseDirectory()).apply(error);
  }

  private Optional<StoreConfig> config(String name) {
    try {
      return pathOf(name)
          .flatMap(documents::read)
          .map(text -> new StoreFile("", text).config(name, documents.baseDirectory()));
    } catch (LaraException e) {
      return Optional.empty();
    }
  }

  /** The name of the store that an identifier means. */
  public Optional<String> find(Name name) {
    return name.match(storeNames());
  }

  /** The store with exactly this name, which stays open until the execution ends. */
  Optional<OpenStore> acquire(String name, Execution execution) {
    Optional<String> path = STORE_NAME.matcher(name).matches() ? pathOf(name) : Optional.empty();
    Optional<String> text = path.flatMap(documents::read);
    if (text.isEmpty()) {
      retire(name);
      return Optional.empty();
    }
    OpenStore known;
    OpenStore current;
    synchronized (this) {
      if (closed) {
        throw new LaraException(ErrorKind.CANCELLED, "the catalog has been closed");
      }
      known = open.get(name);
      StoreFile file =
          known != null && known.file().text().equals(text.get())
              ? known.file()
              : new StoreFile(documents.label(path.orElseThrow()), text.get());
      StoreConfig config =
          known != null && file.equals(known.file()) && !Secrets.mayReadFiles(file.text())
              ? known.config()
              : file.config(name, documents.baseDirectory());
      boolean unchanged =
          known != null && file.equals(known.file()) && config.equals(known.config());
      current = known != null && unchanged ? known : new OpenStore(file, config);
      open.put(name, current);
      current.holdFor(execution);
    }
    if (known != null && !known.equals(current)) {
      known.release();
    }
    return Optional.of(current);
  }

  /**
   * Registers a store.
   *
   * @param options empty ones are left out
   * @param connect whether to refuse a store that cannot be reached now
   */
  public void create(
      String name,
      String type,
      Map<String, Optional<String>> options,
      boolean connect,
      Execution execution) {
    checkNotReserved(name);
    if (!STORE_NAME.matcher(name).matches()) {
      throw new LaraException(ErrorKind.BAD_CATALOG, "\"" + name + "\" cannot name a store")
          .withHint("it names a file: use up to 63 letters, digits, _ and -");
    }
    checkFree(name);
    Map<String, @Nullable Object> settings = new LinkedHashMap<>();
    settings.put("version", YamlNode.FORMAT_VERSION);
    settings.put("type", type.toLowerCase(Locale.ROOT));
    StoreFile file = new StoreFile("", YamlEditor.edit("", Yaml.format(settings), values(options)));
    OpenStore trial = new OpenStore(file, file.config(name, documents.baseDirectory()));
    try {
      if (connect) {
        trial.ask(
            execution,
            store -> {
              store.ping();
              return true;
            });
      }
    } catch (LaraException e) {
      throw e.kind() == ErrorKind.STORE_UNAVAILABLE
          ? e.withHint("the store was not registered; to do so anyway, end with NO VALIDATE")
          : e;
    } finally {
      trial.release();
    }
    documents.change(
        () -> {
          checkFree(name);
          notes.storeCreated(name, file.location());
          documents.write(name + ENDINGS.get(0), file.text(), file.holdsSecret());
        });
  }

  /**
   * Sets some options and removes the empty ones. It does not reach the store, which may be down.
   */
  public void alter(Name store, Map<String, Optional<String>> options) {
    String name = require(store);
    documents.change(
        () -> {
          String path = pathOf(name).orElseThrow(() -> unknownStore(store));
          String text = documents.read(path).orElseThrow(() -> unknownStore(store));
          Map<String, @Nullable Object> changes = values(options);
          Optional<YamlNode> tables = Yaml.parse(documents.label(path), text).get(StoreFile.TABLES);
          changes.computeIfPresent(
              StoreFile.TABLES,
              (key, given) -> merged(tables.map(YamlNode::toPlain).orElse(null), given));
          if (Yaml.parse(documents.label(path), text).checkVersion().get("version").isEmpty()) {
            changes.put("version", YamlNode.FORMAT_VERSION);
          }
          StoreFile file = new StoreFile("", YamlEditor.edit(documents.label(path), text, changes));
          file.open(file.config(name, documents.baseDirectory())).close();
          documents.write(path, file.text(), file.holdsSecret());
        });
    retire(name);
  }

  /** Forgets a store, even one whose file is broken. Its data stays. */
  public void drop(Name store) {
    String name = require(store);
    documents.change(
        () -> {
          notes.storeDropped(name, summary(name).orElseThrow(() -> unknownStore(store)).location());
          ENDINGS.forEach(ending -> documents.delete(name + ending));
        });
    retire(name);
  }

  private String require(Name store) {
    if (RESERVED.contains(store.preferred()) && find(store).isEmpty()) {
      throw new LaraException(ErrorKind.DENIED, store + " is built in and cannot be changed");
    }
    return find(store).orElseThrow(() -> unknownStore(store));
  }

  private LaraException unknownStore(Name store) {
    return unknownStore(store, storeNames());
  }

  static LaraException unknownStore(Name store, List<String> known) {
    List<String> names = Stream.concat(known.stream(), Stream.of(TEMP)).toList();
    String suggestion = Suggestions.didYouMean(store.text(), names);
    LaraException error =
        new LaraException(ErrorKind.UNKNOWN_NAME, "no store \"" + store + "\"" + suggestion);
    return suggestion.isEmpty()
        ? error.withDetail("The stores are " + String.join(", ", names))
        : error;
  }

  private static Map<String, @Nullable Object> values(Map<String, Optional<String>> options) {
    Map<String, @Nullable Object> values = new LinkedHashMap<>();
    options.forEach(
        (key, value) -> {
          if (YamlNode.sameKey(key, StoreFile.TABLES)) {
            values.put(
                StoreFile.TABLES, value.map(text -> Yaml.parse("", text).toPlain()).orElse(null));
          } else if (YamlNode.sameKey(key, StoreFile.READ_ONLY)) {
            values.put(
                StoreFile.READ_ONLY,
                value.map(text -> ValueText.parse(text, DataType.BOOLEAN)).orElse(null));
          } else {
            boolean shouted = key.equals(key.toUpperCase(Locale.ROOT));
            values.put(shouted ? key.toLowerCase(Locale.ROOT) : key, value.orElse(null));
          }
        });
    return values;
  }

  /** Settings with some of them changed, at any depth. A null removes one. */
  private static Object merged(@Nullable Object settings, Object changes) {
    if (!(changes instanceof Map<?, ?> changed)) {
      return changes;
    }
    Map<Object, @Nullable Object> result =
        new LinkedHashMap<>(settings instanceof Map<?, ?> old ? old : Map.of());
    changed.forEach(
        (key, value) ->
            result.compute(key, (same, old) -> value == null ? null : merged(old, value)));
    return result;
  }

  private Optional<String> pathOf(String name) {
    List<String> files = documents.list("");
    List<String> paths =
        ENDINGS.stream().map(ending -> name + ending).filter(files::contains).toList();
    if (paths.size() > 1) {
      throw new LaraException(
          ErrorKind.BAD_CATALOG,
          "store " + name + " has two files: " + String.join(" and ", paths));
    }
    return paths.stream().findFirst();
  }

  static void checkNotReserved(String name) {
    if (RESERVED.contains(name.toLowerCase(Locale.ROOT))) {
      throw new LaraException(
          ErrorKind.BAD_CATALOG,
          "the name " + name + " is taken: temp, hub and kernels are built in");
    }
  }

  /** Case does not tell stores apart, since it does not tell files apart on every system. */
  private void checkFree(String name) {
    if (storeNames().stream().anyMatch(name::equalsIgnoreCase)) {
      throw new LaraException(ErrorKind.ALREADY_EXISTS, "there is already a store " + name);
    }
  }

  private void retire(String name) {
    OpenStore retired;
    synchronized (this) {
      retired = open.remove(name);
    }
    if (retired != null) {
      retired.release();
    }
  }

  @Override
  public void close() {
    List<String> names;
    synchronized (this) {
      closed = true;
      names = List.copyOf(open.keySet());
    }
    names.forEach(this::retire);
  }
}
