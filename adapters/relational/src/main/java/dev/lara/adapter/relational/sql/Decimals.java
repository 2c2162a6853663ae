package dev.lara.adapter.relational.sql;

import dev.lara.data.DataType;

/** Exact numbers, seen as decimals. */
public final class Decimals {
  private Decimals() {}

  /** The narrowest decimal that holds every value of an exact type. */
  public static DataType typeOf(DataType exact) {
    return switch (exact.kind()) {
      case SMALLINT -> DataType.decimal(5, 0);
      case INTEGER -> DataType.decimal(10, 0);
      case BIGINT -> DataType.decimal(19, 0);
      default -> exact;
    };
  }

  /**
   * The type that a store's decimal is read as. Of one that is too wide, the digits before the
   * point matter more than the last ones after it.
   *
   * @param scale may be negative, or exceed the precision
   */
  public static DataType nearest(int precision, int scale) {
    int fraction = Math.max(0, scale);
    int digits = Math.max(0, precision - scale) + fraction;
    return digits <= DataType.MAX_PRECISION
        ? DataType.decimal(digits, fraction)
        : DataType.decimal(
            DataType.MAX_PRECISION,
            Math.min(
                fraction,
                Math.max(
                    DataType.MAX_PRECISION / 2 - 1, DataType.MAX_PRECISION - (digits - fraction))));
  }

  /** Whether a store's decimal with so many places would lose some on its way through a type. */
  public static boolean losesPlaces(int places, DataType type) {
    return type.element() != null
        ? losesPlaces(places, type.element())
        : type.kind().isFloating() || (type.kind().isExact() && type.scale() < places);
  }

  /** The digits before the point. */
  public static int wholeDigits(DataType exact) {
    return typeOf(exact).precision() - exact.scale();
  }

  /** Whether a cast between two exact types keeps every value as it is. */
  public static boolean widens(DataType from, DataType to) {
    if (to.kind().isWhole()) {
      return from.kind().isWhole()
          ? from.kind().compareTo(to.kind()) <= 0
          : from.scale() == 0 && wholeDigits(from) < wholeDigits(to);
    }
    return to.scale() >= from.scale() && wholeDigits(to) >= wholeDigits(from);
  }
}
