package dev.lara.adapter.gremlin.read;

import static java.util.Objects.requireNonNull;

import dev.lara.adapter.gremlin.client.Results;
import dev.lara.adapter.gremlin.read.Term.Cell;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The readings of a pattern's matches as Lara's values, from one request after another. */
final class Matches implements RowSource {
  private final Iterator<Supplier<Results>> requests;
  private final List<Reading> readings;
  private final boolean grouped;
  private final List<SentKeys.Check> checks;
  private final Runnable onMisfit;
  private final String[] keys;
  private final @Nullable Object[] values;
  private @Nullable Results results;
  private long received;

  /** {@code onMisfit} is told when a value is not of its column's type. */
  Matches(
      Iterator<Supplier<Results>> requests,
      List<Reading> readings,
      boolean grouped,
      List<SentKeys.Check> checks,
      Runnable onMisfit) {
    this.requests = requests;
    this.readings = readings;
    this.grouped = grouped;
    this.checks = checks;
    this.onMisfit = onMisfit;
    this.keys = IntStream.range(0, readings.size()).mapToObj(Reading::key).toArray(String[]::new);
    this.values = new Object[keys.length];
  }

  @Override
  public long next() {
    try {
      while (true) {
        if (results != null && results.next()) {
          received++;
          long count = take(requireNonNull(results.value())) * results.bulk();
          if (count > 0 && (checks.isEmpty() || checks.stream().allMatch(this::passes))) {
            return count;
          }
        } else if (requests.hasNext()) {
          results = requests.next().get();
        } else {
          return 0;
        }
      }
    } catch (LaraException e) {
      if (e.kind() == ErrorKind.TYPE_MISMATCH) {
        onMisfit.run();
      }
      throw e;
    }
  }

  long received() {
    return received;
  }

  /** Decodes a result, and gives the number of matches that it stands for. */
  private long take(Object result) {
    if (keys.length == 0) {
      return ((Number) result).longValue();
    }
    Map.Entry<?, ?> group = grouped ? ((Map<?, ?>) result).entrySet().iterator().next() : null;
    Map<?, ?> stored = (Map<?, ?>) (group == null ? result : group.getKey());
    for (int i = 0; i < keys.length; i++) {
      values[i] = readings.get(i).decode(stored.get(keys[i]));
    }
    return group == null ? 1 : ((Number) group.getValue()).longValue();
  }

  private boolean passes(SentKeys.Check check) {
    List<@Nullable Object> key = new ArrayList<>();
    check.cells().forEach(cell -> key.add(get(Reading.valueOf(cell))));
    return check.allowed().contains(key);
  }

  @Override
  public @Nullable Object get(int reading) {
    return values[reading];
  }

  @Nullable Object get(Reading reading) {
    return get(readings.indexOf(reading));
  }

  /** The same matches, as these cells and constants. */
  RowSource as(List<Term> terms) {
    int[] positions =
        terms.stream()
            .mapToInt(
                term -> term instanceof Cell cell ? readings.indexOf(Reading.valueOf(cell)) : -1)
            .toArray();
    return new RowSource() {
      @Override
      public long next() {
        return Matches.this.next();
      }

      @Override
      public @Nullable Object get(int column) {
        return positions[column] < 0
            ? ((Term.Constant) terms.get(column)).value()
            : values[positions[column]];
      }

      @Override
      public void close() {
        Matches.this.close();
      }
    };
  }

  @Override
  public void close() {
    if (results != null) {
      results.close();
    }
  }
}
