package dev.lara.data;

import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import org.jspecify.annotations.Nullable;

/**
 * The dates and timestamps {@code infinity} and {@code -infinity}, which lie after and before all
 * others. They are the greatest and least values of their Java classes.
 */
public final class Infinities {
  private Infinities() {}

  /** 1 or -1 for an infinite date or timestamp, and 0 for any other value. */
  public static int sign(@Nullable Object value) {
    if (value instanceof LocalDate date) {
      return date.equals(LocalDate.MAX) ? 1 : date.equals(LocalDate.MIN) ? -1 : 0;
    } else if (value instanceof Instant instant) {
      return instant.equals(Instant.MAX) ? 1 : instant.equals(Instant.MIN) ? -1 : 0;
    }
    return value instanceof LocalDateTime wall ? sign(wall.toLocalDate()) : 0;
  }

  /** The infinite value with this sign, of a DATE, a TIMESTAMP or a TIMESTAMPTZ. */
  public static Object of(int sign, DataType type) {
    return switch (type.kind()) {
      case DATE -> sign > 0 ? LocalDate.MAX : LocalDate.MIN;
      case TIMESTAMP -> sign > 0 ? LocalDateTime.MAX : LocalDateTime.MIN;
      case TIMESTAMPTZ -> sign > 0 ? Instant.MAX : Instant.MIN;
      default ->
          throw new LaraException(ErrorKind.BAD_VALUE, "an infinite timestamp has no " + type);
    };
  }

  /**
   * What stands for {@code infinity} in a {@link LongVector}. Its negation stands for {@code
   * -infinity}.
   */
  public static long encoded(DataType type) {
    return type.kind() == TypeKind.DATE ? Integer.MAX_VALUE : Long.MAX_VALUE;
  }
}
