package dev.lara.adapter.gremlin.write;

import static java.util.stream.Collectors.joining;

import dev.lara.adapter.Execution;
import dev.lara.data.Batch;
import dev.lara.data.BatchCodec;
import dev.lara.data.BatchStream;
import dev.lara.data.Header;
import dev.lara.data.Shipment;
import dev.lara.data.ValueOrder;
import dev.lara.data.ValueText;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The rows of a write, kept in a temporary file. They are all read and checked before the first is
 * written, since a graph without transactions shows each at once.
 */
final class StagedRows implements AutoCloseable {
  private static final int MOST_PER_CHUNK = 1000;
  private static final int MOST_BYTES_PER_CHUNK = 500_000;

  private final String table;
  private final Header header;
  private final Execution execution;
  private final FileChannel file;
  private final List<Integer> batchSizes = new ArrayList<>();
  private final NavigableSet<List<@Nullable Object>> keys = new TreeSet<>(ValueOrder::compare);
  private final List<String> keyNames;
  private long count;

  private StagedRows(String table, Header header, List<String> keyNames, Execution execution)
      throws IOException {
    this.table = table;
    this.header = header;
    this.keyNames = keyNames;
    this.execution = execution;
    this.file =
        FileChannel.open(
            Files.createTempFile("lara-graph", ".rows"),
            StandardOpenOption.READ,
            StandardOpenOption.WRITE,
            StandardOpenOption.DELETE_ON_CLOSE);
  }

  /** Reads a shipment, failing if a key is NULL or repeats. */
  static StagedRows of(String table, Shipment rows, List<String> keyNames, Execution execution) {
    try {
      StagedRows staged = new StagedRows(table, rows.header(), keyNames, execution);
      try (BatchStream stream = rows.open()) {
        for (Batch batch = stream.next(); batch != null; batch = stream.next()) {
          staged.add(batch);
        }
      } catch (IOException | RuntimeException e) {
        staged.close();
        throw e;
      }
      return staged;
    } catch (IOException e) {
      throw cannotStage(table, e);
    }
  }

  private static LaraException cannotStage(String table, IOException cause) {
    return new LaraException(
        ErrorKind.LIMIT_EXCEEDED,
        "the rows for " + table + " cannot be kept in a temporary file: " + cause.getMessage(),
        cause);
  }

  private void add(Batch batch) throws IOException {
    execution.checkCancelled();
    List<Integer> positions = keyNames.stream().map(header::indexOf).toList();
    for (int row = 0; row < batch.rows() && !positions.isEmpty(); row++) {
      List<@Nullable Object> key = new ArrayList<>(positions.size());
      for (int position : positions) {
        key.add(position < 0 ? null : batch.vector(position).get(row));
      }
      if (key.contains(null)) {
        throw new LaraException(
            ErrorKind.NULL_KEY,
            "the key \""
                + keyNames.get(key.indexOf(null))
                + "\" of table "
                + table
                + " cannot be NULL");
      } else if (!keys.add(key)) {
        throw duplicate(key);
      }
    }
    ByteBuffer bytes = ByteBuffer.wrap(BatchCodec.encode(batch));
    batchSizes.add(bytes.remaining());
    while (bytes.hasRemaining()) {
      file.write(bytes);
    }
    count += batch.rows();
  }

  LaraException duplicate(List<@Nullable Object> key) {
    return new LaraException(
        ErrorKind.DUPLICATE_KEY,
        "table "
            + table
            + " would have two rows with ("
            + String.join(", ", keyNames)
            + ") = ("
            + key.stream().map(ValueText::format).collect(joining(", "))
            + ")");
  }

  String table() {
    return table;
  }

  Header header() {
    return header;
  }

  long count() {
    return count;
  }

  Set<List<@Nullable Object>> keys() {
    return keys;
  }

  /** Gives the rows, as many at a time as one request should carry. */
  void forEachChunk(Consumer<List<List<@Nullable Object>>> sink) {
    long position = 0;
    for (int size : batchSizes) {
      Batch batch = BatchCodec.decode(read(position, size), header.types());
      position += size;
      int step =
          (int)
              Math.max(
                  1, Math.min(MOST_PER_CHUNK, (long) batch.rows() * MOST_BYTES_PER_CHUNK / size));
      for (int start = 0; start < batch.rows(); start += step) {
        execution.checkCancelled();
        sink.accept(
            IntStream.range(start, Math.min(start + step, batch.rows()))
                .mapToObj(batch::row)
                .toList());
      }
    }
  }

  private byte[] read(long position, int size) {
    ByteBuffer bytes = ByteBuffer.allocate(size);
    try {
      while (bytes.hasRemaining()) {
        if (file.read(bytes, position + bytes.position()) < 0) {
          throw new IOException("it is cut short");
        }
      }
    } catch (IOException e) {
      throw cannotStage(table, e);
    }
    return bytes.array();
  }

  @Override
  public void close() {
    try {
      file.close();
    } catch (IOException e) {
      throw cannotStage(table, e);
    }
  }
}
