package dev.lara.builtin;

import static dev.lara.builtin.common.Faults.badValue;
import static java.util.Objects.requireNonNull;

import dev.lara.data.DataType;
import dev.lara.data.Infinities;
import dev.lara.data.Interval;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.util.List;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The values of one call. The getters for a class are for arguments that are not NULL, and refuse
 * an infinite date or timestamp.
 *
 * @param meter is told of long work, in rough steps, so that it can be stopped
 */
public record Arguments(List<@Nullable Object> values, List<DataType> types, LongConsumer meter) {
  /** No text or array may be longer. */
  private static final long MAX_LENGTH = 1 << 28;

  public int size() {
    return values.size();
  }

  public @Nullable Object get(int index) {
    return values.get(index);
  }

  public boolean isNull(int index) {
    return values.get(index) == null;
  }

  public <T> T as(int index, Class<T> type) {
    if (isInfinite(index)) {
      throw badValue("this function cannot take an infinite date or timestamp");
    }
    return type.cast(requireNonNull(values.get(index)));
  }

  public boolean isInfinite(int index) {
    return Infinities.sign(values.get(index)) != 0;
  }

  public String text(int index) {
    return as(index, String.class);
  }

  public long whole(int index) {
    return as(index, Long.class);
  }

  public int integer(int index) {
    return Math.toIntExact(whole(index));
  }

  public double real(int index) {
    return as(index, Double.class);
  }

  public boolean truth(int index) {
    return as(index, Boolean.class);
  }

  public BigDecimal number(int index) {
    return as(index, BigDecimal.class);
  }

  public byte[] bytes(int index) {
    return as(index, byte[].class);
  }

  public List<?> list(int index) {
    return as(index, List.class);
  }

  public Interval span(int index) {
    return as(index, Interval.class);
  }

  public LocalDateTime wall(int index) {
    return as(index, LocalDateTime.class);
  }

  public Instant instant(int index) {
    return as(index, Instant.class);
  }

  /** The connection's time zone, for a function that has a parameter for it. */
  public ZoneId zone() {
    return ZoneId.of(text(types.indexOf(Signature.ZONE)));
  }

  /** Checks the length of a result before it is made. */
  public int room(long length) {
    if (length >= MAX_LENGTH) {
      throw badValue("requested length too large");
    }
    meter.accept(Math.max(0, length));
    return (int) Math.max(0, length);
  }
}
