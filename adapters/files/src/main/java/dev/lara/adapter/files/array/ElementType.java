package dev.lara.adapter.files.array;

import dev.lara.adapter.files.format.Source;
import dev.lara.data.DataType;
import dev.lara.data.VectorBuilder;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.OptionalLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.LongStream;

/** How an array stores one value. */
public record ElementType(Kind kind, int bytes, ByteOrder order) {
  /** What the bytes mean. */
  public enum Kind {
    BOOLEAN,
    SIGNED,
    UNSIGNED,
    FLOAT
  }

  private static final Pattern NUMPY = Pattern.compile("([<>|=])(b1|[iu][1248]|f[248])");

  /** From NumPy's spelling, such as {@code <f8}, which Zarr shares. */
  public static ElementType parse(Source source, String spelling) {
    Matcher parts = NUMPY.matcher(spelling);
    if (!parts.matches()) {
      throw unsupported(
          source,
          spelling.matches("[<>|=]?O.*")
              ? "pickled Python objects, which could run code"
              : "of the type " + Source.quote(spelling));
    }
    return new ElementType(
        Kind.values()["biuf".indexOf(parts.group(2).charAt(0))],
        parts.group(2).charAt(1) - '0',
        parts.group(1).equals(">") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
  }

  public static LaraException unsupported(Source source, String values) {
    return new LaraException(ErrorKind.UNSUPPORTED, source + ": its values are " + values)
        .withDetail("Lara reads arrays of booleans, whole numbers and floating-point numbers.");
  }

  /** Narrow numbers are widened, so that sums and products of them do not overflow or round. */
  public DataType type() {
    return switch (kind) {
      case BOOLEAN -> DataType.BOOLEAN;
      case FLOAT -> DataType.DOUBLE;
      case SIGNED, UNSIGNED -> isHuge() ? DataType.decimal(20, 0) : DataType.BIGINT;
    };
  }

  private boolean isHuge() {
    return kind == Kind.UNSIGNED && bytes == Long.BYTES;
  }

  /** The element at an index of a buffer that has this order, as a long with its bits. */
  public long bits(ByteBuffer data, int index) {
    long bits =
        switch (bytes) {
          case 1 -> data.get(index);
          case 2 -> data.getShort(index * 2);
          case 4 -> data.getInt(index * 4);
          default -> data.getLong(index * 8);
        };
    return kind == Kind.SIGNED ? bits : bits & (-1L >>> (Long.SIZE - Byte.SIZE * bytes));
  }

  /** The bits of the element that equals a number, or is nearest to it among floats. */
  public OptionalLong bitsOf(Number number) {
    double value = number.doubleValue();
    if (kind != Kind.FLOAT) {
      boolean whole = Double.isFinite(value) && value == Math.rint(value);
      return whole ? OptionalLong.of(number.longValue()) : OptionalLong.empty();
    } else if (bytes == 2) {
      return LongStream.range(0, 1 << 16)
          .filter(bits -> Double.compare(half(bits), value) == 0)
          .findFirst();
    }
    return OptionalLong.of(
        bytes == 4
            ? Integer.toUnsignedLong(Float.floatToIntBits((float) value))
            : Double.doubleToLongBits(value));
  }

  public double real(long bits) {
    if (kind != Kind.FLOAT) {
      return isHuge() && bits < 0
          ? unsigned(bits).doubleValue()
          : (double) (kind == Kind.BOOLEAN && bits != 0 ? 1 : bits);
    }
    return bytes == 8
        ? Double.longBitsToDouble(bits)
        : bytes == 4 ? Float.intBitsToFloat((int) bits) : half(bits);
  }

  /** Appends an element to a vector of this element's {@link #type}, or of doubles. */
  public void append(long bits, VectorBuilder values) {
    switch (values.type().kind()) {
      case DOUBLE -> values.appendDouble(real(bits));
      case DECIMAL -> values.append(unsigned(bits));
      default -> values.appendLong(kind == Kind.BOOLEAN && bits != 0 ? 1 : bits);
    }
  }

  private static BigDecimal unsigned(long bits) {
    return new BigDecimal(Long.toUnsignedString(bits));
  }

  /** IEEE 754's 16 bits: a sign, five of exponent and ten of fraction. */
  private static double half(long bits) {
    int exponent = (int) (bits >> 10) & 0x1F;
    double fraction = (double) (bits & 0x3FF);
    double size;
    if (exponent == 0x1F) {
      size = fraction == 0 ? Double.POSITIVE_INFINITY : Double.NaN;
    } else {
      size = exponent == 0 ? Math.scalb(fraction, -24) : Math.scalb(fraction + 1024, exponent - 25);
    }
    return (bits & 0x8000) == 0 ? size : -size;
  }
}
