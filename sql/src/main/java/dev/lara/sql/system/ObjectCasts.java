package dev.lara.sql.system;

import dev.lara.algebra.scalar.Literals;
import dev.lara.algebra.scalar.Scalars;
import dev.lara.builtin.PgType;
import dev.lara.catalog.Namespace;
import dev.lara.data.DataType;
import dev.lara.data.NamedType;
import dev.lara.data.TypeKind;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;

/**
 * Casts to and from the system's types. A {@code regclass} and its kin are an OID that is written
 * as a name, and a vector is an array that counts from 0 and is written with blanks.
 */
public final class ObjectCasts {
  private static final Set<String> KEEPING_TYPES =
      Set.of(
          "min",
          "max",
          "any_value",
          "array_agg",
          "mode",
          "lag",
          "lead",
          "first_value",
          "last_value",
          "nth_value");

  private final Namespace names;
  private final Scalars scalars;

  public ObjectCasts(Namespace names, Scalars scalars) {
    this.names = names;
    this.scalars = scalars;
  }

  /** The type with this name, if it is one of the system's own. */
  public static Optional<DataType> type(String name) {
    if (name.endsWith("[]")) {
      return type(name.substring(0, name.length() - 2)).map(DataType::array);
    }
    return switch (name) {
      case "name", "pg_node_tree", "aclitem" -> Optional.of(DataType.VARCHAR);
      case "\"char\"" -> Optional.of(NamedType.CHARACTER.type());
      default ->
          PgType.named(name)
              .map(PgType::type)
              .filter(type -> type.named() != null && type.named().isSystem())
              .filter(type -> !name.equals("char"));
    };
  }

  /** Whether the text of a value is other than that of the number or the array that carries it. */
  public static boolean hasOwnText(DataType type) {
    return isVector(type) || isName(Objects.requireNonNullElse(type.element(), type));
  }

  public static boolean isVector(DataType type) {
    return type.element() != null
        && (NamedType.INT2VECTOR.equals(type.named()) || NamedType.OIDVECTOR.equals(type.named()));
  }

  private static boolean isName(DataType type) {
    return type.kind().isWhole() && type.named() != null && !type.named().equals(NamedType.OID);
  }

  /** The cast, if it is one that needs the catalog or a vector's own form. */
  public Optional<Expr> cast(Expr value, DataType type) {
    DataType from = value.type();
    if (isName(type) && from.kind() == TypeKind.VARCHAR) {
      return Optional.of(scalars.coercions().cast(oidOf(value, type, true), type));
    } else if (NamedType.CHARACTER.equals(type.named()) && from.kind() == TypeKind.VARCHAR) {
      return Optional.of(
          scalars.coercions().cast(scalars.call("left", value, Literals.integer(1)), type));
    } else if (type.kind() == TypeKind.VARCHAR && hasOwnText(from)) {
      return Optional.of(scalars.coercions().cast(asText(value), type));
    } else if (type.element() != null
        && type.element().kind() == TypeKind.VARCHAR
        && from.element() != null
        && isName(from.element())) {
      return Optional.of(scalars.coercions().cast(elementNames(value), type));
    } else if (type.element() != null && isName(type.element()) && from.kind() == TypeKind.VARCHAR) {
      throw new LaraException(ErrorKind.UNSUPPORTED, "reading a " + type + " is not supported");
    } else if (isVector(from)
        && type.element() != null
        && type.element().kind().isWhole()
        && !isName(type.element())) {
      // As in PostgreSQL, the array still counts from 0.
      return Optional.of(value);
    } else if (isVector(type) && from.kind() == TypeKind.VARCHAR) {
      Expr items = scalars.call("string_to_array", value, Literals.text(" "));
      return Optional.of(Exprs.cast(scalars.coercions().cast(items, type.plain()), type));
    }
    return Optional.empty();
  }

  /** The value's text if it {@linkplain #hasOwnText has its own}, and otherwise the value. */
  Expr asText(Expr value) {
    DataType type = value.type();
    if (!hasOwnText(type)) {
      return value;
    }
    Expr plain = scalars.coercions().cast(value, type.plain());
    if (isVector(type)) {
      return scalars.call("array_to_string", plain, Literals.text(" "));
    } else if (type.element() != null) {
      return scalars.coercions().cast(elementNames(value), DataType.VARCHAR);
    }
    Expr name =
        NamedType.REGTYPE.equals(type.named())
            ? scalars.call("$type_name", plain)
            : (NamedType.REGCLASS.equals(type.named())
                    ? lookups().relationName()
                    : lookups().schemaName())
                .call(plain);
    return scalars.call(
        "coalesce",
        name,
        scalars.call(
            "case",
            scalars.call("=", plain, Literals.integer(0)),
            Literals.text("-"),
            scalars.coercions().cast(plain, DataType.VARCHAR)));
  }

  private Expr elementNames(Expr array) {
    DataType type = array.type();
    if (!NamedType.REGTYPE.type().equals(type.element())) {
      throw new LaraException(ErrorKind.UNSUPPORTED, "showing a " + type + " is not supported")
          .withHint("cast each element to text before it is put in the array");
    }
    return scalars.call("$type_names", scalars.coercions().cast(array, type.plain()));
  }

  /** A column of a result. ODBC's driver reads a vector's text only if it is told the type. */
  public Expr asResult(Expr value) {
    return isVector(value.type())
        ? Exprs.cast(asText(value), DataType.VARCHAR.shownAs(value.type().named()))
        : asText(value);
  }

  /** A cast to {@code regproc}. Functions have no OIDs, so the catalog holds their bare names. */
  public Expr functionName(Expr value) {
    return scalars.call(
        "regexp_replace",
        scalars.coercions().cast(value, DataType.VARCHAR),
        Literals.text("^pg_catalog\\."),
        Literals.text(""));
  }

  /** An argument as an aggregate takes it. Only one that gives values back keeps them OIDs. */
  public Expr forAggregate(String function, Expr value) {
    if (function.startsWith("json")) {
      return asText(value);
    }
    return value.type().kind().isWhole() && !KEEPING_TYPES.contains(function)
        ? scalars.coercions().cast(value, value.type().plain())
        : value;
  }

  /**
   * The OID of the object with a name.
   *
   * @param required whether an unknown name is an error, and digits are an OID. Otherwise they are
   *     NULL
   */
  Expr oidOf(Expr name, DataType type, boolean required) {
    Expr text = scalars.coercions().cast(name, DataType.VARCHAR);
    boolean isClass = NamedType.REGCLASS.equals(type.named());
    boolean isType = NamedType.REGTYPE.equals(type.named());
    Optional<Object> constant = Literals.valueOf(text);
    if (required && constant.filter(it -> it.toString().matches("\\d+")).isPresent()) {
      return scalars.coercions().cast(text, DataType.BIGINT);
    }
    Expr found =
        isType
            ? scalars.call("$type_oid", text)
            : (isClass ? lookups().relationOid() : lookups().schemaOid()).call(text);
    String kind = isType ? "type" : isClass ? "table or view" : "schema";
    if (!required || (text instanceof Expr.Literal && !Literals.isNull(found))) {
      return found;
    } else if (constant.isPresent()) {
      throw new LaraException(ErrorKind.UNKNOWN_NAME, "no " + kind + " \"" + constant.get() + "\"");
    }
    return scalars.call("coalesce", found, scalars.call("$oid", text, Literals.text(kind)));
  }

  CatalogLookups lookups() {
    return SystemCatalog.of(names).lookups();
  }
}
