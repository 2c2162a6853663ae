package dev.lara.data;

import java.util.List;
import java.util.stream.Stream;

/**
 * A type that SQL tells apart from the plain one that carries its values, as an enum is carried by
 * text but has an order of its own. Such a type exists only while a query is bound. The plans that
 * sites are offered hold the plain type, with the meaning spelt out in functions.
 *
 * @param name as its store calls it, such as {@code jsonb}
 * @param labels an enum's values in their order, and otherwise empty
 * @param length that of a {@code char(n)}, and otherwise 0
 */
public record NamedType(String name, List<String> labels, int length) {
  private static final String SYSTEM = "pg_catalog.";

  public static final NamedType JSON = of("json");
  public static final NamedType JSONB = of("jsonb");

  /** Text that compares without regard to case. */
  public static final NamedType CITEXT = of("citext");

  /** The {@code char(n)} that ignores the blanks at its end. Its text has none. */
  public static final NamedType PADDED = of("bpchar");

  /** One whose values differ in length, as after a UNION, so that each text has its own blanks. */
  public static final NamedType WITH_BLANKS = padded(-1);

  public static final NamedType INET = of("inet");
  public static final NamedType CIDR = of("cidr");
  public static final NamedType MONEY = of("money");

  /** A row as a value. */
  public static final NamedType RECORD = of("record");

  /** An exact number whose digits belong to its value, as a quotient's do. */
  public static final NamedType NUMERIC = of("numeric");

  // The system catalog's types. Their names keep them apart from a store's types of the same name.
  public static final NamedType OID = system("oid");
  public static final NamedType REGCLASS = system("regclass");
  public static final NamedType REGTYPE = system("regtype");
  public static final NamedType REGNAMESPACE = system("regnamespace");
  public static final NamedType CHARACTER = system("char");
  public static final NamedType INT2VECTOR = system("int2vector");
  public static final NamedType OIDVECTOR = system("oidvector");

  private static final List<NamedType> RANGES =
      Stream.of("int4range", "int8range", "numrange", "daterange", "tsrange", "tstzrange")
          .map(NamedType::of)
          .toList();

  public NamedType {
    labels = List.copyOf(labels);
  }

  public NamedType(String name, List<String> labels) {
    this(name, labels, 0);
  }

  /** The type {@code char(length)}. */
  public static NamedType padded(int length) {
    return new NamedType(PADDED.name, List.of(), length);
  }

  public boolean isPadded() {
    return name.equals(PADDED.name) && !isEnum();
  }

  public static NamedType of(String name) {
    return new NamedType(name, List.of());
  }

  /** The range types that PostgreSQL has built in. */
  public static List<NamedType> ranges() {
    return RANGES;
  }

  public boolean isRange() {
    return RANGES.contains(this);
  }

  private static NamedType system(String name) {
    return of(SYSTEM + name);
  }

  /** Whether it is one of the system catalog's, whose values compare as those that carry them. */
  public boolean isSystem() {
    return name.startsWith(SYSTEM) && !isEnum();
  }

  public boolean isEnum() {
    return !labels.isEmpty();
  }

  /** The type of an expression that has this one. Its kind is what a client is shown. */
  public DataType type() {
    if (equals(INT2VECTOR) || equals(OIDVECTOR)) {
      return new DataType(
          TypeKind.ARRAY, 0, 0, equals(OIDVECTOR) ? OID.type() : DataType.SMALLINT, this);
    } else if (isSystem() && !equals(CHARACTER)) {
      return new DataType(TypeKind.BIGINT, 0, 0, null, this);
    }
    return new DataType(equals(NUMERIC) ? TypeKind.DOUBLE : TypeKind.VARCHAR, 0, 0, null, this);
  }
}
