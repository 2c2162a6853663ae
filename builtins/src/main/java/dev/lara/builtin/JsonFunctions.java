package dev.lara.builtin;

import static dev.lara.builtin.common.Faults.badValue;

import dev.lara.builtin.json.Json;
import dev.lara.builtin.json.JsonOrder;
import dev.lara.builtin.json.JsonText;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The functions that take JSON apart. A {@code jsonb} is carried as its normalized text, whose
 * parts are normalized too, so one body serves both types.
 */
final class JsonFunctions extends Section {
  @Override
  void defineAll() {
    // Text is taken for json, which comes first.
    for (String type : List.of("json", "jsonb")) {
      defineAccess(type);
      defineRows(type);
    }
    total("[](jsonb, text) jsonb", a -> step(json(a), a.text(1)).map(Json::text).orElse(null));
    total(
        "[](jsonb, int) jsonb",
        a -> step(json(a), Long.toString(a.whole(1))).map(Json::text).orElse(null));
    total("@>(jsonb, jsonb) boolean", a -> JsonOrder.contains(json(a), JsonText.parse(a.text(1))));
    total("<@(jsonb, jsonb) boolean", a -> JsonOrder.contains(JsonText.parse(a.text(1)), json(a)));
    total("jsonb_exists(jsonb, text) boolean", a -> keys(json(a)).contains(a.text(1)));
    total(
        "jsonb_exists_any(jsonb, text[]) boolean",
        a -> a.list(1).stream().filter(Objects::nonNull).anyMatch(keys(json(a))::contains));
    total(
        "jsonb_exists_all(jsonb, text[]) boolean",
        a -> a.list(1).stream().filter(Objects::nonNull).allMatch(keys(json(a))::contains));
    total("jsonb_pretty(jsonb) text", a -> JsonText.pretty(json(a), ""));
  }

  private void defineAccess(String type) {
    BiConsumer<String, Function<Arguments, Optional<Json>>> both =
        (form, finder) -> {
          total(
              form.formatted(">", "", type, type),
              a -> finder.apply(a).map(Json::text).orElse(null));
          total(
              form.formatted(">>", "_text", type, "text"),
              a -> finder.apply(a).map(Json::unquoted).orElse(null));
        };
    both.accept("-%s(%3$s, text) %4$s", a -> json(a).member(a.text(1)));
    // To jsonb, a scalar is also an array of itself.
    both.accept(
        "-%s(%3$s, int) %4$s",
        a ->
            (type.equals("jsonb") && json(a).isScalar()
                    ? Json.array(List.of(json(a)), ",")
                    : json(a))
                .element(a.whole(1)));
    both.accept("#%s(%3$s, text[]) %4$s", a -> follow(json(a), a.list(1)));
    both.accept(
        "%3$s_extract_path%2$s(%3$s, text...) %4$s",
        a -> follow(json(a), a.values().subList(1, a.size())));
    total(
        "%s_typeof(%1$s) text".formatted(type),
        a -> json(a).kind().name().toLowerCase(Locale.ROOT));
    strict(
        "%s_array_length(%1$s) int".formatted(type),
        a -> (long) expect(Json.Kind.ARRAY, a).values().size());
  }

  private void defineRows(String type) {
    strict(
        "%s_array_elements(%1$s) rows(value %1$s)".formatted(type),
        a -> expect(Json.Kind.ARRAY, a).values().stream().map(Json::text).toList());
    strict(
        "%s_array_elements_text(%1$s) rows(value text)".formatted(type),
        a -> expect(Json.Kind.ARRAY, a).values().stream().map(Json::unquoted).toList());
    strict(
        "%s_object_keys(%1$s) rows(text)".formatted(type), a -> expect(Json.Kind.OBJECT, a).keys());
    strict(
        "%s_each(%1$s) rows(key text, value %1$s)".formatted(type),
        a -> pairs(expect(Json.Kind.OBJECT, a), false));
    strict(
        "%s_each_text(%1$s) rows(key text, value text)".formatted(type),
        a -> pairs(expect(Json.Kind.OBJECT, a), true));
  }

  static Json json(Arguments a) {
    return JsonText.parse(a.text(0));
  }

  private static Json expect(Json.Kind kind, Arguments a) {
    Json value = json(a);
    if (value.kind() != kind) {
      throw badValue(
          "this needs a JSON " + (kind + ", not " + value.kind()).toLowerCase(Locale.ROOT));
    }
    return value;
  }

  private static List<List<@Nullable String>> pairs(Json object, boolean unquoted) {
    return IntStream.range(0, object.keys().size())
        .mapToObj(
            i ->
                Arrays.asList(
                    object.keys().get(i),
                    unquoted ? object.values().get(i).unquoted() : object.values().get(i).text()))
        .toList();
  }

  private static Optional<Json> follow(Json start, List<?> path) {
    Optional<Json> found = Optional.of(start);
    for (Object step : path) {
      found = step == null ? Optional.empty() : found.flatMap(value -> step(value, (String) step));
    }
    return found;
  }

  private static Optional<Json> step(Json value, String step) {
    return value.kind() == Json.Kind.OBJECT
        ? value.member(step)
        : index(step).flatMap(value::element);
  }

  /** A step of a path as the index of an element. */
  static Optional<Long> index(String step) {
    return Optional.of(step.stripLeading())
        .filter(digits -> digits.matches("[+-]?\\d{1,10}"))
        .map(Long::valueOf)
        .filter(index -> index == index.intValue());
  }

  /** An object's keys, an array's strings, or the one string. */
  private static List<String> keys(Json value) {
    return value.kind() == Json.Kind.OBJECT
        ? value.keys()
        : (value.isScalar() ? Stream.of(value) : value.values().stream())
            .filter(element -> element.kind() == Json.Kind.STRING)
            .map(Json::scalar)
            .toList();
  }
}
