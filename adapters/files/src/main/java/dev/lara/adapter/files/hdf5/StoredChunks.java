package dev.lara.adapter.files.hdf5;

import dev.lara.adapter.files.array.ChunkGrid;
import dev.lara.adapter.files.array.Codecs;
import io.jhdf.Constants;
import io.jhdf.api.dataset.ChunkedDataset;
import io.jhdf.dataset.DatasetBase;
import io.jhdf.exceptions.HdfException;
import io.jhdf.object.message.DataLayoutMessage.ChunkedDataLayoutMessageV4;
import io.jhdf.storage.HdfBackingStorage;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Finds a dataset's chunks as its file stores them, in whichever kind of index it has. */
final class StoredChunks {
  /** Among the indexes that HDF5 1.10 added, those that list chunks by their place. */
  private static final int IMPLICIT = 2;

  private static final int FIXED_ARRAY = 3;
  private static final int EXTENSIBLE_ARRAY = 4;

  /**
   * A chunk before its filters are undone.
   *
   * @param skippedFilters a bit for each filter that is known not to have been applied
   */
  record Stored(ByteBuffer bytes, int skippedFilters) {}

  private final ChunkedDataset dataset;
  private final HdfBackingStorage file;
  private final ChunkGrid grid;
  private final int length;
  private final Optional<ChunkedDataLayoutMessageV4> layout;
  private final long[] strides;
  private @Nullable ChunkIndex index;

  /**
   * @param length the bytes of a chunk without filters
   */
  StoredChunks(ChunkedDataset dataset, ChunkGrid grid, int length) {
    this.dataset = dataset;
    this.file = dataset.getHdfFile().getHdfBackingStorage();
    this.grid = grid;
    this.length = length;
    this.layout =
        ((DatasetBase) dataset)
            .getHeader().getMessagesOfType(ChunkedDataLayoutMessageV4.class).stream()
                .filter(
                    message ->
                        List.of(IMPLICIT, FIXED_ARRAY, EXTENSIBLE_ARRAY)
                            .contains((int) message.getIndexingType()))
                .findFirst();
    this.strides = layout.isPresent() ? strides(dataset.getMaxSize(), grid.chunk()) : new long[0];
  }

  /**
   * A chunk's place is counted in the largest shape that the dataset may get, with the axis that
   * has no limit as the slowest.
   */
  private static long[] strides(long[] largest, List<Long> chunk) {
    List<Integer> axes =
        IntStream.range(0, largest.length)
            .boxed()
            .sorted(Comparator.comparing(axis -> largest[axis] >= 0))
            .toList();
    long[] strides = new long[largest.length];
    long stride = 1;
    for (int i = axes.size() - 1; i >= 0; i--) {
      int axis = axes.get(i);
      strides[axis] = stride;
      stride *= (largest[axis] - 1) / chunk.get(axis) + 1;
    }
    return strides;
  }

  /** Nothing for a chunk that was never written. */
  Optional<Stored> find(long[] chunk) throws IOException {
    if (layout.isEmpty()) {
      return byTheLibrary(chunk);
    }
    long address = layout.get().getAddress();
    int kind = layout.get().getIndexingType();
    long place = IntStream.range(0, chunk.length).mapToLong(i -> chunk[i] * strides[i]).sum();
    if (address == Constants.UNDEFINED_ADDRESS) {
      return Optional.empty();
    } else if (kind == IMPLICIT) {
      return Optional.of(
          new Stored(file.readBufferFromAddress(address + place * length, length), 0));
    }
    index = index == null ? new ChunkIndex(file, address, kind == EXTENSIBLE_ARRAY) : index;
    ChunkIndex.Entry entry = index.find(place);
    if (entry == null) {
      return Optional.empty();
    }
    int bytes = entry.bytes() < 0 ? length : Codecs.plausible(length, entry.bytes());
    return Optional.of(
        new Stored(file.readBufferFromAddress(entry.address(), bytes), entry.skippedFilters()));
  }

  private Optional<Stored> byTheLibrary(long[] chunk) {
    int[] offset = new int[chunk.length];
    Arrays.setAll(offset, axis -> Math.toIntExact(chunk[axis] * grid.chunk().get(axis)));
    try {
      return Optional.of(new Stored(dataset.getRawChunkBuffer(offset), 0));
    } catch (HdfException e) {
      // The library has no other way to say that a chunk was never written, or has no address.
      if (String.valueOf(e.getMessage())
          .matches("(?s)No chunk with offset.*|.* at address -1\\b.*")) {
        return Optional.empty();
      }
      throw e;
    }
  }
}
