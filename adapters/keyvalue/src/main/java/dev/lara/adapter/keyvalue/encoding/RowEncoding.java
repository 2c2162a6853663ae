package dev.lara.adapter.keyvalue.encoding;

import static java.util.Objects.requireNonNull;

import dev.lara.data.Batch;
import dev.lara.data.BatchBuilder;
import dev.lara.data.BytesVector;
import dev.lara.data.DataType;
import dev.lara.data.DoubleVector;
import dev.lara.data.Interval;
import dev.lara.data.LongVector;
import dev.lara.data.Vector;
import dev.lara.data.VectorBuilder;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.UUID;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The bytes of a whole row: a bit for each column that is NULL, then the other columns' values.
 * What fits a {@code long} is a zigzag varint, a floating number is its eight bytes, and anything
 * else follows its length, so that a reader can step over the columns it does not need.
 */
public final class RowEncoding {
  private static final int VARINT_BITS = 7;
  private static final int VARINT_MORE = 0x80;

  /** How the values of a type are laid out. */
  private enum Form {
    VARINT,
    EIGHT_BYTES,
    BYTES,
    OBJECT;

    static Form of(DataType type) {
      if (LongVector.holds(type)) {
        return VARINT;
      } else if (DoubleVector.holds(type)) {
        return EIGHT_BYTES;
      }
      return BytesVector.holds(type) ? BYTES : OBJECT;
    }
  }

  private final int nullBytes;
  private final Form[] forms;
  private final int[] targets;

  /** Prepares to read the columns at these ascending positions from rows of these types. */
  public RowEncoding(List<DataType> types, List<Integer> columns) {
    this(types, IntStream.range(0, types.size()).map(columns::indexOf).toArray());
  }

  /** Prepares to read each stored column into a builder's column, or to skip it if that is -1. */
  public RowEncoding(List<DataType> types, int[] targets) {
    int needed =
        IntStream.range(0, targets.length).filter(i -> targets[i] >= 0).max().orElse(-1) + 1;
    this.nullBytes = (types.size() + Byte.SIZE - 1) / Byte.SIZE;
    this.forms = types.stream().limit(needed).map(Form::of).toArray(Form[]::new);
    this.targets = targets.clone();
  }

  /** Writes one row of a batch. */
  public static void write(Batch batch, int row, ByteWriter out) {
    List<Vector> vectors = batch.vectors();
    for (int first = 0; first < vectors.size(); first += Byte.SIZE) {
      int nulls = 0;
      for (int bit = 0; bit < Byte.SIZE && first + bit < vectors.size(); bit++) {
        nulls |= vectors.get(first + bit).isNull(row) ? 1 << bit : 0;
      }
      out.putByte(nulls);
    }
    for (Vector vector : vectors) {
      if (!vector.isNull(row)) {
        writeValue(vector, row, out);
      }
    }
  }

  /** The bytes of a row of boxed values. */
  public static byte[] toBytes(List<DataType> types, List<? extends @Nullable Object> values) {
    ByteWriter out = new ByteWriter();
    write(Batch.of(types, List.of(values)), 0, out);
    return out.toArray();
  }

  /** The boxed values of the row that starts at {@code start}. */
  public static List<@Nullable Object> toValues(List<DataType> types, byte[] bytes, int start) {
    BatchBuilder row = new BatchBuilder(types);
    new RowEncoding(types, IntStream.range(0, types.size()).boxed().toList())
        .read(bytes, start, row);
    return row.build().row(0);
  }

  /** Appends the chosen columns of the row that starts at {@code start}. */
  public void read(byte[] bytes, int start, BatchBuilder out) {
    read(bytes, start, bytes.length, out);
  }

  /** The same for a row that ends before the bytes do. */
  public void read(byte[] bytes, int start, int end, BatchBuilder out) {
    try {
      ByteBuffer in = ByteBuffer.wrap(bytes, 0, end).position(start + nullBytes);
      for (int column = 0; column < forms.length; column++) {
        boolean isNull = (bytes[start + column / Byte.SIZE] & (1 << (column % Byte.SIZE))) != 0;
        if (targets[column] < 0) {
          skip(isNull ? 0 : length(forms[column], in), in);
        } else if (isNull) {
          out.column(targets[column]).appendNull();
        } else {
          readValue(forms[column], in, out.column(targets[column]));
        }
      }
      out.endRow();
    } catch (BufferUnderflowException | IllegalArgumentException | IndexOutOfBoundsException e) {
      throw new LaraException(
          ErrorKind.STORE_ERROR, "a stored row is damaged: it does not fit its table's columns", e);
    }
  }

  private static void writeValue(Vector vector, int row, ByteWriter out) {
    if (vector instanceof LongVector longs) {
      writeVarint(longs.values()[row], out);
    } else if (vector instanceof DoubleVector doubles) {
      out.putLong(Double.doubleToRawLongBits(doubles.values()[row]));
    } else if (vector instanceof BytesVector bytes) {
      writeVarint(bytes.length(row), out);
      out.put(bytes.data(), bytes.start(row), bytes.length(row));
    } else {
      byte[] bytes = objectBytes(requireNonNull(vector.get(row)), vector.type());
      writeVarint(bytes.length, out);
      out.put(bytes);
    }
  }

  private static void readValue(Form form, ByteBuffer in, VectorBuilder out) {
    switch (form) {
      case VARINT -> out.appendLong(readVarint(in));
      case EIGHT_BYTES -> out.appendDouble(in.getDouble());
      case BYTES -> {
        int length = length(form, in);
        skip(length, in);
        out.appendBytes(in.array(), in.arrayOffset() + in.position() - length, length);
      }
      case OBJECT -> out.append(readObject(out.type(), length(form, in), in));
    }
  }

  private static byte[] objectBytes(Object value, DataType type) {
    ByteWriter out = new ByteWriter();
    if (value instanceof BigDecimal decimal) {
      out.put(decimal.setScale(type.scale()).unscaledValue().toByteArray());
    } else if (value instanceof Interval span) {
      writeVarint(span.months(), out);
      writeVarint(span.days(), out);
      writeVarint(span.micros(), out);
    } else if (value instanceof UUID uuid) {
      out.putLong(uuid.getMostSignificantBits()).putLong(uuid.getLeastSignificantBits());
    } else {
      List<?> elements = (List<?>) value;
      VectorBuilder builder = new VectorBuilder(requireNonNull(type.element()));
      elements.forEach(builder::append);
      Batch column = new Batch(elements.size(), List.of(builder.build()));
      for (int row = 0; row < column.rows(); row++) {
        write(column, row, out);
      }
    }
    return out.toArray();
  }

  private static Object readObject(DataType type, int length, ByteBuffer in) {
    int start = in.position();
    return switch (type.kind()) {
      case DECIMAL -> {
        skip(length, in);
        yield new BigDecimal(
            new BigInteger(in.array(), in.arrayOffset() + start, length), type.scale());
      }
      case INTERVAL -> new Interval((int) readVarint(in), (int) readVarint(in), readVarint(in));
      case UUID -> new UUID(in.getLong(), in.getLong());
      default -> readElements(requireNonNull(type.element()), start + length, in);
    };
  }

  private static List<@Nullable Object> readElements(DataType type, int end, ByteBuffer in) {
    VectorBuilder builder = new VectorBuilder(type);
    int count = 0;
    for (; in.position() < end; count++) {
      if (in.get() == 0) {
        readValue(Form.of(type), in, builder);
      } else {
        builder.appendNull();
      }
    }
    Vector vector = builder.build();
    List<@Nullable Object> elements = new ArrayList<>(count);
    for (int i = 0; i < count; i++) {
      elements.add(vector.get(i));
    }
    return Collections.unmodifiableList(elements);
  }

  /** Reads the start of a value, and returns how many of its bytes remain. */
  private static int length(Form form, ByteBuffer in) {
    if (form == Form.EIGHT_BYTES) {
      return Double.BYTES;
    }
    long number = readVarint(in);
    return form == Form.VARINT ? 0 : (int) number;
  }

  private static void skip(int length, ByteBuffer in) {
    in.position(in.position() + length);
  }

  private static void writeVarint(long value, ByteWriter out) {
    long rest = (value << 1) ^ (value >> (Long.SIZE - 1));
    for (; (rest >>> VARINT_BITS) != 0; rest >>>= VARINT_BITS) {
      out.putByte((int) rest | VARINT_MORE);
    }
    out.putByte((int) rest);
  }

  private static long readVarint(ByteBuffer in) {
    long zigzag = 0;
    for (int shift = 0; ; shift += VARINT_BITS) {
      int next = in.get();
      zigzag |= (long) (next & (VARINT_MORE - 1)) << shift;
      if ((next & VARINT_MORE) == 0) {
        return (zigzag >>> 1) ^ -(zigzag & 1);
      }
    }
  }
}
