package dev.lara.adapter.relational.duckdb;

import static java.util.Objects.requireNonNull;

import dev.lara.adapter.relational.sql.Decimals;
import dev.lara.adapter.relational.sql.Sql;
import dev.lara.adapter.relational.sql.StoredColumn;
import dev.lara.adapter.relational.sql.StoredColumn.Fidelity;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.data.NamedType;
import dev.lara.data.TypeKind;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** DuckDB's types and Lara's. */
final class DuckDbTypes {
  /** The types whose values fit one of Lara's, or come nearest to doing so. */
  private static final Map<String, DataType> WIDENED =
      Map.of(
          "UTINYINT", DataType.SMALLINT,
          "USMALLINT", DataType.INTEGER,
          "UINTEGER", DataType.BIGINT,
          "UBIGINT", DataType.decimal(20, 0),
          "HUGEINT", DataType.decimal(38, 0),
          "UHUGEINT", DataType.decimal(38, 0),
          "FLOAT", DataType.REAL,
          "TIMESTAMP_S", DataType.TIMESTAMP,
          "TIMESTAMP_MS", DataType.TIMESTAMP,
          "TIMESTAMP_NS", DataType.TIMESTAMP);

  private static final Pattern LIST = Pattern.compile("(.*)\\[\\d*]");

  private static final Pattern LABEL = Pattern.compile("'((?:[^']|'')*+)'");

  private DuckDbTypes() {}

  static String name(DataType type) {
    return switch (type.kind()) {
      case REAL -> "FLOAT";
      case BINARY -> "BLOB";
      case ARRAY -> name(requireNonNull(type.element())) + "[]";
      default -> type.toString().toUpperCase(Locale.ROOT);
    };
  }

  static void checkKey(Column key) {
    if (key.type().kind() == TypeKind.INTERVAL || key.type().kind() == TypeKind.ARRAY) {
      throw new LaraException(
          ErrorKind.UNSUPPORTED,
          "DuckDB cannot index the key \"" + key.name() + "\", which is of type " + key.type());
    }
  }

  static Sql cast(Sql value, DataType type) {
    return Sql.atom(type, "#0::" + name(type), value);
  }

  /** A cast, unless the value has the type already. */
  static Sql conform(Sql value, DataType type) {
    return value.type().equals(type) ? value : cast(value, type);
  }

  /** A name for an array's element that differs from those of the arrays inside and around it. */
  static Sql lambdaVariable(DataType element) {
    return Sql.verbatim(element, "item" + depth(element));
  }

  private static int depth(DataType type) {
    return type.element() == null ? 0 : 1 + depth(type.element());
  }

  /** The type that a column is read as. One that Lara lacks is read as its text. */
  static DataType read(String declared) {
    return known(declared).orElse(DataType.VARCHAR);
  }

  /** Whether a column keeps digits that a value of this type does not. */
  static boolean isFiner(String declared, DataType type) {
    DataType own = read(declared);
    return own.kind() == TypeKind.DECIMAL
        ? Decimals.losesPlaces(own.scale(), type)
        : declared.equals("TIMESTAMP_NS") && type.equals(own);
  }

  private static Optional<DataType> known(String declared) {
    Matcher list = LIST.matcher(declared);
    if (list.matches()) {
      return known(list.group(1)).map(DataType::array);
    } else if (declared.equals("TIMESTAMPTZ_NS")) {
      return Optional.of(DataType.TIMESTAMPTZ);
    }
    return Optional.ofNullable(WIDENED.get(declared)).or(() -> DataType.parse(declared));
  }

  /** How a column is read as {@code type}. */
  static StoredColumn column(
      String name, String identifier, String declared, DataType type, boolean collated) {
    boolean same =
        declared.equals(name(type))
            || (declared.equals("TIMESTAMP WITH TIME ZONE") && type.equals(DataType.TIMESTAMPTZ));
    String reading = same ? StoredColumn.AS_STORED : "$0::" + name(type);
    if (collated && type.equals(DataType.VARCHAR)) {
      reading = "(" + reading + " COLLATE \"binary\")";
    }
    NamedType named = type.equals(DataType.VARCHAR) ? named(declared) : null;
    return new StoredColumn(name, identifier, declared, reading, Fidelity.READING, named, "");
  }

  /** What a column is, if it is read as text for want of its own type. */
  private static @Nullable NamedType named(String declared) {
    if (declared.startsWith("ENUM(") && declared.endsWith(")")) {
      return new NamedType(
          "enum",
          LABEL
              .matcher(declared)
              .results()
              .map(label -> label.group(1).replace("''", "'"))
              .toList());
    }
    return declared.equals("JSON")
        ? NamedType.JSON
        : known(declared).isPresent() ? null : NamedType.of(declared);
  }
}
