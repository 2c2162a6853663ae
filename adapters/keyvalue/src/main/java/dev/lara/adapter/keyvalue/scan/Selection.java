package dev.lara.adapter.keyvalue.scan;

import static java.util.Objects.requireNonNull;

import dev.lara.adapter.scan.Domain;
import dev.lara.adapter.scan.Range;
import dev.lara.adapter.scan.RowFilter;
import dev.lara.adapter.scan.ScanRequest;
import dev.lara.data.Batch;
import dev.lara.data.BatchBuilder;
import dev.lara.data.BatchStream;
import dev.lara.data.Shipment;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A request with the keys that were sent for it. A store reads any rows that include the wanted
 * ones, and {@link #apply} keeps exactly those, so no way of finding rows can change an answer.
 */
public final class Selection {
  /** Bounds the keys that the lists of several columns multiply to. */
  private static final double MOST_COMBINATIONS = 1_000_000;

  /** So few look-ups are quick, however small the table is thought to be. */
  private static final double FEW_KEYS = 10_000;

  private static final int SMALLEST_PAGE = 256;

  /**
   * The values that the first columns of a key can have.
   *
   * @param width how many columns; 0 leaves the whole table, as one tuple without values
   * @param tuples in no order, and perhaps with repeats
   */
  public record Prefixes(int width, Stream<List<Object>> tuples) {}

  private final ScanRequest request;
  private final RowFilter filter;

  /** Reads the inputs that the request's key sets name. */
  public Selection(ScanRequest request, Map<Integer, Shipment> inputs) {
    this.request = request;
    this.filter = new RowFilter(request, inputs);
  }

  /** How many of a key's first columns the request confines to lists of values. */
  public static int listedWidth(ScanRequest request, List<Integer> key) {
    return (int)
        key.stream()
            .takeWhile(
                column ->
                    request.domains().getOrDefault(column, Domain.ALL).isPoints()
                        || request.keySets().stream()
                            .anyMatch(keys -> keys.columns().contains(column)))
            .count();
  }

  public ScanRequest request() {
    return request;
  }

  /** The ascending positions of the columns that the store must read. */
  public List<Integer> columns() {
    return filter.columns();
  }

  /** What keeps exactly the wanted rows, apart from the limit. */
  public RowFilter filter() {
    return filter;
  }

  /**
   * Ranges that cover what the conditions allow in a column. One from the least value to the
   * greatest replaces so many that seeking would not pay.
   */
  public List<Range> ranges(int column, long most) {
    List<Range> ranges = request.domains().getOrDefault(column, Domain.ALL).ranges();
    if (ranges.size() <= Math.max(1, most)) {
      return ranges;
    }
    Range first = ranges.get(0);
    Range last = ranges.get(ranges.size() - 1);
    return List.of(new Range(first.low(), first.lowIncluded(), last.high(), last.highIncluded()));
  }

  /** A builder for rows of {@link #columns}. */
  public BatchBuilder newBuilder() {
    return new BatchBuilder(columns().stream().map(request.table().header().types()::get).toList());
  }

  /** How many rows to read at a time, so that a small limit does little work. */
  public int pageRows() {
    return (int) Math.min(BatchBuilder.FULL_ROWS, Math.max(SMALLEST_PAGE, request.limit()));
  }

  /**
   * The longest prefixes of a key that are worth listing: it is quicker to scan than to look up
   * more keys than the table has rows.
   */
  public Prefixes prefixes(List<Integer> key, double tableRows) {
    for (int width = listedWidth(request, key); width > 0; width--) {
      List<Integer> prefix = key.subList(0, width);
      List<RowFilter.Tuples> lists = listsFor(prefix);
      double count =
          lists.stream().mapToDouble(list -> list.allowed().size()).reduce(1, (a, b) -> a * b);
      double longest = lists.stream().mapToDouble(list -> list.allowed().size()).max().orElse(1);
      if (count <= Math.max(FEW_KEYS, tableRows) && count <= Math.max(MOST_COMBINATIONS, longest)) {
        return new Prefixes(width, combine(prefix, lists));
      }
    }
    return new Prefixes(0, Stream.of(List.of()));
  }

  /** Whether no row can pass, so that the store need not be asked. */
  public boolean isEmpty() {
    return request.limit() == 0 || filter.domains().containsValue(Domain.NONE);
  }

  /** Keeps the wanted rows and columns of a stream of {@link #columns}. */
  public BatchStream apply(BatchStream source) {
    return new BatchStream() {
      private long wanted = request.limit();

      @Override
      public @Nullable Batch next() {
        Batch batch = wanted == 0 ? null : source.next();
        if (batch == null) {
          close();
          return null;
        }
        Batch kept = filter.apply(batch, wanted);
        wanted -= kept.rows();
        return kept;
      }

      @Override
      public void close() {
        source.close();
      }
    };
  }

  /** Lists that between them cover a prefix. Values that were sent together stay together. */
  private List<RowFilter.Tuples> listsFor(List<Integer> prefix) {
    List<RowFilter.Tuples> lists = new ArrayList<>();
    Set<Integer> open = new LinkedHashSet<>(prefix);
    for (RowFilter.Tuples sent : filter.tuples()) {
      if (sent.columns().stream().filter(open::contains).count() > 1) {
        lists.add(sent);
        sent.columns().forEach(open::remove);
      }
    }
    for (int column : open) {
      List<Range> points = requireNonNull(filter.domains().get(column)).ranges();
      lists.add(
          new RowFilter.Tuples(
              List.of(column),
              points.stream().map(point -> Collections.singletonList(point.low())).toList()));
    }
    return lists;
  }

  private static Stream<List<Object>> combine(List<Integer> prefix, List<RowFilter.Tuples> lists) {
    Stream<Object[]> tuples = Stream.<Object[]>of(new Object[prefix.size()]);
    for (RowFilter.Tuples list : lists) {
      tuples =
          tuples.flatMap(
              tuple ->
                  list.allowed().stream().map(row -> fill(tuple, prefix, list.columns(), row)));
    }
    return tuples.map(List::of);
  }

  private static Object[] fill(
      Object[] tuple, List<Integer> prefix, List<Integer> columns, List<@Nullable Object> row) {
    Object[] filled = tuple.clone();
    for (int i = 0; i < columns.size(); i++) {
      int position = prefix.indexOf(columns.get(i));
      if (position >= 0) {
        filled[position] = requireNonNull(row.get(i));
      }
    }
    return filled;
  }
}
