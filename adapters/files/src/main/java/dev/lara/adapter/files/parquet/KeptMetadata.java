package dev.lara.adapter.files.parquet;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.lara.adapter.files.format.Source;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.parquet.format.FileMetaData;
import org.apache.parquet.format.KeyValue;
import org.apache.parquet.format.SchemaElement;
import org.apache.parquet.format.Type;
import org.jspecify.annotations.Nullable;

/**
 * Gives a file that was written again with more rows the metadata of the old one, from which other
 * programs take indexes, durations, time zones and coordinate systems.
 */
final class KeptMetadata {
  private static final ObjectMapper JSON = new ObjectMapper();

  /** What GeoParquet says of a column's values, and so has to be true of the new ones too. */
  private static final List<String> GEO_SUMMARIES =
      List.of("bbox", "geometry_types", "orientation");

  private KeptMetadata() {}

  static void copy(Source original, Path copy) throws IOException {
    FileMetaData old = Footer.read(original).metadata();
    Footer footer = Footer.read(original.at(copy));
    FileMetaData fresh = footer.metadata();
    boolean sameTypes = copyAnnotations(old.getSchema(), fresh.getSchema());
    Map<String, KeyValue> entries = new LinkedHashMap<>();
    entriesOf(fresh).forEach(entry -> entries.put(entry.getKey(), entry));
    Map<String, String> updates = new HashMap<>();
    for (KeyValue entry : entriesOf(old)) {
      String before = entry.getValue();
      try {
        switch (entry.isSetValue() ? entry.getKey() : "") {
          case "pandas" -> entry.setValue(withRows(entry.getValue(), fresh.getNum_rows()));
          case "geo" -> entry.setValue(withSummaries(entry.getValue(), entries.get("geo")));
          default -> {}
        }
      } catch (JsonProcessingException e) {
        throw original.unchangeable(
            "its metadata \"" + entry.getKey() + "\" is not JSON, and would have to be updated");
      }
      if (!Objects.equals(before, entry.getValue())) {
        updates.put(before, entry.getValue());
      }
      // Avro's readers take a time's unit from this schema, and derive one where there is none.
      if (sameTypes || !entry.getKey().endsWith("avro.schema")) {
        entries.put(entry.getKey(), entry);
      }
    }
    KeyValue arrow = entries.get(ArrowSchema.KEY);
    if (arrow != null && arrow.isSetValue()) {
      updates.forEach(
          (before, after) ->
              arrow.setValue(
                  ArrowSchema.replace(arrow.getValue(), before, after)
                      .orElseThrow(
                          () ->
                              original.unchangeable(
                                  "its Arrow schema cannot be brought up to date"))));
    }
    if (!entries.isEmpty()) {
      fresh.setKey_value_metadata(List.copyOf(entries.values()));
    }
    footer.rewrite(copy);
  }

  private static List<KeyValue> entriesOf(FileMetaData metadata) {
    return metadata.isSetKey_value_metadata() ? metadata.getKey_value_metadata() : List.of();
  }

  /** Copies field ids and what bytes stand for. Returns whether every value is stored as before. */
  private static boolean copyAnnotations(List<SchemaElement> old, List<SchemaElement> fresh) {
    boolean same = old.size() == fresh.size();
    for (int i = 1; i < old.size() && old.size() == fresh.size(); i++) {
      SchemaElement before = old.get(i);
      SchemaElement after = fresh.get(i);
      if (before.isSetField_id()) {
        after.setField_id(before.getField_id());
      }
      if (before.getType() == Type.BYTE_ARRAY
          && after.getType() == Type.BYTE_ARRAY
          && !before.isSetPrecision()) {
        after.setLogicalType(before.getLogicalType()).setConverted_type(before.getConverted_type());
      }
      same &=
          before.getType() == after.getType()
              && before.getRepetition_type() == after.getRepetition_type()
              && (!before.isSetConverted_type()
                  || before.getConverted_type() == after.getConverted_type());
    }
    return same;
  }

  /**
   * pandas keeps an index that only counts the rows as a range, and ignores one that is too short.
   */
  private static String withRows(String pandas, long rows) throws JsonProcessingException {
    JsonNode root = JSON.readTree(pandas);
    String updated = pandas;
    for (JsonNode index : root.path("index_columns")) {
      if (index instanceof ObjectNode range && range.path("kind").asText().equals("range")) {
        range.put("stop", range.path("start").asLong() + rows * range.path("step").asLong());
        updated = root.toString();
      }
    }
    return updated;
  }

  /**
   * @param computed what DuckDB found of all the geometries, if it knew them for such
   */
  private static String withSummaries(String geo, @Nullable KeyValue computed)
      throws JsonProcessingException {
    JsonNode root = JSON.readTree(geo);
    JsonNode found = JSON.readTree(computed == null ? "{}" : computed.getValue()).path("columns");
    for (Map.Entry<String, JsonNode> column : root.path("columns").properties()) {
      if (column.getValue() instanceof ObjectNode facts) {
        facts.remove(GEO_SUMMARIES).putArray("geometry_types");
        for (String summary : GEO_SUMMARIES) {
          JsonNode value = found.path(column.getKey()).get(summary);
          if (value != null) {
            facts.set(summary, value);
          }
        }
      }
    }
    return root.toString();
  }
}
