package dev.lara.adapter.gremlin.read;

import static java.util.Objects.requireNonNull;

import dev.lara.data.DataType;
import dev.lara.data.ValueOrder;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Adds up a server's counts by Lara's equality of keys. The server keeps the Integer 1 apart from
 * the Long 1, and a group may have matches in several requests.
 */
final class Groups implements RowSource {
  private final Matches matches;
  private final List<Term> keys;
  private final List<Term> outputs;
  private @Nullable Iterator<Map.Entry<List<@Nullable Object>, long[]>> groups;
  private Map.@Nullable Entry<List<@Nullable Object>, long[]> current;

  Groups(Matches matches, Selection selection) {
    this.matches = matches;
    this.keys = selection.groups().orElseThrow();
    this.outputs = selection.outputs();
  }

  private Map<List<@Nullable Object>, long[]> count() {
    Map<List<@Nullable Object>, long[]> counts = new TreeMap<>(ValueOrder::compare);
    if (keys.isEmpty()) {
      counts.put(new ArrayList<>(), new long[outputs.size()]);
    }
    try (RowSource keyed = matches.as(keys)) {
      for (long rows = keyed.next(); rows > 0; rows = keyed.next()) {
        List<@Nullable Object> key = new ArrayList<>(keys.size());
        IntStream.range(0, keys.size()).forEach(i -> key.add(keyed.get(i)));
        long[] group = counts.computeIfAbsent(key, unused -> new long[outputs.size()]);
        for (int i = 0; i < group.length; i++) {
          boolean isMissing =
              outputs.get(i) instanceof Term.Count count
                  && count
                      .of()
                      .filter(cell -> matches.get(Reading.presenceOf(cell)) == null)
                      .isPresent();
          group[i] += isMissing ? 0 : rows;
        }
      }
    }
    return counts;
  }

  @Override
  public long next() {
    if (groups == null) {
      groups = count().entrySet().iterator();
    }
    current = groups.hasNext() ? groups.next() : null;
    return current == null ? 0 : 1;
  }

  @Override
  public @Nullable Object get(int column) {
    Term term = outputs.get(column);
    long count = requireNonNull(current).getValue()[column];
    if (term instanceof Term.Count) {
      return count;
    } else if (term instanceof Term.Sum sum) {
      long total = Math.multiplyExact(count, sum.each());
      return count == 0
          ? null
          : sum.type().equals(DataType.DOUBLE) ? (Object) (double) total : (Object) total;
    }
    return term instanceof Term.Constant constant
        ? constant.value()
        : current.getKey().get(keys.indexOf(term));
  }

  @Override
  public void close() {
    matches.close();
  }
}
