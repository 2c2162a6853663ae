package dev.lara.adapter.relational.postgresql;

import dev.lara.adapter.relational.sql.Decimals;
import dev.lara.adapter.relational.sql.StoredColumn;
import dev.lara.adapter.relational.sql.StoredColumn.Fidelity;
import dev.lara.builtin.PgType;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.data.NamedType;
import dev.lara.data.TypeKind;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** PostgreSQL's types and Lara's. */
final class PostgresTypes {
  static final String CODE_POINT_ORDER = " COLLATE \"C\"";

  private static final Set<String> TEXTS = Set.of("text", "varchar");
  private static final Set<String> NATIVE =
      Set.of(
          "bool",
          "int2",
          "int4",
          "int8",
          "float4",
          "float8",
          "bytea",
          "date",
          "time",
          "timestamp",
          "timestamptz",
          "interval",
          "uuid");
  private static final int TYPMOD_HEADER = 4;

  /**
   * A column's type under its domains.
   *
   * @param name as in pg_type if it is built in; of an array, the name of its elements
   * @param labels those of an enum
   */
  record Declared(String name, int typmod, int dimensions, List<String> labels) {
    /** The type of its values, if they are read as text without being text. */
    @Nullable NamedType named() {
      if (name.equals("numeric") && dimensions <= 1 && isFinerThan(scalar())) {
        return NamedType.NUMERIC;
      } else if (name.equals("bpchar") && typmod >= 0 && dimensions <= 1) {
        return NamedType.padded(typmod - TYPMOD_HEADER);
      }
      boolean text = TEXTS.contains(name) || name.equals("name") || name.equals("char");
      return text || !scalar().equals(DataType.VARCHAR) || dimensions > 1
          ? null
          : new NamedType(name.replaceFirst("^the type ", ""), labels);
    }

    /**
     * What makes a column of another table like this one, or nothing if Lara's type says it all.
     */
    String definition() {
      NamedType named = named();
      boolean sized =
          typmod >= 0
              && name.matches("varchar|bpchar|time|timestamp|timestamptz|timetz|bit|varbit");
      if (named == null && !sized) {
        return "";
      }
      String size =
          sized
              ? "(" + (name.endsWith("char") ? typmod - TYPMOD_HEADER : typmod) + ")"
              : name.equals("bit") ? " varying" : "";
      return dimensions > 1
          ? ""
          : new ColumnDefinitions.Definition(
                  (named == null ? name : named.name()) + size + "[]".repeat(dimensions), labels)
              .toString();
    }

    DataType type() {
      return switch (dimensions) {
        case 0 -> scalar();
        case 1 -> DataType.array(scalar());
        default -> DataType.VARCHAR;
      };
    }

    private DataType scalar() {
      if (NATIVE.contains(name)) {
        return DataType.parse(name).orElseThrow();
      } else if (!name.equals("numeric")) {
        return name.equals("oid") ? DataType.BIGINT : DataType.VARCHAR;
      } else if (typmod < TYPMOD_HEADER) {
        return DataType.NUMERIC;
      }
      return Decimals.nearest((typmod - TYPMOD_HEADER) >> 16, scale());
    }

    /** Whether the column keeps digits that a value of this type does not. */
    boolean isFinerThan(DataType type) {
      return name.equals("numeric")
          && Decimals.losesPlaces(typmod < TYPMOD_HEADER ? Integer.MAX_VALUE : scale(), type);
    }

    /** The scale is a signed number of 11 bits. */
    private int scale() {
      return (((typmod - TYPMOD_HEADER) & 0x7ff) ^ 0x400) - 0x400;
    }
  }

  /**
   * How a column's text compares, and what its database's defaults are.
   *
   * @param ofLetters see {@link StoredColumn#letterCollation}
   */
  record Collation(
      String name, boolean deterministic, boolean defaultIsC, boolean utf8, String ofLetters) {
    boolean isC() {
      return name.equals("C") || (name.equals("default") && defaultIsC);
    }

    /** Any other would clash with that of another column. */
    boolean mixes() {
      return name.equals("C") || name.equals("default");
    }
  }

  private PostgresTypes() {}

  /** The name to cast to. A decimal is not rounded by it. */
  static String name(DataType type) {
    return type.element() != null
        ? name(type.element()) + "[]"
        : PgType.of(type.shownAs(null)).name();
  }

  /** The name with a decimal's precision and scale. */
  static String exactName(DataType type) {
    if (type.element() != null) {
      return exactName(type.element()) + "[]";
    }
    return type.kind() == TypeKind.DECIMAL
        ? "numeric(" + type.precision() + "," + type.scale() + ")"
        : name(type);
  }

  static String declaration(Column column) {
    if (isNested(column.type())) {
      throw new LaraException(
          ErrorKind.UNSUPPORTED,
          "PostgreSQL has no arrays of arrays, which column \"" + column.name() + "\" holds");
    }
    return exactName(column.type());
  }

  static boolean isNested(DataType type) {
    return type.element() != null && type.element().element() != null;
  }

  static boolean isText(DataType type) {
    return type.element() == null ? type.kind() == TypeKind.VARCHAR : isText(type.element());
  }

  /** Whether the column is a {@code char(n)}, which ignores the blanks at its end. */
  static boolean isPadded(StoredColumn column) {
    return typeName(column).equals("bpchar");
  }

  /** Whether the column reads the binary form of this type. */
  static boolean takesBinary(StoredColumn column, DataType type) {
    String name = typeName(column);
    return type.kind() == TypeKind.VARCHAR
        ? TEXTS.contains(name) || isPadded(column)
        : type.element() == null && name.equals(name(type));
  }

  private static String typeName(StoredColumn column) {
    return column.declaredType().split(" collate ", 2)[0];
  }

  /** How a column is read as {@code type}. */
  static StoredColumn column(
      String name, String identifier, Declared declared, Collation collation, DataType type) {
    String spelling =
        declared.name()
            + "[]".repeat(declared.dimensions())
            + (collation.mixes() ? "" : " collate " + collation.name());
    boolean scalar = declared.dimensions() == 0;
    boolean plainText = scalar && TEXTS.contains(declared.name());
    String reading;
    Fidelity fidelity;
    if (scalar && declared.name().equals("timestamptz") && !type.equals(DataType.TIMESTAMPTZ)) {
      reading = UtcCasts.fromInstant(type);
      fidelity = Fidelity.READING;
    } else if (scalar
        && !declared.name().equals("timestamptz")
        && type.equals(DataType.TIMESTAMPTZ)) {
      reading = UtcCasts.toInstant(declared.type());
      fidelity = Fidelity.READING;
    } else if (type.kind() == TypeKind.VARCHAR) {
      // A cast would add the length of the network even to a single host.
      String text =
          plainText
              ? StoredColumn.AS_STORED
              : scalar && declared.name().equals("inet") ? "abbrev($0)" : "$0::text";
      reading = collation.mixes() ? text : "(" + text + CODE_POINT_ORDER + ")";
      fidelity = textFidelity(plainText, scalar && declared.name().equals("bpchar"), collation);
    } else if (type.equals(declared.type())) {
      reading = declared.name().equals("oid") && scalar ? "$0::int8" : StoredColumn.AS_STORED;
      fidelity = reading.equals(StoredColumn.AS_STORED) ? Fidelity.ORDER : Fidelity.READING;
    } else {
      boolean numbers = declared.type().kind().isNumeric() && type.kind().isNumeric();
      reading = (numbers || plainText ? "$0::" : "$0::text::") + exactName(type);
      fidelity = Fidelity.READING;
    }
    // An array's own bounds and dimensions may differ from row to row.
    return new StoredColumn(
        name,
        identifier,
        spelling,
        reading,
        type.element() == null ? fidelity : Fidelity.OPAQUE,
        type.equals(declared.type()) ? declared.named() : null,
        collation.ofLetters(),
        type.equals(declared.type()) ? declared.definition() : "");
  }

  private static Fidelity textFidelity(boolean plain, boolean padded, Collation collation) {
    if (!collation.utf8()) {
      return Fidelity.OPAQUE;
    } else if (!collation.deterministic() || !(plain || padded)) {
      return Fidelity.READING;
    } else if (padded) {
      return Fidelity.LOOSE_EQUALITY;
    }
    return collation.isC() ? Fidelity.ORDER : Fidelity.EQUALITY;
  }
}
