package dev.lara.adapter.files.format;

import static java.util.stream.Collectors.joining;

import dev.lara.data.Batch;
import dev.lara.data.BatchStream;
import dev.lara.data.Interval;
import dev.lara.data.LongVector;
import dev.lara.data.ValueOrder;
import dev.lara.data.ValueText;
import dev.lara.data.Vector;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * Checks the keys of rows that can be read again and again, in bounded memory. It sorts hashes of
 * the keys, a share of them at a time, and compares the keys themselves only where hashes meet.
 */
public final class UniqueKeys {
  private static final int HASHES_A_PASS = 4 << 20;

  /** Suspects are confirmed a few at a time, since nearly all of them are real repeats. */
  private static final int SUSPECTS_A_PASS = 1024;

  private static final long GOLDEN_RATIO = 0x9E3779B97F4A7C15L;

  private final Source source;
  private final List<String> names;
  private final Batches.Opener keys;

  private UniqueKeys(Source source, List<String> names, Batches.Opener keys) {
    this.source = source;
    this.names = names;
    this.keys = keys;
  }

  /**
   * @param rows about how many there are
   * @throws LaraException DUPLICATE_KEY or NULL_KEY
   */
  public static void check(Source source, List<String> names, long rows, Batches.Opener keys)
      throws IOException {
    UniqueKeys check = new UniqueKeys(source, names, keys);
    int shares = (int) (rows / HASHES_A_PASS) + 1;
    for (int share = 0; share < shares; share++) {
      long[] hashes = check.sortedHashes(share, shares);
      Set<Long> suspects = new HashSet<>();
      for (int i = 1; i < hashes.length; i++) {
        if (hashes[i] == hashes[i - 1]) {
          suspects.add(hashes[i]);
        }
        if (suspects.size() == SUSPECTS_A_PASS || (i == hashes.length - 1 && !suspects.isEmpty())) {
          check.confirm(suspects);
          suspects.clear();
        }
      }
    }
  }

  public static LaraException nullKey(Source source, String column) {
    return new LaraException(
        ErrorKind.NULL_KEY, source + ": the key column \"" + column + "\" is NULL");
  }

  private long[] sortedHashes(int share, int shares) throws IOException {
    LongStream.Builder hashes = LongStream.builder();
    try (BatchStream stream = keys.open()) {
      Batches.forEachRow(
          stream,
          (batch, row) -> {
            long hash = hash(batch, row);
            if (Math.floorMod(hash, shares) == share) {
              hashes.add(hash);
            }
          });
    }
    return hashes.build().sorted().toArray();
  }

  private void confirm(Set<Long> suspects) throws IOException {
    Set<List<@Nullable Object>> seen = new TreeSet<>(ValueOrder::compare);
    try (BatchStream stream = keys.open()) {
      Batches.forEachRow(
          stream,
          (batch, row) -> {
            if (suspects.contains(hash(batch, row)) && !seen.add(batch.row(row))) {
              String values = batch.row(row).stream().map(ValueText::format).collect(joining(", "));
              throw new LaraException(
                  ErrorKind.DUPLICATE_KEY,
                  "%s: the key (%s) = (%s) occurs twice"
                      .formatted(source, String.join(", ", names), values));
            }
          });
    }
  }

  private long hash(Batch batch, int row) {
    long hash = 0;
    for (int column = 0; column < names.size(); column++) {
      Vector vector = batch.vector(column);
      if (vector.isNull(row)) {
        throw nullKey(source, names.get(column));
      }
      hash =
          mix(
              hash,
              vector instanceof LongVector longs ? longs.values()[row] : hash(vector.get(row)));
    }
    return hash;
  }

  /** Values that {@link ValueOrder} calls equal have the same hash. */
  private static long hash(@Nullable Object value) {
    if (value instanceof Double number) {
      return Double.doubleToLongBits(number + 0.0);
    } else if (value instanceof Interval span) {
      return (span.months() * 30L + span.days()) * 86_400_000_000L + span.micros();
    } else if (value instanceof List<?> elements) {
      return elements.stream().mapToLong(UniqueKeys::hash).reduce(0, UniqueKeys::mix);
    }
    return ValueText.format(value).chars().asLongStream().reduce(0, UniqueKeys::mix);
  }

  private static long mix(long hash, long value) {
    long mixed = ((hash + GOLDEN_RATIO) ^ value) * GOLDEN_RATIO;
    return mixed ^ (mixed >>> 29);
  }
}
