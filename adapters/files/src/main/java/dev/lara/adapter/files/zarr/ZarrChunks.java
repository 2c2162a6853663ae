package dev.lara.adapter.files.zarr;

import dev.lara.adapter.files.array.ChunkGrid;
import dev.lara.adapter.files.array.Chunks;
import dev.lara.adapter.files.array.Codecs;
import dev.lara.adapter.files.format.Source;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The chunk files of an array. In a sharded array each file holds a box of chunks and their index.
 */
final class ZarrChunks implements Chunks {
  private static final int ENTRY_BYTES = 2 * Long.BYTES;

  /**
   * How a file holds several chunks.
   *
   * @param chunks how many lie along each axis
   * @param checksummed whether a CRC-32C follows the index
   */
  record Sharding(List<Long> chunks, boolean indexFirst, boolean checksummed) {}

  /**
   * How an array's chunks are named and stored.
   *
   * @param prefix what comes before the numbers in a file's name
   */
  record Storage(
      Path folder, String prefix, String separator, Pipeline codecs, Optional<Sharding> sharding) {}

  private final Source source;
  private final Storage storage;
  private final int length;
  private @Nullable Path indexed;
  private ByteBuffer index = ByteBuffer.allocate(0);

  /**
   * @param length the bytes of a decoded chunk
   */
  ZarrChunks(Source source, Storage storage, int length) {
    this.source = source;
    this.storage = storage;
    this.length = length;
  }

  @Override
  public byte @Nullable [] read(long[] chunk) throws IOException {
    List<Long> perFile =
        storage.sharding().map(Sharding::chunks).orElse(Collections.nCopies(chunk.length, 1L));
    List<String> parts =
        new ArrayList<>(storage.prefix().isEmpty() ? List.of() : List.of(storage.prefix()));
    long slot = 0;
    for (int axis = 0; axis < chunk.length; axis++) {
      parts.add(Long.toString(chunk[axis] / perFile.get(axis)));
      slot = slot * perFile.get(axis) + chunk[axis] % perFile.get(axis);
    }
    Path path =
        storage.folder().resolve(parts.isEmpty() ? "0" : String.join(storage.separator(), parts));
    try (FileChannel file = FileChannel.open(path)) {
      long start = 0;
      long stored = file.size();
      if (storage.sharding().isPresent()) {
        readIndex(path, file, storage.sharding().get());
        start = index.getLong((int) slot * ENTRY_BYTES);
        stored = index.getLong((int) slot * ENTRY_BYTES + Long.BYTES);
      }
      return start == -1 && stored == -1
          ? null
          : storage.codecs().decode(bytes(file, start, Codecs.plausible(length, stored)), length);
    } catch (NoSuchFileException neverWritten) {
      return null;
    } catch (FileSystemException e) {
      throw e;
    } catch (IOException e) {
      throw Codecs.damaged(source, chunk, e);
    }
  }

  private void readIndex(Path path, FileChannel file, Sharding sharding) throws IOException {
    if (!path.equals(indexed)) {
      int entries = (int) (ChunkGrid.product(sharding.chunks()) * ENTRY_BYTES);
      int stored = entries + (sharding.checksummed() ? Integer.BYTES : 0);
      byte[] bytes = bytes(file, sharding.indexFirst() ? 0 : file.size() - stored, stored);
      index =
          ByteBuffer.wrap(sharding.checksummed() ? Pipeline.withoutChecksum(bytes) : bytes)
              .order(ByteOrder.LITTLE_ENDIAN);
      indexed = path;
    }
  }

  private static byte[] bytes(FileChannel file, long start, int count) throws IOException {
    if (start < 0 || start > file.size() - count) {
      throw new IOException("it is shorter than its index says");
    }
    return Channels.newInputStream(file.position(start)).readNBytes(count);
  }
}
