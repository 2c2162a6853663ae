package dev.lara.adapter.keyvalue.redis;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;
import static redis.clients.jedis.Protocol.Command.DEL;
import static redis.clients.jedis.Protocol.Command.EXISTS;
import static redis.clients.jedis.Protocol.Command.HSET;
import static redis.clients.jedis.Protocol.Command.SADD;
import static redis.clients.jedis.Protocol.Command.SET;
import static redis.clients.jedis.Protocol.Command.SISMEMBER;
import static redis.clients.jedis.Protocol.Command.SREM;
import static redis.clients.jedis.Protocol.Command.ZADD;
import static redis.clients.jedis.Protocol.Command.ZREM;
import static redis.clients.jedis.Protocol.Command.ZSCORE;

import dev.lara.adapter.Table;
import dev.lara.adapter.keyvalue.encoding.Writes;
import dev.lara.adapter.keyvalue.foreign.ForeignTable;
import dev.lara.adapter.keyvalue.foreign.ForeignValues;
import dev.lara.adapter.keyvalue.foreign.Layout;
import dev.lara.data.Batch;
import dev.lara.data.DataType;
import dev.lara.data.ValueText;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A row of a table over another program's keys: where it lies, and the commands that put it there.
 */
final class PatternRow {
  private static final long MOST_BYTES = 64 << 20;
  private static final int ROW_OVERHEAD_BYTES = 256;

  private final Table table;
  private final ForeignTable foreign;
  private final List<@Nullable Object> row;
  private final byte[] key;
  private final byte[] member;

  /** Takes a value for each column of the table. */
  PatternRow(Table table, List<@Nullable Object> row) {
    this.table = table;
    this.foreign = (ForeignTable) table.handle();
    this.row = row;
    List<Object> parts =
        foreign.pattern().columns().stream().map(name -> requireNonNull(get(name))).toList();
    this.key = foreign.pattern().format(parts);
    this.member =
        foreign.layout().hasMembers()
            ? ForeignValues.toBytes(requireNonNull(get(foreign.others().get(0))))
            : new byte[0];
    if (!foreign.pattern().splitsInto(key, parts)) {
      throw unfit("its key would be read back as other values");
    }
  }

  /** Adds a batch to the bytes that a write holds in memory, which are limited. */
  static long held(Table table, long before, Batch batch) {
    long bytes = before + batch.bytes() + (long) batch.rows() * ROW_OVERHEAD_BYTES;
    if (bytes > MOST_BYTES) {
      throw new LaraException(
              ErrorKind.LIMIT_EXCEEDED,
              "a write to "
                  + table
                  + ", which is laid out by another program, holds at most "
                  + (MOST_BYTES >> 20)
                  + " MB of rows")
          .withHint("write them in parts");
    }
    return bytes;
  }

  byte[] key() {
    return key;
  }

  /** What no two rows share: the key, and in a set the member. */
  List<ByteBuffer> place() {
    return List.of(ByteBuffer.wrap(key), ByteBuffer.wrap(member));
  }

  List<@Nullable Object> values() {
    return row;
  }

  @Nullable Object get(String column) {
    return row.get(table.header().indexOf(column));
  }

  /** Finds out whether its place is taken. */
  Command probe() {
    return switch (foreign.layout()) {
      case SET -> Command.of(SISMEMBER, key, List.of(member));
      case ZSET -> Command.of(ZSCORE, key, List.of(member));
      default -> Command.of(EXISTS, key);
    };
  }

  static boolean isFree(Reply probed) {
    return probed.isNil() || Long.valueOf(0).equals(probed.value());
  }

  void requireFree(Reply probed) {
    if (probed.isWrongType()) {
      throw unfit("its key holds something other than a " + foreign.layout());
    } else if (!isFree(probed)) {
      throw Writes.duplicateKey(table, row);
    }
  }

  Command remove() {
    return switch (foreign.layout()) {
      case SET -> Command.of(SREM, key, List.of(member));
      case ZSET -> Command.of(ZREM, key, List.of(member));
      default -> Command.of(DEL, key);
    };
  }

  /** Writes the row to a free place. */
  Command add() {
    Map<String, Object> values = new LinkedHashMap<>();
    for (String name : foreign.others()) {
      Optional.ofNullable(get(name)).ifPresent(value -> values.put(name, value));
    }
    return write(values, values.values().stream().map(ForeignValues::toBytes).toList())
        .orElseThrow(this::unfitNull);
  }

  /** Writes a member of a sorted set with a score as the server spelt it. */
  Command withScore(byte[] score) {
    return Command.of(ZADD, key, score, member);
  }

  LaraException unfitNull() {
    return unfit(
        foreign.layout() == Layout.ZSET
            ? "a score is a double, so it cannot be NULL, NaN or a number that a double would round"
            : "a " + foreign.layout() + " cannot hold its NULL");
  }

  private Optional<Command> write(Map<String, Object> values, List<byte[]> texts) {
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

  private LaraException unfit(String reason) {
    return new LaraException(
        ErrorKind.BAD_VALUE,
        "cannot write ("
            + row.stream().map(ValueText::format).collect(joining(", "))
            + ") into "
            + table
            + ": "
            + reason);
  }
}
