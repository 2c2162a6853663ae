package dev.lara.adapter.array.tiledb;

import static dev.lara.adapter.array.tiledb.TileDb.check;
import static dev.lara.adapter.array.tiledb.TileDb.context;

import io.tiledb.libtiledb.SWIGTYPE_p_p_tiledb_query_condition_t;
import io.tiledb.libtiledb.SWIGTYPE_p_tiledb_query_condition_t;
import io.tiledb.libtiledb.tiledb;
import io.tiledb.libtiledb.tiledb_layout_t;
import io.tiledb.libtiledb.tiledb_query_condition_combination_op_t;
import io.tiledb.libtiledb.tiledb_query_condition_op_t;
import java.io.ByteArrayOutputStream;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Map;
import java.util.Set;
import java.util.function.ToIntFunction;

/**
 * Deletes cells of a sparse array. TileDB only stores the condition, and every later read applies
 * it. These conditions test only dimensions, since a NULL in an attribute would count as a match.
 */
@SuppressWarnings("ByteBufferBackingArray") // Each buffer wraps a whole array, to give it equality.
final class CellDeleter {
  private CellDeleter() {}

  /**
   * Deletes the cells, written up to a time, whose every coordinate is among those of its
   * dimension.
   */
  static void deleteAmong(Path array, long time, Map<Field, Set<ByteBuffer>> coordinates) {
    try (NativeScope scope = new NativeScope()) {
      delete(
          array,
          time,
          coordinates.entrySet().stream()
              .map(
                  dimension ->
                      test(
                          scope,
                          dimension.getKey(),
                          tiledb_query_condition_op_t.TILEDB_IN,
                          dimension.getValue()))
              .reduce(
                  (left, right) ->
                      combine(
                          scope, left, tiledb_query_condition_combination_op_t.TILEDB_AND, right))
              .orElseThrow());
    }
  }

  /**
   * Deletes all cells written up to a time, as those that have some coordinate and those that do
   * not.
   */
  static void deleteAll(Path array, long time, Field dimension) {
    byte[] some = new byte[dimension.type().bytes()];
    try (NativeScope scope = new NativeScope()) {
      Set<ByteBuffer> coordinates = Set.of(ByteBuffer.wrap(some));
      var inside = test(scope, dimension, tiledb_query_condition_op_t.TILEDB_IN, coordinates);
      var outside = test(scope, dimension, tiledb_query_condition_op_t.TILEDB_NOT_IN, coordinates);
      delete(
          array,
          time,
          combine(scope, inside, tiledb_query_condition_combination_op_t.TILEDB_OR, outside));
    }
  }

  private static SWIGTYPE_p_tiledb_query_condition_t test(
      NativeScope scope,
      Field dimension,
      tiledb_query_condition_op_t membership,
      Set<ByteBuffer> coordinates) {
    ByteArrayOutputStream data = new ByteArrayOutputStream();
    ByteBuffer offsets = Cells.view(new byte[coordinates.size() * Long.BYTES]);
    for (ByteBuffer coordinate : coordinates) {
      offsets.putLong(data.size());
      data.writeBytes(coordinate.array());
    }
    return condition(
        scope,
        slot ->
            tiledb.tiledb_status_code(
                tiledb.tiledb_query_condition_alloc_set_membership(
                    context(),
                    dimension.name(),
                    scope.copyOf(data.toByteArray()),
                    BigInteger.valueOf(data.size()),
                    scope.copyOf(offsets.array()),
                    BigInteger.valueOf(offsets.capacity()),
                    membership,
                    slot)));
  }

  private static SWIGTYPE_p_tiledb_query_condition_t combine(
      NativeScope scope,
      SWIGTYPE_p_tiledb_query_condition_t left,
      tiledb_query_condition_combination_op_t how,
      SWIGTYPE_p_tiledb_query_condition_t right) {
    return condition(
        scope, slot -> tiledb.tiledb_query_condition_combine(context(), left, right, how, slot));
  }

  private static SWIGTYPE_p_tiledb_query_condition_t condition(
      NativeScope scope, ToIntFunction<SWIGTYPE_p_p_tiledb_query_condition_t> fill) {
    return tiledb.tiledb_query_condition_tpp_value(
        scope.allocate(
            tiledb.new_tiledb_query_condition_tpp(),
            tiledb::delete_tiledb_query_condition_tpp,
            fill,
            tiledb::tiledb_query_condition_free));
  }

  private static void delete(Path path, long time, SWIGTYPE_p_tiledb_query_condition_t condition) {
    try (OpenArray array = OpenArray.forDeleting(path, time);
        NativeScope scope = new NativeScope()) {
      var query = array.query(scope, tiledb_layout_t.TILEDB_UNORDERED, Region.ALL);
      check(tiledb.tiledb_query_set_condition(context(), query, condition));
      check(tiledb.tiledb_query_submit(context(), query));
    }
  }
}
