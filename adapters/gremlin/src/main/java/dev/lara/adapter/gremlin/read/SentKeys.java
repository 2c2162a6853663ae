package dev.lara.adapter.gremlin.read;

import static java.util.Objects.requireNonNull;

import dev.lara.adapter.gremlin.read.Term.Cell;
import dev.lara.adapter.scan.Domain;
import dev.lara.adapter.scan.Range;
import dev.lara.data.Shipment;
import dev.lara.data.ValueOrder;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The keys that other sites have sent to a query. The values of one column go to the server, in as
 * many requests as they need, and with them those of any column that has few. Whatever the server
 * has not tested is tested as its rows arrive.
 */
final class SentKeys {
  private static final int MOST_PER_REQUEST = 5000;
  private static final int MOST_CHARACTERS_PER_REQUEST = 250_000;

  /** The allowed combinations of some cells' values. */
  record Check(List<Cell> cells, Set<List<@Nullable Object>> allowed) {}

  private final List<List<Condition>> requests = new ArrayList<>();
  private final List<Check> checks = new ArrayList<>();

  SentKeys(List<Selection.KeySet> keySets, Map<Integer, Shipment> inputs) {
    List<Condition> few = new ArrayList<>();
    List<Condition.In> parts = List.of();
    for (Selection.KeySet keySet : keySets) {
      Set<List<@Nullable Object>> keys = new TreeSet<>(ValueOrder::compare);
      requireNonNull(inputs.get(keySet.input())).open().toRows().stream()
          .filter(key -> !key.contains(null))
          .forEach(keys::add);
      if (keys.isEmpty()) {
        return;
      }
      int sent = 0;
      for (Condition.In values : byColumn(keySet, keys)) {
        List<Condition.In> split = split(values);
        if (split.size() == 1) {
          few.add(values);
          sent++;
        } else if (parts.isEmpty()) {
          parts = split;
          sent++;
        }
      }
      if (sent == 0 || keySet.cells().size() > 1) {
        checks.add(new Check(keySet.cells(), keys));
      }
    }
    parts.forEach(part -> requests.add(GraphPattern.concat(few, List.of(part))));
    if (parts.isEmpty()) {
      requests.add(few);
    }
  }

  /** The values of each column that a server can test, those of ids first. */
  private static List<Condition.In> byColumn(
      Selection.KeySet keySet, Set<List<@Nullable Object>> keys) {
    return IntStream.range(0, keySet.cells().size())
        .mapToObj(
            i ->
                new Condition.In(
                    keySet.cells().get(i),
                    Domain.of(
                        keys.stream()
                            .map(key -> Range.point(requireNonNull(key.get(i))))
                            .toList())))
        .filter(values -> Predicates.of(values.cell().field(), values.domain()).isPresent())
        .sorted(Comparator.comparing(values -> !values.cell().isIndexed()))
        .toList();
  }

  private static List<Condition.In> split(Condition.In values) {
    List<Range> points = values.domain().ranges();
    List<Condition.In> parts = new ArrayList<>();
    int start = 0;
    long characters = 0;
    for (int end = 1; end <= points.size(); end++) {
      characters += points.get(end - 1).low() instanceof String text ? text.length() : 0;
      if (end == points.size()
          || end - start == MOST_PER_REQUEST
          || characters >= MOST_CHARACTERS_PER_REQUEST) {
        parts.add(new Condition.In(values.cell(), new Domain(points.subList(start, end))));
        start = end;
        characters = 0;
      }
    }
    return parts;
  }

  /** The further conditions of each request. No match passes those of two. */
  List<List<Condition>> requests() {
    return requests;
  }

  List<Check> checks() {
    return checks;
  }
}
