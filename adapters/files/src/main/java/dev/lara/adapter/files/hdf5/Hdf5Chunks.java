package dev.lara.adapter.files.hdf5;

import dev.lara.adapter.files.array.ChunkGrid;
import dev.lara.adapter.files.array.Chunks;
import dev.lara.adapter.files.array.Codecs;
import dev.lara.adapter.files.array.ElementType;
import dev.lara.adapter.files.format.Source;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import io.jhdf.Constants;
import io.jhdf.HdfFile;
import io.jhdf.api.dataset.ChunkedDataset;
import io.jhdf.dataset.DatasetBase;
import io.jhdf.exceptions.HdfException;
import io.jhdf.filter.LzfFilter;
import io.jhdf.filter.PipelineFilterWithData;
import io.jhdf.object.message.DataLayoutMessage.ChunkedDataLayoutMessageV4;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The chunks of a dataset. The library finds them; its filters are not used, since they expand
 * without a limit and check no checksum.
 */
final class Hdf5Chunks implements Chunks {
  private static final int DEFLATE = 1;
  private static final int SHUFFLE = 2;
  private static final int FLETCHER32 = 3;
  private static final int LZF = 32000;
  private static final int CHECKSUM_BYTES = 4;

  /** Among the indexes of chunks that HDF5 1.10 added. */
  private static final int EXTENSIBLE_ARRAY = 4;

  private static final int B_TREE = 5;

  private final Source source;
  private final HdfFile file;
  private final ChunkedDataset dataset;
  private final ChunkGrid grid;
  private final ElementType element;
  private final List<PipelineFilterWithData> filters;

  private Hdf5Chunks(
      Source source, HdfFile file, String path, ChunkGrid grid, ElementType element) {
    this.source = source;
    this.file = file;
    this.dataset = (ChunkedDataset) file.getDatasetByPath(path);
    this.grid = grid;
    this.element = element;
    this.filters = dataset.getFilters();
    for (PipelineFilterWithData filter : filters) {
      if (!Set.of(DEFLATE, SHUFFLE, FLETCHER32, LZF).contains(filter.getId())) {
        throw Codecs.unknown(source, filter.getName());
      }
    }
    checkIndex();
  }

  static Chunks open(Source source, String path, ChunkGrid grid, ElementType element)
      throws IOException {
    return Hdf5Format.guarded(
        source,
        () -> {
          HdfFile file = Hdf5Format.openFile(source);
          try {
            return new Hdf5Chunks(source, file, path, grid, element);
          } catch (RuntimeException e) {
            file.close();
            throw e;
          }
        });
  }

  /**
   * The newer indexes list chunks by their place in the largest shape that the dataset may get. The
   * library counts in its present shape, and loses count at a gap in an extensible array.
   */
  private void checkIndex() {
    for (ChunkedDataLayoutMessageV4 layout :
        ((DatasetBase) dataset).getHeader().getMessagesOfType(ChunkedDataLayoutMessageV4.class)) {
      long[] largest = dataset.getMaxSize();
      long[] last =
          IntStream.range(0, largest.length)
              .mapToLong(axis -> (grid.shape().get(axis) - 1) / grid.chunk().get(axis))
              .toArray();
      boolean grows =
          IntStream.range(1, largest.length)
              .anyMatch(
                  axis ->
                      largest[axis] < 0
                          || (largest[axis] - 1) / grid.chunk().get(axis) != last[axis]);
      if (layout.getIndexingType() != B_TREE
          && layout.getAddress() != Constants.UNDEFINED_ADDRESS
          && (grows || (layout.getIndexingType() == EXTENSIBLE_ARRAY && stored(last) == null))) {
        throw new LaraException(
                ErrorKind.UNSUPPORTED,
                source
                    + " can grow along a later axis or has gaps, in a layout of HDF5 1.10 that Lara cannot read then")
            .withHint("convert the file with h5format_convert, or save it without libver='latest'");
      }
    }
  }

  private @Nullable ByteBuffer stored(long[] index) {
    int[] offset = new int[index.length];
    Arrays.setAll(offset, axis -> Math.toIntExact(index[axis] * grid.chunk().get(axis)));
    try {
      return dataset.getRawChunkBuffer(offset);
    } catch (HdfException e) {
      // The library has no other way to say that a chunk was never written, or has no address.
      if (String.valueOf(e.getMessage())
          .matches("(?s)No chunk with offset.*|.* at address -1\\b.*")) {
        return null;
      }
      throw e;
    }
  }

  @Override
  public byte @Nullable [] read(long[] index) throws IOException {
    Optional<ByteBuffer> stored =
        Hdf5Format.guarded(source, () -> Optional.ofNullable(stored(index)));
    if (stored.isEmpty()) {
      return null;
    }
    int length = grid.chunkElements() * element.bytes();
    try {
      byte[] bytes = new byte[Codecs.plausible(length, stored.get().remaining())];
      stored.get().get(bytes);
      for (int i = filters.size() - 1; i >= 0; i--) {
        bytes =
            switch (filters.get(i).getId()) {
              case DEFLATE -> Codecs.zlib(bytes, length + CHECKSUM_BYTES);
              case SHUFFLE -> Codecs.unshuffle(bytes, element.bytes());
              case FLETCHER32 -> withoutChecksum(bytes);
              default -> lzf(bytes, length);
            };
      }
      return Codecs.exactly(length, bytes);
    } catch (IOException | HdfException e) {
      throw Codecs.damaged(source, index, e);
    }
  }

  /**
   * A chunk that LZF cannot shorten is stored as it is, by a flag that the library keeps to itself.
   */
  private static byte[] lzf(byte[] packed, int length) throws IOException {
    try {
      return new LzfFilter().decode(packed, new int[] {0, 0, length});
    } catch (RuntimeException e) {
      return Codecs.exactly(length, packed);
    }
  }

  /** Fletcher's two sums, over big-endian pairs of bytes and modulo 65535. */
  private static byte[] withoutChecksum(byte[] bytes) throws IOException {
    int length = bytes.length - CHECKSUM_BYTES;
    long first = 0;
    long second = 0;
    for (int at = 0; at < length; at += 2) {
      first =
          (first
                  + (Byte.toUnsignedInt(bytes[at]) << 8)
                  + (at + 1 < length ? Byte.toUnsignedInt(bytes[at + 1]) : 0))
              % 65535;
      second = (second + first) % 65535;
    }
    ByteBuffer stored = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    if (length < 0
        || stored.getChar(length) % 65535 != first
        || stored.getChar(length + 2) % 65535 != second) {
      throw new IOException("it does not match its checksum");
    }
    return Arrays.copyOf(bytes, length);
  }

  @Override
  public void close() {
    file.close();
  }
}
