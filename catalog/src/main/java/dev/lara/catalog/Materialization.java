package dev.lara.catalog;

import dev.lara.adapter.TableName;
import dev.lara.catalog.yaml.YamlNode;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/**
 * What the catalog notes of a materialized view.
 *
 * @param options those of the table that holds its rows, and the view's own
 * @param keys the columns that the user chose as that table's key
 */
public record Materialization(
    String query,
    ZoneId timeZone,
    Map<String, String> options,
    List<String> keys,
    Contents contents) {

  /** The option that says how old the rows may be when they stand in for the view's tables. */
  public static final String MAX_STALENESS = "max_staleness";

  /** The option that names a column along which the view's table only grows. */
  public static final String GROWS_ALONG = "grows_along";

  /**
   * The result of one refresh.
   *
   * @param stamp of the table that holds the rows
   * @param asOf a time before it read anything
   * @param fingerprint of the plan that gave the rows; empty if they cannot stand in for any query
   * @param sources the tables that it read
   */
  public record Contents(
      String store,
      TableName table,
      String stamp,
      long rows,
      Instant asOf,
      String fingerprint,
      List<Source> sources,
      Optional<Progress> progress) {}

  /** A table with its stamp from before it was read. */
  public record Source(String store, TableName table, String stamp) {}

  /**
   * How far a growing table has been read.
   *
   * @param greatest the text of the greatest value of its growing column
   * @param rows how many rows it had
   * @param stamp of those rows
   */
  public record Progress(String greatest, long rows, String stamp) {}

  public Optional<Duration> maxStaleness() {
    return Optional.ofNullable(options.get(MAX_STALENESS)).flatMap(Staleness::parse);
  }

  Map<String, Object> toNote() {
    Map<String, Object> note = place(contents.store, contents.table);
    note.put("stamp", contents.stamp);
    note.put("query", query);
    note.put("timeZone", timeZone.getId());
    note.put("options", options);
    note.put("keys", keys);
    note.put("rows", Long.toString(contents.rows));
    note.put("asOf", contents.asOf.toString());
    note.put("fingerprint", contents.fingerprint);
    note.put(
        "sources",
        contents.sources.stream()
            .map(
                source -> {
                  Map<String, Object> entry = place(source.store, source.table);
                  entry.put("stamp", source.stamp);
                  return entry;
                })
            .toList());
    contents.progress.ifPresent(
        read ->
            note.put(
                "progress",
                new TreeMap<>(
                    Map.of(
                        "greatest",
                        read.greatest,
                        "rows",
                        Long.toString(read.rows),
                        "stamp",
                        read.stamp))));
    return note;
  }

  static Map<String, Object> place(String store, TableName table) {
    Map<String, Object> place = new LinkedHashMap<>();
    place.put("store", store);
    place.put("schema", table.schema());
    place.put("table", table.name());
    return place;
  }

  static TableName table(YamlNode place) {
    return new TableName(text(place, "schema"), place.required("table").text());
  }

  private static String text(YamlNode note, String key) {
    return note.get(key).map(YamlNode::text).orElse("");
  }

  static Materialization read(YamlNode note) {
    Map<String, String> options = new LinkedHashMap<>();
    note.entriesOf("options").forEach(option -> options.put(option.key(), option.text()));
    try {
      return new Materialization(
          note.required("query").text(),
          ZoneId.of(note.required("timeZone").text()),
          options,
          note.texts("keys"),
          new Contents(
              note.required("store").text(),
              table(note),
              text(note, "stamp"),
              (long) note.required("rows").number(),
              Instant.parse(note.required("asOf").text()),
              text(note, "fingerprint"),
              note.itemsOf("sources").stream()
                  .map(
                      source ->
                          new Source(text(source, "store"), table(source), text(source, "stamp")))
                  .toList(),
              note.get("progress")
                  .map(
                      read ->
                          new Progress(
                              text(read, "greatest"),
                              (long) read.required("rows").number(),
                              text(read, "stamp")))));
    } catch (DateTimeException e) {
      throw note.error("its time or its time zone cannot be read");
    }
  }
}
