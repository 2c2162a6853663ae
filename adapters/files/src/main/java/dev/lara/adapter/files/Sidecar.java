package dev.lara.adapter.files;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.lara.adapter.files.cells.JsonValues;
import dev.lara.adapter.files.format.FileOptions;
import dev.lara.adapter.files.format.Setting;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.zip.CRC32C;
import java.util.zip.CheckedInputStream;

/**
 * What a file that Lara wrote cannot say itself: types, keys, defaults and the options it was
 * written with. It is kept as JSON in the hidden folder.
 *
 * @param states the contents that it is true of. It is written just before the file is renamed into
 *     place and names the file's old and new state, so that a crash between the two does no harm
 */
record Sidecar(Header header, FileOptions options, List<State> states) {
  private static final int VERSION = 1;

  /** While a table is being replaced, the sidecar of the old one, or null if it had none. */
  private static final String REPLACED = "replaced";

  private static final String FILE = "file";
  private static final ObjectMapper JSON = new ObjectMapper();

  /** One content of a file. */
  record State(long bytes, long checksum, long rows) {
    static State of(Path file, long rows) throws IOException {
      try (CheckedInputStream in =
          new CheckedInputStream(Files.newInputStream(file), new CRC32C())) {
        long bytes = in.transferTo(OutputStream.nullOutputStream());
        return new State(bytes, in.getChecksum().getValue(), rows);
      }
    }
  }

  /** The state that a file is in, unless another program has changed it. */
  Optional<State> stateOf(Path file) throws IOException {
    State found = State.of(file, 0);
    return states.stream()
        .filter(state -> state.bytes == found.bytes && state.checksum == found.checksum)
        .findFirst();
  }

  void write(Path path) throws IOException {
    Files.writeString(path, toJson().toPrettyString() + "\n");
  }

  /**
   * Writes a sidecar that counts only while the file is in one of its states. Else {@code old}
   * does.
   */
  void writeBeside(Optional<Sidecar> old, String fileName, Path path) throws IOException {
    ObjectNode root =
        toJson().put(FILE, fileName).set(REPLACED, old.map(Sidecar::toJson).orElse(null));
    Files.writeString(path, root.toPrettyString() + "\n");
  }

  private ObjectNode toJson() {
    ObjectNode root = JSON.createObjectNode().put("version", VERSION);
    ArrayNode columns = root.putArray("columns");
    for (Column column : header.columns()) {
      ObjectNode entry = columns.addObject().put("name", column.name());
      entry.put("type", column.type().toString());
      Object absent = header.defaults().get(column.name());
      if (absent != null) {
        entry.put("default", JsonValues.text(absent, column.type()));
      }
    }
    header.keys().forEach(root.putArray("keys")::add);
    ObjectNode settings = root.putObject("options");
    options.values().forEach((setting, value) -> settings.put(setting.key(), value));
    ArrayNode contents = root.putArray("states");
    for (State state : states) {
      contents
          .addObject()
          .put("bytes", state.bytes)
          .put("crc32c", state.checksum)
          .put("rows", state.rows);
    }
    return root;
  }

  static Optional<Sidecar> read(Path path) throws IOException {
    try {
      JsonNode root = JSON.readTree(Files.readAllBytes(path));
      int version = root.required("version").asInt();
      if (version > VERSION) {
        throw new LaraException(
            ErrorKind.BAD_CATALOG,
            path
                + " has format version "
                + version
                + ", but this release of Lara reads only up to "
                + VERSION);
      }
      Sidecar sidecar = parse(root, path);
      if (root.has(REPLACED)
          && sidecar.stateOf(fileOf(path, root.required(FILE).asText())).isEmpty()) {
        return Optional.of(root.get(REPLACED))
            .filter(JsonNode::isObject)
            .map(old -> parse(old, path));
      }
      return Optional.of(sidecar);
    } catch (NoSuchFileException none) {
      return Optional.empty();
    } catch (JsonProcessingException | IllegalArgumentException damaged) {
      throw new LaraException(ErrorKind.BAD_CATALOG, path + " is damaged", damaged)
          .withHint("delete it; the table then loses its keys, and its types are guessed");
    }
  }

  /** Deletes the sidecars of a file and of its sheets. */
  static void deleteAll(Folder folder, String fileName) throws IOException {
    Files.deleteIfExists(folder.sidecar(fileName));
    Path sheets = folder.sheetSidecars(fileName);
    if (Files.exists(sheets)) {
      try (DirectoryStream<Path> sidecars = Files.newDirectoryStream(sheets)) {
        for (Path sidecar : sidecars) {
          Files.delete(sidecar);
        }
      }
      Files.delete(sheets);
    }
  }

  /**
   * A sidecar lies in the hidden folder beside its file, or for a sheet in a folder inside that.
   */
  private static Path fileOf(Path sidecar, String fileName) {
    Path folder = requireNonNull(sidecar.getParent());
    Path hidden =
        folder.toString().endsWith(".sheets") ? requireNonNull(folder.getParent()) : folder;
    return hidden.resolveSibling(requireNonNull(Path.of(fileName).getFileName()));
  }

  private static Sidecar parse(JsonNode root, Path path) {
    List<String> keys = root.required("keys").valueStream().map(JsonNode::asText).toList();
    List<Column> columns = new ArrayList<>();
    Map<String, Object> defaults = new LinkedHashMap<>();
    for (JsonNode column : root.required("columns")) {
      String name = column.required("name").asText();
      DataType type =
          DataType.parse(column.required("type").asText())
              .orElseThrow(IllegalArgumentException::new);
      columns.add(new Column(name, type, !keys.contains(name)));
      if (column.has("default")) {
        defaults.put(name, JsonValues.parse(column.get("default").asText(), type));
      }
    }
    Header header = new Header(columns, keys, defaults);
    if (columns.isEmpty() || header.keyPositions().contains(-1)) {
      throw new IllegalArgumentException("columns are missing");
    }
    Map<String, String> options = new LinkedHashMap<>();
    root.required("options").forEachEntry((key, value) -> options.put(key, value.asText()));
    List<State> states = new ArrayList<>();
    for (JsonNode state : root.required("states")) {
      states.add(
          new State(
              state.required("bytes").asLong(),
              state.required("crc32c").asLong(),
              state.required("rows").asLong()));
    }
    return new Sidecar(
        header,
        FileOptions.parse(options, Setting.FOR_WRITING, ErrorKind.BAD_CATALOG, path.toString()),
        List.copyOf(states));
  }
}
