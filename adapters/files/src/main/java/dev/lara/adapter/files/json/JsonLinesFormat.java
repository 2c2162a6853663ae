package dev.lara.adapter.files.json;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.lara.adapter.Execution;
import dev.lara.adapter.files.cells.Body;
import dev.lara.adapter.files.cells.CellTable;
import dev.lara.adapter.files.cells.JsonValues;
import dev.lara.adapter.files.cells.Layout;
import dev.lara.adapter.files.format.Batches;
import dev.lara.adapter.files.format.FileFormat;
import dev.lara.adapter.files.format.FileTable;
import dev.lara.adapter.files.format.Setting;
import dev.lara.adapter.files.format.Source;
import dev.lara.adapter.files.format.TextEncoding;
import dev.lara.adapter.files.format.TextRecords;
import dev.lara.data.BatchStream;
import dev.lara.data.Header;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.io.IOException;
import java.io.Writer;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/** JSON objects, one a line or in one array. Each key is a column, and a missing key is NULL. */
public final class JsonLinesFormat implements FileFormat {
  /** More keys than this are data rather than column names, and would fill the memory. */
  private static final int MOST_KEYS = 16_384;

  private final boolean document;

  /**
   * @param document whether the file may be one object that wraps the array, as a .json file may
   */
  public JsonLinesFormat(boolean document) {
    this.document = document;
  }

  @Override
  public FileTable open(Source source) throws IOException {
    TextEncoding encoding = TextEncoding.detect(source);
    Optional<String> member = document ? Envelope.rowsMember(source, encoding) : Optional.empty();
    Map<String, Integer> places = new LinkedHashMap<>();
    source
        .intact()
        .ifPresent(written -> written.header().names().forEach(name -> add(source, places, name)));
    boolean oneArray = source.intact().isEmpty() && sampleKeys(source, encoding, member, places);
    List<String> keys = List.copyOf(places.keySet());
    Body body =
        new Body(
            keys,
            List.of(),
            0,
            Layout.RECORDS,
            () ->
                new JsonRows(
                    source, encoding, member, (key, line) -> place(source, places, key, line)));
    CellTable cells = CellTable.of(source, body);
    List<String> written =
        IntStream.range(0, cells.header().columns().size())
            .mapToObj(column -> keys.get(cells.place(column)))
            .toList();
    return cells.toFileTable(
        (copy, added, execution) -> {
          if (oneArray) {
            throw source.unchangeable("it holds one JSON array, not an object a line");
          }
          writeRows(written, added, encoding.extend(source, copy));
        });
  }

  /** Collects the keys of the first rows, and tells whether those lie in one array. */
  private static boolean sampleKeys(
      Source source, TextEncoding encoding, Optional<String> member, Map<String, Integer> places)
      throws IOException {
    try (JsonRows rows =
        new JsonRows(source, encoding, member, (key, line) -> add(source, places, key))) {
      rows.skip((place, text, start, end) -> true);
      // Guessing types looks one row beyond the sample, to learn whether the file ends there.
      long remaining = source.options().sampleRows();
      while (remaining >= 0 && rows.next() != null) {
        remaining--;
      }
      return rows.inArray();
    }
  }

  private static int add(Source source, Map<String, Integer> places, String key) {
    if (places.size() > MOST_KEYS) {
      throw new LaraException(
          ErrorKind.LIMIT_EXCEEDED, source + " has more than " + MOST_KEYS + " different keys");
    }
    return places.computeIfAbsent(key, unused -> places.size());
  }

  private static int place(Source source, Map<String, Integer> places, String key, long line) {
    Integer place = places.get(key);
    if (place == null) {
      throw source
          .fault(line, "the key " + Source.quote(key) + " is in none of the rows that were sampled")
          .withHint(source.set(Setting.SAMPLE) + " to all");
    }
    return place;
  }

  @Override
  public Optional<TextRecords> records(Source source) throws IOException {
    return Optional.of(new JsonRecords(source, TextEncoding.detect(source)));
  }

  @Override
  public void write(Source target, Header header, BatchStream rows, Execution execution)
      throws IOException {
    writeRows(
        header.names(), rows, TextEncoding.forWriting(target.options()).create(target.path()));
  }

  private static void writeRows(List<String> keys, BatchStream rows, Writer file)
      throws IOException {
    try (file;
        JsonGenerator json = JsonRows.JSON.createGenerator(file)) {
      Batches.forEachRow(
          rows,
          (batch, row) -> {
            json.writeStartObject();
            for (int i = 0; i < keys.size(); i++) {
              json.writeFieldName(keys.get(i));
              JsonValues.write(json, batch.vector(i).get(row), batch.vector(i).type());
            }
            json.writeEndObject();
            json.writeRaw('\n');
          });
    }
  }
}
