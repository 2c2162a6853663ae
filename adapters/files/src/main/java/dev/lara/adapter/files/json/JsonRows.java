package dev.lara.adapter.files.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonFactoryBuilder;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import dev.lara.adapter.files.cells.Cell;
import dev.lara.adapter.files.cells.CellRow;
import dev.lara.adapter.files.cells.CellRows;
import dev.lara.adapter.files.format.Source;
import dev.lara.adapter.files.format.TextEncoding;
import java.io.IOException;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The objects of a file, one after another or inside one array, each as a row of cells. */
final class JsonRows implements CellRows {
  /** Python writes NaN and Infinity bare, although JSON has no such numbers. */
  static final JsonFactory JSON =
      new JsonFactoryBuilder()
          .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
          .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
          .streamReadConstraints(
              StreamReadConstraints.builder().maxStringLength(TextEncoding.LONGEST_VALUE).build())
          .rootValueSeparator("")
          .build();

  /** Gives the position of a key's column. */
  interface Places {
    int of(String key, long line);
  }

  private final Source source;
  private final JsonParser json;
  private final Places places;
  private final Optional<String> member;
  private Filter needless = (place, text, start, end) -> false;
  private boolean ended;
  private boolean started;
  private boolean inArray;

  /**
   * @param member the key under which the file's one object has the rows, if it is so
   */
  JsonRows(Source source, TextEncoding encoding, Optional<String> member, Places places)
      throws IOException {
    this.member = member;
    this.source = source;
    this.json = JSON.createParser(encoding.read(source));
    this.places = places;
  }

  /** Whether the rows read so far lie in one JSON array. */
  boolean inArray() {
    return inArray;
  }

  @Override
  public void skip(Filter cells) {
    needless = cells;
  }

  @Override
  public @Nullable CellRow next() throws IOException {
    try {
      JsonToken token = ended ? null : json.nextToken();
      if (!started && member.isPresent()) {
        while (!member.get().equals(json.nextFieldName()) && json.nextToken() != null) {
          json.skipChildren();
        }
        token = json.nextToken();
      }
      if (!started && token == JsonToken.START_ARRAY) {
        inArray = true;
        token = json.nextToken();
      }
      started = true;
      if (token == JsonToken.END_ARRAY) {
        ended = member.isPresent();
        token = ended ? null : json.nextToken();
      }
      if (token == null) {
        return null;
      } else if (token != JsonToken.START_OBJECT) {
        throw source.fault(
            line(), "a row is a JSON object, but here is " + Source.quote(json.getText()));
      }
      return readObject();
    } catch (JsonProcessingException e) {
      String problem =
          e.getOriginalMessage()
              .replaceAll("(?s) \\((start marker|for \\w+ starting).*|: maybe a.*", "");
      throw source.fault(json.currentLocation().getLineNr(), "this is not JSON: " + problem);
    }
  }

  private long line() {
    return json.currentTokenLocation().getLineNr();
  }

  private CellRow readObject() throws IOException {
    long line = line();
    List<Cell> cells = new ArrayList<>();
    for (String key = json.nextFieldName(); key != null; key = json.nextFieldName()) {
      int place = places.of(key, line);
      while (cells.size() <= place) {
        cells.add(Cell.ABSENT);
      }
      cells.set(place, readValue(place));
    }
    return new CellRow(line, cells);
  }

  private Cell readValue(int place) throws IOException {
    JsonToken token = json.nextToken();
    // Digits say one thing of a column in quotes and another without, so only words are skipped.
    if (token == JsonToken.VALUE_STRING && json.getTextLength() > 0) {
      char[] text = json.getTextCharacters();
      int start = json.getTextOffset();
      if (Character.isLetter(text[start])
          && needless.test(place, text, start, start + json.getTextLength())) {
        return Cell.SKIPPED;
      }
    }
    return switch (token) {
      case VALUE_NULL -> Cell.ABSENT;
      case VALUE_STRING -> Cell.text(json.getText());
      case START_OBJECT, START_ARRAY -> Cell.text(nested());
      default -> Cell.value(json.getText());
    };
  }

  /** An object or an array as JSON text, with its numbers as they were written. */
  private String nested() throws IOException {
    StringWriter text = new StringWriter();
    try (JsonGenerator copy = JSON.createGenerator(text)) {
      int depth = 0;
      do {
        JsonToken token = json.currentToken();
        depth += token.isStructStart() ? 1 : token.isStructEnd() ? -1 : 0;
        if (token.isNumeric()) {
          copy.writeNumber(json.getText());
        } else {
          copy.copyCurrentEvent(json);
        }
      } while (depth > 0 && json.nextToken() != null);
    }
    return text.toString();
  }

  @Override
  public void close() throws IOException {
    json.close();
  }
}
