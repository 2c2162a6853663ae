package dev.lara.function;

import dev.lara.data.DataType;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;

/** How a function's Java values are held in tables. */
public final class ValueType<T> {
  public static final ValueType<Boolean> BOOLEAN =
      plain(DataType.BOOLEAN, Boolean.class, false, true);
  public static final ValueType<Long> BIGINT =
      plain(DataType.BIGINT, Long.class, 0L, 1L, 2L, -1L, 3L, -4L);
  public static final ValueType<Double> DOUBLE =
      plain(DataType.DOUBLE, Double.class, 0.0, 1.0, 2.0, -1.0, 0.5, -4.0);
  public static final ValueType<String> VARCHAR =
      plain(DataType.VARCHAR, String.class, "", "a", "b", "ab");

  private final DataType storedAs;
  private final Class<T> javaClass;
  private final Function<T, Object> encoder;
  private final Function<Object, T> decoder;
  private final List<T> samples;

  private ValueType(
      DataType storedAs,
      Class<T> javaClass,
      Function<T, Object> encoder,
      Function<Object, T> decoder,
      List<T> samples) {
    this.storedAs = storedAs;
    this.javaClass = javaClass;
    this.encoder = encoder;
    this.decoder = decoder;
    this.samples = List.copyOf(samples);
  }

  @SafeVarargs
  private static <T> ValueType<T> plain(DataType type, Class<T> javaClass, T... samples) {
    return new ValueType<>(type, javaClass, value -> value, javaClass::cast, List.of(samples));
  }

  /** Values of any type, just as a table holds them. */
  static ValueType<Object> asStored(DataType type) {
    return plain(type, Object.class);
  }

  /**
   * A type of your own, which stores hold as binary. Equal values must have equal bytes.
   *
   * @param zero makes the default value, which is held as no bytes at all, so never travels
   * @param samples a few small values, on which the properties of operators are tried
   */
  public static <T> ValueType<T> binary(
      Class<T> javaClass,
      Supplier<T> zero,
      Function<T, byte[]> encoder,
      Function<byte[], T> decoder,
      List<T> samples) {
    byte[] zeroBytes = encoder.apply(zero.get());
    return new ValueType<>(
        DataType.BINARY,
        javaClass,
        value -> {
          byte[] bytes = encoder.apply(value);
          return Arrays.equals(bytes, zeroBytes) ? new byte[0] : bytes;
        },
        stored -> ((byte[]) stored).length == 0 ? zero.get() : decoder.apply((byte[]) stored),
        samples);
  }

  public DataType storedAs() {
    return storedAs;
  }

  /** A value of this type, as a table holds it. */
  public Object encode(Object value) {
    return encoder.apply(javaClass.cast(value));
  }

  public T decode(Object stored) {
    return decoder.apply(stored);
  }

  /** The samples, as a table holds them. */
  public List<Object> samples() {
    return samples.stream().map(encoder).toList();
  }
}
