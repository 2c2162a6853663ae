package dev.lara.sql;

import dev.lara.adapter.scan.NamedColumns;
import dev.lara.algebra.scalar.Coercions;
import dev.lara.algebra.scalar.Literals;
import dev.lara.algebra.scalar.Padding;
import dev.lara.algebra.scalar.Scalars;
import dev.lara.data.DataType;
import dev.lara.data.NamedType;
import dev.lara.data.TypeKind;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.error.Suggestions;
import dev.lara.plan.Expr;
import dev.lara.sql.system.ObjectCasts;
import java.time.LocalTime;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Binds a cast, with what the length or precision of its type implies. */
final class TypeBinder {
  private static final Pattern SIZE = Pattern.compile("\\((\\d+)[,)]");
  private static final Pattern PADDED =
      Pattern.compile("(char|character|bpchar(?=\\())(\\(\\d+\\))?(\\[])*");
  private static final List<NamedType> NAMED =
      List.of(
          NamedType.JSON,
          NamedType.JSONB,
          NamedType.CITEXT,
          NamedType.WITH_BLANKS,
          NamedType.INET,
          NamedType.CIDR,
          NamedType.MONEY);
  private static final int MICROSECOND_DIGITS = 6;
  private static final int BITS_OF_A_REAL = 24;

  private TypeBinder() {}

  /** The type as {@link Form#CAST} names it. */
  static DataType named(String name) {
    return DataType.parse(name)
        .orElseThrow(
            () -> {
              List<String> known =
                  Arrays.stream(TypeKind.values())
                      .map(kind -> kind.name().toLowerCase(Locale.ROOT))
                      .toList();
              return new LaraException(
                  ErrorKind.UNKNOWN_NAME,
                  "no type \"" + name + "\"" + Suggestions.didYouMean(name, known));
            });
  }

  /** Beside those that Lara knows, a query can name the types of the tables that it reads. */
  private static Optional<DataType> namedType(String name, Environment environment) {
    if (name.endsWith("[]")) {
      return namedType(name.substring(0, name.length() - 2), environment).map(DataType::array);
    }
    return Stream.concat(
            Stream.concat(NAMED.stream(), NamedType.ranges().stream()),
            environment.tables().stream()
                .flatMap(
                    table ->
                        table.handle() instanceof NamedColumns columns
                            ? columns.namedTypes().values().stream()
                            : Stream.empty()))
        .filter(type -> type.name().equalsIgnoreCase(name))
        .findFirst()
        .map(NamedType::type);
  }

  static Expr cast(Expr value, String name, BindContext source) {
    Scalars scalars = source.scalars();
    Coercions coercions = scalars.coercions();
    Optional<DataType> own = namedType(name, source.environment());
    if (own.isPresent()) {
      // A cast to bpchar leaves a char(n) as it is.
      return Padding.carriesBlanks(own.get())
              && Padding.applies(value.type())
              && own.get().element() == null
          ? value
          : coercions.cast(value, own.get());
    }
    if (name.equals("regproc")) {
      return source.casts().functionName(value);
    }
    Optional<DataType> system = ObjectCasts.type(name);
    if (system.isPresent()) {
      if (value instanceof Expr.Parameter parameter && name.equals("oid[]")) {
        // Told bigint[], asyncpg would look that type up with the very query that it is preparing.
        source.environment().inlines(new Expr.Parameter(parameter.index(), system.get()));
      }
      // A name is looked up now, so that a query about one table asks about no other.
      Expr known = ObjectCasts.hasOwnText(system.get()) ? source.withParameterValues(value) : value;
      return source
          .casts()
          .cast(known, system.get())
          .orElseGet(() -> coercions.cast(value, system.get()));
    }
    boolean padded = PADDED.matcher(name).matches();
    DataType type = named(padded ? name.replace("bpchar", "char") : name);
    Matcher size = SIZE.matcher(name);
    int precision = size.find() ? Integer.parseInt(size.group(1)) : -1;
    if (type.kind() == TypeKind.DECIMAL && precision < 0) {
      return source.environment().digits().cast(value, coercions);
    } else if (type.equals(DataType.array(DataType.NUMERIC)) && precision < 0) {
      if (value instanceof Expr.Parameter parameter) {
        source.environment().inlines(new Expr.Parameter(parameter.index(), type));
      }
      return source.environment().digits().castArray(value, coercions);
    }
    Expr midnight = new Expr.Literal(LocalTime.MIDNIGHT, DataType.TIME);
    if (value.type().equals(DataType.INTERVAL) && type.equals(DataType.TIME)) {
      return cast(scalars.call("+", midnight, value), name, source);
    } else if (value.type().equals(DataType.TIME) && type.equals(DataType.INTERVAL)) {
      return scalars.call("-", value, midnight);
    }
    boolean single = type.equals(DataType.DOUBLE) && precision > 0 && precision <= BITS_OF_A_REAL;
    Expr cast =
        source
            .casts()
            .cast(value, type)
            .orElseGet(() -> coercions.cast(value, single ? DataType.REAL : type));
    if (padded && type.element() != null) {
      return Padding.cut(cast, Math.max(precision, 1));
    } else if (type.equals(DataType.VARCHAR)) {
      Expr cut =
          precision >= 0 || padded
              ? scalars.call("left", cast, Literals.integer(Math.max(precision, 1)))
              : cast;
      return padded ? coercions.cast(cut, NamedType.padded(Math.max(precision, 1)).type()) : cut;
    }
    boolean timed = type.kind().isMoment() || type.equals(DataType.TIME);
    return timed && precision >= 0 && precision < MICROSECOND_DIGITS
        ? scalars.roundSeconds(cast, precision)
        : cast;
  }
}
