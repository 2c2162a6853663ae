package dev.lara.adapter.relational.postgresql;

import static java.util.Objects.requireNonNull;

import dev.lara.adapter.relational.jdbc.Unholdable;
import dev.lara.adapter.relational.sql.Lists;
import dev.lara.adapter.relational.sql.Sql;
import dev.lara.data.Batch;
import dev.lara.data.BatchBuilder;
import dev.lara.data.DataType;
import dev.lara.data.Infinities;
import dev.lara.data.Interval;
import dev.lara.data.Vector;
import dev.lara.data.VectorBuilder;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Parses the messages of a binary COPY, of which each holds one row, straight into vectors. */
final class CopyDecoder {
  static final byte[] SIGNATURE = "PGCOPY\n\377\r\n\0".getBytes(StandardCharsets.ISO_8859_1);
  static final int TRAILER = -1;

  /** PostgreSQL counts from 2000-01-01. */
  static final long EPOCH_DAYS = LocalDate.of(2000, 1, 1).toEpochDay();

  static final long EPOCH_MICROS = TimeUnit.DAYS.toMicros(EPOCH_DAYS);

  private static final long MICROS_PER_DAY = TimeUnit.DAYS.toMicros(1);

  private final List<Sql> columns;
  private final String store;
  private final BatchBuilder batch;
  private final VectorBuilder[] vectors;
  private boolean begun;
  private boolean complete;

  CopyDecoder(List<Sql> columns, String store) {
    this.columns = columns;
    this.store = store;
    this.batch = new BatchBuilder(Lists.map(columns, Sql::type));
    this.vectors =
        IntStream.range(0, columns.size()).mapToObj(batch::column).toArray(VectorBuilder[]::new);
  }

  boolean isFull() {
    return batch.isFull();
  }

  /** The rows since the last call, if there are any. */
  @Nullable Batch take() {
    return batch.rows() == 0 ? null : batch.build();
  }

  void checkComplete() {
    if (!complete) {
      throw malformed();
    }
  }

  void accept(byte[] message) {
    ByteBuffer data = ByteBuffer.wrap(message);
    int column = 0;
    try {
      if (!begun) {
        skipHeader(data);
      }
      while (data.hasRemaining()) {
        int fields = data.getShort();
        require(!complete && (fields == TRAILER || fields == Math.max(1, vectors.length)));
        complete = fields == TRAILER;
        for (column = 0; column < vectors.length && !complete; column++) {
          field(data, vectors[column]);
        }
        if (!complete) {
          if (vectors.length == 0) {
            skip(data, data.getInt());
          }
          batch.endRow();
        }
      }
    } catch (Unholdable e) {
      throw e.in(columns.get(column), store);
    } catch (BufferUnderflowException | IllegalArgumentException e) {
      throw malformed();
    }
  }

  /** The one row that {@code record_send} gives, which has a type's id before each field. */
  void acceptRecord(byte[] row) {
    ByteBuffer data = ByteBuffer.wrap(row);
    int column = 0;
    try {
      require(data.getInt() == Math.max(1, vectors.length));
      for (; column < vectors.length; column++) {
        skip(data, Integer.BYTES);
        field(data, vectors[column]);
      }
    } catch (Unholdable e) {
      throw e.in(columns.get(column), store);
    } catch (BufferUnderflowException | IllegalArgumentException e) {
      throw malformed();
    }
    batch.endRow();
  }

  private void skipHeader(ByteBuffer data) {
    byte[] signature = new byte[SIGNATURE.length];
    data.get(signature);
    require(Arrays.equals(signature, SIGNATURE) && data.getInt() == 0);
    skip(data, data.getInt());
    begun = true;
  }

  private static void skip(ByteBuffer data, int length) {
    require(length >= 0 && length <= data.remaining());
    data.position(data.position() + length);
  }

  private static void field(ByteBuffer data, VectorBuilder out) {
    int length = data.getInt();
    if (length == -1) {
      out.appendNull();
      return;
    }
    int start = data.position();
    switch (out.type().kind()) {
      case BOOLEAN -> out.appendLong(data.get() == 0 ? 0 : 1);
      case SMALLINT -> out.appendLong(data.getShort());
      case INTEGER -> out.appendLong(data.getInt());
      case BIGINT -> out.appendLong(data.getLong());
      case REAL -> out.appendDouble(data.getFloat());
      case DOUBLE -> out.appendDouble(data.getDouble());
      case DECIMAL -> Numerics.read(data, out);
      case VARCHAR, BINARY -> {
        skip(data, length);
        out.appendBytes(data.array(), data.arrayOffset() + start, length);
      }
      case DATE -> out.appendLong(days(data.getInt()));
      case TIME -> out.appendLong(timeOfDay(data.getLong()));
      case TIMESTAMP, TIMESTAMPTZ -> out.appendLong(micros(data.getLong()));
      case INTERVAL -> out.append(interval(data));
      case UUID -> out.append(new UUID(data.getLong(), data.getLong()));
      case ARRAY -> out.append(array(data, requireNonNull(out.type().element())));
    }
    require(data.position() - start == length);
  }

  private static long days(int days) {
    if (days == Integer.MAX_VALUE || days == Integer.MIN_VALUE) {
      return Integer.signum(days) * Infinities.encoded(DataType.DATE);
    }
    return days + EPOCH_DAYS;
  }

  private static long timeOfDay(long micros) {
    if (micros < 0 || micros >= MICROS_PER_DAY) {
      throw new Unholdable("24:00:00");
    }
    return micros;
  }

  private static long micros(long micros) {
    if (micros == Long.MAX_VALUE || micros == Long.MIN_VALUE) {
      return Long.signum(micros) * Infinities.encoded(DataType.TIMESTAMP);
    } else if (micros >= Long.MAX_VALUE - EPOCH_MICROS) {
      throw new Unholdable("a timestamp after the year 294246");
    }
    return micros + EPOCH_MICROS;
  }

  private static Interval interval(ByteBuffer data) {
    long micros = data.getLong();
    int days = data.getInt();
    int months = data.getInt();
    if ((micros == Long.MAX_VALUE && months == Integer.MAX_VALUE)
        || (micros == Long.MIN_VALUE && months == Integer.MIN_VALUE)) {
      throw new Unholdable(micros > 0 ? "infinity" : "-infinity");
    }
    return new Interval(months, days, micros);
  }

  private static List<@Nullable Object> array(ByteBuffer data, DataType elementType) {
    int dimensions = data.getInt();
    // Whether there are NULLs, and the type of the elements, which the query has cast.
    skip(data, 2 * Integer.BYTES);
    if (dimensions == 0) {
      return List.of();
    } else if (dimensions != 1) {
      throw new Unholdable("an array of " + dimensions + " dimensions");
    }
    int size = data.getInt();
    if (data.getInt() != 1) {
      throw new Unholdable("an array that does not count from 1");
    }
    VectorBuilder builder = new VectorBuilder(elementType);
    for (int i = 0; i < size; i++) {
      field(data, builder);
    }
    Vector elements = builder.build();
    List<@Nullable Object> values = new ArrayList<>();
    for (int i = 0; i < size; i++) {
      values.add(elements.get(i));
    }
    return Collections.unmodifiableList(values);
  }

  static void require(boolean wellFormed) {
    if (!wellFormed) {
      throw new IllegalArgumentException("malformed COPY data");
    }
  }

  private LaraException malformed() {
    return new LaraException(ErrorKind.STORE_ERROR, "store " + store + " sent malformed COPY data");
  }
}
