package dev.lara.adapter.gremlin.read;

import static java.util.Objects.requireNonNull;

import dev.lara.data.ValueOrder;
import java.util.ArrayList;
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
  private final RowSource keyed;
  private final List<Term> outputs;
  private final boolean areWhole;
  private final TreeMap<List<@Nullable Object>, long[]> counts = new TreeMap<>(ValueOrder::compare);
  private Map.@Nullable Entry<List<@Nullable Object>, long[]> current;

  /** If the server's groups {@code areWhole}, each without a NULL is passed on at once. */
  Groups(Matches matches, Selection selection, boolean areWhole) {
    this.matches = matches;
    this.keys = selection.groups().orElseThrow();
    this.keyed = matches.as(keys);
    this.outputs = selection.outputs();
    this.areWhole = areWhole;
    if (keys.isEmpty()) {
      counts.put(new ArrayList<>(), new long[outputs.size()]);
    }
  }

  @Override
  public long next() {
    for (long rows = keyed.next(); rows > 0; rows = keyed.next()) {
      List<@Nullable Object> key = add(rows);
      // The server keeps a stored null apart from a missing property.
      if (areWhole && !key.contains(null)) {
        current = Map.entry(key, requireNonNull(counts.remove(key)));
        return 1;
      }
    }
    current = counts.pollFirstEntry();
    return current == null ? 0 : 1;
  }

  private List<@Nullable Object> add(long rows) {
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
    return key;
  }

  @Override
  public @Nullable Object get(int column) {
    Term term = outputs.get(column);
    long count = requireNonNull(current).getValue()[column];
    if (term instanceof Term.Count) {
      return count;
    } else if (term instanceof Term.Sum sum) {
      return sum.over(count);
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
