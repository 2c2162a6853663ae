package dev.lara.builtin.json;

import static java.util.stream.Collectors.joining;

import dev.lara.data.ValueOrder;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A JSON value. It remembers how it was written, as PostgreSQL's {@code json} does, and can give
 * the one spelling that {@code jsonb} has for it.
 *
 * @param scalar a string's characters, or the digits or the word of another scalar
 * @param keys of an object, as written, perhaps with repeats
 * @param values the elements of an array, or the values of an object's keys
 * @param source gives the text of the value
 */
public record Json(
    Kind kind, String scalar, List<String> keys, List<Json> values, Supplier<String> source) {
  public static final Json NULL = scalar(Kind.NULL, "null");

  /** jsonb keeps shorter keys first. */
  private static final Comparator<String> KEY_ORDER =
      Comparator.<String>comparingInt(key -> key.getBytes(StandardCharsets.UTF_8).length)
          .thenComparing(ValueOrder::compare);

  /** What a value is. */
  public enum Kind {
    NULL,
    STRING,
    NUMBER,
    BOOLEAN,
    ARRAY,
    OBJECT
  }

  public static Json scalar(Kind kind, String scalar) {
    return new Json(
        kind,
        scalar,
        List.of(),
        List.of(),
        () -> kind == Kind.STRING ? JsonText.quote(scalar) : scalar);
  }

  public static Json string(String text) {
    return scalar(Kind.STRING, text);
  }

  /** An array that is written with this between its elements. */
  public static Json array(List<Json> elements, String comma) {
    return new Json(
        Kind.ARRAY,
        "",
        List.of(),
        elements,
        () -> elements.stream().map(Json::text).collect(joining(comma, "[", "]")));
  }

  /** An object that is written with this colon and comma, and this inside its braces. */
  public static Json object(
      List<String> keys, List<Json> values, String colon, String comma, String margin) {
    return new Json(
        Kind.OBJECT,
        "",
        keys,
        values,
        () ->
            IntStream.range(0, keys.size())
                .mapToObj(i -> JsonText.quote(keys.get(i)) + colon + values.get(i).text())
                .collect(joining(comma, "{" + margin, margin + "}")));
  }

  /** An object as jsonb writes it. */
  public static Json object(SortedMap<String, Json> members) {
    return object(List.copyOf(members.keySet()), List.copyOf(members.values()), ": ", ", ", "");
  }

  public String text() {
    return source.get();
  }

  public boolean isScalar() {
    return kind != Kind.ARRAY && kind != Kind.OBJECT;
  }

  /** What {@code ->>} gives: a string without its quotes, and NULL for null. */
  public @Nullable String unquoted() {
    return kind == Kind.NULL ? null : kind == Kind.STRING ? scalar : text();
  }

  public BigDecimal number() {
    return new BigDecimal(scalar);
  }

  /** A new map of an object's members in jsonb's order. Of a repeated key the last counts. */
  public SortedMap<String, Json> members() {
    SortedMap<String, Json> members = new TreeMap<>(KEY_ORDER);
    for (int i = 0; i < keys.size(); i++) {
      members.put(keys.get(i), values.get(i));
    }
    return members;
  }

  public Optional<Json> member(String key) {
    return keys.contains(key) ? Optional.of(values.get(keys.lastIndexOf(key))) : Optional.empty();
  }

  /** A negative index counts from the end. */
  public Optional<Json> element(long index) {
    long place = index < 0 ? values.size() + index : index;
    return kind == Kind.ARRAY && place >= 0 && place < values.size()
        ? Optional.of(values.get((int) place))
        : Optional.empty();
  }

  /** The value as jsonb holds it. */
  public Json normalized() {
    return normalized(UnaryOperator.identity());
  }

  /** As {@link #normalized()}, with each number changed. */
  public Json normalized(UnaryOperator<BigDecimal> numbers) {
    return switch (kind) {
      case NUMBER -> scalar(kind, numbers.apply(JsonText.number(scalar)).toPlainString());
      case ARRAY -> array(values.stream().map(value -> value.normalized(numbers)).toList(), ", ");
      case OBJECT -> {
        SortedMap<String, Json> members = members();
        members.replaceAll((key, value) -> value.normalized(numbers));
        yield object(members);
      }
      default -> scalar(kind, scalar);
    };
  }
}
