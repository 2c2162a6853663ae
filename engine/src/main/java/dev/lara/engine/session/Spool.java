package dev.lara.engine.session;

import static java.util.Objects.requireNonNull;

import dev.lara.adapter.Execution;
import dev.lara.adapter.MemoryBudget;
import dev.lara.data.Batch;
import dev.lara.data.BatchCodec;
import dev.lara.data.BatchStream;
import dev.lara.data.Header;
import dev.lara.data.Shipment;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * Rows read to their end and kept, in the heap while they are few and there is room, and then in a
 * file that has no name, so that even a killed process leaves nothing behind.
 */
final class Spool implements Shipment, Execution.Resource {
  private static final long HEAP_BYTES = 8 << 20;

  private record Extent(long position, int length) {}

  private final Header header;
  private final Path folder;
  private final MemoryBudget.Lease lease;
  private final List<Batch> inHeap = new ArrayList<>();
  private final List<Extent> inFile = new ArrayList<>();
  private @Nullable FileChannel file;
  private long bytes;
  private long rows;

  /** An empty spool, which the caller closes. */
  Spool(Header header, Buffers buffers) {
    this.header = header;
    this.folder = buffers.folder();
    this.lease = buffers.memory().lease();
  }

  /** An empty spool, which lasts as long as the execution. */
  static Spool create(Header header, Buffers buffers, Execution execution) {
    return execution.share(new Object(), Spool.class, () -> new Spool(header, buffers));
  }

  static Spool of(Shipment source, Buffers buffers, Execution execution) {
    Spool spool = create(source.header(), buffers, execution);

    try (BatchStream stream = source.open()) {
      for (Batch batch = stream.next(); batch != null; batch = stream.next()) {
        execution.checkCancelled();
        spool.add(batch);
      }
    }
    return spool;
  }

  void add(Batch batch) {
    rows += batch.rows();
    bytes += batch.bytes();
    if (file == null && bytes <= HEAP_BYTES && lease.tryAdd(batch.bytes())) {
      inHeap.add(batch);
      return;
    }
    try {
      if (file == null) {
        file =
            FileChannel.open(
                Files.createTempFile(Files.createDirectories(folder), "lara-spool", null),
                StandardOpenOption.READ,
                StandardOpenOption.WRITE,
                StandardOpenOption.DELETE_ON_CLOSE);
      }
      ByteBuffer encoded = ByteBuffer.wrap(BatchCodec.encode(batch));
      inFile.add(new Extent(file.position(), encoded.remaining()));
      while (encoded.hasRemaining()) {
        file.write(encoded);
      }
    } catch (IOException e) {
      throw failure(e);
    }
  }

  @Override
  public Header header() {
    return header;
  }

  @Override
  public OptionalLong rowCount() {
    return OptionalLong.of(rows);
  }

  long bytes() {
    return bytes;
  }

  /**
   * The stream gives null when it has caught up, and goes on if more batches are added after that.
   */
  @Override
  public BatchStream open() {
    return new BatchStream() {
      private int fromHeap;
      private int fromFile;

      @Override
      public @Nullable Batch next() {
        if (fromHeap < inHeap.size()) {
          return inHeap.get(fromHeap++);
        }
        return fromFile < inFile.size() ? read(inFile.get(fromFile++)) : null;
      }

      @Override
      public void close() {}
    };
  }

  private Batch read(Extent extent) {
    ByteBuffer encoded = ByteBuffer.allocate(extent.length());
    try {
      while (encoded.hasRemaining()) {
        if (requireNonNull(file).read(encoded, extent.position() + encoded.position()) < 0) {
          throw new EOFException("the file was cut short");
        }
      }
    } catch (IOException e) {
      throw failure(e);
    }
    return BatchCodec.decode(encoded.array(), header.types());
  }

  private LaraException failure(IOException cause) {
    return new LaraException(
        ErrorKind.LIMIT_EXCEEDED,
        "cannot keep rows in " + folder + ": " + cause.getMessage(),
        cause);
  }

  @Override
  public void close() {
    try (lease) {
      inHeap.clear();
      inFile.clear();
      if (file != null) {
        file.close();
      }
    } catch (IOException e) {
      throw failure(e);
    }
  }
}
