package dev.lara.adapter.accumulo.layout;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.accumulo.core.client.IteratorSetting;

/**
 * What changes about a table that Lara made. Writes that add rows are numbered, and a cell's
 * timestamp has that number in its high half and counts the cell's updates in its low half. So a
 * scan can leave out the rows of writes that have not been committed.
 *
 * @param version counts the changes of this state, and is the timestamp of its cell
 * @param committed the number of the last write that has ended
 * @param rows how many rows the table has, as an estimate
 * @param writer who holds the table's lock, or else {@link #NOBODY}
 * @param leaseMillis for how long this state must stay the same before its writer counts as dead
 * @param abandoned the writes that ended without a commit, and may have left cells
 */
public record TableState(
    long version,
    long committed,
    long rows,
    String writer,
    long leaseMillis,
    List<Long> abandoned) {
  public static final String NOBODY = "-";

  /** That of a table whose rows all come from write 1. */
  public static TableState first(long rows) {
    return new TableState(1, 1, rows, NOBODY, 0, List.of());
  }

  /** The timestamp of the cells that a write adds. */
  public static long stamp(long write) {
    return write << Integer.SIZE;
  }

  /** The filters that leave the committed rows. */
  public List<IteratorSetting> filters() {
    return Stream.concat(
            Stream.of(Filters.stamped(0, stamp(committed + 1) - 1)),
            abandoned.stream()
                .map(write -> Filters.not(Filters.stamped(stamp(write), stamp(write + 1) - 1))))
        .toList();
  }

  public TableState heldBy(String holder, long millis) {
    return new TableState(version + 1, committed, rows, holder, millis, abandoned);
  }

  /** The state once the next write has been committed, and has changed the number of rows. */
  public TableState commit(long moreRows) {
    return new TableState(
        version, committed + 1, Math.max(0, rows + moreRows), writer, leaseMillis, abandoned);
  }

  /** The state once the next write has been given up. */
  public TableState abandon() {
    List<Long> more = Stream.concat(abandoned.stream(), Stream.of(committed + 1)).toList();
    return new TableState(version, committed + 1, rows, writer, leaseMillis, more);
  }

  public String format() {
    return Stream.concat(
            Stream.of(version, committed, rows, writer, leaseMillis), abandoned.stream())
        .map(String::valueOf)
        .collect(joining(" "));
  }

  static TableState parse(String text) {
    Iterator<String> words = Pattern.compile(" ").splitAsStream(text).iterator();
    long version = Long.parseLong(words.next());
    long committed = Long.parseLong(words.next());
    long rows = Long.parseLong(words.next());
    String writer = words.next();
    long leaseMillis = Long.parseLong(words.next());
    List<Long> abandoned = new ArrayList<>();
    words.forEachRemaining(word -> abandoned.add(Long.valueOf(word)));
    return new TableState(version, committed, rows, writer, leaseMillis, List.copyOf(abandoned));
  }
}
