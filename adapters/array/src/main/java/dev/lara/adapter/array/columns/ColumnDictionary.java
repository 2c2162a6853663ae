package dev.lara.adapter.array.columns;

import static java.util.Objects.requireNonNull;

import com.carrotsearch.hppc.LongIntHashMap;
import com.carrotsearch.hppc.cursors.LongIntCursor;
import dev.lara.data.BytesVector;
import dev.lara.data.DoubleVector;
import dev.lara.data.LongVector;
import dev.lara.data.ValueOrder;
import dev.lara.data.Vector;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Numbers the distinct values of one column from 0, in the order first seen. NULL is a value. */
final class ColumnDictionary {
  static final int ABSENT = -1;

  /** A table that is indexed directly may have this many slots for each row that it is made for. */
  private static final int DIRECT_SLOTS_PER_ROW = 4;

  private static final int DIRECT_SLOTS_FREE = 1 << 12;

  /**
   * A table that fits the processor's caches beats hashing even where few of its slots are used.
   */
  private static final int SMALL_DIRECT_SLOTS = 1 << 19;

  private static final int SMALL_DIRECT_SLOTS_PER_ROW = 64;
  private static final int MAX_DIRECT_SLOTS = 1 << 29;

  /** The codes of the numbers from {@code base} on, which is where a matrix's indices fall. */
  private int[] direct = {};

  private long base;
  private long least = Long.MAX_VALUE;
  private long most = Long.MIN_VALUE;
  private final LongIntHashMap numbers = new LongIntHashMap();
  private final Map<ByteBuffer, Integer> strings = new HashMap<>();
  private final Map<Object, Integer> others = new TreeMap<>(ValueOrder::compare);
  private int nullCode = ABSENT;
  private int size;

  int size() {
    return size;
  }

  /** The code of each row. A new value gets the next code if {@code add} is set, or else ABSENT. */
  int[] codes(Vector values, int rows, boolean add) {
    long[] bits = bitsOf(values, rows);
    int[] codes = new int[rows];
    if (add && bits != null && rows > 0) {
      widenDirectRange(bits, rows);
    }
    if (bits != null && !values.mayHaveNulls()) {
      if (add) {
        addNumbers(bits, codes);
      } else {
        findNumbers(bits, codes);
      }
    } else if (add) {
      encode(values, bits, 0, rows, true, codes);
    } else {
      Cores.share(rows, (first, end) -> encode(values, bits, first, end, false, codes));
    }
    return codes;
  }

  private void addNumbers(long[] bits, int[] codes) {
    for (int row = 0; row < codes.length; row++) {
      codes[row] = codeOf(bits[row], true);
    }
  }

  private void findNumbers(long[] bits, int[] codes) {
    int[] table = direct;
    long start = base;
    boolean complete = numbers.isEmpty();
    Cores.share(
        codes.length,
        (first, end) -> {
          for (int row = first; row < end; row++) {
            long slot = bits[row] - start;
            codes[row] =
                slot >= 0 && slot < table.length
                    ? table[(int) slot]
                    : complete ? ABSENT : numbers.getOrDefault(bits[row], ABSENT);
          }
        });
  }

  private void encode(
      Vector values, long @Nullable [] bits, int first, int end, boolean add, int[] codes) {
    for (int row = first; row < end; row++) {
      if (values.isNull(row)) {
        codes[row] = add ? codeOfNull() : ABSENT;
      } else if (bits != null) {
        codes[row] = codeOf(bits[row], add);
      } else if (values instanceof BytesVector bytes) {
        codes[row] =
            codeOf(ByteBuffer.wrap(bytes.data(), bytes.start(row), bytes.length(row)), add);
      } else {
        Object value = requireNonNull(values.get(row));
        codes[row] =
            add
                ? others.computeIfAbsent(value, unused -> size++)
                : others.getOrDefault(value, ABSENT);
      }
    }
  }

  private int codeOfNull() {
    if (nullCode == ABSENT) {
      nullCode = size++;
    }
    return nullCode;
  }

  /** Longs that are equal exactly where the values are, if the type has such a form. */
  private static long @Nullable [] bitsOf(Vector values, int rows) {
    if (values instanceof DoubleVector doubles) {
      long[] bits = new long[rows];
      Arrays.setAll(bits, row -> Double.doubleToLongBits(doubles.values()[row] + 0.0));
      return bits;
    }
    return LongVector.holds(values.type()) ? ((LongVector) values).values() : null;
  }

  /** Makes the direct table cover all numbers so far, if they lie close enough together. */
  private void widenDirectRange(long[] bits, int rows) {
    long low = least;
    long high = most;
    for (int row = 0; row < rows; row++) {
      low = Math.min(low, bits[row]);
      high = Math.max(high, bits[row]);
    }
    least = low;
    most = high;
    if (!liesClose(rows) || (isDirect(least) && isDirect(most))) {
      return;
    }
    // A table that has had to grow gets room on both sides, so that it is not copied for every
    // block.
    int span = (int) (most - least);
    int margin = size == 0 ? 0 : span / 8;
    direct = directTable(least - margin, span + 1 + 2 * margin);
    base = least - margin;
    numbers.release();
  }

  private boolean liesClose(int moreRows) {
    long span = most - least;
    long slotsPerRow =
        span < SMALL_DIRECT_SLOTS ? SMALL_DIRECT_SLOTS_PER_ROW : DIRECT_SLOTS_PER_ROW;
    long allowed = ((long) size + moreRows) * slotsPerRow + DIRECT_SLOTS_FREE;
    return span >= 0 && span < Math.min(MAX_DIRECT_SLOTS, allowed);
  }

  /** The codes of all numbers, which must lie within the slots from {@code start} on. */
  private int[] directTable(long start, int slots) {
    int[] table = new int[slots];
    Arrays.fill(table, ABSENT);
    for (int slot = 0; slot < direct.length; slot++) {
      if (direct[slot] != ABSENT) {
        table[(int) (base + slot - start)] = direct[slot];
      }
    }
    for (LongIntCursor entry : numbers) {
      table[(int) (entry.key - start)] = entry.value;
    }
    return table;
  }

  private boolean isDirect(long number) {
    return number - base >= 0 && number - base < direct.length;
  }

  private int codeOf(long number, boolean add) {
    long slot = number - base;
    if (isDirect(number)) {
      if (direct[(int) slot] == ABSENT && add) {
        direct[(int) slot] = size++;
      }
      return direct[(int) slot];
    }
    int index = numbers.indexOf(number);
    if (numbers.indexExists(index)) {
      return numbers.indexGet(index);
    } else if (!add) {
      return ABSENT;
    }
    numbers.indexInsert(index, number, size);
    return size++;
  }

  private int codeOf(ByteBuffer string, boolean add) {
    int code = strings.getOrDefault(string, ABSENT);
    if (code != ABSENT || !add) {
      return code;
    }
    // A copy, or each key would hold on to the whole vector that it came in.
    strings.put(ByteBuffer.allocate(string.remaining()).put(string).flip(), size);
    return size++;
  }
}
