package dev.lara.adapter.keyvalue.redis;

import dev.lara.adapter.Table;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import redis.clients.jedis.HostAndPort;

/**
 * Refuses a write for which a server would evict keys. Such a server takes any write, and makes
 * room for it at the expense of other programs.
 */
final class EvictionGuard {
  /** A value's headers and its entry in a dictionary. */
  private static final int ENTRY_BYTES = 96;

  /** A dictionary that grows takes two new slots for each entry at once. */
  private static final int GROWTH_BYTES_PER_ENTRY = 16;

  /** For the connection's own buffers, and the error of the estimate. */
  private static final long MARGIN_BYTES = 256 << 10;

  private final RedisSession session;
  private final Table table;
  private final Set<HostAndPort> harmless = new HashSet<>();

  EvictionGuard(RedisSession session, Table table) {
    this.session = session;
    this.table = table;
  }

  /**
   * At least the memory that the commands' values take once stored. The allocator rounds sizes up
   * by a quarter at most.
   */
  static long storedBytes(List<Command> writes) {
    return writes.stream()
        .mapToLong(
            write ->
                write.length() * 5 / 4
                    + (long) ENTRY_BYTES * Math.max(1, write.wordCount() / 2 - 1))
        .sum();
  }

  /**
   * Checks that a node has room for so many bytes more, in a dictionary that has so many entries
   * then.
   */
  void checkRoom(HostAndPort node, long bytes, long entries) {
    long limit = exceededLimit(node, bytes + entries * GROWTH_BYTES_PER_ENTRY);
    if (limit > 0) {
      throw new LaraException(
              ErrorKind.LIMIT_EXCEEDED,
              "store %s has no room for the write to %s under its maxmemory of %s bytes, and would evict other keys"
                  .formatted(table.store(), table, limit))
          .withHint("write fewer rows, or raise the server's maxmemory");
    }
  }

  /** Whether a node has room for one small key. */
  boolean hasRoom(HostAndPort node) {
    return exceededLimit(node, 0) == 0;
  }

  /** The node's maxmemory if it would evict keys to take so many bytes more, and otherwise 0. */
  private long exceededLimit(HostAndPort node, long bytes) {
    if (harmless.contains(node)) {
      return 0;
    }
    ServerInfo memory =
        ServerInfo.of(session.exchange(node, List.of(ServerInfo.request("memory"))).get(0));
    long limit = memory.number("maxmemory");
    long free = limit - memory.number("used_memory") + memory.number("mem_not_counted_for_evict");
    if (limit == 0 || memory.text("maxmemory_policy").equals("noeviction")) {
      harmless.add(node);
      return 0;
    }
    return bytes + MARGIN_BYTES > free ? limit : 0;
  }
}
