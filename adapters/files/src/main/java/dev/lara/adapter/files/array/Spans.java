package dev.lara.adapter.files.array;

import dev.lara.adapter.scan.Domain;
import dev.lara.adapter.scan.Range;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Some indexes along one axis.
 *
 * @param bounds the first and the last index of each run in turn, ascending
 */
record Spans(List<Long> bounds) {
  /** The indexes, from 0, whose keys lie in a domain. */
  static Spans of(Domain keys, long base, long length) {
    List<Long> bounds = new ArrayList<>();
    for (Range range : keys.ranges()) {
      long first =
          range.low() instanceof Long low
              ? clamp(low, base, length) + (range.lowIncluded() ? 0 : 1)
              : 0;
      long last =
          range.high() instanceof Long high
              ? clamp(high, base, length) - (range.highIncluded() ? 0 : 1)
              : length;
      add(bounds, Math.max(first, 0), Math.min(last, length - 1));
    }
    return new Spans(bounds);
  }

  static Spans between(long first, long last) {
    return new Spans(List.of(first, last));
  }

  private static long clamp(long key, long base, long length) {
    return key < base ? -1 : Math.min(key - base, length);
  }

  private static void add(List<Long> bounds, long first, long last) {
    if (first > last) {
      return;
    } else if (!bounds.isEmpty() && first <= bounds.get(bounds.size() - 1) + 1) {
      bounds.set(bounds.size() - 1, last);
    } else {
      bounds.addAll(List.of(first, last));
    }
  }

  /** The chunks of this length that hold any of the indexes. */
  Spans chunks(long length) {
    List<Long> chunks = new ArrayList<>();
    for (int i = 0; i < bounds.size(); i += 2) {
      add(chunks, bounds.get(i) / length, bounds.get(i + 1) / length);
    }
    return new Spans(chunks);
  }

  /** The indexes inside one chunk, counted from its start. */
  Spans within(long start, long length) {
    List<Long> inside = new ArrayList<>();
    int found = Collections.binarySearch(bounds, start);
    for (int i = (found < 0 ? -found - 1 : found) & ~1;
        i < bounds.size() && bounds.get(i) - start < length;
        i += 2) {
      add(
          inside,
          Math.max(bounds.get(i) - start, 0),
          Math.min(bounds.get(i + 1) - start, length - 1));
    }
    return new Spans(inside);
  }

  boolean isOneRun() {
    return bounds.size() == 2;
  }

  long first() {
    return bounds.get(0);
  }

  long count() {
    return IntStream.range(0, bounds.size() / 2)
        .mapToLong(run -> bounds.get(2 * run + 1) - bounds.get(2 * run) + 1)
        .sum();
  }
}
