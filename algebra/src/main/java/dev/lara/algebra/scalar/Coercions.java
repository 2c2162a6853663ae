package dev.lara.algebra.scalar;

import dev.lara.builtin.Casts;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.data.Interval;
import dev.lara.data.NamedType;
import dev.lara.data.TypeKind;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.ScalarFunction;
import java.math.BigDecimal;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;

/** Casts, asked for or implied, in a connection's time zone. */
public final class Coercions {
  /** Sixteen places hold the digits that a double of ordinary size has. */
  public static final DataType ANY_SCALE = DataType.decimal(DataType.MAX_PRECISION, 16);

  private final ZoneId zone;

  public Coercions(ZoneId zone) {
    this.zone = zone;
  }

  ZoneId zone() {
    return zone;
  }

  /**
   * Whether the expression is a quoted literal, a bare NULL or a text parameter: its place types
   * it.
   */
  public static boolean isUntyped(Expr expr) {
    return expr.type().equals(DataType.VARCHAR) && Literals.isConstant(expr);
  }

  /** An explicit cast. */
  public Expr cast(Expr expr, DataType type) {
    DataType from = expr.type();
    if (from.equals(type)) {
      return expr;
    } else if (Literals.isNull(expr)) {
      return Literals.nullOf(type);
    } else if (from.isNamed() || type.isNamed()) {
      return new NamedCasts(this).cast(expr, type);
    } else if (expr instanceof Expr.Parameter parameter
        && (isUntyped(expr)
            || parameter.equals(Scalars.NOW)
            || (from.kind().isWhole() && Types.isLossless(from, type)))) {
      return new Expr.Parameter(parameter.index(), type, parameter.name());
    } else if (expr instanceof Expr.Literal literal && literal.value() instanceof String text) {
      return relativeDay(text, type)
          .orElseGet(() -> new Expr.Literal(Casts.fromText(text, type, zone), type));
    } else if (!Types.canCast(from, type)) {
      throw new LaraException(ErrorKind.TYPE_MISMATCH, "cannot cast " + from + " to " + type);
    }
    if (type.equals(DataType.VARCHAR) && isWithoutScale(expr)) {
      Expr digits =
          Exprs.call(ScalarFunction.RTRIM, type, plainCast(expr, type), Literals.text("0"));
      return Exprs.call(ScalarFunction.RTRIM, type, digits, Literals.text("."));
    }
    boolean zoned = from.equals(DataType.TIMESTAMPTZ) || type.equals(DataType.TIMESTAMPTZ);
    return zoned && !zone.normalized().equals(ZoneOffset.UTC)
        ? castThroughWallTime(expr, type)
        : plainCast(expr, type);
  }

  /**
   * Whether this is a cast to {@code numeric} that had to choose a scale, whose zeros mean nothing.
   */
  private static boolean isWithoutScale(Expr expr) {
    return expr.type().equals(ANY_SCALE)
        && Exprs.is(expr, ScalarFunction.CAST)
        && !expr.children().get(0).type().kind().isExact();
  }

  /** The literals whose values depend on when the statement runs. */
  private Optional<Expr> relativeDay(String text, DataType type) {
    if (!type.kind().isMoment()) {
      return Optional.empty();
    }
    String word = text.strip().toLowerCase(Locale.ROOT);
    int place = List.of("yesterday", "today", "tomorrow").indexOf(word);
    return place < 0
        ? Optional.of(word).filter("now"::equals).map(now -> cast(Scalars.NOW, type))
        : Optional.of(
            cast(
                Exprs.call(
                    ScalarFunction.ADD_DAYS,
                    DataType.DATE,
                    cast(Scalars.NOW, DataType.DATE),
                    Literals.integer(place - 1)),
                type));
  }

  private Expr castThroughWallTime(Expr expr, DataType type) {
    if (type.equals(DataType.VARCHAR)) {
      return Folding.fold(Overloads.exactly("$write_instant", Literals.text(zone.getId()), expr));
    } else if (expr.type().equals(DataType.VARCHAR)) {
      return Overloads.exactly("$read_instant", Literals.text(zone.getId()), expr);
    }
    return type.equals(DataType.TIMESTAMPTZ)
        ? atZone(plainCast(expr, DataType.TIMESTAMP), zone)
        : plainCast(atZone(expr, zone), type);
  }

  /** Turns an instant into the wall time in a zone, or the reverse. */
  static Expr atZone(Expr moment, ZoneId zone) {
    boolean toWall = moment.type().equals(DataType.TIMESTAMPTZ);
    DataType type = toWall ? DataType.TIMESTAMP : DataType.TIMESTAMPTZ;
    if (!(zone.normalized() instanceof ZoneOffset offset)) {
      return Folding.fold(
          Exprs.call(ScalarFunction.AT_TIME_ZONE, type, moment, Literals.text(zone.getId())));
    }
    Expr wall = plainCast(moment, DataType.TIMESTAMP);
    if (offset.getTotalSeconds() != 0) {
      Interval shift =
          new Interval(
              0, 0, (toWall ? 1 : -1) * TimeUnit.SECONDS.toMicros(offset.getTotalSeconds()));
      wall =
          Folding.fold(
              Exprs.call(
                  ScalarFunction.ADD_INTERVAL,
                  DataType.TIMESTAMP,
                  wall,
                  new Expr.Literal(shift, DataType.INTERVAL)));
    }
    return plainCast(wall, type);
  }

  /** A cast that no time zone bears on, computed at once for a literal. */
  public static Expr plainCast(Expr expr, DataType type) {
    return Folding.fold(Exprs.cast(expr, type));
  }

  /** The cast that INSERT implies. */
  public Expr assign(Expr expr, Column column) {
    DataType type = column.type();
    if (Padding.carriesBlanks(type)) {
      return Padding.applies(Types.innermost(expr.type()))
          ? NamedCasts.relabel(cast(expr, type), type.plain())
          : assign(expr, new Column(column.name(), type.plain()));
    } else if (Types.DIGITS.equals(type.element())) {
      return cast(cast(expr, DataType.array(Types.NUMERIC)), type.plain());
    } else if (type.equals(Types.DIGITS)) {
      return expr.type().kind().isFloating() && !expr.type().isNamed()
          ? cast(cast(expr, Types.NUMERIC), DataType.VARCHAR)
          : assign(expr, new Column(column.name(), DataType.VARCHAR));
    }
    if (!isUntyped(expr)
        && !type.equals(DataType.VARCHAR)
        && Types.common(expr.type(), type).isEmpty()) {
      throw new LaraException(
              ErrorKind.TYPE_MISMATCH,
              "column \"" + column.name() + "\" is " + type + ", but the value is " + expr.type())
          .withHint("cast the value");
    }
    // A value of a named type is stored as it is shown.
    boolean asShown = expr.type().kind() == TypeKind.VARCHAR && type.equals(DataType.VARCHAR);
    return asShown ? NamedCasts.relabel(Padding.trimmed(expr), type) : cast(expr, type);
  }

  /** The cast that an argument undergoes by itself, if it may. */
  public Optional<Expr> implicit(Expr expr, DataType type) {
    return isImplicit(expr, type) ? Optional.of(cast(expr, type)) : Optional.empty();
  }

  boolean isImplicit(Expr expr, DataType type) {
    // Whole numbers also narrow, since those of a Lara program are all BIGINT.
    return isUntyped(expr)
        || (expr.type().kind().isWhole() && type.kind().isWhole())
        || (Padding.carriesBlanks(type) && expr.type().equals(type.plain()))
        || Types.common(expr.type(), type).filter(type::equals).isPresent();
  }

  /** The casts that arguments undergo by themselves, if all of them may. */
  Optional<List<Expr>> implicit(List<Expr> exprs, List<DataType> types) {
    if (exprs.size() != types.size()) {
      return Optional.empty();
    }
    List<Expr> cast = new ArrayList<>();
    for (int i = 0; i < exprs.size() && cast.size() == i; i++) {
      implicit(exprs.get(i), types.get(i)).ifPresent(cast::add);
    }
    return Optional.of(cast).filter(all -> all.size() == exprs.size());
  }

  /** A boolean, for a clause or an operator that needs one. */
  public Expr condition(Expr expr, String place) {
    return implicit(expr, DataType.BOOLEAN)
        .orElseThrow(
            () ->
                new LaraException(
                    ErrorKind.TYPE_MISMATCH, place + " needs a boolean, not " + expr.type()));
  }

  /** The type that holds all these values. */
  public DataType commonType(List<Expr> exprs, String place) {
    return Padding.beside(exprs, widestType(exprs, place));
  }

  private DataType widestType(List<Expr> exprs, String place) {
    DataType common =
        exprs.stream()
            .filter(expr -> !isUntyped(expr))
            .map(Expr::type)
            .reduce(
                (a, b) ->
                    Types.common(a, b)
                        .orElseThrow(
                            () ->
                                new LaraException(
                                    ErrorKind.TYPE_MISMATCH,
                                    place + " cannot combine " + a + " with " + b)))
            .orElse(DataType.VARCHAR);
    for (Expr expr : exprs) {
      if (isUntyped(expr) && common.kind() == TypeKind.DECIMAL) {
        common = Types.common(common, typedLike(expr, common).type()).orElseThrow();
      }
    }
    return common;
  }

  /**
   * The type of a column of a set operation. An address has two texts, so a copy of one, which is
   * plain text, is read as an address again.
   */
  public DataType combinedType(List<Expr> exprs, String place) {
    DataType common = unify(exprs, place).get(0).type();

    return common.equals(DataType.VARCHAR)
            && Exprs.types(exprs).contains(NamedType.INET.type())
            && exprs.stream().noneMatch(Coercions::isUntyped)
        ? NamedType.INET.type()
        : common;
  }

  /** The values in one type. Beside a literal that is no value of theirs, named types are text. */
  public List<Expr> unify(List<Expr> exprs, String place) {
    DataType type = commonType(exprs, place);
    try {
      return exprs.stream().map(expr -> cast(expr, type)).toList();
    } catch (LaraException e) {
      if (!type.isNamed() || type.kind() != TypeKind.VARCHAR) {
        throw e;
      }
      return exprs.stream().map(expr -> cast(expr, DataType.VARCHAR)).toList();
    }
  }

  /**
   * Gives an untyped expression the kind of its neighbour, without rounding it to that one's scale.
   */
  Expr typedLike(Expr expr, DataType neighbour) {
    if (!isUntyped(expr)) {
      return expr;
    }
    return neighbour.kind() == TypeKind.DECIMAL && !Literals.isNull(expr)
        ? toDecimal(expr)
        : cast(expr, Padding.applies(neighbour) ? NamedType.WITH_BLANKS.type() : neighbour);
  }

  /** The cast to a decimal without a stated precision, which keeps the digits that there are. */
  public Expr toDecimal(Expr expr) {
    Optional<Object> value = Literals.valueOf(expr);
    if (value.isPresent() && value.get() instanceof String text) {
      try {
        return Literals.decimal(new BigDecimal(text.strip()));
      } catch (NumberFormatException e) {
        throw new LaraException(ErrorKind.BAD_VALUE, "\"" + text + "\" is not a valid decimal", e);
      }
    }
    if (NamedType.MONEY.equals(expr.type().named())) {
      return Overloads.exactly("$money_amount", expr);
    }
    return expr.type().kind().isExact() ? exactDecimal(expr) : cast(expr, ANY_SCALE);
  }

  /** An exact number as a decimal. */
  static Expr exactDecimal(Expr expr) {
    return Literals.valueOf(expr)
        .<Expr>map(value -> Literals.decimal(Literals.exact(value)))
        .orElseGet(
            () ->
                plainCast(
                    expr, Types.decimal(Types.wholeDigits(expr.type()), expr.type().scale())));
  }

  /** Makes values comparable. Exact numbers keep their own types, so that indexes on them serve. */
  public List<Expr> comparable(List<Expr> exprs, String operator) {
    DataType type = comparedAs(exprs, operator);
    return exprs.stream()
        .map(expr -> type.kind().isExact() ? typedLike(expr, type) : cast(expr, type))
        .toList();
  }

  /**
   * Beside a column of text a named type keeps its own order, but citext and {@code char(n)} become
   * text, as in PostgreSQL. An enum is equal by its text, so what is no label just equals none.
   */
  private DataType comparedAs(List<Expr> exprs, String operator) {
    DataType common = widestType(exprs, "operator " + operator);
    if (NamedType.WITH_BLANKS.equals(common.named())) {
      return NamedType.PADDED.type();
    }
    DataType type =
        Exprs.types(exprs).stream()
            .filter(own -> common.equals(DataType.VARCHAR) && own.isNamed())
            .filter(own -> !NamedType.CITEXT.equals(own.named()) && !Padding.applies(own))
            .findFirst()
            .orElse(common);
    boolean orders = Set.of("<", "<=", ">", ">=", "GREATEST", "LEAST").contains(operator);
    return type.named() != null && type.named().isEnum() && !orders ? DataType.VARCHAR : type;
  }
}
