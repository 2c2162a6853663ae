package dev.lara.adapter.jdbc;

import dev.lara.data.DataType;
import dev.lara.data.TypeKind;
import java.sql.Types;

/**
 * A column as the driver describes it.
 *
 * @param identifier its name in a statement
 * @param code one of {@link Types}
 * @param size the most characters, bytes or digits, or 0 if that is not known
 * @param digits those after the point, of a number or a second, or -1 if that is not known
 * @param type what Lara reads it as
 */
record JdbcColumn(
    String name,
    String identifier,
    int code,
    String typeName,
    int size,
    int digits,
    boolean hasDefault,
    DataType type,
    Reading reading) {

  /** How a value gets its Lara type. */
  enum Reading {
    /** By the getter for that type. */
    TYPED,
    /** It has a type that Lara lacks, and is the text that the driver makes of it. */
    OPAQUE,
    /** Lara's catalog has given it a type, which is parsed from its text. */
    RETYPED
  }

  /** The conditions on a column that no dialect or collation can make drop a wanted row. */
  enum Comparison {
    NONE,
    /** It may take more texts for equal than Lara does, but never fewer. */
    EQUALITY,
    ORDER
  }

  Comparison comparison() {
    if (reading != Reading.TYPED) {
      return Comparison.NONE;
    }
    return switch (type.kind()) {
      case SMALLINT, INTEGER, BIGINT -> Comparison.ORDER;
      case DECIMAL -> digits == 0 && type.scale() == 0 ? Comparison.ORDER : Comparison.NONE;
      case DATE -> typeName.equals("DATE") ? Comparison.ORDER : Comparison.NONE;
      // Whether a parameter is padded to the length of a CHAR differs between databases.
      case VARCHAR ->
          (code == Types.VARCHAR || code == Types.NVARCHAR)
                  && typeName.matches(".*(CHAR|TEXT|STRING).*")
              ? Comparison.EQUALITY
              : Comparison.NONE;
      default -> Comparison.NONE;
    };
  }

  boolean isPadded() {
    return code == Types.CHAR || code == Types.NCHAR;
  }

  /** Whether it keeps digits that its Lara type has no room for. */
  boolean isFiner() {
    return reading == Reading.TYPED && type.kind() == TypeKind.DECIMAL && digits != type.scale();
  }
}
