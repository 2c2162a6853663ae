package dev.lara.adapter.accumulo.layout;

import java.util.List;
import java.util.Set;
import org.apache.accumulo.core.client.IteratorSetting;
import org.apache.accumulo.core.data.Key;
import org.apache.accumulo.core.data.PartialKey;
import org.apache.accumulo.core.data.Range;
import org.apache.hadoop.io.Text;

/**
 * Where the wanted rows of a table lie, among others.
 *
 * @param ranges ascending, and not overlapping
 * @param families the only ones to read, unless it is empty
 * @param filters iterators that Accumulo ships, which drop unwanted cells
 * @param exact the columns in which only the allowed values are found this way
 */
public record Access(
    List<Range> ranges, List<Text> families, List<IteratorSetting> filters, Set<Integer> exact) {
  /** A tablet server takes about as long to seek as to pass over some tens of cells. */
  static final long MOST_SEEKS = 100_000;

  public Access {
    ranges = Range.mergeOverlapping(ranges).stream().sorted().toList();
  }

  /** Whether a range lies in one row, and therefore always in one tablet. */
  public static boolean isInOneRow(Range range) {
    Key start = range.getStartKey();
    Key end = range.getEndKey();
    return start != null
        && end != null
        && end.compareTo(start.followingKey(PartialKey.ROW)) < (range.isEndKeyInclusive() ? 0 : 1);
  }
}
