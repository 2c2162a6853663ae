package dev.lara.builtin;

import java.util.List;
import java.util.Objects;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Functions of arrays of {@code char(n)}, whose elements are equal whatever blanks they end in. */
final class PaddedFunctions extends Section {
  @Override
  void defineAll() {
    total(
        "$padded(any, int) anyelement",
        a -> each(a.get(0), text -> text + " ".repeat(Math.max(0, a.integer(1) - length(text)))));
    total("$unpadded(any) anyelement", a -> unpadded(a.get(0)));
    total(
        "$cut(any, int) anyelement",
        a ->
            each(
                a.get(0),
                text ->
                    text.substring(
                        0, text.offsetByCodePoints(0, Math.min(a.integer(1), length(text))))));
    lenient(
        "$padded_array_remove(anyelement[], anyelement) anyelement[]",
        a ->
            a.isNull(0) ? null : a.list(0).stream().filter(item -> !same(item, a.get(1))).toList());
    lenient(
        "$padded_array_replace(anyelement[], anyelement, anyelement) anyelement[]",
        a ->
            a.isNull(0)
                ? null
                : a.list(0).stream().map(item -> same(item, a.get(1)) ? a.get(2) : item).toList());
    total("$padded_mode(anyelement[]) anyelement", a -> mode(a.list(0)));
  }

  private static @Nullable Object mode(List<?> sorted) {
    Object mode = ArrayFunctions.mode(sorted.stream().map(PaddedFunctions::unpadded).toList());
    return sorted.stream().filter(item -> same(item, mode)).findFirst().orElse(null);
  }

  private static boolean same(@Nullable Object a, @Nullable Object b) {
    return Objects.equals(unpadded(a), unpadded(b));
  }

  private static int length(String text) {
    return text.codePointCount(0, text.length());
  }

  private static @Nullable Object unpadded(@Nullable Object value) {
    return each(
        value,
        text -> {
          int end = text.length();
          while (end > 0 && text.charAt(end - 1) == ' ') {
            end--;
          }
          return text.substring(0, end);
        });
  }

  /** Changes a text, or each text of an array. */
  private static @Nullable Object each(@Nullable Object value, UnaryOperator<String> change) {
    if (value instanceof String text) {
      return change.apply(text);
    }
    return value instanceof List<?> items
        ? items.stream().map(item -> each(item, change)).toList()
        : null;
  }
}
