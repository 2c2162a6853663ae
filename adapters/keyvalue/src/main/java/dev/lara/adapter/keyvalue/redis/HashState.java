package dev.lara.adapter.keyvalue.redis;

import static redis.clients.jedis.Protocol.Command.HGET;

import dev.lara.adapter.Table;
import dev.lara.adapter.keyvalue.encoding.TableDescriptor;
import dev.lara.adapter.keyvalue.encoding.Writes;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;

/**
 * What a table's hash says of itself. A row's value starts with a stamp, which is the clock before
 * the INSERT that added it. So the rows stamped below a clock are the table as it was at that time,
 * as long as it has not been edited since.
 *
 * <p>In format version 1 a table has only grown, its clock is its row count, and that one number is
 * stored. From the first edit on, in version 2, all three are stored, with spaces between them.
 *
 * @param edits how many statements have updated or deleted rows
 */
record HashState(long rows, long clock, long edits) {
  /** The state now, if the table's name still means this table. */
  static HashState read(RedisSession session, RedisKeys keys, Table table) {
    List<Reply> replies =
        session.run(
            List.of(
                request(keys, table), Command.of(HGET, keys.descriptors(), table.name().name())));
    if (replies.get(1).isNil() || !TableDescriptor.describes(replies.get(1).bytes(), table)) {
      throw Writes.gone(table);
    } else if (replies.get(0).isNil()) {
      throw damaged(table);
    }
    return parse(replies.get(0));
  }

  static Command request(RedisKeys keys, Table table) {
    return Command.of(HGET, keys.rows(table), (Object) RedisKeys.STATE_FIELD);
  }

  static HashState parse(Reply field) {
    long[] numbers =
        Arrays.stream(field.text().split(" ", -1)).mapToLong(Long::parseLong).toArray();
    return numbers.length == 1
        ? new HashState(numbers[0], numbers[0], 0)
        : new HashState(numbers[0], numbers[1], numbers[2]);
  }

  /** Whether a stored row was in the table when it had this state. */
  boolean includes(byte[] row) {
    return Integer.toUnsignedLong(ByteBuffer.wrap(row).getInt()) < clock;
  }

  static LaraException damaged(Table table) {
    return new LaraException(
            ErrorKind.STORE_ERROR,
            "store " + table.store() + " no longer holds the rows of table " + table)
        .withDetail("Its hash was evicted, or changed by another program.");
  }
}
