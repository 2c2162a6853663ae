package dev.lara.adapter.accumulo.layout;

import dev.lara.adapter.keyvalue.foreign.ForeignValues;
import dev.lara.adapter.keyvalue.foreign.PlainValues;
import dev.lara.adapter.scan.Restriction;
import dev.lara.data.DataType;
import dev.lara.data.VectorBuilder;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import org.apache.accumulo.core.iterators.LongCombiner;
import org.apache.hadoop.io.WritableUtils;
import org.jspecify.annotations.Nullable;

/** The ways to spell a value that Accumulo's combiners know, under Accumulo's names. */
public enum ValueEncoding {
  /** Text, which suits any type. */
  STRING("-?\\d{1,18}"),
  /** A whole number in eight bytes, the most significant first. */
  FIXEDLEN("[\\x00-\\x0f\\xf0-\\xff].{7}"),
  /** A whole number as Hadoop writes it, in one to nine bytes. */
  VARLEN(".{1,8}");

  /** No number that matches {@link #smallNumbers} is greater, and twice this fits a long. */
  public static final long SMALL = 1L << 60;

  private final String smallNumbers;

  ValueEncoding(String smallNumbers) {
    this.smallNumbers = smallNumbers;
  }

  /** A pattern for {@link Filters#matching}. */
  public String smallNumbers() {
    return smallNumbers;
  }

  public byte[] encode(Object value) {
    return switch (this) {
      case STRING -> ForeignValues.toBytes(value);
      case FIXEDLEN -> LongCombiner.FIXED_LEN_ENCODER.encode((Long) value);
      case VARLEN -> LongCombiner.VAR_LEN_ENCODER.encode((Long) value);
    };
  }

  public void append(byte[] bytes, VectorBuilder out) {
    if (this != STRING || !PlainValues.append(bytes, out)) {
      out.append(decode(bytes, out.type()));
    }
  }

  public @Nullable Object decode(byte[] bytes, DataType type) {
    if (this == STRING) {
      return ForeignValues.parse(bytes, type);
    } else if (bytes.length == 0) {
      return null;
    } else if (bytes.length
        != (this == FIXEDLEN ? Long.BYTES : WritableUtils.decodeVIntSize(bytes[0]))) {
      throw new LaraException(
          ErrorKind.BAD_VALUE, "its " + bytes.length + " bytes are no " + this + " number");
    }
    long number =
        (this == FIXEDLEN ? LongCombiner.FIXED_LEN_ENCODER : LongCombiner.VAR_LEN_ENCODER)
            .decode(bytes);
    return Restriction.asType(number, type)
        .orElseThrow(
            () -> new LaraException(ErrorKind.BAD_VALUE, number + " is out of range for " + type));
  }
}
