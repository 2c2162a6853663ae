package dev.lara.adapter.files.numpy;

import dev.lara.adapter.Execution;
import dev.lara.adapter.files.array.ArrayHeader;
import dev.lara.adapter.files.array.ChunkGrid;
import dev.lara.adapter.files.array.Chunks;
import dev.lara.adapter.files.array.DenseArray;
import dev.lara.adapter.files.array.ElementType;
import dev.lara.adapter.files.array.Encoding;
import dev.lara.adapter.files.format.FileFormat;
import dev.lara.adapter.files.format.FileTable;
import dev.lara.adapter.files.format.Source;
import dev.lara.data.BatchStream;
import dev.lara.data.Header;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.OptionalLong;

/** One dense array, as {@code numpy.save} writes it. */
public final class NpyFormat implements FileFormat {
  /** A larger array is written only if its rows fill a fair share of it. */
  private static final long FREE_CELLS = 1L << 24;

  private static final int CELLS_A_ROW = 1000;

  /** Starts reading the bytes of an npy file. */
  interface Bytes {
    InputStream open() throws IOException;
  }

  @Override
  public boolean keepsHeader() {
    return false;
  }

  @Override
  public FileTable open(Source source) throws IOException {
    return open(source, () -> Files.newInputStream(source.path()), Files.size(source.path()));
  }

  static FileTable open(Source source, Bytes file, long size) throws IOException {
    NpyHeader header;
    try (InputStream bytes = file.open()) {
      header = NpyHeader.read(source, bytes);
    }
    ElementType element = header.element(source, size);
    ChunkGrid grid = ChunkGrid.ofRuns(source, header.shape(), header.fortran(), element);
    Chunks.Opener chunks =
        () -> {
          InputStream bytes = file.open();
          try {
            bytes.skipNBytes(header.length());
          } catch (IOException | RuntimeException e) {
            bytes.close();
            throw e;
          }
          return Chunks.ofRuns(source, grid, element, bytes);
        };
    return new DenseArray(
            grid,
            Encoding.plain(element, OptionalLong.empty()),
            List.of(),
            chunks,
            () -> Files.size(source.path()))
        .toFileTable(source);
  }

  /** The array just encloses the rows, and a cell without a row is 0. */
  @Override
  public void write(Source target, Header header, BatchStream rows, Execution execution)
      throws IOException {
    try (CellSpool cells = CellSpool.of(target, header, rows)) {
      double size = ChunkGrid.product(cells.shape());
      if (size > Math.min(Integer.MAX_VALUE, Math.max(FREE_CELLS, cells.count() * CELLS_A_ROW))) {
        throw new LaraException(
                ErrorKind.LIMIT_EXCEEDED,
                target
                    + ": "
                    + cells.count()
                    + " rows would make a dense array of the shape "
                    + cells.shape())
            .withHint("write a sparse matrix as npz or mtx, and any other table as parquet");
      }
      byte[] start = NpyHeader.format(cells.descr(), cells.shape());
      Files.write(target.path(), start);
      try (FileChannel file =
          FileChannel.open(target.path(), StandardOpenOption.READ, StandardOpenOption.WRITE)) {
        fill(target, cells, (int) size, file.position(start.length), execution);
      }
    }
  }

  /** Fills a slab of the array at a time, so that rows may come in any order and memory is flat. */
  private static void fill(
      Source target, CellSpool cells, int size, FileChannel file, Execution execution)
      throws IOException {
    int width = cells.valueBytes();
    long[] shape = cells.shape().stream().mapToLong(Long::longValue).toArray();
    int slabCells = (int) Math.min(1 << 25, Runtime.getRuntime().maxMemory() / 64);
    for (long first = 0; first < size; first += slabCells) {
      execution.checkCancelled();
      long from = first;
      ByteBuffer slab =
          ByteBuffer.allocate((int) Math.min(slabCells, size - first) * width)
              .order(ByteOrder.LITTLE_ENDIAN);
      BitSet filled = new BitSet();
      cells.forEach(
          (indexes, bits) -> {
            long cell = 0;
            for (int axis = 0; axis < shape.length; axis++) {
              cell = cell * shape[axis] + indexes[axis];
            }
            if (cell < from || cell - from >= slabCells) {
              return;
            }
            int place = (int) (cell - from);
            if (filled.get(place)) {
              throw new LaraException(
                  ErrorKind.DUPLICATE_KEY,
                  target
                      + " would have the key "
                      + Arrays.stream(indexes)
                          .map(index -> index + ArrayHeader.base(target))
                          .boxed()
                          .toList()
                      + " twice");
            }
            filled.set(place);
            CellSpool.put(slab.position(place * width), bits, width);
          });
      for (slab.clear(); slab.hasRemaining(); ) {
        file.write(slab);
      }
    }
  }
}
