package dev.lara.catalog;

import dev.lara.adapter.ListedTable;
import dev.lara.adapter.Listing;
import dev.lara.adapter.SiteKind;
import dev.lara.adapter.Store;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableConfig;
import dev.lara.adapter.TableName;
import dev.lara.data.Column;
import dev.lara.data.Header;
import dev.lara.data.Name;
import dev.lara.data.NamePattern;
import dev.lara.data.ValueText;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.error.Suggestions;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Finds tables in stores, and gives them the keys and defaults that the catalog has for them. */
final class StoredTables {
  private final Bindings bindings;
  private final Access access;

  StoredTables(Access access) {
    this.bindings = access.bindings();
    this.access = access;
  }

  /** The tables in a place. Without a schema, those of every schema. */
  List<TableName> list(Location location) {
    if (showsNothing(location.store())) {
      return List.of();
    }
    return bindings.tables(location.store()).stream()
        .filter(table -> isIn(location, table) && access.allows(location.store(), table))
        .toList();
  }

  private boolean showsNothing(String store) {
    return bindings.workspace().isKnownEmpty(store) || !access.seesStore(store);
  }

  private static boolean isIn(Location location, TableName table) {
    return location.schema().isEmpty() || table.schema().equals(location.schema());
  }

  Set<TableName> views(String store) {
    return showsNothing(store)
        ? Set.of()
        : bindings.ask(store, Store::views).stream()
            .filter(view -> access.allows(store, view))
            .collect(Collectors.toUnmodifiableSet());
  }

  List<TableMetadata> describeAll(
      Location location, NamePattern names, Consumer<LaraException> skipped) {
    String store = location.store();
    if (showsNothing(store)) {
      return List.of();
    }
    // The store answers on another thread, from which the rights cannot ask for its tables.
    Predicate<TableName> allowed =
        access.allowsWholeStore(store)
            ? table -> true
            : Set.copyOf(list(new Location(store, "")))::contains;
    // Not every store can compare its names with every character.
    String like = names.text().matches("[ -~]{0,1000}") ? names.text() : NamePattern.ANY.text();
    Listing listing =
        new Listing(
            like,
            table -> isIn(location, table) && names.test(table.name()) && allowed.test(table),
            skipped);
    Map<TableName, ListedTable> found =
        new TreeMap<>(Comparator.comparing(TableName::schema).thenComparing(TableName::name));
    bindings
        .ask(store, open -> open.describeAll(listing))
        .forEach(listed -> found.put(listed.table().name(), listed));
    Notes notes = bindings.notes(store);
    boolean noted = notes.hasTables(store);
    List<TableMetadata> described = new ArrayList<>();
    for (ListedTable listed : found.values()) {
      try {
        described.add(
            metadata(listed, noted ? notes.table(listed.table()) : Optional.empty(), allowed));
      } catch (LaraException e) {
        skipped.accept(e);
      }
    }
    return described;
  }

  private TableMetadata metadata(
      ListedTable listed, Optional<Notes.TableNote> note, Predicate<TableName> allowed) {
    Table table = listed.table();
    Relation.Stored stored = withKeysAndDefaults(bindings.store(table.store()), table, note);
    Header declared =
        new Destination(bindings, table.store(), table.name(), true).declared(table, note);
    return new TableMetadata(
        table,
        new Header(declared.columns(), stored.keys(), stored.defaults()),
        listed.view(),
        listed.foreignKeys().stream().filter(key -> allowed.test(key.target())).toList());
  }

  /** The name that a new table gets. */
  TableName nameIn(Location location, String table) {
    return new TableName(
        location.schema().isEmpty() ? defaultSchema(location.store()) : location.schema(), table);
  }

  /** Asks the store each time, since other programs change its tables and tell nobody. */
  Optional<Relation.Stored> find(Location location, Name name) {
    if (showsNothing(location.store())) {
      return Optional.empty();
    }
    OpenStore open = bindings.store(location.store());
    TableName preferred = nameIn(location, name.preferred());
    return describe(location, preferred)
        .or(
            () ->
                name.match(namesIn(location))
                    .flatMap(match -> describe(location, new TableName(preferred.schema(), match))))
        .map(table -> withKeysAndDefaults(open, table, bindings.notes(table.store()).table(table)));
  }

  /**
   * Whether an earlier miss has shown that a name is not here, so that the store need not be asked.
   */
  boolean isKnownToLack(Location location, Name name) {
    return !access.seesStore(location.store())
        || (bindings.isListed(location.store()) && name.match(namesIn(location)).isEmpty());
  }

  /** A store knows this from its settings, so it is asked on this thread. */
  private String defaultSchema(String store) {
    return bindings.store(store).store().defaultSchema();
  }

  private Optional<Table> describe(Location location, TableName name) {
    // A store may know one table under several names, so both names must be allowed.
    return access.allows(location.store(), name)
        ? bindings
            .describe(location.store(), name)
            .filter(table -> access.allows(location.store(), table.name()))
        : Optional.empty();
  }

  private List<String> namesIn(Location location) {
    String schema = nameIn(location, "").schema();
    return list(new Location(location.store(), schema)).stream()
        .filter(table -> schema.equals(table.schema()))
        .map(TableName::name)
        .toList();
  }

  /** The schema of a store that an identifier means. One without tables is taken as written. */
  Location schema(String store, Name schema) {
    String own = defaultSchema(store);
    // Among files, one that holds several tables is a schema.
    if (own.isEmpty() && bindings.store(store).store().kind() != SiteKind.FILES) {
      throw new LaraException(
          ErrorKind.UNKNOWN_NAME,
          "no schema \"" + schema + "\": store " + store + " has no schemas");
    }
    return new Location(
        store,
        own.equals(schema.preferred())
            ? own
            : schema.match(schemas(store)).orElse(schema.preferred()));
  }

  List<String> schemas(String store) {
    if (!access.seesStore(store)) {
      return List.of();
    }
    return Stream.concat(
            Stream.of(defaultSchema(store)).filter(schema -> access.seesSchema(store, schema)),
            list(new Location(store, "")).stream().map(TableName::schema))
        .distinct()
        .toList();
  }

  LaraException unknownTable(Location location, Name name) {
    String store = location.store();
    if (bindings.workspace().isKnownEmpty(store)) {
      return new LaraException(
          ErrorKind.UNKNOWN_NAME, "no table \"" + name + "\" in store " + store);
    }
    Optional<LaraException> reason = whyNoTable(location, name);
    if (reason.isPresent()) {
      return reason.get();
    } else if (!location.schema().isEmpty() && !schemas(store).contains(location.schema())) {
      return unknownSchema(location);
    }
    String suggestion = Suggestions.didYouMean(name.text(), namesIn(location));
    for (TableName other : list(new Location(store, ""))) {
      if (suggestion.isEmpty() && other.name().equalsIgnoreCase(name.text())) {
        suggestion = "; did you mean " + store + "." + other + "?";
      }
    }
    String place = (location.schema().isEmpty() ? "store " : "schema ") + location;
    LaraException error =
        new LaraException(
            ErrorKind.UNKNOWN_NAME, "no table \"" + name + "\" in " + place + suggestion);
    return name.text().equals("query")
        ? error.withHint(store + ".query('...') is SQL, which a program writes inside sql('...')")
        : error;
  }

  Optional<LaraException> whyNoTable(Location location, Name name) {
    // The reason may name the store's other tables.
    if (showsNothing(location.store()) || !access.allowsWholeStore(location.store())) {
      return Optional.empty();
    }
    TableName table = nameIn(location, name.preferred());
    return bindings.ask(location.store(), store -> store.whyNoTable(table));
  }

  LaraException unknownSchema(Location location) {
    return new LaraException(
        ErrorKind.UNKNOWN_NAME,
        "no schema \""
            + location.schema()
            + "\" with tables in store "
            + location.store()
            + Suggestions.didYouMean(location.schema(), schemas(location.store())));
  }

  /** The store's file comes first, then what Lara noted on creating the table, then the store. */
  private Relation.Stored withKeysAndDefaults(
      OpenStore open, Table table, Optional<Notes.TableNote> note) {
    TableConfig config = open.config().table(table.name());
    List<String> keys =
        config.keys().stream().map(key -> column(open, table, "keys", key).name()).toList();
    if (keys.isEmpty()) {
      keys =
          note.map(Notes.TableNote::keys).filter(k -> !k.isEmpty()).orElse(table.header().keys());
    }
    Map<String, Object> defaults = new LinkedHashMap<>(table.header().defaults());
    defaults.putAll(notedDefaults(table, note));
    config
        .defaults()
        .forEach(
            (name, text) -> {
              Column column = column(open, table, "defaults", name);
              try {
                defaults.put(
                    column.name(), ValueText.parse(withoutYamlDot(text, column), column.type()));
              } catch (LaraException e) {
                throw open.file()
                    .tableError(
                        table.name(), "defaults", "the default of " + name + ": " + e.reason());
              }
            });
    keys.forEach(defaults::remove);
    return new Relation.Stored(table, keys, Collections.unmodifiableMap(defaults));
  }

  /** YAML spells infinity {@code .inf}. */
  private static String withoutYamlDot(String text, Column column) {
    return column.type().kind().isFloating()
        ? text.replaceFirst("(?i)^([+-]?)\\.(inf|nan)$", "$1$2")
        : text;
  }

  static Map<String, Object> notedDefaults(Table table, Optional<Notes.TableNote> note) {
    Map<String, Object> defaults = new LinkedHashMap<>();
    Map<String, String> texts = note.map(Notes.TableNote::defaults).orElse(Map.of());
    for (Column column : table.header().columns()) {
      String text = texts.get(column.name());
      if (text != null) {
        try {
          defaults.put(column.name(), ValueText.parse(text, column.type()));
        } catch (LaraException e) {
          // Another program has made the table again with other types, so the note is not about it.
          return Map.of();
        }
      }
    }
    return defaults;
  }

  private static Column column(OpenStore open, Table table, String key, String name) {
    Header header = table.header();
    return new Name(name, Name.Spelling.LARA)
        .match(header.names())
        .map(match -> header.columns().get(header.indexOf(match)))
        .orElseThrow(
            () ->
                open.file()
                    .tableError(
                        table.name(),
                        key,
                        table
                            + " has no column \""
                            + name
                            + "\""
                            + Suggestions.didYouMean(name, header.names())));
  }
}
