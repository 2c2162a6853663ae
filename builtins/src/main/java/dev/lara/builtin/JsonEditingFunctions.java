package dev.lara.builtin;

import static dev.lara.builtin.common.Faults.badValue;

import dev.lara.builtin.json.Json;
import dev.lara.builtin.json.JsonText;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The functions that make one JSON value of another. */
final class JsonEditingFunctions extends Section {
  /** What is done at the end of a path. */
  private enum Edit {
    DELETE,
    REPLACE,
    REPLACE_OR_ADD,
    INSERT_BEFORE,
    INSERT_AFTER
  }

  @Override
  void defineAll() {
    total("||(jsonb, jsonb) jsonb", a -> concatenate(json(a, 0), json(a, 1)).text());
    strict("-(jsonb, text) jsonb", a -> without(container(a), List.of(a.text(1))).text());
    strict("-(jsonb, text[]) jsonb", a -> without(container(a), a.list(1)).text());
    strict("-(jsonb, int) jsonb", JsonEditingFunctions::withoutElement);
    strict("#-(jsonb, text[]) jsonb", a -> edit(a, Edit.DELETE, Json.NULL));
    strict(
        "jsonb_set(jsonb_in jsonb, path text[], replacement jsonb, create_if_missing boolean = 'true') jsonb",
        a -> set(a, json(a, 2)));
    lenient(
        "jsonb_set_lax(jsonb_in jsonb, path text[], replacement jsonb, create_if_missing boolean = 'true', null_value_treatment text = 'use_json_null') jsonb",
        JsonEditingFunctions::setLax);
    strict(
        "jsonb_insert(jsonb_in jsonb, path text[], replacement jsonb, insert_after boolean = 'false') jsonb",
        a -> edit(a, a.truth(3) ? Edit.INSERT_AFTER : Edit.INSERT_BEFORE, json(a, 2)));
    total("json_strip_nulls(json) json", a -> withoutNulls(json(a, 0)).text());
    total("jsonb_strip_nulls(jsonb) jsonb", a -> withoutNulls(json(a, 0)).normalized().text());
  }

  private static Json json(Arguments a, int index) {
    return JsonText.parse(a.text(index));
  }

  private static Json container(Arguments a) {
    Json value = json(a, 0);
    if (value.isScalar()) {
      throw badValue("a JSON scalar has no parts to change");
    }
    return value;
  }

  private static Json array(List<Json> elements) {
    return Json.array(elements, ", ");
  }

  private static Json concatenate(Json left, Json right) {
    if (left.kind() == Json.Kind.OBJECT && right.kind() == Json.Kind.OBJECT) {
      SortedMap<String, Json> members = left.members();
      members.putAll(right.members());
      return Json.object(members);
    }
    return array(
        Stream.of(left, right)
            .flatMap(
                side -> side.kind() == Json.Kind.ARRAY ? side.values().stream() : Stream.of(side))
            .toList());
  }

  private static Json without(Json value, List<?> keys) {
    if (value.kind() == Json.Kind.ARRAY) {
      return array(
          value.values().stream()
              .filter(
                  element -> element.kind() != Json.Kind.STRING || !keys.contains(element.scalar()))
              .toList());
    }
    SortedMap<String, Json> members = value.members();
    members.keySet().removeIf(keys::contains);
    return Json.object(members);
  }

  private static String withoutElement(Arguments a) {
    if (container(a).kind() == Json.Kind.OBJECT) {
      throw badValue("a JSON object has no element at an index");
    }
    return edit(container(a), List.of(Long.toString(a.whole(1))), Edit.DELETE, Json.NULL).text();
  }

  private static String set(Arguments a, Json replacement) {
    return edit(a, a.truth(3) ? Edit.REPLACE_OR_ADD : Edit.REPLACE, replacement);
  }

  private static @Nullable String setLax(Arguments a) {
    if (a.isNull(0) || a.isNull(1) || a.isNull(3)) {
      return null;
    } else if (!a.isNull(2) && !a.isNull(4)) {
      return set(a, json(a, 2));
    }
    return switch (String.valueOf(a.get(4))) {
      case "use_json_null" -> set(a, Json.NULL);
      case "delete_key" -> edit(a, Edit.DELETE, Json.NULL);
      case "return_target" -> a.text(0);
      case "raise_exception" -> throw badValue("the JSON value must not be NULL");
      default ->
          throw badValue(
              "null_value_treatment is delete_key, return_target, use_json_null or raise_exception");
    };
  }

  private static String edit(Arguments a, Edit edit, Json replacement) {
    Json target = container(a);
    boolean idle = target.values().isEmpty() && (edit == Edit.DELETE || edit == Edit.REPLACE);
    return idle || a.list(1).isEmpty()
        ? target.text()
        : edit(target, a.list(1), edit, replacement).text();
  }

  private static Json edit(Json target, List<?> path, Edit edit, Json replacement) {
    if (!(path.get(0) instanceof String step)) {
      throw badValue("a step of a JSON path is NULL");
    } else if (target.isScalar()) {
      return target;
    }
    List<?> rest = path.subList(1, path.size());
    if (target.kind() == Json.Kind.OBJECT) {
      SortedMap<String, Json> members = target.members();
      if (rest.isEmpty()) {
        editMember(members, step, edit, replacement);
      } else {
        members.computeIfPresent(step, (key, value) -> edit(value, rest, edit, replacement));
      }
      return Json.object(members);
    }
    List<Json> elements = new ArrayList<>(target.values());
    long index =
        JsonFunctions.index(step)
            .orElseThrow(
                () -> badValue("the step \"" + step + "\" into a JSON array is no whole number"));
    int place = (int) (index < 0 ? elements.size() + index : index);
    if (place < 0 || place >= elements.size()) {
      if (rest.isEmpty() && edit != Edit.DELETE && edit != Edit.REPLACE) {
        elements.add(place < 0 ? 0 : elements.size(), replacement);
      }
    } else if (!rest.isEmpty()) {
      elements.set(place, edit(elements.get(place), rest, edit, replacement));
    } else {
      switch (edit) {
        case DELETE -> elements.remove(place);
        case REPLACE, REPLACE_OR_ADD -> elements.set(place, replacement);
        case INSERT_BEFORE -> elements.add(place, replacement);
        case INSERT_AFTER -> elements.add(place + 1, replacement);
      }
    }
    return array(elements);
  }

  private static void editMember(
      Map<String, Json> members, String key, Edit edit, Json replacement) {
    switch (edit) {
      case DELETE -> members.remove(key);
      case REPLACE -> members.replace(key, replacement);
      case REPLACE_OR_ADD -> members.put(key, replacement);
      case INSERT_BEFORE, INSERT_AFTER -> {
        if (members.putIfAbsent(key, replacement) != null) {
          throw badValue("jsonb_insert cannot replace the key \"" + key + "\"")
              .withHint("use jsonb_set");
        }
      }
    }
  }

  private static Json withoutNulls(Json value) {
    if (value.isScalar()) {
      return Json.scalar(value.kind(), value.scalar());
    } else if (value.kind() == Json.Kind.ARRAY) {
      return Json.array(
          value.values().stream().map(JsonEditingFunctions::withoutNulls).toList(), ",");
    }
    List<Integer> kept =
        IntStream.range(0, value.keys().size())
            .filter(i -> value.values().get(i).kind() != Json.Kind.NULL)
            .boxed()
            .toList();
    return Json.object(
        kept.stream().map(value.keys()::get).toList(),
        kept.stream().map(i -> withoutNulls(value.values().get(i))).toList(),
        ":",
        ",",
        "");
  }
}
