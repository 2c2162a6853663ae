package dev.lara.adapter.keyvalue.redis;

import static redis.clients.jedis.Protocol.Command.DISCARD;
import static redis.clients.jedis.Protocol.Command.EXEC;
import static redis.clients.jedis.Protocol.Command.MULTI;
import static redis.clients.jedis.Protocol.Command.PEXPIRE;

import dev.lara.adapter.keyvalue.encoding.ByteWriter;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import redis.clients.jedis.HostAndPort;

/**
 * Writes to other programs' keys that one script makes, if what they rest on is unchanged. WATCH
 * would take time in the square of the keys, and would fail on a change to any other member of a
 * set.
 */
final class Swap {
  private static final Duration TIME_PER_COMMAND = Duration.of(30, ChronoUnit.MICROS);

  private final Set<ByteBuffer> keys = new LinkedHashSet<>();
  private final List<Command> reads = new ArrayList<>();
  private final List<byte[]> answers = new ArrayList<>();
  private final List<byte[]> lifetimes = new ArrayList<>();
  private final List<Command> removals = new ArrayList<>();
  private final List<Command> writes = new ArrayList<>();

  /** Requires a read to give this number, these bytes, or nil. */
  void expect(Command read, @Nullable Object answer) {
    reads.add(named(read));
    answers.add(
        answer == null
            ? new byte[0]
            : new ByteWriter().putByte('=').put(Command.bytes(answer)).toArray());
  }

  /** Removals run before all writes, so that a row can take the place of another. */
  void remove(Command removal) {
    removals.add(named(removal));
  }

  void write(Command write) {
    writes.add(named(write));
  }

  void keepExpiry(byte[] from, byte[] to) {
    lifetimes.addAll(List.of(from, to));
  }

  private Command named(Command command) {
    keys.add(ByteBuffer.wrap(command.key()));
    return command;
  }

  /** A command that goes to the same node as the script. Every swap reads what it writes. */
  Command anyCommand() {
    return reads.get(0);
  }

  /**
   * The memory that the server needs, for the script's arguments and then for the stored values.
   */
  long bytes() {
    return writes.isEmpty()
        ? 0
        : 2 * EvictionGuard.storedBytes(writes)
            + EvictionGuard.storedBytes(reads)
            + answers.stream().mapToLong(answer -> answer.length).sum();
  }

  /**
   * Fails unless the user may run every kind of write. A script would find that out halfway, but a
   * transaction does while it queues its commands.
   */
  void checkPermitted(RedisSession session, HostAndPort node) {
    Map<ByteBuffer, Command> kinds = new LinkedHashMap<>();
    Stream.of(
            removals.stream(),
            writes.stream(),
            lifetimes.stream().limit(1).map(key -> Command.of(PEXPIRE, key, 1)))
        .flatMap(commands -> commands)
        .forEach(command -> kinds.putIfAbsent(ByteBuffer.wrap(command.words().get(0)), command));
    // Were MULTI refused in the same pipeline, the commands after it would run.
    session.runOn(node, Command.toNode(MULTI));
    List<Command> queued = new ArrayList<>(kinds.values());
    // A DISCARD that is refused spoils the transaction, which EXEC then ends without running it.
    queued.addAll(List.of(Command.toNode(DISCARD), Command.toNode(EXEC)));
    session.exchange(node, queued).stream()
        .limit(kinds.size())
        .filter(reply -> reply.isError("NOPERM"))
        .forEach(session::check);
  }

  Command script() {
    List<Object> arguments = new ArrayList<>(List.of(reads.size()));
    for (int i = 0; i < reads.size(); i++) {
      append(reads.get(i), arguments);
      arguments.add(answers.get(i));
    }
    arguments.add(lifetimes.size() / 2);
    arguments.addAll(lifetimes);
    arguments.add(removals.size() + writes.size());
    removals.forEach(removal -> append(removal, arguments));
    writes.forEach(write -> append(write, arguments));
    return Script.SWAP
        .call(keys.stream().map(ByteBuffer::array).toList(), arguments.toArray())
        .taking(
            TIME_PER_COMMAND.multipliedBy((long) reads.size() + removals.size() + writes.size()));
  }

  private static void append(Command command, List<Object> arguments) {
    arguments.add(command.wordCount());
    arguments.addAll(command.words());
  }
}
