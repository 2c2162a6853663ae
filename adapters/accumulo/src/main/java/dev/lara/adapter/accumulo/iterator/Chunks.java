package dev.lara.adapter.accumulo.iterator;

import dev.lara.adapter.keyvalue.encoding.ByteWriter;
import dev.lara.adapter.keyvalue.encoding.RowEncoding;
import dev.lara.data.Batch;
import dev.lara.data.BatchCodec;
import dev.lara.data.DataType;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;

/** The values that {@link ScanIteratorV1} gives: a batch of rows, or the error that ends a scan. */
public final class Chunks {
  private static final byte ROWS = 0;
  private static final byte ERROR = 1;
  private static final List<DataType> ERROR_FIELDS = Collections.nCopies(4, DataType.VARCHAR);

  private Chunks() {}

  static byte[] of(Batch rows) {
    return new ByteWriter().putByte(ROWS).put(BatchCodec.encode(rows)).toArray();
  }

  /** An exception would reach only the server's log, and the client would not learn its kind. */
  static byte[] of(LaraException error) {
    List<String> fields =
        List.of(error.kind().name(), error.reason(), error.detail(), error.hint());
    return new ByteWriter().putByte(ERROR).put(RowEncoding.toBytes(ERROR_FIELDS, fields)).toArray();
  }

  /** The rows of a chunk. If it is an error, that is thrown. */
  public static Batch read(byte[] chunk, List<DataType> types) {
    if (chunk[0] == ROWS) {
      return BatchCodec.decode(Arrays.copyOfRange(chunk, 1, chunk.length), types);
    }
    List<String> fields =
        RowEncoding.toValues(ERROR_FIELDS, chunk, 1).stream().map(String::valueOf).toList();
    LaraException error = new LaraException(ErrorKind.valueOf(fields.get(0)), fields.get(1));
    error = fields.get(2).isEmpty() ? error : error.withDetail(fields.get(2));
    throw fields.get(3).isEmpty() ? error : error.withHint(fields.get(3));
  }
}
