package dev.lara.sql.system;

import dev.lara.adapter.TableName;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import java.util.zip.CRC32;

/**
 * The OIDs of an engine's schemas, tables, indexes and constraints. An OID is a hash of the
 * object's name, so it is the same for every connection and after a restart. Of two objects whose
 * hashes collide, the one that is seen later takes the next free number.
 */
public final class ObjectIds {
  /** PostgreSQL keeps the numbers below this for its own objects, and clients rely on that. */
  static final long FIRST = 16_384;

  /** Some clients read an OID as a signed integer. */
  private static final long COUNT = Integer.MAX_VALUE - FIRST;

  private final Map<List<String>, Long> byName = new HashMap<>();
  private final Map<Long, List<String>> names = new HashMap<>();

  /**
   * The OID of an object.
   *
   * @param store the store that must be listed to find it, or empty if none must
   * @param path its kind and then, as far as it has them, its schema, its table and its own name
   */
  synchronized long of(String store, String... path) {
    List<String> name = Stream.concat(Stream.of(store), Stream.of(path)).toList();
    Long known = byName.get(name);
    if (known != null) {
      return known;
    }
    CRC32 hash = new CRC32();
    hash.update(String.join("\0", name).getBytes(StandardCharsets.UTF_8));
    long offset = hash.getValue() % COUNT;
    while (names.putIfAbsent(FIRST + offset, name) != null) {
      offset = (offset + 1) % COUNT;
    }
    byName.put(name, FIRST + offset);
    return FIRST + offset;
  }

  /** Whether an object of this store might have the OID. One that was never given out fits any. */
  synchronized boolean mayLieIn(long oid, String store) {
    return oid >= FIRST && names.getOrDefault(oid, List.of(store)).get(0).equals(store);
  }

  /** The table of a constraint whose OID has been given out. */
  synchronized Optional<TableName> tableOf(long oid) {
    return Optional.ofNullable(names.get(oid))
        .map(name -> name.size() > 3 ? new TableName(name.get(2), name.get(3)) : TableName.of(""));
  }
}
