package dev.lara.adapter.keyvalue.encoding;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableName;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a store records, as JSON, about a table that Lara made.
 *
 * @param id where its rows lie. A later table of the same name gets another, so a plan can never
 *     read rows with the wrong columns
 */
public record TableDescriptor(long id, Header header) {
  /** The version of the descriptor, and of the keys and rows that it describes, in a new table. */
  private static final int FIRST_VERSION = 1;

  /** The latest version, which a Redis table takes at its first update or delete. */
  public static final int FORMAT_VERSION = 2;

  private static final ObjectMapper JSON = new ObjectMapper();
  private static final SecureRandom IDS = new SecureRandom();

  /** The descriptor of a new table, in which only the keys refuse NULL. */
  public static TableDescriptor create(Header header) {
    List<Column> columns =
        header.columns().stream()
            .map(
                column ->
                    new Column(
                        column.name(), column.type(), !header.keys().contains(column.name())))
            .toList();
    return new TableDescriptor(
        IDS.nextLong(), new Header(columns, header.keys(), header.defaults()));
  }

  /** The table that a store's descriptor stands for. Its handle is the id. */
  public static Table read(String store, TableName name, byte[] json) {
    try {
      JsonNode root = JSON.readTree(json);
      int version = root.required("version").asInt();
      if (version > FORMAT_VERSION) {
        throw new LaraException(
                ErrorKind.BAD_CATALOG,
                "table "
                    + store
                    + "."
                    + name
                    + " has format version "
                    + version
                    + ", and this release reads up to version "
                    + FORMAT_VERSION)
            .withHint("use a newer release of Lara");
      }
      long id = HexFormat.fromHexDigitsToLong(root.required("id").asText());
      return new TableDescriptor(id, readHeader(root)).table(store, name);
    } catch (IOException | IllegalArgumentException e) {
      throw new LaraException(
          ErrorKind.STORE_ERROR,
          "the description of table " + store + "." + name + " is damaged",
          e);
    }
  }

  /** The id of a table that {@link #read} or {@link #table} gave. */
  public static long id(Table table) {
    return table.handle() instanceof RowAddress address ? address.id() : (Long) table.handle();
  }

  /** Whether what a store now holds under a table's name, if anything, describes that table. */
  public static boolean describes(byte @Nullable [] json, Table table) {
    return json != null && id(read(table.store(), table.name(), json)) == id(table);
  }

  public Table table(String store, TableName name) {
    return new Table(store, name, header, id);
  }

  public byte[] toJson() {
    return toJson(FIRST_VERSION);
  }

  public byte[] toJson(int version) {
    ObjectNode root = JSON.createObjectNode();
    root.put("version", version).put("id", HexFormat.of().toHexDigits(id));
    header.keys().forEach(root.putArray("keys")::add);
    ArrayNode columns = root.putArray("columns");
    for (Column column : header.columns()) {
      ObjectNode entry =
          columns.addObject().put("name", column.name()).put("type", column.type().toString());
      Object fallback = header.defaults().get(column.name());
      if (fallback != null) {
        entry.put("default", RowEncoding.toBytes(List.of(column.type()), List.of(fallback)));
      }
    }
    return root.toString().getBytes(StandardCharsets.UTF_8);
  }

  private static Header readHeader(JsonNode root) throws IOException {
    List<String> keys = new ArrayList<>();
    root.required("keys").forEach(key -> keys.add(key.asText()));
    List<Column> columns = new ArrayList<>();
    Map<String, Object> defaults = new LinkedHashMap<>();
    for (JsonNode entry : root.required("columns")) {
      String name = entry.required("name").asText();
      DataType type =
          DataType.parse(entry.required("type").asText())
              .orElseThrow(IllegalArgumentException::new);
      columns.add(new Column(name, type, !keys.contains(name)));
      if (entry.has("default")) {
        byte[] row = entry.get("default").binaryValue();
        defaults.put(name, requireNonNull(RowEncoding.toValues(List.of(type), row, 0).get(0)));
      }
    }
    return new Header(columns, keys, defaults);
  }
}
