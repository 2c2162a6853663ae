package dev.lara.adapter.array.tiledb;

import static dev.lara.adapter.array.tiledb.TileDb.check;
import static dev.lara.adapter.array.tiledb.TileDb.context;

import dev.lara.adapter.Execution;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import io.tiledb.libtiledb.PointerUtils;
import io.tiledb.libtiledb.SWIGTYPE_p_tiledb_array_t;
import io.tiledb.libtiledb.SWIGTYPE_p_tiledb_query_t;
import io.tiledb.libtiledb.Utils;
import io.tiledb.libtiledb.int8_tArray;
import io.tiledb.libtiledb.tiledb;
import io.tiledb.libtiledb.tiledb_layout_t;
import io.tiledb.libtiledb.tiledb_query_type_t;
import java.math.BigInteger;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;

/**
 * An open array. One opened for reading is a snapshot: it sees no later write. It counts its users,
 * because freeing it under a running query would crash the JVM. TileDB loads an array's metadata,
 * bounds and enumerations on first use without a lock of its own, so those calls take turns here.
 */
final class OpenArray implements Execution.Resource {
  /**
   * Left alone, TileDB hides what is dated after this machine's clock. Its own greatest value means
   * "now".
   */
  private static final long END_OF_TIME = Long.MAX_VALUE;

  private final NativeScope scope = new NativeScope();
  private final Path path;
  private final List<Path> schemaFiles;
  private final SWIGTYPE_p_tiledb_array_t handle;
  private final tiledb_query_type_t mode;
  private int users = 1;

  private OpenArray(Path path, tiledb_query_type_t mode, OptionalLong time) {
    this.path = path;
    this.schemaFiles = ArrayFolder.schemaFiles(path);
    this.mode = mode;
    try {
      handle =
          tiledb.tiledb_array_tpp_value(
              scope.allocate(
                  tiledb.new_tiledb_array_tpp(),
                  tiledb::delete_tiledb_array_tpp,
                  slot -> tiledb.tiledb_array_alloc(context(), TileDb.uri(path), slot),
                  tiledb::tiledb_array_free));
      if (time.isPresent()) {
        check(
            tiledb.tiledb_array_set_open_timestamp_end(
                context(), handle, BigInteger.valueOf(time.getAsLong())));
      }
      check(tiledb.tiledb_array_open(context(), handle, mode));
    } catch (RuntimeException e) {
      scope.close();
      throw e;
    }
  }

  static OpenArray forReading(Path path) {
    return new OpenArray(path, tiledb_query_type_t.TILEDB_READ, OptionalLong.of(END_OF_TIME));
  }

  static OpenArray forWriting(Path path) {
    return new OpenArray(path, tiledb_query_type_t.TILEDB_WRITE, OptionalLong.empty());
  }

  /** What is written gets this time, in milliseconds. */
  static OpenArray forWriting(Path path, long time) {
    return new OpenArray(path, tiledb_query_type_t.TILEDB_WRITE, OptionalLong.of(time));
  }

  /** A delete reaches the cells that were written up to this time. */
  static OpenArray forDeleting(Path path, long time) {
    return new OpenArray(path, tiledb_query_type_t.TILEDB_DELETE, OptionalLong.of(time));
  }

  Path path() {
    return path;
  }

  /**
   * Whether the array has left its path. TileDB finds its files by that path as it needs them. They
   * have unique names, so it then fails, and never reads those of another array.
   */
  boolean hasMoved() {
    return !ArrayFolder.isArray(path) || !schemaFiles.equals(ArrayFolder.schemaFiles(path));
  }

  /** Adds a user, who must close the array too. */
  synchronized OpenArray retain() {
    if (users == 0) {
      throw new LaraException(ErrorKind.CANCELLED, "the statement has ended");
    }
    users++;
    return this;
  }

  synchronized Schema schema() {
    return SchemaReader.read(handle);
  }

  /** A query that lives as long as {@code owner}, over the given spans of each dimension. */
  synchronized SWIGTYPE_p_tiledb_query_t query(
      NativeScope owner, tiledb_layout_t layout, Region region) {
    owner.own(retain(), OpenArray::close);
    var query =
        tiledb.tiledb_query_tpp_value(
            owner.allocate(
                tiledb.new_tiledb_query_tpp(),
                tiledb::delete_tiledb_query_tpp,
                slot -> tiledb.tiledb_query_alloc(context(), handle, mode, slot),
                tiledb::tiledb_query_free));
    check(tiledb.tiledb_query_set_layout(context(), query, layout));
    region.restrict(query, handle);
    return query;
  }

  /** The least and the greatest coordinate written in a dimension, unless the array is empty. */
  synchronized Optional<Span> written(int dimension, CellType type) {
    try (NativeScope local = new NativeScope()) {
      if (type.isString()) {
        return writtenStrings(local, dimension);
      }
      int8_tArray pair = local.buffer(2 * type.bytes());
      boolean empty =
          local.flag(
              slot ->
                  tiledb.tiledb_array_get_non_empty_domain_from_index(
                      context(), handle, dimension, PointerUtils.toVoid(pair), slot));
      return empty
          ? Optional.empty()
          : Optional.of(Span.of(type, Utils.int8ArrayGet(pair, 0, 2 * type.bytes())));
    }
  }

  private Optional<Span> writtenStrings(NativeScope local, int dimension) {
    var lowSize = local.size(0);
    var highSize = local.size(0);
    if (local.flag(
        slot ->
            tiledb.tiledb_array_get_non_empty_domain_var_size_from_index(
                context(), handle, dimension, lowSize, highSize, slot))) {
      return Optional.empty();
    }
    int8_tArray low = local.buffer(NativeScope.valueOf(lowSize));
    int8_tArray high = local.buffer(NativeScope.valueOf(highSize));
    local.flag(
        slot ->
            tiledb.tiledb_array_get_non_empty_domain_var_from_index(
                context(),
                handle,
                dimension,
                PointerUtils.toVoid(low),
                PointerUtils.toVoid(high),
                slot));
    return Optional.of(
        new Span(
            Utils.int8ArrayGet(low, 0, NativeScope.valueOf(lowSize)),
            Utils.int8ArrayGet(high, 0, NativeScope.valueOf(highSize))));
  }

  /** The cells of all fragments together, read from their footers. */
  long writtenCells() {
    try (NativeScope local = new NativeScope()) {
      var fragments =
          tiledb.tiledb_fragment_info_tpp_value(
              local.allocate(
                  tiledb.new_tiledb_fragment_info_tpp(),
                  tiledb::delete_tiledb_fragment_info_tpp,
                  slot -> tiledb.tiledb_fragment_info_alloc(context(), TileDb.uri(path), slot),
                  tiledb::tiledb_fragment_info_free));
      check(tiledb.tiledb_fragment_info_load(context(), fragments));
      var count = local.size(0);
      check(tiledb.tiledb_fragment_info_get_total_cell_num(context(), fragments, count));
      return tiledb.ullp_value(count).longValue();
    }
  }

  synchronized Optional<String> metadata(String key) {
    try (NativeScope local = new NativeScope()) {
      var type = local.own(tiledb.new_tiledb_datatype_tp(), tiledb::delete_tiledb_datatype_tp);
      var value = local.pointerSlot();
      int length =
          local.count(
              slot -> tiledb.tiledb_array_get_metadata(context(), handle, key, type, slot, value));
      return tiledb.voidpArray_getitem(value, 0) == null
          ? Optional.empty()
          : Optional.of(new String(NativeScope.read(value, length), StandardCharsets.UTF_8));
    }
  }

  /** It reaches the disk when the array is closed. */
  void putMetadata(String key, String text) {
    try (NativeScope local = new NativeScope()) {
      byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
      check(
          tiledb.tiledb_array_put_metadata(
              context(),
              handle,
              key,
              CellType.STRING_UTF8.datatype(),
              bytes.length,
              local.copyOf(bytes)));
    }
  }

  @Override
  public synchronized void close() {
    if (--users == 0) {
      try (scope) {
        check(tiledb.tiledb_array_close(context(), handle));
      }
    }
  }
}
