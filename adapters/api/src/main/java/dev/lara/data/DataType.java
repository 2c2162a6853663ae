package dev.lara.data;

import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The type of a column or an expression. Text has no length, and times count microseconds.
 *
 * @param precision the digits of a DECIMAL, otherwise 0
 * @param scale the digits after a DECIMAL's point, otherwise 0
 * @param element the type inside an ARRAY, otherwise null
 * @param named what a front end knows of the values beyond their kind. It is null in every plan
 *     that a site is offered
 */
public record DataType(
    TypeKind kind,
    int precision,
    int scale,
    @Nullable DataType element,
    @Nullable NamedType named) {
  public static final int MAX_PRECISION = 38;

  public static final DataType BOOLEAN = of(TypeKind.BOOLEAN);
  public static final DataType SMALLINT = of(TypeKind.SMALLINT);
  public static final DataType INTEGER = of(TypeKind.INTEGER);
  public static final DataType BIGINT = of(TypeKind.BIGINT);
  public static final DataType REAL = of(TypeKind.REAL);
  public static final DataType DOUBLE = of(TypeKind.DOUBLE);
  public static final DataType VARCHAR = of(TypeKind.VARCHAR);
  public static final DataType BINARY = of(TypeKind.BINARY);
  public static final DataType DATE = of(TypeKind.DATE);
  public static final DataType TIME = of(TypeKind.TIME);
  public static final DataType TIMESTAMP = of(TypeKind.TIMESTAMP);
  public static final DataType TIMESTAMPTZ = of(TypeKind.TIMESTAMPTZ);
  public static final DataType INTERVAL = of(TypeKind.INTERVAL);
  public static final DataType UUID = of(TypeKind.UUID);

  /** What a decimal without a stated precision is read as. Products of three still fit. */
  public static final DataType NUMERIC = decimal(MAX_PRECISION, 9);

  private static final Pattern SYNTAX =
      Pattern.compile(
          "([a-z][a-z0-9 ]*?) ?(?:\\( ?(\\d{1,9}) ?(?:, ?(\\d{1,9}) ?)?\\))?( with(?:out)? time zone)?");

  public DataType(TypeKind kind, int precision, int scale, @Nullable DataType element) {
    this(kind, precision, scale, element, null);
  }

  private static DataType of(TypeKind kind) {
    return new DataType(kind, 0, 0, null);
  }

  public static DataType decimal(int precision, int scale) {
    if (precision < 1 || precision > MAX_PRECISION || scale < 0 || scale > precision) {
      throw new LaraException(
          ErrorKind.UNSUPPORTED,
          "decimal("
              + precision
              + ","
              + scale
              + ") is not a type: a decimal has 1 to 38 digits, which include those after the point");
    }
    return new DataType(TypeKind.DECIMAL, precision, scale, null);
  }

  public static DataType array(DataType element) {
    return new DataType(TypeKind.ARRAY, 0, 0, element);
  }

  /** Reads a type as {@link #toString} or SQL spells it. */
  public static Optional<DataType> parse(String text) {
    String spelling = text.strip().toLowerCase(Locale.ROOT).replaceAll("\\s+", " ");
    if (spelling.endsWith("[]")) {
      return parse(spelling.substring(0, spelling.length() - 2)).map(DataType::array);
    }
    Matcher parts = SYNTAX.matcher(spelling);
    if (!parts.matches()) {
      return Optional.empty();
    }
    return Optional.ofNullable(
        switch (parts.group(1) + Objects.requireNonNullElse(parts.group(4), "")) {
          case "boolean", "bool" -> BOOLEAN;
          case "smallint", "tinyint", "int2" -> SMALLINT;
          case "integer", "int", "int4" -> INTEGER;
          case "bigint", "int8" -> BIGINT;
          case "real", "float4" -> REAL;
          case "double", "double precision", "float", "float8" -> DOUBLE;
          case "decimal", "numeric" ->
              parts.group(2) == null
                  ? NUMERIC
                  : decimal(
                      Integer.parseInt(parts.group(2)),
                      parts.group(3) == null ? 0 : Integer.parseInt(parts.group(3)));
          case "varchar", "text", "char", "character", "character varying", "json", "jsonb" ->
              VARCHAR;
          case "binary", "varbinary", "bytea", "blob" -> BINARY;
          case "date" -> DATE;
          case "time", "time without time zone" -> TIME;
          case "timestamp", "timestamp without time zone" -> TIMESTAMP;
          case "timestamptz", "timestamp with time zone" -> TIMESTAMPTZ;
          case "interval" -> INTERVAL;
          case "uuid" -> UUID;
          default -> null;
        });
  }

  /** Whether this is a {@link NamedType}, or an array of one. */
  public boolean isNamed() {
    return named != null || (element != null && element.isNamed());
  }

  /** The type that carries the values in plans, where those of a named type are text or an OID. */
  public DataType plain() {
    if (element != null) {
      return array(element.plain());
    }
    return named == null ? this : kind == TypeKind.BIGINT ? BIGINT : VARCHAR;
  }

  /** The type of a result's column whose values are carried as these are, under another name. */
  public DataType shownAs(@Nullable NamedType name) {
    return new DataType(kind, precision, scale, element, name);
  }

  /** The default of a value for which none was chosen. */
  public Object zero() {
    return switch (kind) {
      case BOOLEAN -> false;
      case SMALLINT, INTEGER, BIGINT -> 0L;
      case DECIMAL -> BigDecimal.ZERO.setScale(scale);
      case REAL, DOUBLE -> 0.0;
      case VARCHAR -> "";
      case BINARY -> new byte[0];
      case DATE -> LocalDate.EPOCH;
      case TIME -> LocalTime.MIDNIGHT;
      case TIMESTAMP -> LocalDate.EPOCH.atStartOfDay();
      case TIMESTAMPTZ -> Instant.EPOCH;
      case INTERVAL -> new Interval(0, 0, 0);
      case UUID -> new java.util.UUID(0, 0);
      case ARRAY -> List.of();
    };
  }

  @Override
  public String toString() {
    return switch (kind) {
      case DECIMAL -> "decimal(" + precision + "," + scale + ")";
      case ARRAY -> element + "[]";
      default -> named != null ? named.name() : kind.name().toLowerCase(Locale.ROOT);
    };
  }
}
