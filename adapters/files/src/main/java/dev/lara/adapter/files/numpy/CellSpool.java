package dev.lara.adapter.files.numpy;

import static java.util.stream.Collectors.joining;

import dev.lara.adapter.files.array.ArrayHeader;
import dev.lara.adapter.files.format.Batches;
import dev.lara.adapter.files.format.Setting;
import dev.lara.adapter.files.format.Source;
import dev.lara.adapter.files.format.UniqueKeys;
import dev.lara.data.Batch;
import dev.lara.data.BatchStream;
import dev.lara.data.DoubleVector;
import dev.lara.data.Header;
import dev.lara.data.LongVector;
import dev.lara.data.TypeKind;
import dev.lara.data.Vector;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A table's rows as an array's cells, kept in a file since its shape is known only after the last.
 */
final class CellSpool implements Closeable {
  /** Takes a cell: its indexes from 0, in an array that is used again, and its value's bits. */
  interface Sink {
    void accept(long[] indexes, long bits) throws IOException;
  }

  private final Source target;
  private final Header header;
  private final List<Integer> keys;
  private final int value;
  private final Path path;
  private final long[] shape;
  private long count;

  private CellSpool(Source target, Header header) {
    int width = header.columns().size();
    this.target = target;
    this.header = header;
    this.keys =
        header.keys().isEmpty()
            ? IntStream.range(0, width - 1).boxed().toList()
            : header.keyPositions();
    this.value =
        IntStream.range(0, width)
            .filter(position -> !keys.contains(position))
            .findFirst()
            .orElse(0);
    // Named like the draft beside it, so that the next writer removes it after a crash.
    this.path = target.path().resolveSibling("cells-" + target.path().getFileName());
    this.shape = new long[keys.size()];
    if (keys.isEmpty()
        || keys.size() != width - 1
        || !keys.stream().allMatch(key -> header.types().get(key).kind().isWhole())
        || !(kind().isWhole() || kind().isFloating() || kind() == TypeKind.BOOLEAN)) {
      throw new LaraException(
              ErrorKind.TYPE_MISMATCH,
              target
                  + ": an array has keys that are whole numbers, and one value that is a whole number, a double or a boolean")
          .withDetail(
              header.columns().stream()
                  .map(column -> column.name() + " " + column.type())
                  .collect(joining(", ", "The columns are ", ".")));
    }
    Object absent = header.defaults().get(header.names().get(value));
    if (absent instanceof Number number ? number.doubleValue() != 0 : Boolean.TRUE.equals(absent)) {
      throw new LaraException(
          ErrorKind.UNSUPPORTED,
          target + ": a cell without a row is 0 in this format, but the default is " + absent);
    }
  }

  static CellSpool of(Source target, Header header, BatchStream rows) throws IOException {
    CellSpool spool = new CellSpool(target, header);
    long base = ArrayHeader.base(target);
    try (DataOutputStream out =
        new DataOutputStream(new BufferedOutputStream(Files.newOutputStream(spool.path)))) {
      Batches.forEachRow(rows, (batch, row) -> spool.add(batch, row, base, out));
    } catch (IOException | RuntimeException e) {
      spool.close();
      throw e;
    }
    return spool;
  }

  private void add(Batch batch, int row, long base, DataOutputStream out) throws IOException {
    for (int axis = 0; axis < shape.length; axis++) {
      LongVector key = (LongVector) batch.vector(keys.get(axis));
      if (key.isNull(row)) {
        throw UniqueKeys.nullKey(target, header.names().get(keys.get(axis)));
      }
      long index = key.values()[row];
      if (index < base || index == Long.MAX_VALUE) {
        throw target
            .fault(
                "its axes count from "
                    + base
                    + ", but \""
                    + header.names().get(keys.get(axis))
                    + "\" is "
                    + index)
            .withHint("for keys from 0, " + target.set(Setting.BASE) + " to 0");
      }
      shape[axis] = Math.max(shape[axis], index - base + 1);
      out.writeLong(index - base);
    }
    Vector values = batch.vector(value);
    if (values.isNull(row)) {
      throw target.fault("an array cannot hold the NULL in the row " + batch.row(row));
    }
    out.writeLong(
        values instanceof DoubleVector reals
            ? Double.doubleToLongBits(reals.values()[row])
            : ((LongVector) values).values()[row]);
    count++;
  }

  private TypeKind kind() {
    return header.types().get(value).kind();
  }

  String descr() {
    return kind() == TypeKind.BOOLEAN ? "|b1" : kind().isWhole() ? "<i8" : "<f8";
  }

  int valueBytes() {
    return kind() == TypeKind.BOOLEAN ? 1 : Long.BYTES;
  }

  static ByteBuffer put(ByteBuffer buffer, long bits, int bytes) {
    return bytes == 1 ? buffer.put((byte) bits) : buffer.putLong(bits);
  }

  List<Long> shape() {
    return Arrays.stream(shape).boxed().toList();
  }

  long count() {
    return count;
  }

  void forEach(Sink sink) throws IOException {
    long[] indexes = new long[shape.length];
    try (DataInputStream in =
        new DataInputStream(new BufferedInputStream(Files.newInputStream(path)))) {
      for (long cell = 0; cell < count; cell++) {
        for (int axis = 0; axis < indexes.length; axis++) {
          indexes[axis] = in.readLong();
        }
        sink.accept(indexes, in.readLong());
      }
    }
  }

  @Override
  public void close() throws IOException {
    Files.deleteIfExists(path);
  }
}
