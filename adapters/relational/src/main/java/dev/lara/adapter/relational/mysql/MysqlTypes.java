package dev.lara.adapter.relational.mysql;

import dev.lara.adapter.relational.sql.Decimals;
import dev.lara.adapter.relational.sql.StoredColumn;
import dev.lara.adapter.relational.sql.StoredColumn.Fidelity;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import dev.lara.data.TypeKind;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.util.Set;
import java.util.UUID;
import java.util.function.BiFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * MySQL's types and Lara's. A column that Lara makes for a type the server lacks says so in its
 * comment.
 */
final class MysqlTypes {
  /** MySQL's limit. MariaDB's is higher. */
  static final int MAX_SCALE = 30;

  private static final int FORMAT = 1;
  private static final Pattern MARK = Pattern.compile("lara (\\d{1,9}) (.+)");
  private static final Set<String> TEXTS =
      Set.of("char", "varchar", "tinytext", "text", "mediumtext", "longtext");
  private static final Set<String> SHAPES =
      Set.of(
          "geometry",
          "point",
          "linestring",
          "polygon",
          "multipoint",
          "multilinestring",
          "multipolygon",
          "geometrycollection",
          "geomcollection");

  /** InnoDB's limit on a key, and the most that a column of fixed size takes of it. */
  private static final int KEY_BYTES = 3072;

  private static final int FIXED_KEY_BYTES = 36;
  private static final int CHARACTER_BYTES = 4;

  private static final String INSTANT_OR_ZERO =
      "IF(unix_timestamp($0), " + MysqlTimes.IN_UTC + ", $0)";

  /**
   * A column as the server describes it.
   *
   * @param name such as {@code int}
   * @param spelling such as {@code int(10) unsigned}
   */
  record Declared(
      String name, String spelling, int precision, int scale, String collation, String comment) {
    DataType type() {
      Matcher mark = MARK.matcher(comment);
      if (!mark.matches()) {
        return ownType();
      } else if (Integer.parseInt(mark.group(1)) > FORMAT) {
        throw new LaraException(
            ErrorKind.UNSUPPORTED, "a newer Lara wrote this table, in format " + mark.group(1));
      }
      return DataType.parse(mark.group(2))
          .filter(
              type -> storage(type).startsWith(name) || (isTextual(type) && TEXTS.contains(name)))
          .orElseGet(this::ownType);
    }

    private DataType ownType() {
      return switch (name) {
        case "tinyint", "year" -> DataType.SMALLINT;
        case "smallint" -> isUnsigned() ? DataType.INTEGER : DataType.SMALLINT;
        case "mediumint" -> DataType.INTEGER;
        case "int" -> isUnsigned() ? DataType.BIGINT : DataType.INTEGER;
        case "bigint" -> isUnsigned() ? DataType.decimal(20, 0) : DataType.BIGINT;
        case "bit" ->
            precision == 1
                ? DataType.BOOLEAN
                : precision < Long.SIZE ? DataType.BIGINT : DataType.decimal(20, 0);
        case "decimal" -> Decimals.nearest(precision, scale);
        case "float" -> DataType.REAL;
        case "double" -> DataType.DOUBLE;
        case "binary", "varbinary", "tinyblob", "blob", "mediumblob", "longblob", "vector" ->
            DataType.BINARY;
        case "date" -> DataType.DATE;
        case "time" -> DataType.TIME;
        case "datetime" -> DataType.TIMESTAMP;
        case "timestamp" -> DataType.TIMESTAMPTZ;
        case "uuid" -> DataType.UUID;
        default -> DataType.VARCHAR;
      };
    }

    boolean isUnsigned() {
      return spelling.contains(" unsigned") || name.equals("bit") || name.equals("year");
    }

    boolean isInstant() {
      return name.equals("timestamp");
    }

    boolean mayBeZeroDate() {
      return name.equals("date") || name.equals("datetime") || name.equals("timestamp");
    }
  }

  private MysqlTypes() {}

  /** Whether the server can compute with values of the type. */
  static boolean computes(DataType type) {
    return type.kind() != TypeKind.INTERVAL
        && type.kind() != TypeKind.ARRAY
        && type.scale() <= MAX_SCALE;
  }

  static boolean isTextual(DataType type) {
    return storage(type).equals("longtext") || type.kind() == TypeKind.UUID;
  }

  /** The column type that holds all values of a type. */
  static String storage(DataType type) {
    if (!computes(type)) {
      return "longtext";
    }
    return switch (type.kind()) {
      case BOOLEAN -> "tinyint(1)";
      case INTEGER -> "int";
      case REAL -> "float";
      case VARCHAR -> "longtext";
      case BINARY -> "longblob";
      case TIME -> "time(6)";
      // The server's own TIMESTAMP ends in 2038.
      case TIMESTAMP, TIMESTAMPTZ -> "datetime(6)";
      case UUID -> "char(36)";
      default -> type.toString();
    };
  }

  /** A column's definition. Keys of varying size share the room that a key has. */
  static String declaration(Column column, Header header, Flavor flavor) {
    DataType type = column.type();
    String storage = storage(type);
    if (header.keys().contains(column.name()) && storage.startsWith("long")) {
      long varying =
          header.keyPositions().stream()
              .filter(i -> storage(header.types().get(i)).startsWith("long"))
              .count();
      long bytes =
          (KEY_BYTES - (header.keys().size() - varying) * FIXED_KEY_BYTES * CHARACTER_BYTES)
              / varying;
      storage =
          isTextual(type) ? "varchar(" + bytes / CHARACTER_BYTES + ")" : "varbinary(" + bytes + ")";
    }
    boolean marked =
        !computes(type)
            || Set.of(TypeKind.BOOLEAN, TypeKind.TIMESTAMPTZ, TypeKind.UUID).contains(type.kind());
    return storage
        + (isTextual(type) ? " CHARACTER SET utf8mb4 COLLATE " + flavor.collation() : "")
        + (marked ? " COMMENT 'lara " + FORMAT + " " + type + "'" : "");
  }

  /**
   * How a column is read as {@code type}.
   *
   * @param key whether it is in the primary key, where a zero date is an error rather than NULL
   */
  static StoredColumn column(
      String name, Declared declared, DataType type, boolean key, Flavor flavor) {
    String spelling =
        (MysqlRows.hasMembers(declared.spelling()) ? declared.spelling() : declared.name())
            + (declared.collation().isEmpty() ? "" : " " + declared.collation());
    BiFunction<String, Fidelity, StoredColumn> read =
        (reading, fidelity) ->
            new StoredColumn(
                name,
                MysqlCatalog.quote(name),
                spelling,
                reading,
                fidelity,
                type.equals(DataType.VARCHAR) ? MysqlRows.enumOf(declared.spelling()) : null,
                "");
    DataType own = declared.type();
    boolean plainText = TEXTS.contains(declared.name());
    if (type.kind() == TypeKind.VARCHAR || (type.equals(own) && type.kind() == TypeKind.UUID)) {
      return plainText && declared.collation().equals(flavor.collation())
          ? read.apply(StoredColumn.AS_STORED, Fidelity.ORDER)
          : read.apply(
              text(declared, flavor), plainText ? Fidelity.LOOSE_EQUALITY : Fidelity.READING);
    } else if (type.kind() == TypeKind.BOOLEAN && own.kind().isExact()) {
      return read.apply("($0 <> 0)", Fidelity.READING);
    } else if (type.kind() == TypeKind.DOUBLE && own.kind().isExact()) {
      return read.apply("CAST($0 AS DOUBLE)", Fidelity.READING);
    }
    if (type.kind() == TypeKind.TIME && type.equals(own)) {
      return read.apply(MysqlTimes.TIME_OF_DAY, Fidelity.LOOSE_EQUALITY);
    }
    boolean sameValues = type.equals(own) || (isTimestamp(own) && isTimestamp(type));
    return read.apply(
        reading(declared, own, key),
        !sameValues || !computes(type) ? Fidelity.OPAQUE : fidelity(declared, own));
  }

  private static boolean isTimestamp(DataType type) {
    return type.kind() == TypeKind.TIMESTAMP || type.kind() == TypeKind.TIMESTAMPTZ;
  }

  private static String text(Declared declared, Flavor flavor) {
    String value =
        SHAPES.contains(declared.name())
            ? "ST_AsText($0)"
            : declared.isInstant() ? INSTANT_OR_ZERO : "$0";
    return "(CONVERT(" + value + " USING utf8mb4) COLLATE " + flavor.collation() + ")";
  }

  /** Unsigned arithmetic fails below zero, and a FLOAT is shown with too few digits. */
  private static String reading(Declared declared, DataType type, boolean key) {
    if (declared.isInstant()) {
      return key ? INSTANT_OR_ZERO : "IF(unix_timestamp($0), " + MysqlTimes.IN_UTC + ", NULL)";
    } else if (declared.mayBeZeroDate() && !key) {
      return "IF(to_days($0), $0, NULL)";
    } else if (type.kind().isFloating()) {
      return declared.spelling().equals("double") ? StoredColumn.AS_STORED : "CAST($0 AS DOUBLE)";
    } else if (declared.isUnsigned()) {
      return type.kind() == TypeKind.DECIMAL
          ? "CAST($0 AS DECIMAL(65," + declared.scale() + "))"
          : "CAST($0 AS SIGNED)";
    }
    return StoredColumn.AS_STORED;
  }

  /** A YEAR takes the number 24 for 2024, and a DOUBLE with a scale compares within it. */
  private static Fidelity fidelity(Declared declared, DataType type) {
    if (declared.mayBeZeroDate()) {
      return Fidelity.LOOSE_EQUALITY;
    }
    boolean odd =
        declared.name().equals("year") || declared.name().equals("bit") || type.kind().isFloating();
    return odd ? Fidelity.READING : Fidelity.ORDER;
  }
}
