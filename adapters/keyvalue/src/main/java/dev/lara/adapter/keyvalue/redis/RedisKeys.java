package dev.lara.adapter.keyvalue.redis;

import dev.lara.adapter.StoreConfig;
import dev.lara.adapter.Table;
import dev.lara.adapter.keyvalue.encoding.TableDescriptor;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.UUID;
import java.util.function.Predicate;

/**
 * The keys of Lara's own tables. They share a hash tag, so one script can reach them all in a
 * cluster too.
 *
 * <p>A table is one hash, with a field for each row and the empty field for its {@link HashState}.
 */
record RedisKeys(String namespace) {
  static final byte[] STATE_FIELD = {};
  static final int STAMP_BYTES = Integer.BYTES;

  static RedisKeys of(StoreConfig config) {
    String namespace = config.option("namespace").orElse("lara");
    if (!namespace.matches("[^{}]+")) {
      throw new LaraException(
          ErrorKind.BAD_CATALOG,
          "the namespace of store " + config.name() + " must not be empty or hold a brace");
    }
    return new RedisKeys(namespace);
  }

  /** A hash of each table's name to its descriptor. */
  byte[] descriptors() {
    return key("tables");
  }

  /** A hash of each staged hash's key to the client id of its writer. */
  byte[] writers() {
    return key("writers");
  }

  byte[] rows(Table table) {
    return key("rows:" + id(table));
  }

  /** A table's id, as its descriptor spells it. */
  static String id(Table table) {
    return HexFormat.of().toHexDigits(TableDescriptor.id(table));
  }

  /** Holds the {@link EditLease} of a table. */
  byte[] lease(Table table) {
    return key("editing:" + table.name().name());
  }

  byte[] newStaged() {
    return key("staged:" + UUID.randomUUID());
  }

  /** Tells Lara's own keys from all others. */
  Predicate<byte[]> owned() {
    byte[] prefix = key("");
    return key ->
        key.length >= prefix.length
            && Arrays.equals(key, 0, prefix.length, prefix, 0, prefix.length);
  }

  private byte[] key(String rest) {
    return Command.bytes("{" + namespace + "}:" + rest);
  }
}
