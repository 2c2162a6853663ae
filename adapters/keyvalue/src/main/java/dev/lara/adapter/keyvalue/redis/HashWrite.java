package dev.lara.adapter.keyvalue.redis;

import static redis.clients.jedis.Protocol.Command.CLIENT;
import static redis.clients.jedis.Protocol.Command.EXISTS;
import static redis.clients.jedis.Protocol.Command.HDEL;
import static redis.clients.jedis.Protocol.Command.HGETALL;
import static redis.clients.jedis.Protocol.Command.HLEN;
import static redis.clients.jedis.Protocol.Command.HSETNX;
import static redis.clients.jedis.Protocol.Command.PEXPIRE;
import static redis.clients.jedis.Protocol.Command.UNLINK;

import dev.lara.adapter.Execution;
import dev.lara.adapter.Table;
import dev.lara.adapter.keyvalue.encoding.Entry;
import dev.lara.adapter.keyvalue.encoding.EntryEncoder;
import dev.lara.adapter.keyvalue.encoding.TableDescriptor;
import dev.lara.adapter.keyvalue.encoding.Writes;
import dev.lara.data.Shipment;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.function.Function;
import redis.clients.jedis.HostAndPort;

/**
 * One write to a table of Lara's. Its rows go to a staged hash that nobody reads, and one script
 * then puts them all in place.
 */
final class HashWrite {
  /** How long a staged hash outlives its writer's last batch, if no later write removes it. */
  private static final long LEASE_MILLIS = Duration.ofHours(1).toMillis();

  /** Several times what a server needs to copy a staged row into its table. */
  private static final Duration COPY_TIME_PER_ROW = Duration.of(30, ChronoUnit.MICROS);

  /** Stands for the client id of a user who may not ask for it. */
  private static final long UNKNOWN_CLIENT = -1;

  private final RedisClient client;
  private final RedisKeys keys;
  private final Table table;
  private final byte[] staged;
  private final EntryEncoder encoder;
  private long stagedBytes;
  private long stagedRows;

  HashWrite(RedisClient client, RedisKeys keys, Table table) {
    this.client = client;
    this.keys = keys;
    this.table = table;
    this.staged = keys.newStaged();
    this.encoder = new EntryEncoder(table, new byte[0], new byte[RedisKeys.STAMP_BYTES]);
  }

  long create(TableDescriptor descriptor, Shipment rows, Execution execution) {
    List<byte[]> touched = List.of(staged, keys.rows(table), keys.descriptors());
    return write(
        rows,
        execution,
        false,
        count -> Script.CREATE.call(touched, count, table.name().name(), descriptor.toJson()));
  }

  long insert(Shipment rows, Execution execution) {
    return write(
        rows,
        execution,
        true,
        count ->
            Script.INSERT
                .call(List.of(staged, keys.rows(table)), count)
                .taking(COPY_TIME_PER_ROW.multipliedBy(count)));
  }

  void drop() {
    String id = HexFormat.of().toHexDigits(TableDescriptor.id(table));
    Command drop =
        Script.DROP.call(List.of(keys.rows(table), keys.descriptors()), table.name().name(), id);
    checkOutcome(client.call(session -> session.run(drop)).items());
  }

  /** {@code copies} says whether the last step holds the rows twice for a moment. */
  private long write(
      Shipment rows, Execution execution, boolean copies, Function<Long, Command> commit) {
    try (RedisSession session = client.open(execution)) {
      EvictionGuard guard = new EvictionGuard(session, table);
      HostAndPort node = session.topology().owner(Command.of(EXISTS, staged));
      guard.checkRoom(node, 0, 0);
      begin(session, node);
      long count = encoder.encode(rows, execution, entries -> stage(session, node, guard, entries));
      if (copies) {
        guard.checkRoom(
            node, stagedBytes, count + session.run(Command.of(HLEN, keys.rows(table))).number());
      }
      execution.checkCancelled();
      commit(commit.apply(count));
      return count;
    } finally {
      discardStaged();
    }
  }

  private void begin(RedisSession session, HostAndPort node) {
    List<Reply> writers = session.run(Command.of(HGETALL, keys.writers())).items();
    for (int i = 0; i < writers.size(); i += 2) {
      byte[] leftover = writers.get(i).bytes();
      if (hasDisconnected(session, node, writers.get(i + 1).number())
          || session.run(Command.of(EXISTS, leftover)).number() == 0) {
        session.run(discard(leftover));
      }
    }
    Reply id = session.exchange(node, List.of(Command.toNode(CLIENT, "ID"))).get(0);
    session.run(
        Script.BEGIN.call(
            List.of(staged, keys.writers()),
            LEASE_MILLIS,
            id.error().isEmpty() ? id.number() : UNKNOWN_CLIENT));
  }

  /** False also where the server is too old to tell, or the user may not ask. */
  private static boolean hasDisconnected(RedisSession session, HostAndPort node, long clientId) {
    Reply listed =
        session.exchange(node, List.of(Command.toNode(CLIENT, "LIST", "ID", clientId))).get(0);
    return clientId != UNKNOWN_CLIENT && listed.error().isEmpty() && listed.bytes().length == 0;
  }

  private void stage(
      RedisSession session, HostAndPort node, EvictionGuard guard, List<Entry> entries) {
    List<Command> commands = new ArrayList<>();
    entries.forEach(entry -> commands.add(Command.of(HSETNX, staged, entry.key(), entry.value())));
    long bytes = EvictionGuard.storedBytes(commands);
    stagedBytes += bytes;
    stagedRows += entries.size();
    // A command lies in the connection's buffer before it is stored.
    guard.checkRoom(
        node, bytes + commands.stream().mapToLong(Command::length).max().orElse(0), stagedRows);
    commands.add(Command.of(PEXPIRE, staged, LEASE_MILLIS));
    List<Reply> replies = session.run(commands);
    for (int i = 0; i < entries.size(); i++) {
      if (replies.get(i).number() == 0) {
        throw encoder.duplicate(entries.get(i));
      }
    }
  }

  /** Cancelling cannot stop a script that has been sent, so it does not break this call. */
  private void commit(Command script) {
    try {
      checkOutcome(client.call(session -> session.run(script)).items());
    } catch (LaraException e) {
      throw e.kind() == ErrorKind.STORE_UNAVAILABLE
          ? e.withDetail("The write to " + table + " has taken effect either wholly or not at all.")
          : e;
    }
  }

  private void checkOutcome(List<Reply> outcome) {
    switch (outcome.get(0).text()) {
      case "OK" -> {}
      case "EXISTS" -> throw Writes.alreadyExists(table);
      case "GONE" -> throw Writes.gone(table);
      case "DUPLICATE" ->
          throw encoder.duplicate(new Entry(outcome.get(1).bytes(), outcome.get(2).bytes()));
      default ->
          throw new LaraException(
                  ErrorKind.STORE_ERROR,
                  "store "
                      + table.store()
                      + " lost the rows staged for "
                      + table
                      + ", so nothing was written")
              .withHint("check that the server does not evict keys (maxmemory-policy)");
    }
  }

  private void discardStaged() {
    try {
      client.callBriefly(session -> session.run(discard(staged)));
    } catch (LaraException ignored) {
      // The next write removes the hash, or else it expires.
    }
  }

  private List<Command> discard(byte[] hash) {
    return List.of(Command.of(UNLINK, hash), Command.of(HDEL, keys.writers(), (Object) hash));
  }
}
