package dev.lara.adapter.files.json;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import dev.lara.adapter.files.format.Setting;
import dev.lara.adapter.files.format.Source;
import dev.lara.adapter.files.format.TextEncoding;
import java.io.IOException;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;

/** Finds the rows of a document such as {"count": 2, "results": [...]}, which web services give. */
final class Envelope {
  /** An empty array under such a key is an answer without rows, and not a value of the one row. */
  private static final Pattern USUAL_KEY =
      Pattern.compile("(?i)results?|data|items|rows|records|values?|features|entries|hits");

  private Envelope() {}

  /** The key of the array of objects, or nothing if the file's own objects are the rows. */
  static Optional<String> rowsMember(Source source, TextEncoding encoding) throws IOException {
    List<String> arrays = new ArrayList<>();
    boolean hasScalars = false;
    boolean hasNoRows = false;
    try (JsonParser json = JsonRows.JSON.createParser(encoding.read(source))) {
      if (json.nextToken() != JsonToken.START_OBJECT) {
        return Optional.empty();
      }
      for (String key = json.nextFieldName(); key != null; key = json.nextFieldName()) {
        hasScalars |= json.nextToken().isScalarValue();
        boolean isArray = json.currentToken() == JsonToken.START_ARRAY;
        Set<JsonToken> elements = elements(json);
        if (elements.contains(JsonToken.START_OBJECT)) {
          arrays.add(key);
        }
        hasNoRows |= isArray && elements.isEmpty() && USUAL_KEY.matcher(key).matches();
      }
      if (json.nextToken() != null) {
        return Optional.empty();
      }
    } catch (JsonProcessingException reportedWithItsLineByTheRows) {
      return Optional.empty();
    }
    Optional<String> stated = source.options().text(Setting.ARRAY);
    if (stated.isPresent() ? arrays.contains(stated.get()) : arrays.size() == 1) {
      return Optional.of(stated.orElse(arrays.get(0)));
    } else if (!arrays.isEmpty()) {
      throw source
          .fault("its rows could be those under \"" + String.join("\" or \"", arrays) + "\"")
          .withHint(source.set(Setting.ARRAY) + " to one of these keys");
    } else if (hasNoRows) {
      throw source.fault("its array of rows is empty, so it has no columns");
    } else if (!hasScalars) {
      throw source
          .fault("it holds one object, and no array of objects that could be its rows")
          .withHint("save it with an object for each row; pandas calls that orient=\"records\"");
    }
    return Optional.empty();
  }

  /** Passes over the current value, and tells how its elements start if it is an array. */
  private static Set<JsonToken> elements(JsonParser json) throws IOException {
    Set<JsonToken> starts = EnumSet.noneOf(JsonToken.class);
    if (json.currentToken() == JsonToken.START_ARRAY) {
      while (json.nextToken() != JsonToken.END_ARRAY) {
        starts.add(json.currentToken());
        json.skipChildren();
      }
    }
    json.skipChildren();
    return starts;
  }
}
