package dev.lara.adapter.array.tiledb;

import static java.util.Objects.requireNonNull;

import dev.lara.data.BytesVector;
import dev.lara.data.DataType;
import dev.lara.data.DoubleVector;
import dev.lara.data.Interval;
import dev.lara.data.LongVector;
import dev.lara.data.TypeKind;
import dev.lara.data.Vector;
import dev.lara.data.VectorBuilder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.UUID;

/**
 * Where a key lies in a sparse array of Lara's making.
 *
 * <p>An ordinary key is its own coordinate. But a dimension cannot span every 64-bit number, nor
 * hold NaN, an infinity, the empty string or a value without a primitive form. Such a key lies at
 * the nearest coordinate there is, and a companion attribute, NULL for other keys, holds it
 * exactly. The mapping never reverses the order of two keys, so a range of keys is a range of
 * coordinates.
 */
final class Coordinates {
  private static final long MIN_WHOLE = Long.MIN_VALUE + 1;
  private static final long MAX_WHOLE = Long.MAX_VALUE - 1;
  private static final double MAX_FLOATING = 1e300;
  private static final byte LEAST_BYTE = 1;
  private static final double MICROS_PER_DAY = 86_400e6;

  private Coordinates() {}

  /** A tile extent of one makes the array's own order that of the coordinates. */
  static Schema.Dimension dimension(String name, DataType key) {
    Field field = Field.of(name, cellType(key), false);
    if (field.type().isString()) {
      return new Schema.Dimension(field, null, null);
    }
    return field.type().isFloating()
        ? new Schema.Dimension(field, new Span(-MAX_FLOATING, MAX_FLOATING), null)
        : new Schema.Dimension(field, new Span(MIN_WHOLE, MAX_WHOLE), 1L);
  }

  static CellType cellType(DataType key) {
    if (LongVector.holds(key)) {
      return CellType.storing(key).isClock() ? CellType.storing(key) : CellType.INT64;
    }
    return BytesVector.holds(key) || key.kind() == TypeKind.UUID
        ? CellType.STRING_ASCII
        : CellType.FLOAT64;
  }

  static boolean needsCompanion(DataType key) {
    return switch (key.kind()) {
      case BIGINT, TIMESTAMP, TIMESTAMPTZ -> true;
      case UUID -> false;
      default -> !LongVector.holds(key);
    };
  }

  /** Whether no key of the type is its own coordinate, so that the companion holds them all. */
  static boolean isApproximate(DataType key) {
    return cellType(key).isFloating() && !key.kind().isFloating();
  }

  /** Whether every key whose coordinate lies in a span is certain to be that coordinate. */
  static boolean areExact(Span span) {
    return span.low() instanceof Long low && low > MIN_WHOLE && (Long) span.high() < MAX_WHOLE;
  }

  /** The coordinate of one key, as a {@link Span} holds it. */
  static Object of(Object key, DataType type) {
    if (LongVector.holds(type)) {
      return clamp(LongVector.encode(key, type));
    } else if (cellType(type).isFloating()) {
      return clamp(magnitude(key));
    }
    byte[] bytes =
        key instanceof byte[] binary ? binary : key.toString().getBytes(StandardCharsets.UTF_8);
    return isOwnCoordinate(bytes, 0, bytes.length) ? bytes : new byte[] {LEAST_BYTE};
  }

  /** Whether a different key may lie at the coordinate of this one. */
  static boolean mayBeShared(Object key, DataType type) {
    Object coordinate = of(key, type);
    if (coordinate instanceof Double number) {
      return isApproximate(type) || Math.abs(number) == MAX_FLOATING;
    }
    return coordinate instanceof byte[] bytes
        ? Arrays.equals(bytes, new byte[] {LEAST_BYTE})
        : !areExact(new Span(coordinate, coordinate));
  }

  /** The coordinates of some keys, and what their companion holds. */
  record Placed(Vector coordinates, Vector exact) {}

  static Placed place(Vector keys, int rows) {
    DataType type = keys.type();
    VectorBuilder coordinates =
        new VectorBuilder(isApproximate(type) || DoubleVector.holds(type) ? DataType.DOUBLE : type);
    VectorBuilder exact = new VectorBuilder(type);
    for (int row = 0; row < rows; row++) {
      if (appendCoordinate(coordinates, keys, row)) {
        exact.appendNull();
      } else {
        exact.appendFrom(keys, row);
      }
    }
    return new Placed(coordinates.build(), exact.build());
  }

  /** Returns whether the coordinate is the key itself. */
  private static boolean appendCoordinate(VectorBuilder coordinates, Vector keys, int row) {
    if (keys instanceof LongVector longs) {
      long key = longs.values()[row];
      coordinates.appendLong(clamp(key));
      return clamp(key) == key;
    } else if (keys instanceof DoubleVector doubles) {
      double key = doubles.values()[row];
      coordinates.appendDouble(clamp(key));
      return Double.compare(clamp(key), key) == 0;
    } else if (keys instanceof BytesVector bytes) {
      boolean own = isOwnCoordinate(bytes.data(), bytes.start(row), bytes.length(row));
      if (own) {
        coordinates.appendFrom(keys, row);
      } else {
        coordinates.appendBytes(new byte[] {LEAST_BYTE}, 0, 1);
      }
      return own;
    }
    coordinates.appendDouble(clamp(magnitude(requireNonNull(keys.get(row)))));
    return false;
  }

  private static long clamp(long key) {
    return Math.max(MIN_WHOLE, Math.min(MAX_WHOLE, key));
  }

  /** Adding zero turns -0.0 into 0.0, which is the same key. */
  private static double clamp(double key) {
    return Double.isNaN(key)
        ? MAX_FLOATING
        : Math.max(-MAX_FLOATING, Math.min(MAX_FLOATING, key)) + 0.0;
  }

  private static boolean isOwnCoordinate(byte[] data, int start, int length) {
    return length > 0 && data[start] != 0;
  }

  /** Arrays have none, so they all share a coordinate. */
  private static double magnitude(Object key) {
    if (key instanceof Interval span) {
      long day = (long) MICROS_PER_DAY;
      long days = span.months() * 30L + span.days() + Math.floorDiv(span.micros(), day);
      return days + Math.floorMod(span.micros(), day) / MICROS_PER_DAY;
    }
    return key instanceof Number number ? number.doubleValue() : 0;
  }
}
