package dev.lara.builtin;

import dev.lara.data.DataType;
import dev.lara.data.NamedType;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Collectors;

/**
 * A type as PostgreSQL's catalog and protocol describe it.
 *
 * @param name its name in {@code pg_type}, such as {@code int4} or {@code _int4}
 * @param sqlName its name in SQL, such as {@code integer} or {@code integer[]}
 * @param length the bytes of a value, or a negative number if they vary
 * @param category the letter of {@code pg_type.typcategory}
 * @param element the OID of an array's elements, and otherwise 0
 * @param array the OID of the array of this type, or 0 if there is none
 * @param type the type in which Lara holds its values
 */
public record PgType(
    int oid,
    String name,
    String sqlName,
    int length,
    char category,
    int element,
    int array,
    DataType type) {
  /** The bytes of a value's header, which PostgreSQL adds to a type modifier. */
  static final int HEADER_BYTES = 4;

  private static final List<PgType> ALL = define();
  private static final Map<Integer, PgType> BY_OID = index(PgType::oid);
  private static final Map<String, PgType> BY_NAME = index(PgType::name);

  /** Every type that has an OID, with the arrays. */
  public static List<PgType> all() {
    return ALL;
  }

  /**
   * The type that a client is told. An enum, and any other type that travels as text and has no
   * fixed OID, is {@code text}. An array of arrays has the type of an array of their elements.
   */
  public static PgType of(DataType type) {
    if (type.named() != null && type.named().isSystem()) {
      String name = type.named().name();
      return named(name.substring(name.indexOf('.') + 1)).orElseGet(() -> of(type.plain()));
    } else if (type.element() != null) {
      PgType element = of(type.element());
      return ofOid(element.array).orElse(element);
    } else if (type.named() != null) {
      return named(type.named().isEnum() ? "text" : type.named().name())
          .filter(known -> known.type.isNamed() || NamedType.NUMERIC.equals(type.named()))
          .orElseGet(() -> of(DataType.VARCHAR));
    }
    String name =
        switch (type.kind()) {
          case BOOLEAN -> "bool";
          case SMALLINT -> "int2";
          case INTEGER -> "int4";
          case BIGINT -> "int8";
          case DECIMAL -> "numeric";
          case REAL -> "float4";
          case DOUBLE -> "float8";
          case VARCHAR -> "text";
          case BINARY -> "bytea";
          case DATE -> "date";
          case TIME -> "time";
          case TIMESTAMP -> "timestamp";
          case TIMESTAMPTZ -> "timestamptz";
          case INTERVAL -> "interval";
          case UUID -> "uuid";
          case ARRAY -> throw new IllegalArgumentException("an array without a type of element");
        };
    return named(name).orElseThrow();
  }

  public static Optional<PgType> ofOid(int oid) {
    return Optional.ofNullable(BY_OID.get(oid));
  }

  /** The type with this name in {@code pg_type}. */
  public static Optional<PgType> named(String name) {
    return Optional.ofNullable(BY_NAME.get(name));
  }

  /** The type modifier, which holds a decimal's precision and scale, or -1 if there is none. */
  public static int modifier(DataType type) {
    if (type.element() != null) {
      return modifier(type.element());
    }
    return type.precision() == 0 ? -1 : (type.precision() << 16 | type.scale()) + HEADER_BYTES;
  }

  private static <K> Map<K, PgType> index(Function<PgType, K> key) {
    return ALL.stream().collect(Collectors.toUnmodifiableMap(key, type -> type));
  }

  private static List<PgType> define() {
    List<PgType> all = new ArrayList<>();
    add(all, 16, 1000, "bool", "boolean", 1, 'B', DataType.BOOLEAN);
    add(all, 17, 1001, "bytea", "bytea", -1, 'U', DataType.BINARY);
    add(all, 18, 1002, "char", "\"char\"", 1, 'Z', NamedType.CHARACTER.type());
    add(all, 19, 1003, "name", "name", 64, 'S', DataType.VARCHAR);
    add(all, 20, 1016, "int8", "bigint", 8, 'N', DataType.BIGINT);
    add(all, 21, 1005, "int2", "smallint", 2, 'N', DataType.SMALLINT);
    add(all, 23, 1007, "int4", "integer", 4, 'N', DataType.INTEGER);
    add(all, 25, 1009, "text", "text", -1, 'S', DataType.VARCHAR);
    add(all, 26, 1028, "oid", "oid", 4, 'N', NamedType.OID.type());
    add(all, 114, 199, "json", "json", -1, 'U', NamedType.JSON.type());
    add(all, 650, 651, "cidr", "cidr", -1, 'I', NamedType.CIDR.type());
    add(all, 700, 1021, "float4", "real", 4, 'N', DataType.REAL);
    add(all, 701, 1022, "float8", "double precision", 8, 'N', DataType.DOUBLE);
    add(all, 790, 791, "money", "money", 8, 'N', NamedType.MONEY.type());
    add(all, 869, 1041, "inet", "inet", -1, 'I', NamedType.INET.type());
    add(all, 1042, 1014, "bpchar", "character", -1, 'S', NamedType.PADDED.type());
    add(all, 1043, 1015, "varchar", "character varying", -1, 'S', DataType.VARCHAR);
    add(all, 1082, 1182, "date", "date", 4, 'D', DataType.DATE);
    add(all, 1083, 1183, "time", "time without time zone", 8, 'D', DataType.TIME);
    add(all, 1114, 1115, "timestamp", "timestamp without time zone", 8, 'D', DataType.TIMESTAMP);
    add(all, 1184, 1185, "timestamptz", "timestamp with time zone", 8, 'D', DataType.TIMESTAMPTZ);
    add(all, 1186, 1187, "interval", "interval", 16, 'T', DataType.INTERVAL);
    add(all, 1700, 1231, "numeric", "numeric", -1, 'N', DataType.NUMERIC);
    add(all, 2950, 2951, "uuid", "uuid", 16, 'U', DataType.UUID);
    add(all, 3802, 3807, "jsonb", "jsonb", -1, 'U', NamedType.JSONB.type());
    add(all, 2205, 2210, "regclass", "regclass", 4, 'N', NamedType.REGCLASS.type());
    add(all, 2206, 2211, "regtype", "regtype", 4, 'N', NamedType.REGTYPE.type());
    add(all, 4089, 4090, "regnamespace", "regnamespace", 4, 'N', NamedType.REGNAMESPACE.type());
    add(all, 22, 1006, "int2vector", "int2vector", -1, 'A', NamedType.INT2VECTOR.type());
    add(all, 30, 1013, "oidvector", "oidvector", -1, 'A', NamedType.OIDVECTOR.type());
    all.add(new PgType(705, "unknown", "unknown", -2, 'X', 0, 0, DataType.VARCHAR));
    return List.copyOf(all);
  }

  private static void add(
      List<PgType> all,
      int oid,
      int array,
      String name,
      String sqlName,
      int length,
      char category,
      DataType type) {
    all.add(new PgType(oid, name, sqlName, length, category, 0, array, type));
    all.add(new PgType(array, "_" + name, sqlName + "[]", -1, 'A', oid, 0, DataType.array(type)));
  }
}
