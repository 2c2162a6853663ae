package dev.lara.adapter.keyvalue.foreign;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonFactoryBuilder;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.cfg.JsonNodeFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.lara.data.DataType;
import dev.lara.data.TypeKind;
import dev.lara.data.ValueText;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Values as other programs keep them: as UTF-8 text or JSON, and binary ones as they are. */
public final class ForeignValues {
  private static final ObjectMapper JSON =
      // The store has already bounded the value, and it is in memory.
      JsonMapper.builder(
              new JsonFactoryBuilder()
                  .streamReadConstraints(
                      StreamReadConstraints.builder().maxStringLength(Integer.MAX_VALUE).build())
                  .build())
          .enable(
              DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS,
              DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
          .disable(JsonNodeFeature.STRIP_TRAILING_BIGDECIMAL_ZEROES)
          .build();

  private ForeignValues() {}

  public static byte[] toBytes(Object value) {
    if (value instanceof byte[] bytes) {
      return bytes;
    }
    String text = value instanceof List<?> ? toJson(value).toString() : ValueText.format(value);
    return text.getBytes(StandardCharsets.UTF_8);
  }

  /** The text of a JSON object with these members. */
  public static byte[] toJsonObject(Map<String, Object> members) {
    ObjectNode object = JSON.createObjectNode();
    members.forEach((name, value) -> object.set(name, toJson(value)));
    return object.toString().getBytes(StandardCharsets.UTF_8);
  }

  /** The text of a JSON object with some members changed, and all others as they were spelt. */
  public static byte[] withMembers(byte[] object, Map<String, @Nullable Object> changed) {
    String text = text(object);
    StringBuilder out = new StringBuilder();
    Map<String, @Nullable Object> missing = new LinkedHashMap<>(changed);
    int copied = 0;
    boolean empty = true;
    try (JsonParser parser = JSON.createParser(text.toCharArray())) {
      parser.nextToken();
      for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
        parser.nextToken();
        int start = (int) parser.currentTokenLocation().getCharOffset();
        parser.skipChildren().finishToken();
        if (changed.containsKey(name)) {
          out.append(text, copied, start).append(toJson(changed.get(name)));
          copied = (int) parser.currentLocation().getCharOffset();
          missing.remove(name);
        }
        empty = false;
      }
    } catch (IOException e) {
      throw new LaraException(ErrorKind.BAD_VALUE, "the value is not JSON", e);
    }
    int end = text.lastIndexOf('}');
    out.append(text, copied, end);
    for (Map.Entry<String, @Nullable Object> member : missing.entrySet()) {
      out.append(empty ? "" : ",")
          .append(toJson(member.getKey()))
          .append(':')
          .append(toJson(member.getValue()));
      empty = false;
    }
    return out.append(text, end, text.length()).toString().getBytes(StandardCharsets.UTF_8);
  }

  /** Empty text is NULL in a type that has no empty value, since that is how programs spell it. */
  public static @Nullable Object parse(byte[] bytes, DataType type) {
    if (type.kind() == TypeKind.BINARY) {
      return bytes;
    } else if (bytes.length == 0 && type.kind() != TypeKind.VARCHAR) {
      return null;
    }
    return type.kind() == TypeKind.ARRAY
        ? parse(readJson(bytes), type)
        : ValueText.parse(text(bytes), type);
  }

  /** An object or an array that is read as text gives its JSON. */
  public static @Nullable Object parse(JsonNode node, DataType type) {
    if (node.isNull() || node.isMissingNode()) {
      return null;
    } else if (type.kind() == TypeKind.ARRAY) {
      return parseElements(node, requireNonNull(type.element()));
    } else if (node.isNumber() && type.kind().isWhole()) {
      // JSON has one kind of number, so 3.0 and 3e2 are whole.
      BigDecimal number = node.decimalValue().stripTrailingZeros();
      boolean fits = number.scale() <= 0 && number.scale() > -DataType.MAX_PRECISION;
      return ValueText.parse(fits ? number.toPlainString() : number.toString(), type);
    }
    String text = node.isTextual() ? node.textValue() : node.toString();
    return text.isEmpty() ? parse(new byte[0], type) : ValueText.parse(text, type);
  }

  public static JsonNode readJson(byte[] bytes) {
    try {
      return JSON.readTree(text(bytes));
    } catch (JsonProcessingException e) {
      throw new LaraException(
          ErrorKind.BAD_VALUE, "the value is not JSON: " + e.getOriginalMessage());
    }
  }

  private static List<@Nullable Object> parseElements(JsonNode node, DataType type) {
    if (!node.isArray()) {
      throw new LaraException(ErrorKind.BAD_VALUE, "the value is not a JSON array");
    }
    List<@Nullable Object> elements = new ArrayList<>();
    node.forEach(element -> elements.add(parse(element, type)));
    return Collections.unmodifiableList(elements);
  }

  private static JsonNode toJson(@Nullable Object value) {
    if (value instanceof List<?> elements) {
      ArrayNode array = JSON.createArrayNode();
      elements.forEach(element -> array.add(toJson(element)));
      return array;
    }
    boolean isNative = value == null || value instanceof Boolean || value instanceof Number;
    return JSON.valueToTree(isNative ? value : ValueText.format(value));
  }

  private static String text(byte[] bytes) {
    String lenient = new String(bytes, StandardCharsets.UTF_8);
    if (lenient.indexOf('\uFFFD') < 0) {
      return lenient;
    }
    try {
      return StandardCharsets.UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
    } catch (CharacterCodingException e) {
      throw new LaraException(
          ErrorKind.BAD_VALUE, "the bytes are not UTF-8 text, but can be read as binary", e);
    }
  }
}
