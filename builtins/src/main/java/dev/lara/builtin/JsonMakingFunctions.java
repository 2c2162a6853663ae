package dev.lara.builtin;

import static dev.lara.builtin.common.Faults.badValue;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.lara.builtin.json.Json;
import dev.lara.builtin.json.JsonText;
import dev.lara.data.DataType;
import dev.lara.data.NamedType;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.util.List;
import java.util.StringJoiner;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The functions that make JSON of SQL's values. Each has its own habit of blanks, which json keeps.
 */
final class JsonMakingFunctions extends Section {
  private static final int FIRST_FIELD = 3;

  @Override
  void defineAll() {
    for (String type : List.of("json", "jsonb")) {
      Function<Json, String> text =
          value -> (type.equals("json") ? value : value.normalized()).text();
      total("to_%s(zone, any) %1$s".formatted(type), a -> text.apply(argument(a, 1)));
      lenient(
          "%s_build_array(zone, any...) %1$s".formatted(type),
          a ->
              text.apply(
                  Json.array(
                      IntStream.range(1, a.size()).mapToObj(i -> argument(a, i)).toList(), ", ")));
      lenient(
          "%s_build_object(zone, any...) %1$s".formatted(type),
          a ->
              text.apply(
                  alternating(IntStream.range(1, a.size()).mapToObj(i -> key(a, i)).toList())));
      strict(
          "%s_object(text[]) %1$s".formatted(type),
          a -> text.apply(alternating(strings(a.list(0)))));
      strict(
          "%s_object(text[], text[]) %1$s".formatted(type),
          a -> text.apply(object(strings(a.list(0)), strings(a.list(1)), "")));
      // These two finish the aggregates, from the arrays of a group's values.
      total(
          "$%s_agg(zone, any, nested boolean) %1$s".formatted(type),
          a -> text.apply(aggregate(argument(a, 1).values(), a.truth(2))));
      strict(
          "$%s_object_agg(text[][]) %1$s".formatted(type),
          a -> text.apply(object(side(a, 0), side(a, 1), " ")));
    }
    // These two take whether the row exists, its fields' names, and its fields.
    lenient("$record(zone, boolean, text[], any...) record", a -> a.truth(1) ? record(a) : null);
    lenient(
        "$record_json(zone, boolean, text[], any...) json",
        a ->
            a.truth(1)
                ? Json.object(
                        a.list(2).stream().map(String::valueOf).toList(),
                        IntStream.range(FIRST_FIELD, a.size())
                            .mapToObj(i -> argument(a, i))
                            .toList(),
                        ":",
                        ",",
                        "")
                    .text()
                : null);
    total(
        "array_to_json(zone, anyelement[], boolean = 'false') json",
        a -> Json.array(argument(a, 1).values(), a.truth(2) ? ",\n " : ",").text());
  }

  /** Each array or row but the first starts a line. */
  private static Json aggregate(List<Json> values, boolean nested) {
    Json array = Json.array(values, ", ");
    return new Json(
        array.kind(),
        array.scalar(),
        array.keys(),
        array.values(),
        () ->
            IntStream.range(0, values.size())
                .mapToObj(
                    i ->
                        (nested && i > 0 && values.get(i).kind() != Json.Kind.NULL ? "\n " : "")
                            + values.get(i).text())
                .collect(joining(", ", "[", "]")));
  }

  private static String record(Arguments a) {
    StringJoiner fields = new StringJoiner(",", "(", ")");
    for (int i = FIRST_FIELD; i < a.size(); i++) {
      Object value = a.get(i);
      String text = value == null ? "" : Casts.output(value, a.types().get(i), a.zone());
      fields.add(value == null ? text : QuotingFunctions.field(text));
    }
    return fields.toString();
  }

  private static Json argument(Arguments a, int index) {
    return toJson(a.get(index), a.types().get(index), a.zone());
  }

  /** An argument of a builder, of which every other one is a key and so must not be JSON. */
  private static Json key(Arguments a, int index) {
    if (index % 2 == 1) {
      checkKey(a.types().get(index));
    }
    return argument(a, index);
  }

  /** The first or the second of each pair of JSON texts. */
  private static List<Json> side(Arguments a, int side) {
    return a.list(0).stream()
        .map(
            pair ->
                ((List<?>) pair).get(side) instanceof String text
                    ? JsonText.parse(text)
                    : Json.NULL)
        .toList();
  }

  private static void checkKey(DataType type) {
    if (isJson(type) || type.element() != null) {
      throw badValue("the key of a JSON object cannot be of type " + type);
    }
  }

  private static boolean isJson(DataType type) {
    return NamedType.JSON.equals(type.named()) || NamedType.JSONB.equals(type.named());
  }

  private static List<Json> strings(List<?> texts) {
    return texts.stream()
        .map(text -> text == null ? Json.NULL : Json.string((String) text))
        .toList();
  }

  private static Json alternating(List<Json> items) {
    IntFunction<List<Json>> everyOther =
        first ->
            IntStream.iterate(first, i -> i < items.size(), i -> i + 2)
                .mapToObj(items::get)
                .toList();
    return object(everyOther.apply(0), everyOther.apply(1), "");
  }

  private static Json object(List<Json> keys, List<Json> values, String margin) {
    if (keys.size() != values.size()) {
      throw badValue(
          "a JSON object needs a value for each key, but has "
              + values.size()
              + " for "
              + keys.size());
    } else if (keys.stream().anyMatch(key -> key.kind() == Json.Kind.NULL || !key.isScalar())) {
      throw badValue("the key of a JSON object must be a scalar, and not NULL");
    }
    return Json.object(keys.stream().map(Json::scalar).toList(), values, " : ", ", ", margin);
  }

  private static Json toJson(@Nullable Object value, DataType type, ZoneId zone) {
    if (value == null) {
      return Json.NULL;
    } else if (value instanceof List<?> elements) {
      return Json.array(
          elements.stream()
              .map(element -> toJson(element, requireNonNull(type.element()), zone))
              .toList(),
          ",");
    }
    String text = Casts.toText(value, type, zone);
    if (isJson(type)) {
      Json parsed = JsonText.parse(text);
      return new Json(parsed.kind(), parsed.scalar(), parsed.keys(), parsed.values(), () -> text);
    } else if (value instanceof Boolean) {
      return Json.scalar(Json.Kind.BOOLEAN, text);
    } else if (value instanceof Number
        && !(value instanceof Double real && !Double.isFinite(real))) {
      return Json.scalar(Json.Kind.NUMBER, text);
    }
    // Moments are written as in ISO 8601.
    boolean moment = value instanceof LocalDateTime || value instanceof Instant;
    return Json.string(
        moment
            ? text.replaceFirst(" ", "T").replaceFirst("(:[\\d.]+[+-]\\d\\d)( BC)?$", "$1:00$2")
            : text);
  }
}
