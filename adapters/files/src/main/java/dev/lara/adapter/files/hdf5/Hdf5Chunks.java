package dev.lara.adapter.files.hdf5;

import dev.lara.adapter.files.array.ChunkGrid;
import dev.lara.adapter.files.array.Chunks;
import dev.lara.adapter.files.array.Codecs;
import dev.lara.adapter.files.array.ElementType;
import dev.lara.adapter.files.format.Source;
import io.jhdf.HdfFile;
import io.jhdf.api.dataset.ChunkedDataset;
import io.jhdf.exceptions.HdfException;
import io.jhdf.filter.LzfFilter;
import io.jhdf.filter.PipelineFilterWithData;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The chunks of a dataset. The library's filters are not used, since they expand without a limit
 * and check no checksum.
 */
final class Hdf5Chunks implements Chunks {
  private static final int DEFLATE = 1;
  private static final int SHUFFLE = 2;
  private static final int FLETCHER32 = 3;
  private static final int LZF = 32000;
  private static final int CHECKSUM_BYTES = 4;

  private final Source source;
  private final HdfFile file;
  private final StoredChunks chunks;
  private final int length;
  private final ElementType element;
  private final List<PipelineFilterWithData> filters;

  private Hdf5Chunks(
      Source source, HdfFile file, String path, ChunkGrid grid, ElementType element) {
    this.source = source;
    this.file = file;
    ChunkedDataset dataset = (ChunkedDataset) file.getDatasetByPath(path);
    this.length = grid.chunkElements() * element.bytes();
    this.chunks = new StoredChunks(dataset, grid, length);
    this.element = element;
    this.filters = dataset.getFilters();
    for (PipelineFilterWithData filter : filters) {
      if (!Set.of(DEFLATE, SHUFFLE, FLETCHER32, LZF).contains(filter.getId())) {
        throw Codecs.unknown(source, filter.getName());
      }
    }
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

  @Override
  public byte @Nullable [] read(long[] index) throws IOException {
    try {
      Optional<StoredChunks.Stored> stored = Hdf5Format.guarded(source, () -> chunks.find(index));
      return stored.isEmpty() ? null : decode(stored.get());
    } catch (IOException | HdfException e) {
      throw Codecs.damaged(source, index, e);
    }
  }

  private byte[] decode(StoredChunks.Stored stored) throws IOException {
    byte[] bytes = new byte[Codecs.plausible(length, stored.bytes().remaining())];
    stored.bytes().get(bytes);
    for (int i = filters.size() - 1; i >= 0; i--) {
      if ((stored.skippedFilters() & (1 << i)) == 0) {
        bytes =
            switch (filters.get(i).getId()) {
              case DEFLATE -> Codecs.zlib(bytes, length + CHECKSUM_BYTES);
              case SHUFFLE -> Codecs.unshuffle(bytes, element.bytes());
              case FLETCHER32 -> withoutChecksum(bytes);
              default -> lzf(bytes, length);
            };
      }
    }
    return Codecs.exactly(length, bytes);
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
