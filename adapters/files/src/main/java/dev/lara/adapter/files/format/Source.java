package dev.lara.adapter.files.format;

import dev.lara.adapter.TableConfig;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import dev.lara.data.Name;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.error.Suggestions;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A file, with all that is known of how to read it.
 *
 * @param table its name in the store
 * @param fileName what messages call it, which differs from the path while it is being written
 * @param written null unless Lara wrote it
 */
public record Source(
    String store,
    String table,
    String fileName,
    Path path,
    TableConfig config,
    FileOptions options,
    @Nullable Written written) {

  /**
   * What Lara put in a file.
   *
   * @param intact false once another program has changed the file
   */
  public record Written(Header header, long rows, boolean intact) {}

  /** What Lara wrote, if the file still holds exactly that. */
  public Optional<Written> intact() {
    return Optional.ofNullable(written).filter(Written::intact);
  }

  public Source at(Path other) {
    return new Source(store, table, fileName, other, config, options, written);
  }

  public Source with(FileOptions other) {
    return new Source(store, table, fileName, path, config, other, written);
  }

  /** This file, known to hold exactly what Lara just wrote. */
  public Source holding(Header header, long rows) {
    return asWritten(new Written(header, rows, true));
  }

  public Source asWritten(Written contents) {
    return new Source(store, table, fileName, path, config, options, contents);
  }

  /** The type that the catalog gives a column, whose name it may spell in another case. */
  public Optional<DataType> declaredType(String column) {
    return new Name(column, Name.Spelling.LARA)
        .match(config.columns().keySet())
        .map(config.columns()::get);
  }

  /** A misspelt name would silently leave its column with a guessed type. */
  public void checkDeclaredColumns(List<String> names) {
    for (String declared : config.columns().keySet()) {
      if (names.stream().noneMatch(declared::equalsIgnoreCase)) {
        throw new LaraException(
            ErrorKind.BAD_CATALOG,
            "the catalog gives a type to \""
                + declared
                + "\", which is no column of "
                + this
                + Suggestions.didYouMean(declared, names));
      }
    }
  }

  /** A header with the catalog's types. Keys and defaults do not survive a change of type. */
  public Header retyped(Header header) {
    List<Column> columns = new ArrayList<>();
    List<String> keys = header.keys();
    Map<String, Object> defaults = new LinkedHashMap<>(header.defaults());
    for (Column column : header.columns()) {
      DataType type = declaredType(column.name()).orElse(column.type());
      boolean same = type.equals(column.type());
      columns.add(same ? column : new Column(column.name(), type));
      if (!same) {
        keys = keys.contains(column.name()) ? List.of() : keys;
        defaults.remove(column.name());
      }
    }
    return new Header(columns, keys, defaults);
  }

  public LaraException unchangeable(String reason) {
    return new LaraException(
            ErrorKind.UNSUPPORTED, "Lara cannot add or change rows of " + this + ": " + reason)
        .withHint("make a new table with CREATE TABLE ... AS");
  }

  /** A malformed file. */
  public LaraException fault(String problem) {
    return new LaraException(ErrorKind.BAD_VALUE, this + ": " + problem);
  }

  public LaraException fault(long line, String problem) {
    return new LaraException(ErrorKind.BAD_VALUE, this + ", line " + line + ": " + problem);
  }

  /** The words "set tables.NAME.KEY in the catalog", for a hint. */
  public String set(Setting setting) {
    return set(setting.key());
  }

  public String setType(String column) {
    return set("columns." + column);
  }

  private String set(String key) {
    return "set tables." + table + "." + key + " in " + store + ".yaml";
  }

  /** A value as a message quotes it. */
  public static String quote(String value) {
    int shown = 60;
    return "\""
        + (value.length() > shown ? value.substring(0, shown) + "..." : value)
            .replaceAll("\\p{Cntrl}", "?")
        + "\"";
  }

  @Override
  public String toString() {
    String part =
        written == null
            ? options
                .text(Setting.SHEET)
                .or(() -> options.text(Setting.ARRAY))
                .map(name -> " (" + name + ")")
                .orElse("")
            : "";
    return (Files.isDirectory(path) ? "folder " : "file ") + fileName + part + " of store " + store;
  }
}
