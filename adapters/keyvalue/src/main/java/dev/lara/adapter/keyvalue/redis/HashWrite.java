package dev.lara.adapter.keyvalue.redis;

import static redis.clients.jedis.Protocol.Command.CLIENT;
import static redis.clients.jedis.Protocol.Command.EXISTS;
import static redis.clients.jedis.Protocol.Command.HDEL;
import static redis.clients.jedis.Protocol.Command.HGETALL;
import static redis.clients.jedis.Protocol.Command.HLEN;
import static redis.clients.jedis.Protocol.Command.HSETNX;
import static redis.clients.jedis.Protocol.Command.PEXPIRE;
import static redis.clients.jedis.Protocol.Command.UNLINK;

import dev.lara.adapter.Change;
import dev.lara.adapter.Execution;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableName;
import dev.lara.adapter.keyvalue.encoding.ByteWriter;
import dev.lara.adapter.keyvalue.encoding.Entry;
import dev.lara.adapter.keyvalue.encoding.EntryChanges;
import dev.lara.adapter.keyvalue.encoding.EntryEncoder;
import dev.lara.adapter.keyvalue.encoding.TableDescriptor;
import dev.lara.adapter.keyvalue.encoding.Writes;
import dev.lara.data.Shipment;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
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
  private final Execution execution;
  private final byte[] staged;
  private final EntryEncoder encoder;
  private long stagedBytes;
  private long stagedRows;

  HashWrite(RedisClient client, RedisKeys keys, Table table, Execution execution) {
    this.client = client;
    this.keys = keys;
    this.table = table;
    this.execution = execution;
    this.staged = keys.newStaged();
    this.encoder = new EntryEncoder(table, new byte[0], new byte[RedisKeys.STAMP_BYTES]);
  }

  /**
   * Makes the table.
   *
   * @param predecessor gives the table to replace, if any. It is asked again, and may then fail, if
   *     the name has come to mean another
   */
  long create(Shipment rows, Supplier<Optional<Table>> predecessor) {
    // Fails before the rows are computed, if the write is already bound to.
    Optional<Table> expected = predecessor.get();
    write(
        stage -> encoder.encode(rows, execution, stage),
        false,
        () -> {
          Optional<Table> old = expected;
          while (!commit(creation(old))) {
            old = predecessor.get();
          }
        });
    return stagedRows;
  }

  private Command creation(Optional<Table> old) {
    List<byte[]> touched = new ArrayList<>(touched());
    old.map(keys::rows).ifPresent(touched::add);
    return Script.CREATE.call(
        touched, stagedRows, name(), descriptor().toJson(), old.map(RedisKeys::id).orElse(""));
  }

  long insert(Shipment rows) {
    write(
        stage -> encoder.encode(rows, execution, stage),
        true,
        () -> copy(Script.INSERT.call(touched(), stagedRows, name(), RedisKeys.id(table))));
    return stagedRows;
  }

  /** Makes the changes of a statement that found the table in the state {@code seen}. */
  void apply(List<Change> changes, HashState seen) {
    byte[] descriptor = descriptor().toJson(TableDescriptor.FORMAT_VERSION);
    write(
        stage -> encoder.encode(changes, execution, new Signed(stage)),
        true,
        () -> {
          if (stagedRows > 0) {
            copy(
                Script.EDIT.call(
                    touched(),
                    stagedRows,
                    name(),
                    RedisKeys.id(table),
                    seen.clock(),
                    seen.edits(),
                    descriptor));
          }
        });
  }

  /** Stages each change under its key and the sign that the script expects. */
  private record Signed(Consumer<List<Entry>> stage) implements EntryChanges {
    @Override
    public void remove(List<byte[]> keys) {
      sign('-', keys.stream().map(key -> new Entry(key, new byte[0])).toList());
    }

    @Override
    public void overwrite(List<Entry> rows) {
      sign('=', rows);
    }

    @Override
    public void add(List<Entry> rows) {
      sign('+', rows);
    }

    private void sign(char sign, List<Entry> entries) {
      if (!entries.isEmpty()) {
        ByteWriter out = new ByteWriter();
        stage.accept(
            entries.stream()
                .map(
                    entry ->
                        new Entry(
                            out.clear().putByte(sign).put(entry.key()).toArray(), entry.value()))
                .toList());
      }
    }
  }

  void rename(TableName name) {
    if (!commit(
        Script.RENAME.call(
            List.of(keys.descriptors()), name(), RedisKeys.id(table), name.name()))) {
      throw Writes.alreadyExists(table.store(), name);
    }
  }

  void drop() {
    commit(
        Script.DROP.call(
            List.of(keys.rows(table), keys.descriptors()), name(), RedisKeys.id(table)));
  }

  private String name() {
    return table.name().name();
  }

  private TableDescriptor descriptor() {
    return new TableDescriptor(TableDescriptor.id(table), table.header());
  }

  private List<byte[]> touched() {
    return List.of(staged, keys.rows(table), keys.descriptors());
  }

  /** {@code copies} says whether the last step holds the rows twice for a moment. */
  private void write(Consumer<Consumer<List<Entry>>> source, boolean copies, Runnable lastStep) {
    try (RedisSession session = client.open(execution)) {
      EvictionGuard guard = new EvictionGuard(session, table);
      HostAndPort node = session.topology().owner(Command.of(EXISTS, staged));
      guard.checkRoom(node, 0, 0);
      begin(session, node);
      source.accept(entries -> stage(session, node, guard, entries));
      if (copies) {
        guard.checkRoom(
            node,
            stagedBytes,
            stagedRows + session.run(Command.of(HLEN, keys.rows(table))).number());
      }
      lastStep.run();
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

  private void copy(Command script) {
    commit(script.taking(COPY_TIME_PER_ROW.multipliedBy(stagedRows)));
  }

  /** Returns false if the script found another table under the name that it was to give. */
  private boolean commit(Command script) {
    execution.checkCancelled();
    List<Reply> outcome = client.commit(table, List.of(script)).get(0).items();
    return switch (outcome.get(0).text()) {
      case "OK" -> true;
      case "OTHER" -> false;
      case "CHANGED" -> throw Writes.changed(table);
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
    };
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
