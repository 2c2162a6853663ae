package dev.lara.adapter.relational.sqlite;

import dev.lara.adapter.relational.sql.Decimals;
import dev.lara.adapter.relational.sql.Quoting;
import dev.lara.adapter.relational.sql.StoredColumn;
import dev.lara.adapter.relational.sql.StoredColumn.Fidelity;
import dev.lara.data.DataType;
import dev.lara.data.TypeKind;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The type names of SQLite's columns, which it keeps as written and takes only as hints. */
final class SqliteTypes {
  /** Names that Lara declares so that a narrow type is read back as it was written. */
  private static final Map<String, DataType> OWN =
      Map.of(
          "INT2",
          DataType.SMALLINT,
          "INT4",
          DataType.INTEGER,
          "FLOAT4",
          DataType.REAL,
          "DATETIME",
          DataType.TIMESTAMP);

  /** Before a type's name, this keeps SQLite from turning its values into numbers. */
  private static final String AS_TEXT = "TEXT ";

  private SqliteTypes() {}

  static String declaration(DataType type) {
    String name = type.toString().toUpperCase(Locale.ROOT);
    return switch (type.kind()) {
      case SMALLINT -> "INT2";
      case INTEGER -> "INT4";
      case REAL -> "FLOAT4";
      case VARCHAR -> "TEXT";
      case BINARY -> "BLOB";
      case DECIMAL ->
          type.precision() <= SqliteValues.DOUBLE_DIGITS.getPrecision() ? name : AS_TEXT + name;
      case ARRAY -> Quoting.name(AS_TEXT + name);
      default -> name;
    };
  }

  /** The type that a column is read as, unless only its values can tell. */
  static Optional<DataType> read(String declared) {
    String name = declared.toUpperCase(Locale.ROOT).strip();
    if (name.isEmpty() || name.equals("ANY")) {
      return Optional.empty();
    }
    Matcher decimal =
        Pattern.compile(
                "(?:DECIMAL|DEC|NUMERIC|NUMBER) *\\( *([1-9]\\d{0,3}) *(?:, *(\\d{1,4}) *)?\\)")
            .matcher(name);
    if (decimal.matches()) {
      return Optional.of(
          Decimals.nearest(
              Integer.parseInt(decimal.group(1)),
              decimal.group(2) == null ? 0 : Integer.parseInt(decimal.group(2))));
    }
    return Optional.ofNullable(OWN.get(name.replaceFirst("\\(\\d\\)", "")))
        .or(
            () ->
                name.startsWith(AS_TEXT)
                    ? DataType.parse(name.substring(AS_TEXT.length()))
                    : Optional.empty())
        // Whatever their names say, SQLite's integers and reals have 64 bits.
        .or(
            () ->
                DataType.parse(name)
                    .filter(type -> !type.kind().isWhole() && !type.kind().isFloating()))
        .or(() -> byAffinity(name));
  }

  /** Whether the column is a decimal without a precision, which keeps any number of places. */
  static boolean isAnyScale(String declared) {
    return declared.strip().matches("(?i)numeric|decimal");
  }

  /** Any other name has numeric affinity, which holds whole numbers, reals and dates alike. */
  private static Optional<DataType> byAffinity(String name) {
    if (name.contains("INT") && !name.contains("POINT")) {
      return Optional.of(DataType.BIGINT);
    } else if (Stream.of("CHAR", "CLOB", "TEXT", "STRING", "JSON", "XML", "ENUM", "GUID", "POINT")
            .anyMatch(name::contains)
        && !name.contains("FLOA")) {
      return Optional.of(DataType.VARCHAR);
    } else if (name.contains("BLOB")) {
      return Optional.of(DataType.BINARY);
    }
    return Optional.of(DataType.DOUBLE)
        .filter(real -> Stream.of("REAL", "FLOA", "DOUB").anyMatch(name::contains));
  }

  /** Whether the column has SQLite's text affinity. */
  static boolean keepsText(String declared) {
    String name = declared.toUpperCase(Locale.ROOT);
    return !name.contains("INT") && Stream.of("CHAR", "CLOB", "TEXT").anyMatch(name::contains);
  }

  /**
   * What is known of a column's values beyond its declaration.
   *
   * @param checked whether SQLite itself keeps other types out, as in a STRICT table
   * @param view whether its values may come from anywhere, so that its affinity says nothing
   * @param collated whether it may have a collation other than BINARY
   */
  record Facts(boolean checked, boolean view, boolean collated, boolean utf8) {}

  /** How a column is read as {@code type}. */
  static StoredColumn column(
      String table, String name, String declared, DataType type, Facts facts) {
    boolean ownType = read(declared).filter(type::equals).isPresent() && !facts.view();
    String checking = SqliteFunctions.read(type, table, name);
    String reading =
        switch (type.kind()) {
          case VARCHAR -> {
            String text =
                keepsText(declared) && !facts.view() ? StoredColumn.AS_STORED : "CAST($0 AS TEXT)";
            yield facts.collated() ? "(" + text + " COLLATE BINARY)" : text;
          }
          case BIGINT ->
              ownType && facts.checked()
                  ? StoredColumn.AS_STORED
                  : "iif(typeof($0) = 'integer', $0, " + checking + ")";
          case DOUBLE -> "iif(typeof($0) = 'real', $0, " + checking + ")";
          default -> checking;
        };
    Fidelity fidelity;
    if (!SqliteValues.computes(type) || (type.kind() == TypeKind.VARCHAR && !facts.utf8())) {
      fidelity = Fidelity.OPAQUE;
    } else if (reading.equals(StoredColumn.AS_STORED)) {
      fidelity = Fidelity.ORDER;
    } else {
      // Integer affinity stores every whole number as one, and nothing else equals one.
      fidelity =
          ownType && type.kind().isWhole() && !keepsText(declared)
              ? Fidelity.EQUALITY
              : Fidelity.READING;
    }
    return new StoredColumn(name, Quoting.name(name), declared, reading, fidelity);
  }
}
