package dev.lara.builtin.json;

import static dev.lara.builtin.common.Faults.badValue;
import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.IntStream;

/** Reads and writes the text of JSON. */
public final class JsonText {
  /** Values are taken apart by recursion, on threads that are not Lara's. */
  private static final int DEEPEST_NESTING = 200;

  private static final int MOST_PLACES = 16_383;
  private static final int MOST_WHOLE_DIGITS = 131_072;
  private static final int SHOWN_LENGTH = 60;

  private static final JsonFactory FACTORY =
      JsonFactory.builder()
          .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
          .streamReadConstraints(
              StreamReadConstraints.builder()
                  .maxNumberLength(MOST_WHOLE_DIGITS)
                  .maxNameLength(Integer.MAX_VALUE)
                  .maxStringLength(Integer.MAX_VALUE)
                  .build())
          .build();

  private JsonText() {}

  /** Reads exactly one value. */
  public static Json parse(String text) {
    try (JsonParser parser = FACTORY.createParser(text.toCharArray())) {
      if (parser.nextToken() == null) {
        throw invalid(text, "it is empty");
      }
      Json value = read(parser, text, 0);
      if (parser.nextToken() != null) {
        throw invalid(text, "more follows its value");
      }
      return value;
    } catch (JsonProcessingException e) {
      throw invalid(text, e.getOriginalMessage().replaceFirst("(?s)(:| \\().*", ""));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static LaraException invalid(String text, String reason) {
    return badValue(
        "\""
            + (text.length() > SHOWN_LENGTH ? text.substring(0, SHOWN_LENGTH) + "..." : text)
            + "\" is not valid JSON: "
            + reason);
  }

  private static Json read(JsonParser parser, String text, int depth) throws IOException {
    JsonToken token = parser.currentToken();
    int start = (int) parser.currentTokenLocation().getCharOffset();
    if (token == JsonToken.VALUE_STRING) {
      String string = parser.getText();
      int end = (int) parser.currentLocation().getCharOffset();
      return new Json(
          Json.Kind.STRING, string, List.of(), List.of(), () -> text.substring(start, end));
    } else if (!token.isStructStart()) {
      return Json.scalar(
          token.isNumeric()
              ? Json.Kind.NUMBER
              : token.isBoolean() ? Json.Kind.BOOLEAN : Json.Kind.NULL,
          parser.getText());
    } else if (depth >= DEEPEST_NESTING) {
      throw new LaraException(
          ErrorKind.LIMIT_EXCEEDED, "JSON is nested more than " + DEEPEST_NESTING + " levels deep");
    }
    List<String> keys = new ArrayList<>();
    List<Json> values = new ArrayList<>();
    while (!parser.nextToken().isStructEnd()) {
      if (parser.currentToken() == JsonToken.FIELD_NAME) {
        keys.add(parser.currentName());
      } else {
        values.add(read(parser, text, depth + 1));
      }
    }
    int end = (int) parser.currentLocation().getCharOffset();
    return new Json(
        token == JsonToken.START_ARRAY ? Json.Kind.ARRAY : Json.Kind.OBJECT,
        "",
        keys,
        values,
        () -> text.substring(start, end));
  }

  /** A number that is small enough to be written without its exponent. */
  static BigDecimal number(String digits) {
    try {
      BigDecimal number = new BigDecimal(digits);
      if (number.scale() > MOST_PLACES
          || (long) number.precision() - number.scale() > MOST_WHOLE_DIGITS) {
        throw new NumberFormatException(digits);
      }
      return number;
    } catch (NumberFormatException e) {
      throw invalid(digits, "the number is out of range");
    }
  }

  static String quote(String text) {
    StringBuilder quoted = new StringBuilder("\"");
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      int escape = "\"\\\b\f\n\r\t".indexOf(c);
      if (escape >= 0) {
        quoted.append('\\').append("\"\\bfnrt".charAt(escape));
      } else if (c < ' ') {
        quoted.append("\\u").append(HexFormat.of().toHexDigits(c));
      } else {
        quoted.append(c);
      }
    }
    return quoted.append('"').toString();
  }

  /** A value with each member on a line of its own. */
  public static String pretty(Json value, String indent) {
    if (value.isScalar()) {
      return value.text();
    }
    boolean object = value.kind() == Json.Kind.OBJECT;
    String deeper = indent + "    ";
    return IntStream.range(0, value.values().size())
        .mapToObj(
            i ->
                "\n"
                    + deeper
                    + (object ? quote(value.keys().get(i)) + ": " : "")
                    + pretty(value.values().get(i), deeper))
        .collect(joining(",", object ? "{" : "[", "\n" + indent + (object ? "}" : "]")));
  }
}
