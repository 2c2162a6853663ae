package dev.lara.adapter.keyvalue.redis;

import static redis.clients.jedis.Protocol.Command.GET;
import static redis.clients.jedis.Protocol.Command.HDEL;
import static redis.clients.jedis.Protocol.Command.HGET;
import static redis.clients.jedis.Protocol.Command.HGETALL;
import static redis.clients.jedis.Protocol.Command.HLEN;
import static redis.clients.jedis.Protocol.Command.HSET;
import static redis.clients.jedis.Protocol.Command.SET;

import com.fasterxml.jackson.databind.JsonNode;
import dev.lara.adapter.Table;
import dev.lara.adapter.keyvalue.encoding.Writes;
import dev.lara.adapter.keyvalue.foreign.ForeignTable;
import dev.lara.adapter.keyvalue.foreign.ForeignValues;
import dev.lara.adapter.keyvalue.foreign.Layout;
import dev.lara.data.DataType;
import dev.lara.data.ValueOrder;
import dev.lara.error.LaraException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What the server holds now for a row of another program's that a statement is about to change. */
@SuppressWarnings("ByteBufferBackingArray") // Each buffer wraps a whole array, to give it equality.
final class FoundRow {
  private final Table table;
  private final ForeignTable foreign;
  private final PatternRow row;
  private final Reply found;

  /** All fields of a hash, also those that the table does not declare. */
  private final Map<ByteBuffer, byte[]> fields = new LinkedHashMap<>();

  /**
   * Takes the reply to {@link #request}.
   *
   * @throws LaraException CONFLICT unless it holds the values that the statement read
   */
  FoundRow(Table table, PatternRow row, Reply found) {
    this.table = table;
    this.foreign = (ForeignTable) table.handle();
    this.row = row;
    this.found = found;
    if (found.isWrongType() || PatternRow.isFree(found)) {
      throw Writes.changed(table);
    } else if (foreign.layout() == Layout.HASH) {
      List<Reply> items = found.items();
      for (int i = 0; i < items.size(); i += 2) {
        fields.put(ByteBuffer.wrap(items.get(i).bytes()), items.get(i + 1).bytes());
      }
    }
    if ((foreign.layout() == Layout.HASH && fields.isEmpty()) || !isAsRead()) {
      throw Writes.changed(table);
    }
  }

  static Command request(ForeignTable foreign, PatternRow row) {
    return switch (foreign.layout()) {
      case HASH -> Command.of(HGETALL, row.key());
      case STRING, JSON -> Command.of(GET, row.key());
      case SET, ZSET -> row.probe();
    };
  }

  private boolean isAsRead() {
    try {
      List<String> names =
          foreign.others().stream().skip(foreign.layout().hasMembers() ? 1 : 0).toList();
      return ValueOrder.compare(
              names.stream().map(reader()).toList(), names.stream().map(row::get).toList())
          == 0;
    } catch (LaraException noLongerReadable) {
      return false;
    }
  }

  private Function<String, @Nullable Object> reader() {
    if (foreign.layout() == Layout.JSON) {
      JsonNode object = ForeignValues.readJson(found.bytes());
      if (!object.isObject()) {
        throw Writes.changed(table);
      }
      return name -> ForeignValues.parse(object.path(name), typeOf(name));
    }
    return name -> {
      byte[] bytes =
          switch (foreign.layout()) {
            case HASH -> fields.get(field(name));
            case ZSET -> Scores.respell(found.bytes(), typeOf(name));
            default -> found.bytes();
          };
      return bytes == null ? null : ForeignValues.parse(bytes, typeOf(name));
    };
  }

  private DataType typeOf(String column) {
    return table.header().columns().get(table.header().indexOf(column)).type();
  }

  private static ByteBuffer field(String name) {
    return ByteBuffer.wrap(Command.bytes(name));
  }

  void delete(Swap swap) {
    expectUnchanged(swap, false);
    swap.remove(row.remove());
  }

  /** Changes only the values that differ, and keeps what the table does not show. */
  void update(PatternRow target, Swap swap) {
    boolean moves = !target.place().equals(row.place());
    expectUnchanged(swap, moves);
    if (moves) {
      swap.remove(row.remove());
    }
    // A set is shared by its members, so it does not take its expiry from one that arrives.
    swap.keepExpiry(row.key(), foreign.layout().hasMembers() ? row.key() : target.key());
    Map<String, @Nullable Object> changed = new LinkedHashMap<>();
    for (String name : foreign.others()) {
      if (!Arrays.equals(bytes(row.get(name)), bytes(target.get(name)))) {
        changed.put(name, target.get(name));
      }
    }
    switch (foreign.layout()) {
      case HASH -> updateHash(target, changed, moves, swap);
      case JSON ->
          swap.write(
              Command.of(
                  SET, target.key(), List.of(ForeignValues.withMembers(found.bytes(), changed))));
      case STRING ->
          swap.write(
              changed.isEmpty()
                  ? Command.of(SET, target.key(), List.of(found.bytes()))
                  : target.add());
      case SET -> swap.write(target.add());
      case ZSET ->
          swap.write(
              foreign.others().stream().skip(1).anyMatch(changed::containsKey)
                  ? target.add()
                  : target.withScore(found.bytes()));
    }
  }

  private void updateHash(
      PatternRow target, Map<String, @Nullable Object> changed, boolean moves, Swap swap) {
    Map<ByteBuffer, byte[]> after = new LinkedHashMap<>(fields);
    changed.forEach((name, value) -> after.compute(field(name), (unused, old) -> bytes(value)));
    if (after.isEmpty()) {
      throw target.unfitNull();
    }
    after.forEach(
        (field, value) -> {
          if (moves || !Arrays.equals(value, fields.get(field))) {
            swap.write(Command.of(HSET, target.key(), field.array(), value));
          }
        });
    fields.keySet().stream()
        .filter(field -> !moves && !after.containsKey(field))
        .forEach(field -> swap.write(Command.of(HDEL, target.key(), List.of(field.array()))));
  }

  /** With {@code whole}, that includes the fields that the table does not declare. */
  private void expectUnchanged(Swap swap, boolean whole) {
    if (foreign.layout() != Layout.HASH) {
      swap.expect(request(foreign, row), found.value());
      return;
    }
    swap.expect(Command.of(HLEN, row.key()), fields.size());
    (whole ? fields.keySet().stream() : foreign.others().stream().map(FoundRow::field))
        .forEach(
            field ->
                swap.expect(
                    Command.of(HGET, row.key(), List.of(field.array())), fields.get(field)));
  }

  private static byte @Nullable [] bytes(@Nullable Object value) {
    return value == null ? null : ForeignValues.toBytes(value);
  }
}
