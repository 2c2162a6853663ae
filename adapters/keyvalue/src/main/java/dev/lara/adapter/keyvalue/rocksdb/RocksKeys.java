package dev.lara.adapter.keyvalue.rocksdb;

import dev.lara.adapter.Table;
import dev.lara.adapter.TableName;
import dev.lara.adapter.keyvalue.encoding.ByteWriter;
import dev.lara.adapter.keyvalue.encoding.TableDescriptor;
import java.nio.charset.StandardCharsets;

/**
 * Where things lie in a database that Lara made. All are in the default column family, so that one
 * write or one snapshot covers a table's descriptor, its row count and its rows.
 */
final class RocksKeys {
  /** Holds the version of this layout as text, and marks the database as Lara's. */
  static final byte[] FORMAT = "\0lara-format".getBytes(StandardCharsets.UTF_8);

  static final int FORMAT_VERSION = 1;

  /** Comes before a table's name, at its descriptor. */
  static final byte[] DESCRIPTORS = {1};

  /** Comes before the id of a table whose rows are yet to be removed. */
  static final byte[] DISCARDED = "\0discarded".getBytes(StandardCharsets.UTF_8);

  private static final int ROW_COUNTS = 2;
  private static final int ROWS = 3;

  private RocksKeys() {}

  static byte[] descriptor(TableName name) {
    return new ByteWriter()
        .put(DESCRIPTORS)
        .put(name.name().getBytes(StandardCharsets.UTF_8))
        .toArray();
  }

  static TableName tableName(byte[] descriptorKey) {
    return TableName.of(
        new String(
            descriptorKey,
            DESCRIPTORS.length,
            descriptorKey.length - DESCRIPTORS.length,
            StandardCharsets.UTF_8));
  }

  static byte[] discarded(long id) {
    return new ByteWriter().put(DISCARDED).putLong(id).toArray();
  }

  static byte[] rowCount(Table table) {
    return rowCount(TableDescriptor.id(table));
  }

  static byte[] rowCount(long id) {
    return new ByteWriter().putByte(ROW_COUNTS).putLong(id).toArray();
  }

  /** What the key of every row of a table starts with. */
  static byte[] rows(Table table) {
    return rows(TableDescriptor.id(table));
  }

  static byte[] rows(long id) {
    return new ByteWriter().putByte(ROWS).putLong(id).toArray();
  }
}
