package dev.lara.server.postgres;

import dev.lara.builtin.PgType;
import dev.lara.data.DataType;
import dev.lara.data.Infinities;
import dev.lara.data.Interval;
import dev.lara.data.LongVector;
import io.netty.util.NetUtil;
import java.math.BigDecimal;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.text.DecimalFormat;
import java.text.DecimalFormatSymbols;
import java.time.DateTimeException;
import java.time.LocalTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Reads values as PostgreSQL's receive functions do. Those of a named type become their text. */
final class BinaryReader {
  private static final int MAX_DIMENSIONS = 6;

  private BinaryReader() {}

  static Object read(byte[] bytes, PgType type) {
    try {
      return whole(ByteBuffer.wrap(bytes), type);
    } catch (BufferUnderflowException
        | IllegalArgumentException
        | ArithmeticException
        | DateTimeException e) {
      throw Errors.badValue(
          "22P03", "these " + bytes.length + " bytes are not a binary " + type.sqlName());
    }
  }

  static void require(boolean wellFormed) {
    if (!wellFormed) {
      throw new IllegalArgumentException();
    }
  }

  private static Object whole(ByteBuffer in, PgType type) {
    Object value = value(in, type);
    require(!in.hasRemaining());
    return value;
  }

  private static Object value(ByteBuffer in, PgType type) {
    DataType carrier = type.type();
    return switch (carrier.kind()) {
      case BOOLEAN -> in.get() != 0;
      case SMALLINT -> (long) in.getShort();
      case INTEGER -> (long) in.getInt();
      // An OID is an unsigned number of four bytes.
      case BIGINT ->
          type.length() == Long.BYTES ? in.getLong() : Integer.toUnsignedLong(in.getInt());
      case DECIMAL -> Numerics.read(in);
      case REAL -> (double) in.getFloat();
      case DOUBLE -> in.getDouble();
      case VARCHAR -> named(in, type);
      case BINARY -> rest(in);
      case DATE -> moment(in.getInt(), carrier, BinaryWriter.EPOCH_DAYS, Integer.MAX_VALUE);
      case TIME -> LocalTime.ofNanoOfDay(Math.multiplyExact(in.getLong(), 1000));
      case TIMESTAMP, TIMESTAMPTZ ->
          moment(in.getLong(), carrier, BinaryWriter.EPOCH_MICROS, Long.MAX_VALUE);
      case INTERVAL -> {
        long micros = in.getLong();
        int days = in.getInt();
        yield new Interval(in.getInt(), days, micros);
      }
      case UUID -> new UUID(in.getLong(), in.getLong());
      case ARRAY -> array(in, BinaryWriter.elementOf(type));
    };
  }

  private static Object moment(long value, DataType type, long epoch, long infinity) {
    if (value == infinity || value == -infinity - 1) {
      return Infinities.of(Long.signum(value), type);
    }
    return LongVector.decode(Math.addExact(value, epoch), type);
  }

  private static byte[] rest(ByteBuffer in) {
    byte[] bytes = new byte[in.remaining()];
    in.get(bytes);
    return bytes;
  }

  private static String named(ByteBuffer in, PgType type) {
    switch (type.name()) {
      case "money" -> {
        return new DecimalFormat("$#,##0.00", DecimalFormatSymbols.getInstance(Locale.US))
            .format(BigDecimal.valueOf(in.getLong(), 2));
      }
      case "inet", "cidr" -> {
        return address(in);
      }
      case "jsonb" -> require(in.get() == BinaryWriter.JSONB_VERSION);
      default -> {}
    }
    return Message.utf8(rest(in));
  }

  private static String address(ByteBuffer in) {
    int family = in.get();
    int bits = in.get() & 0xff;
    boolean network = in.get() != 0;
    int length = in.get();
    require(
        length == in.remaining()
            && length == (family == BinaryWriter.IPV4 ? 4 : 16)
            && bits <= length * Byte.SIZE);
    return NetUtil.bytesToIpAddress(rest(in))
        + (network || bits < length * Byte.SIZE ? "/" + bits : "");
  }

  private static List<@Nullable Object> array(ByteBuffer in, PgType element) {
    int dimensions = in.getInt();
    require(dimensions >= 0 && dimensions <= MAX_DIMENSIONS);
    // Whether it holds a NULL is seen from the elements.
    in.getInt();
    PgType sent = PgType.ofOid(in.getInt()).orElse(element);
    require(sent.equals(element) || (sent.category() == 'S' && element.category() == 'S'));
    int[] lengths = new int[dimensions];
    for (int i = 0; i < dimensions; i++) {
      lengths[i] = in.getInt();
      require(lengths[i] >= 0);
      if (in.getInt() != 1 && lengths[i] > 0) {
        throw Errors.unsupported("an array's subscripts must start at 1");
      }
    }
    return dimensions == 0 || Arrays.stream(lengths).anyMatch(length -> length == 0)
        ? List.of()
        : elements(in, element, lengths, 0);
  }

  private static List<@Nullable Object> elements(
      ByteBuffer in, PgType element, int[] lengths, int dimension) {
    List<@Nullable Object> values = new ArrayList<>();
    for (int i = 0; i < lengths[dimension]; i++) {
      if (dimension + 1 < lengths.length) {
        values.add(elements(in, element, lengths, dimension + 1));
        continue;
      }
      int size = in.getInt();
      require(size >= -1 && size <= in.remaining());
      values.add(size < 0 ? null : whole(in.slice(in.position(), size), element));
      in.position(in.position() + Math.max(size, 0));
    }
    return values;
  }
}
