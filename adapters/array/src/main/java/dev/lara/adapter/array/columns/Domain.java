package dev.lara.adapter.array.columns;

import dev.lara.data.DataType;
import dev.lara.data.LongVector;
import dev.lara.data.ValueOrder;
import dev.lara.data.Vector;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * Numbers the values of some columns from 0 in ascending order, so that codes compare as their
 * values do. NULL has no code. Whole numbers that lie close together form a range, in which a code
 * is a subtraction away and some codes may go unused.
 */
public final class Domain {
  /** The code of NULL, and of a value that is not in the domain. */
  public static final int ABSENT = ColumnDictionary.ABSENT;

  /** A range has at most this many codes for each that is used. */
  private static final int MOST_CODES_PER_VALUE = 2;

  private record Range(Optional<Domain> domain) {}

  private final DataType type;
  private final long first;
  private final int size;
  private final Block values;

  /** Null for a range. */
  private final @Nullable Dictionary listed;

  private Domain(DataType type, long first, int size, Lane values, @Nullable Dictionary listed) {
    this.type = type;
    this.first = first;
    this.size = size;
    this.values = new Block(size, List.of(values));
    this.listed = listed;
  }

  public static Domain range(DataType type, long first, int size) {
    Lane values =
        new Lane(
            () ->
                new LongVector(
                    type, LongStream.range(0, size).map(code -> first + code).toArray(), null));
    return new Domain(type, first, size, values, null);
  }

  /**
   * The domain of all values in some blocks of one column each. Their types must hold equal values
   * in the same form.
   */
  public static Domain of(DataType type, List<Block> columns) {
    return (columns.size() == 1 ? rangeOf(columns.get(0)) : rangeOf(type, columns))
        .orElseGet(() -> listOf(type, columns));
  }

  /** The domain of a block of one column, if that is a range. */
  public static Optional<Domain> rangeOf(Block column) {
    return column.remember(
            Range.class,
            Range.class,
            () -> new Range(rangeOf(column.vectors().get(0).type(), List.of(column))))
        .domain;
  }

  private static Optional<Domain> rangeOf(DataType type, List<Block> columns) {
    if (!LongVector.holds(type)) {
      return Optional.empty();
    }
    long least = Long.MAX_VALUE;
    long most = Long.MIN_VALUE;
    long rows = 0;
    for (Block column : columns) {
      LongVector vector = (LongVector) column.vectors().get(0);
      long[] numbers = vector.values();
      for (int row = 0; row < column.rows(); row++) {
        if ((numbers[row] < least || numbers[row] > most) && !vector.isNull(row)) {
          least = Math.min(least, numbers[row]);
          most = Math.max(most, numbers[row]);
        }
      }
      rows += column.rows();
    }
    long span = most - least;
    if (least > most || span < 0 || span >= Math.min(MOST_CODES_PER_VALUE * rows, 1 << 30)) {
      return Optional.empty();
    }
    Domain range = range(type, least, (int) span + 1);
    return (long) range.used(columns) * MOST_CODES_PER_VALUE > span
        ? Optional.of(range)
        : Optional.empty();
  }

  private int used(List<Block> columns) {
    boolean[] seen = new boolean[size];
    int used = 0;
    for (Block column : columns) {
      LongVector vector = (LongVector) column.vectors().get(0);
      long[] numbers = vector.values();
      for (int row = 0; row < column.rows() && used < size; row++) {
        if (!vector.isNull(row) && !seen[(int) (numbers[row] - first)]) {
          seen[(int) (numbers[row] - first)] = true;
          used++;
        }
      }
    }
    return used;
  }

  private static Domain listOf(DataType type, List<Block> columns) {
    Dictionary seen = new Dictionary(List.of(type));
    columns.forEach(seen::add);
    Vector distinct = seen.keys().vectors().get(0);
    int[] known = Vectors.positions(seen.size(), row -> !distinct.isNull(row));
    Lane sorted = Lane.of(sorted(Vectors.gather(distinct, known), known.length));
    Dictionary listed = new Dictionary(List.of(type));
    listed.add(new Block(known.length, List.of(sorted)));
    return new Domain(type, 0, known.length, sorted, listed);
  }

  private static Vector sorted(Vector values, int rows) {
    if (values instanceof LongVector longs) {
      return new LongVector(
          values.type(), Arrays.stream(longs.values(), 0, rows).sorted().toArray(), null);
    }
    List<@Nullable Object> boxed =
        IntStream.range(0, rows).<@Nullable Object>mapToObj(values::get).toList();
    return Vectors.gather(
        values,
        IntStream.range(0, rows)
            .boxed()
            .sorted((a, b) -> ValueOrder.compare(boxed.get(a), boxed.get(b)))
            .mapToInt(row -> row)
            .toArray());
  }

  /** What is equal for two types whose values can share a domain. */
  public static Object family(DataType type) {
    return type.kind().isExact() ? List.of(LongVector.holds(type), type.scale()) : type.kind();
  }

  public DataType type() {
    return type;
  }

  public int size() {
    return size;
  }

  public boolean isRange() {
    return listed == null;
  }

  /** The number that has code 0 in a range. */
  public long first() {
    return first;
  }

  /** One column, with the value of each code. */
  public Block values() {
    return values;
  }

  /** The code of each row in a block of one column. */
  public int[] codes(Block column) {
    if (listed != null) {
      return listed.find(column);
    }
    LongVector vector = (LongVector) column.vectors().get(0);
    long[] numbers = vector.values();
    int[] codes = new int[column.rows()];
    Cores.share(
        codes.length,
        (from, end) -> {
          for (int row = from; row < end; row++) {
            long code = numbers[row] - first;
            codes[row] = code < 0 || code >= size || vector.isNull(row) ? ABSENT : (int) code;
          }
        });
    return codes;
  }

  /** A list is equal only to itself. */
  @Override
  public boolean equals(@Nullable Object other) {
    return other == this
        || (other instanceof Domain that
            && isRange()
            && that.isRange()
            && first == that.first
            && size == that.size
            && family(type).equals(family(that.type)));
  }

  @Override
  public int hashCode() {
    return Objects.hash(first, size);
  }
}
