package dev.lara.catalog;

import dev.lara.adapter.Table;
import dev.lara.adapter.TableName;
import dev.lara.adapter.TableStatistics;
import dev.lara.catalog.yaml.Yaml;
import dev.lara.catalog.yaml.YamlNode;
import dev.lara.data.Column;
import dev.lara.data.Header;
import dev.lara.data.ValueText;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;

/**
 * What Lara learns or is told, in the catalog's subfolder: views, keys, defaults and statistics.
 */
final class Notes {
  static final String FOLDER = ".lara";
  private static final String VIEWS = FOLDER + "/views";
  private static final String TABLES = FOLDER + "/tables/";
  private static final String STATISTICS = FOLDER + "/statistics/";
  private static final String DROPPED = FOLDER + "/dropped/";
  private static final String ENDING = ".yaml";
  private static final int MAX_FILE_NAME = 180;
  private static final int MAX_PARSED = 1000;

  /**
   * A view, with the search path and the rights that it was created under.
   *
   * @param query for a materialized view, a query of the table that holds its rows
   */
  record ViewNote(
      String name,
      String query,
      List<Location> searchPath,
      Rights author,
      Optional<Materialization> materialized) {
    /** The view with the query that its author wrote. */
    ViewNote asWritten() {
      return new ViewNote(
          name,
          materialized.map(Materialization::query).orElse(query),
          searchPath,
          author,
          Optional.empty());
    }

    ViewNote reading(String table, Materialization rows) {
      return new ViewNote(name, table, searchPath, author, Optional.of(rows));
    }
  }

  /** What a table was created with that not every store keeps. The defaults are text. */
  record TableNote(
      List<String> keys,
      List<String> notNull,
      Map<String, String> defaults,
      Map<String, Integer> sizes) {}

  private record Parsed(String text, YamlNode note) {}

  private final Documents documents;
  private final Map<String, Parsed> parsed = new ConcurrentHashMap<>();

  Notes(Documents documents) {
    this.documents = documents;
  }

  Documents documents() {
    return documents;
  }

  List<String> viewNames() {
    List<String> names = new ArrayList<>();
    for (String file : documents.list(VIEWS)) {
      if (file.contains("~")) {
        read(VIEWS + "/" + file).ifPresent(view -> names.add(view.required("name").text()));
      } else if (file.matches("([a-z0-9_-]|%\\p{XDigit}{2})+\\.yaml")) {
        names.add(URLDecoder.decode(file.replace(ENDING, ""), StandardCharsets.UTF_8));
      }
    }
    return names;
  }

  Optional<ViewNote> view(String name) {
    return read(viewPath(name))
        .map(
            view ->
                new ViewNote(
                    name,
                    view.required("query").text(),
                    view.itemsOf("searchPath").stream().map(Notes::location).toList(),
                    view.get("allow").map(Rights::parse).orElse(Rights.ALL),
                    view.get("materialized").map(Materialization::read)));
  }

  private static Location location(YamlNode entry) {
    return new Location(
        entry.required("store").text(), entry.get("schema").map(YamlNode::text).orElse(""));
  }

  void putView(ViewNote view, boolean replace) {
    Map<String, Object> note = newNote();
    note.put("name", view.name());
    note.put("query", view.query());
    note.put(
        "searchPath",
        view.searchPath().stream()
            .map(entry -> new TreeMap<>(Map.of("store", entry.store(), "schema", entry.schema())))
            .toList());
    if (view.author().isLimited()) {
      note.put("allow", view.author().grants().stream().map(Rights.Grant::toString).toList());
    }
    view.materialized().ifPresent(rows -> note.put("materialized", rows.toNote()));
    documents.change(
        () -> {
          if (!replace && documents.read(viewPath(view.name())).isPresent()) {
            throw new LaraException(
                ErrorKind.ALREADY_EXISTS, "there is already a view " + view.name());
          }
          write(viewPath(view.name()), note);
        });
  }

  void dropView(String name) {
    documents.delete(viewPath(name));
  }

  /** The note on a table, unless another program has since given it other columns. */
  Optional<TableNote> table(Table table) {
    return read(path(TABLES, table.store(), table.name()))
        .filter(note -> table.header().names().containsAll(note.required("columns").texts()))
        .map(
            note -> {
              Map<String, String> defaults = new LinkedHashMap<>();
              note.entriesOf("defaults").forEach(entry -> defaults.put(entry.key(), entry.text()));
              Map<String, Integer> sizes = new LinkedHashMap<>();
              note.entriesOf("sizes")
                  .forEach(entry -> sizes.put(entry.key(), Integer.valueOf(entry.text())));
              return new TableNote(note.texts("keys"), note.texts("notNull"), defaults, sizes);
            });
  }

  /** Whether any table of a store has a note, which spares a listing the look for each. */
  boolean hasTables(String store) {
    return !documents.list(TABLES + fileName(store)).isEmpty();
  }

  /** Replaces whatever was noted of an earlier table with this name. */
  void putTable(String store, TableName name, Header header, Map<String, Integer> sizes) {
    if (sizes.isEmpty()
        && header.keys().isEmpty()
        && header.defaults().isEmpty()
        && header.columns().stream().allMatch(Column::nullable)) {
      dropTable(store, name);
      return;
    }
    documents.delete(path(STATISTICS, store, name));
    Map<String, Object> defaults = new LinkedHashMap<>();
    header.defaults().forEach((column, value) -> defaults.put(column, ValueText.format(value)));
    Map<String, Object> note = newNote();
    note.put("table", name.toString());
    note.put("columns", header.names());
    note.put("keys", header.keys());
    note.put(
        "notNull",
        header.columns().stream().filter(column -> !column.nullable()).map(Column::name).toList());
    note.put("defaults", defaults);
    if (!sizes.isEmpty()) {
      note.put("sizes", new TreeMap<>(sizes));
    }
    write(path(TABLES, store, name), note);
  }

  /** Notes of a new name what is noted of a table, in place of whatever was. */
  void copyTable(Table table, TableName name) {
    for (String folder : List.of(TABLES, STATISTICS)) {
      String path = path(folder, table.store(), name);
      documents
          .read(path(folder, table.store(), table.name()))
          .ifPresentOrElse(
              text -> documents.write(path, text, false), () -> documents.delete(path));
    }
  }

  void dropTable(String store, TableName name) {
    documents.delete(path(TABLES, store, name));
    documents.delete(path(STATISTICS, store, name));
  }

  /** The store's own statistics, improved by those from ANALYZE if there are any. */
  TableStatistics statistics(Table table, TableStatistics own) {
    return read(path(STATISTICS, table.store(), table.name()))
        .map(note -> StatisticsNote.read(note, table, own))
        .orElse(own);
  }

  void putStatistics(Table table, TableStatistics measured, TableStatistics own) {
    Map<String, Object> note = newNote();
    note.putAll(StatisticsNote.format(table, measured, own));
    write(path(STATISTICS, table.store(), table.name()), note);
  }

  /** Keeps the keys and defaults of a store's tables, in case the same data is registered again. */
  void storeDropped(String store, String location) {
    deleteAll(STATISTICS + fileName(store));
    if (hasTables(store)) {
      Map<String, Object> note = newNote();
      note.put("location", location);
      write(DROPPED + fileName(store) + ENDING, note);
    }
  }

  void storeCreated(String store, String location) {
    String path = DROPPED + fileName(store) + ENDING;
    if (read(path).filter(note -> !note.required("location").text().equals(location)).isPresent()) {
      deleteAll(TABLES + fileName(store));
    }
    documents.delete(path);
  }

  private void deleteAll(String folder) {
    documents.list(folder).forEach(file -> documents.delete(folder + "/" + file));
  }

  Optional<YamlNode> read(String path) {
    return documents.read(path).map(text -> parse(path, text));
  }

  /** A note is read for every statement, and parsing it costs far more than reading it. */
  private YamlNode parse(String path, String text) {
    Parsed known = parsed.get(path);
    if (known == null || !known.text().equals(text)) {
      known = new Parsed(text, Yaml.parse(documents.label(path), text).checkVersion());
      if (parsed.size() >= MAX_PARSED) {
        parsed.clear();
      }
      parsed.put(path, known);
    }
    return known.note();
  }

  void write(String path, Map<String, Object> note) {
    String text = Yaml.format(note);
    if (!documents.read(path).equals(Optional.of(text))) {
      documents.write(path, text, false);
    }
  }

  static Map<String, Object> newNote() {
    return new LinkedHashMap<>(Map.of("version", YamlNode.FORMAT_VERSION));
  }

  private static String viewPath(String name) {
    return VIEWS + "/" + fileName(name) + ENDING;
  }

  private static String path(String folder, String store, TableName table) {
    String schema = table.schema().isEmpty() ? "" : table.schema() + "\0";
    return folder + fileName(store) + "/" + fileName(schema + table.name()) + ENDING;
  }

  /**
   * A name as a file name that cannot leave its folder, and that no file system confuses with
   * another. A long one is cut, and ends in a digest of the whole.
   */
  static String fileName(String name) {
    StringBuilder file = new StringBuilder();
    byte[] bytes = name.getBytes(StandardCharsets.UTF_8);
    for (byte b : bytes) {
      if ((b >= 'a' && b <= 'z') || (b >= '0' && b <= '9') || b == '_' || b == '-') {
        file.append((char) b);
      } else {
        file.append(b == 0 ? "." : "%" + HexFormat.of().toHexDigits(b));
      }
    }
    return file.length() <= MAX_FILE_NAME
        ? file.toString()
        : file.substring(0, MAX_FILE_NAME) + "~" + UUID.nameUUIDFromBytes(bytes);
  }
}
