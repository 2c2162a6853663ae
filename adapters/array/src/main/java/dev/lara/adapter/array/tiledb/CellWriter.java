package dev.lara.adapter.array.tiledb;

import static dev.lara.adapter.array.tiledb.TileDb.check;
import static dev.lara.adapter.array.tiledb.TileDb.context;

import io.tiledb.libtiledb.tiledb;
import io.tiledb.libtiledb.tiledb_layout_t;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;

/** Writes fragments. Readers see a fragment whole, once it is committed, or not at all. */
final class CellWriter {
  private CellWriter() {}

  /** Writes cells of a sparse array, which TileDB sorts. */
  static void writeUnordered(OpenArray array, List<Cells> cells) {
    write(array, tiledb_layout_t.TILEDB_UNORDERED, Region.ALL, List.of(cells).iterator());
  }

  /**
   * Writes any number of cells of a sparse array, in any order, as fragments of about so many
   * bytes.
   */
  static void writeInChunks(OpenArray array, Iterator<List<Cells>> batches, long chunkBytes) {
    while (batches.hasNext()) {
      List<List<Cells>> chunk = new ArrayList<>();
      for (long bytes = 0; bytes < chunkBytes && batches.hasNext(); ) {
        List<Cells> batch = batches.next();
        chunk.add(batch);
        bytes += batch.stream().mapToLong(cells -> cells.data().length).sum();
      }
      writeUnordered(
          array,
          IntStream.range(0, chunk.get(0).size())
              .mapToObj(
                  field ->
                      CellsBuilder.join(chunk.stream().map(batch -> batch.get(field)).toList()))
              .toList());
    }
  }

  /** Writes every cell of a box of a dense array, the last dimension running fastest. */
  static void writeBox(OpenArray array, Region box, List<Cells> cells) {
    write(array, tiledb_layout_t.TILEDB_ROW_MAJOR, box, List.of(cells).iterator());
  }

  /** Writes any number of cells, which come in the array's own order, as one fragment. */
  static void writeOrdered(OpenArray array, Iterator<List<Cells>> batches) {
    write(array, tiledb_layout_t.TILEDB_GLOBAL_ORDER, Region.ALL, batches);
  }

  private static void write(
      OpenArray array, tiledb_layout_t layout, Region region, Iterator<List<Cells>> batches) {
    try (NativeScope buffers = new NativeScope();
        NativeScope scope = new NativeScope()) {
      var query = array.query(scope, layout, region);
      while (batches.hasNext()) {
        buffers.close();
        batches.next().forEach(cells -> FieldBuffer.holding(buffers, cells).bind(query));
        check(tiledb.tiledb_query_submit(context(), query));
      }
      check(tiledb.tiledb_query_finalize(context(), query));
    }
  }
}
