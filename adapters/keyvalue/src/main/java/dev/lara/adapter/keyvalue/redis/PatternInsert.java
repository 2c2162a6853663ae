package dev.lara.adapter.keyvalue.redis;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;
import static redis.clients.jedis.Protocol.Command.EXISTS;
import static redis.clients.jedis.Protocol.Command.HSET;
import static redis.clients.jedis.Protocol.Command.SADD;
import static redis.clients.jedis.Protocol.Command.SET;
import static redis.clients.jedis.Protocol.Command.SISMEMBER;
import static redis.clients.jedis.Protocol.Command.ZADD;
import static redis.clients.jedis.Protocol.Command.ZSCORE;

import dev.lara.adapter.Execution;
import dev.lara.adapter.Table;
import dev.lara.adapter.keyvalue.encoding.Writes;
import dev.lara.adapter.keyvalue.foreign.ForeignTable;
import dev.lara.adapter.keyvalue.foreign.ForeignValues;
import dev.lara.adapter.keyvalue.foreign.Layout;
import dev.lara.data.Batch;
import dev.lara.data.DataType;
import dev.lara.data.Shipment;
import dev.lara.data.ValueText;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Adds rows to a table over another program's keys, in that program's layout. Every row is checked
 * before any is written. One server then takes them in a transaction, which a cluster does not
 * offer.
 */
final class PatternInsert {
  private static final long MOST_BYTES = 64 << 20;
  private static final int ROW_OVERHEAD_BYTES = 256;

  /** A row, the command that finds out whether its key is taken, and the one that writes it. */
  private record Addition(List<@Nullable Object> row, Command probe, Command write) {}

  private final Table table;
  private final ForeignTable foreign;
  private final List<Addition> additions = new ArrayList<>();
  private final Set<List<ByteBuffer>> keys = new HashSet<>();
  private long bytes;

  PatternInsert(Table table, ForeignTable foreign) {
    this.table = table;
    this.foreign = foreign;
  }

  long run(RedisSession session, Shipment rows, Execution execution) {
    Writes.forEachBatch(table, rows, execution, this::collect);
    List<Reply> probes = session.run(additions.stream().map(Addition::probe).toList());
    for (int i = 0; i < probes.size(); i++) {
      Reply found = probes.get(i);
      if (found.isWrongType()) {
        throw unfit(
            additions.get(i).row(), "its key holds something other than a " + foreign.layout());
      } else if (!found.isNil() && !Long.valueOf(0).equals(found.value())) {
        throw Writes.duplicateKey(table, additions.get(i).row());
      }
    }
    List<Command> writes = additions.stream().map(Addition::write).toList();
    checkRoom(session, writes);
    if (session.topology().isCluster()) {
      session.run(writes);
    } else {
      session.transact(writes);
    }
    return additions.size();
  }

  /** A transaction keeps its commands until it has run them all, so it holds the rows twice. */
  private void checkRoom(RedisSession session, List<Command> writes) {
    EvictionGuard guard = new EvictionGuard(session, table);
    writes.stream()
        .collect(Collectors.groupingBy(session.topology()::owner))
        .forEach(
            (node, share) ->
                guard.checkRoom(node, 2 * EvictionGuard.storedBytes(share), share.size()));
  }

  private void collect(Batch batch) {
    bytes += batch.bytes() + (long) batch.rows() * ROW_OVERHEAD_BYTES;
    if (bytes > MOST_BYTES) {
      throw new LaraException(
              ErrorKind.LIMIT_EXCEEDED,
              "an INSERT into "
                  + table
                  + ", which is laid out by another program, holds at most "
                  + (MOST_BYTES >> 20)
                  + " MB of rows")
          .withHint("insert them in parts");
    }
    for (int row = 0; row < batch.rows(); row++) {
      additions.add(addition(batch.row(row)));
    }
  }

  private Addition addition(List<@Nullable Object> row) {
    List<Object> parts =
        foreign.pattern().columns().stream()
            .map(name -> requireNonNull(row.get(table.header().indexOf(name))))
            .toList();
    byte[] key = foreign.pattern().format(parts);
    if (!foreign.pattern().splitsInto(key, parts)) {
      throw unfit(row, "its key would be read back as other values");
    }
    Map<String, Object> values = new LinkedHashMap<>();
    for (String name : foreign.others()) {
      Optional.ofNullable(row.get(table.header().indexOf(name)))
          .ifPresent(value -> values.put(name, value));
    }
    List<byte[]> texts = values.values().stream().map(ForeignValues::toBytes).toList();
    byte[] member = foreign.layout().hasMembers() ? texts.get(0) : new byte[0];
    if (!keys.add(List.of(ByteBuffer.wrap(key), ByteBuffer.wrap(member)))) {
      throw Writes.duplicateKey(table, row);
    }
    Command probe =
        switch (foreign.layout()) {
          case SET -> Command.of(SISMEMBER, key, List.of(member));
          case ZSET -> Command.of(ZSCORE, key, List.of(member));
          default -> Command.of(EXISTS, key);
        };
    return new Addition(
        row,
        probe,
        write(key, values, texts)
            .orElseThrow(
                () ->
                    unfit(
                        row,
                        foreign.layout() == Layout.ZSET
                            ? "a score is a double, so it cannot be NULL, NaN or a number that a double would round"
                            : "a " + foreign.layout() + " cannot hold its NULL")));
  }

  private Optional<Command> write(byte[] key, Map<String, Object> values, List<byte[]> texts) {
    return switch (foreign.layout()) {
      case HASH -> {
        List<Object> fields = new ArrayList<>();
        values.forEach((name, value) -> fields.addAll(List.of(name, ForeignValues.toBytes(value))));
        yield fields.isEmpty() ? Optional.empty() : Optional.of(Command.of(HSET, key, fields));
      }
      case JSON -> Optional.of(Command.of(SET, key, List.of(ForeignValues.toJsonObject(values))));
      case STRING ->
          foreign.others().isEmpty()
              ? Optional.of(Command.of(SET, key, ""))
              : texts.stream().findFirst().map(text -> Command.of(SET, key, List.of(text)));
      case SET -> Optional.of(Command.of(SADD, key, texts));
      case ZSET -> {
        if (foreign.others().size() == 1) {
          yield Optional.of(Command.of(ZADD, key, 0, texts.get(0)));
        }
        String name = foreign.others().get(1);
        DataType type = table.header().columns().get(table.header().indexOf(name)).type();
        yield values.get(name) instanceof Number score && Scores.canHold(score, type)
            ? Optional.of(Command.of(ZADD, key, ForeignValues.toBytes(score), texts.get(0)))
            : Optional.empty();
      }
    };
  }

  private LaraException unfit(List<@Nullable Object> row, String reason) {
    return new LaraException(
        ErrorKind.BAD_VALUE,
        "cannot insert ("
            + row.stream().map(ValueText::format).collect(joining(", "))
            + ") into "
            + table
            + ": "
            + reason);
  }
}
