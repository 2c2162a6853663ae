package dev.lara.server.postgres;

import static java.util.Objects.requireNonNull;

import dev.lara.error.LaraException;
import dev.lara.builtin.PgType;
import dev.lara.data.BytesVector;
import dev.lara.data.DataType;
import dev.lara.data.Infinities;
import dev.lara.data.Interval;
import dev.lara.data.LongVector;
import dev.lara.data.Vector;
import dev.lara.error.ErrorKind;
import io.netty.util.NetUtil;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Writes values as PostgreSQL's send functions do. */
final class BinaryWriter {
  /** PostgreSQL counts from the year 2000. */
  static final long EPOCH_DAYS = 10_957;

  static final long EPOCH_MICROS = EPOCH_DAYS * 86_400_000_000L;
  static final int JSONB_VERSION = 1;
  static final int IPV4 = 2;
  static final int IPV6 = 3;

  private BinaryWriter() {}

  /** Writes a value that is not NULL. */
  static void write(Vector vector, int row, PgType type, Bytes out) {
    if (vector instanceof BytesVector bytes && type.category() == 'S') {
      out.add(bytes.data(), bytes.start(row), bytes.length(row));
    } else if (vector instanceof LongVector longs && vector.type().kind().isWhole()) {
      whole(longs.values()[row], type, out);
    } else {
      write(requireNonNull(vector.get(row)), vector.type(), type, out);
    }
  }

  private static void whole(long value, PgType type, Bytes out) {
    switch (type.length()) {
      case Short.BYTES -> out.int16((int) value);
      case Integer.BYTES -> out.int32((int) value);
      default -> out.int64(value);
    }
  }

  private static void write(Object value, DataType carrier, PgType type, Bytes out) {
    switch (carrier.kind()) {
      case BOOLEAN -> out.int8((Boolean) value ? 1 : 0);
      case SMALLINT, INTEGER, BIGINT -> whole((Long) value, type, out);
      case DECIMAL ->
          Numerics.write(
              carrier.equals(DataType.NUMERIC)
                  ? ((BigDecimal) value).stripTrailingZeros()
                  : (BigDecimal) value,
              out);
      case REAL -> out.int32(Float.floatToIntBits(((Double) value).floatValue()));
      case DOUBLE -> out.int64(Double.doubleToLongBits((Double) value));
      case VARCHAR -> named((String) value, type, out);
      case BINARY -> out.add((byte[]) value);
      case DATE -> out.int32((int) shifted(value, carrier, EPOCH_DAYS, Integer.MAX_VALUE));
      case TIME -> out.int64(LongVector.encode(value, carrier));
      case TIMESTAMP, TIMESTAMPTZ ->
          out.int64(shifted(value, carrier, EPOCH_MICROS, Long.MAX_VALUE));
      case INTERVAL -> {
        Interval span = (Interval) value;
        out.int64(span.micros());
        out.int32(span.days());
        out.int32(span.months());
      }
      case UUID -> {
        out.int64(((UUID) value).getMostSignificantBits());
        out.int64(((UUID) value).getLeastSignificantBits());
      }
      case ARRAY -> array((List<?>) value, carrier, elementOf(type), out);
    }
  }

  /** A moment counted from PostgreSQL's epoch. The two extreme numbers are the infinities. */
  private static long shifted(Object value, DataType type, long epoch, long infinity) {
    int sign = Infinities.sign(value);
    if (sign != 0) {
      return sign > 0 ? infinity : -infinity - 1;
    }
    long since1970 = LongVector.encode(value, type);
    if (since1970 <= -infinity + epoch || since1970 - epoch >= infinity) {
      throw Errors.badValue("22008", value + " is out of range for PostgreSQL's " + type);
    }
    return since1970 - epoch;
  }

  /** A value that the engine carries as text. */
  private static void named(String text, PgType type, Bytes out) {
    switch (type.name()) {
      case "numeric" -> Numerics.write(new BigDecimal(text), out);
      case "money" -> out.int64(Long.parseLong(text.replaceAll("[^-\\d]", "")));
      case "inet", "cidr" -> {
        String[] parts = text.split("/", -1);
        byte[] address = NetUtil.createByteArrayFromIpAddressString(parts[0]);
        out.int8(address.length == 4 ? IPV4 : IPV6);
        out.int8(parts.length > 1 ? Integer.parseInt(parts[1]) : address.length * Byte.SIZE);
        out.int8(type.name().equals("cidr") ? 1 : 0);
        out.int8(address.length);
        out.add(address);
      }
      case "jsonb" -> {
        out.int8(JSONB_VERSION);
        out.text(text);
      }
      case "char" -> out.int8(text.isEmpty() ? 0 : text.charAt(0));
      case "json", "text", "varchar", "bpchar", "name", "unknown", "pg_node_tree" -> out.text(text);
      default ->
          throw onlyText(type);
    }
  }

  static PgType elementOf(PgType array) {
    return PgType.ofOid(array.element()).orElseThrow(() -> onlyText(array));
  }

  private static LaraException onlyText(PgType type) {
    return Errors.unsupported("the type " + type.sqlName() + " has no binary format").withHint("cast it to text");
  }


  private static void array(List<?> array, DataType carrier, PgType element, Bytes out) {
    List<Integer> lengths = new ArrayList<>();
    List<@Nullable Object> level = List.of(array);
    DataType inner = carrier;
    for (; inner.element() != null; inner = inner.element()) {
      int length = !level.isEmpty() && level.get(0) instanceof List<?> first ? first.size() : 0;
      List<@Nullable Object> next = new ArrayList<>();
      for (Object each : level) {
        if (!(each instanceof List<?> list) || list.size() != length) {
          throw Errors.badValue(
              "2202E", "an array whose rows differ in length has no binary format");
        }
        next.addAll(list);
      }
      lengths.add(length);
      level = next;
    }
    out.int32(level.isEmpty() ? 0 : lengths.size());
    out.int32(level.contains(null) ? 1 : 0);
    out.int32(element.oid());
    for (int length : level.isEmpty() ? List.<Integer>of() : lengths) {
      out.int32(length);
      out.int32(1);
    }
    for (Object value : level) {
      if (value == null) {
        out.int32(-1);
      } else {
        int start = out.beginLength();
        write(value, inner, element, out);
        out.endLength(start, 0);
      }
    }
  }
}
