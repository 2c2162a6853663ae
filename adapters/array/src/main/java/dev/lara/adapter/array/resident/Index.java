package dev.lara.adapter.array.resident;

import dev.lara.adapter.array.columns.Block;
import dev.lara.adapter.array.columns.Dictionary;
import dev.lara.data.DataType;
import java.util.Arrays;
import java.util.List;
import java.util.function.LongConsumer;

/** Finds rows by a key. Rows can be appended, and those of one key form a chain. */
final class Index {
  /** A key's copy and its share of a dictionary, for each of its columns. */
  static final int BYTES_PER_KEY_COLUMN = 32;

  private static final int NONE = -1;

  /** Matches: the rows of a probe, each beside a row of the indexed table. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  record Pairs(int[] probes, int[] rows) {}

  private final Dictionary dictionary;
  private final int columns;
  private final Room room;
  private int size;

  /** By key, its latest row and how many it has. They are empty for as long as no key repeats. */
  private int[] latest = {};

  private int[] counts = {};
  private int[] earlier = {};

  Index(List<DataType> types, Room room) {
    this.dictionary = new Dictionary(types);
    this.columns = types.size();
    this.room = room;
  }

  int size() {
    return size;
  }

  /** Whether each key has one row, whose number is then the key's code. */
  boolean isUnique() {
    return dictionary.size() == size;
  }

  /** Numbers keys in a dictionary, a part at a time, so that it is paid for as it grows. */
  static int[] encode(Dictionary dictionary, Block keys, Room room) {
    int part = 1 << 18;
    if (keys.rows() <= part) {
      int before = dictionary.size();
      int[] codes = dictionary.add(keys);
      room.reserve(
          (long) (dictionary.size() - before) * keys.lanes().size() * BYTES_PER_KEY_COLUMN);
      return codes;
    }
    int[] codes = new int[keys.rows()];
    for (int first = 0; first < codes.length; first += part) {
      int[] some =
          encode(dictionary, keys.select(range(first, Math.min(codes.length, first + part))), room);
      System.arraycopy(some, 0, codes, first, some.length);
    }
    return codes;
  }

  void append(Block keys) {
    boolean chained = !isUnique();
    int[] codes = encode(dictionary, keys, room);
    int first = size;
    size += codes.length;
    if (isUnique()) {
      return;
    }
    latest = grown(latest, dictionary.size());
    counts = grown(counts, dictionary.size());
    earlier = grown(earlier, size);
    for (int row = chained ? first : 0; row < size; row++) {
      int code = row < first ? row : codes[row - first];
      earlier[row] = counts[code]++ == 0 ? NONE : latest[code];
      latest[code] = row;
    }
  }

  /** Appends keys that are distinct and new. Their memory has been paid for. */
  void appendNew(Block keys) {
    dictionary.add(keys);
    size += keys.rows();
  }

  long bytesPerKey() {
    return (long) columns * BYTES_PER_KEY_COLUMN;
  }

  private int[] grown(int[] array, int length) {
    if (length <= array.length) {
      return array;
    }
    int capacity = Math.max(length, array.length + array.length / 2);
    room.reserve((long) (capacity - array.length) * Integer.BYTES);
    return Arrays.copyOf(array, capacity);
  }

  /** For each key, one of its rows below a limit, or -1. */
  int[] any(Block keys, int limit) {
    int[] rows = dictionary.find(keys);
    if (isUnique() && limit >= size) {
      return rows;
    }
    boolean unique = isUnique();
    for (int i = 0; i < rows.length; i++) {
      int row = rows[i] < 0 || unique ? rows[i] : latest[rows[i]];
      while (row >= limit) {
        row = unique ? NONE : earlier[row];
      }
      rows[i] = row;
    }
    return rows;
  }

  /**
   * Each key beside each of its rows below a limit.
   *
   * @param admit is told how many pairs there can be before any is made
   */
  Pairs all(Block keys, int limit, LongConsumer admit) {
    if (isUnique()) {
      int[] found = any(keys, limit);
      int[] probes = positions(found, true);
      return new Pairs(probes, probes.length == found.length ? found : pick(found, probes));
    }
    int[] codes = dictionary.find(keys);
    long most = 0;
    for (int code : codes) {
      most += code < 0 ? 0 : counts[code];
    }
    admit.accept(most);
    int[] probes = new int[(int) most];
    int[] rows = new int[(int) most];
    int count = 0;
    for (int i = 0; i < codes.length; i++) {
      for (int row = codes[i] < 0 ? NONE : latest[codes[i]]; row != NONE; row = earlier[row]) {
        if (row < limit) {
          probes[count] = i;
          rows[count++] = row;
        }
      }
    }
    return count == most
        ? new Pairs(probes, rows)
        : new Pairs(Arrays.copyOf(probes, count), Arrays.copyOf(rows, count));
  }

  /** Where a search has found a row, or else where it has not. */
  static int[] positions(int[] rows, boolean found) {
    int missing = 0;
    for (int row : rows) {
      missing += row >>> 31;
    }
    int wanted = found ? rows.length - missing : missing;
    if (wanted == rows.length) {
      return range(0, wanted);
    }
    int[] positions = new int[wanted];
    int flip = found ? 1 : 0;
    for (int i = 0, count = 0; count < wanted; i++) {
      positions[count] = i;
      count += (rows[i] >>> 31) ^ flip;
    }
    return positions;
  }

  static int[] range(int first, int end) {
    int[] rows = new int[end - first];
    for (int i = 0; i < rows.length; i++) {
      rows[i] = first + i;
    }
    return rows;
  }

  static int[] pick(int[] values, int[] positions) {
    int[] picked = new int[positions.length];
    for (int i = 0; i < picked.length; i++) {
      picked[i] = values[positions[i]];
    }
    return picked;
  }
}
