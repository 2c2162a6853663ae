package dev.lara.algebra.scalar;

import dev.lara.data.DataType;
import dev.lara.data.NamedType;
import dev.lara.data.TypeKind;
import java.util.Optional;
import java.util.Set;

/** Which types go together, and what they make. */
public final class Types {
  /** Holds any sum of whole numbers. */
  public static final DataType WIDE_WHOLE = DataType.decimal(DataType.MAX_PRECISION, 0);

  /** The type of a quotient or an average of exact numbers in SQL. */
  public static final DataType NUMERIC = NamedType.NUMERIC.type();

  /**
   * The target of a value that is assigned as the text of all its digits. Those of a floating
   * number stop before its noise.
   */
  public static final DataType DIGITS = DataType.VARCHAR.shownAs(NamedType.NUMERIC);

  private Types() {}

  /** {@link #DIGITS}, or an array of it, in place of a decimal or an array of one. */
  public static DataType asDigits(DataType type) {
    return type.element() == null ? DIGITS : DataType.array(DIGITS);
  }

  /** The target of a text, or of an array of them, that is assigned with the blanks at its end. */
  public static DataType withBlanks(DataType type) {
    return Padding.inShapeOf(type, NamedType.WITH_BLANKS);
  }

  /** The type in which values of both types can stand side by side, as in a UNION or a CASE. */
  public static Optional<DataType> common(DataType a, DataType b) {
    TypeKind x = a.kind();
    TypeKind y = b.kind();
    if (a.equals(b)) {
      return Optional.of(a);
    } else if ((a.equals(NUMERIC) && y.isExact()) || (b.equals(NUMERIC) && x.isExact())) {
      return Optional.of(NUMERIC);
    } else if (x == TypeKind.VARCHAR && y == TypeKind.VARCHAR) {
      return Optional.of(commonText(a, b));
    } else if (x.isFloating() || y.isFloating()) {
      return x.isNumeric() && y.isNumeric() ? Optional.of(DataType.DOUBLE) : Optional.empty();
    } else if ((x.isWhole() && y.isWhole()) || (x.isMoment() && y.isMoment())) {
      return Optional.of(x.compareTo(y) > 0 ? a : b);
    } else if (x.isExact() && y.isExact()) {
      return Optional.of(
          decimal(Math.max(wholeDigits(a), wholeDigits(b)), Math.max(a.scale(), b.scale())));
    } else if (a.element() != null && b.element() != null) {
      return common(a.element(), b.element()).map(DataType::array);
    }
    return Optional.empty();
  }

  /** Two named types that have nothing else in common are both text. */
  private static DataType commonText(DataType a, DataType b) {
    if (isJson(a) && isJson(b)) {
      return NamedType.JSONB.type();
    } else if (Padding.applies(a) && Padding.applies(b)) {
      return NamedType.WITH_BLANKS.type();
    }
    return Set.of(a, b).equals(Set.of(NamedType.INET.type(), NamedType.CIDR.type()))
        ? NamedType.INET.type()
        : DataType.VARCHAR;
  }

  /** Whether a type is {@link #NUMERIC}, or an array of it. */
  public static boolean holdsNumerics(DataType type) {
    return NamedType.NUMERIC.equals(innermost(type).named());
  }

  /** The type itself, or that of an array's elements at any depth. */
  public static DataType innermost(DataType type) {
    return type.element() == null ? type : innermost(type.element());
  }

  public static boolean isJson(DataType type) {
    return NamedType.JSON.equals(type.named()) || NamedType.JSONB.equals(type.named());
  }

  /** A decimal with room for these digits before the point, as far as 38 digits allow. */
  public static DataType decimal(int wholeDigits, int scale) {
    return DataType.decimal(
        Math.max(1, Math.min(DataType.MAX_PRECISION, wholeDigits + scale)), scale);
  }

  /** The digits before the point that a value of an exact type can have. */
  public static int wholeDigits(DataType type) {
    return switch (type.kind()) {
      case SMALLINT -> 5;
      case INTEGER -> 10;
      case BIGINT -> 19;
      default -> type.precision() - type.scale();
    };
  }

  public static DataType ofSum(DataType type) {
    return switch (type.kind()) {
      case SMALLINT, INTEGER -> DataType.BIGINT;
      case BIGINT, DECIMAL -> decimal(DataType.MAX_PRECISION, type.scale());
      case REAL -> DataType.DOUBLE;
      default -> type;
    };
  }

  /** Whether equal values cannot be told apart, as 0.0 and -0.0 can. */
  public static boolean hasOneSpelling(DataType type) {
    return !type.kind().isFloating()
        && type.kind() != TypeKind.INTERVAL
        && type.kind() != TypeKind.ARRAY;
  }

  /** Whether a cast keeps every value apart from the others, and in its order. */
  public static boolean isLossless(DataType from, DataType to) {
    if (from.kind().isExact() && to.kind().isExact()) {
      boolean roomy =
          (to.kind().isWhole() && !from.kind().isWhole())
              ? wholeDigits(to) > wholeDigits(from)
              : wholeDigits(to) >= wholeDigits(from);
      return roomy && to.scale() >= from.scale();
    }
    return from.equals(to)
        || (to.equals(DataType.DOUBLE)
            && (from.equals(DataType.REAL)
                || (from.kind().isWhole() && !from.equals(DataType.BIGINT))))
        || (from.kind().isMoment() && to.kind().isMoment() && (to.kind() != TypeKind.DATE));
  }

  static boolean canCast(DataType from, DataType to) {
    TypeKind x = from.kind();
    TypeKind y = to.kind();
    if (from.element() != null && to.element() != null) {
      return canCast(from.element(), to.element());
    }
    return x == y
        || x == TypeKind.VARCHAR
        || y == TypeKind.VARCHAR
        || (x.isNumeric() && y.isNumeric())
        || (x == TypeKind.BOOLEAN && y.isWhole())
        || (x.isWhole() && y == TypeKind.BOOLEAN)
        || (x.isMoment() && y.isMoment())
        || (x.isMoment() && x != TypeKind.DATE && y == TypeKind.TIME);
  }
}
