package dev.lara.sql;

import dev.lara.adapter.Table;
import dev.lara.adapter.scan.NamedColumns;
import dev.lara.algebra.scalar.Coercions;
import dev.lara.algebra.scalar.Erasure;
import dev.lara.algebra.scalar.Literals;
import dev.lara.algebra.scalar.Overloads;
import dev.lara.algebra.scalar.Types;
import dev.lara.data.DataType;
import dev.lara.data.NamedType;
import dev.lara.data.TypeKind;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.Aggregation;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import dev.lara.plan.ScalarFunction;
import java.math.BigDecimal;
import java.util.Collections;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * Decides how one query reads the numbers that have scales of their own in PostgreSQL. As decimals
 * of one scale they are fast on every site. So the query is first bound with those, which also
 * gives the types that a JDBC client is told. It is bound again with each value's own digits where
 * the decimals would round a value, show other digits, or have overflowed.
 */
final class OwnDigits {
  /** Where such numbers come from. */
  private enum Source {
    /** A stored {@code numeric} without a precision. Its decimal is either exact or an error. */
    COLUMN,
    /** A choice among numbers of different scales. Its decimal is exact, but padded with zeros. */
    MIXTURE,
    /**
     * No number, but a stored {@code bpchar} without a length, whose values have their own blanks.
     */
    BLANKS,
    /** A cast whose plain type would change the value. */
    CAST
  }

  /**
   * The sources that the query has, each with the fewest places of a decimal that comes from it.
   */
  private final Map<Source, Integer> met = new EnumMap<>(Source.class);

  private final Set<Source> kept = EnumSet.noneOf(Source.class);

  /** Whether a cast has to give a decimal after all, which then is either exact or an error. */
  private boolean checksCasts;

  /**
   * Whether a choice pads anything but a constant zero, of which a quotient is the same at any
   * scale.
   */
  private boolean padsNumbers;

  /** Notes a source, and tells whether its values keep their digits. */
  private boolean keeps(Source source, DataType fixed) {
    met.merge(source, Types.innermost(fixed).scale(), Math::min);
    return kept.contains(source);
  }

  Table of(Table table) {
    Table own = NamedColumns.ownDigitsOf(table);
    boolean blanks =
        !NamedColumns.withoutLength(table).isEmpty() && keeps(Source.BLANKS, DataType.NUMERIC);
    return !own.equals(table) && (keeps(Source.COLUMN, DataType.NUMERIC) || blanks) ? own : table;
  }

  /** The cast to {@code numeric} without a precision. */
  Expr cast(Expr value, Coercions coercions) {
    Expr fixed = coercions.toDecimal(value);
    boolean exact =
        value.type().kind().isExact()
            || NamedType.MONEY.equals(value.type().named())
            || (value instanceof Expr.Literal && Coercions.isUntyped(value));
    return exact
        ? fixed
        : cast(
            fixed,
            () ->
                Coercions.isUntyped(value)
                    ? Overloads.exactly("$numeric", value)
                    : coercions.cast(value, Types.NUMERIC));
  }

  private Expr cast(Expr fixed, Supplier<Expr> own) {
    if (keeps(Source.CAST, fixed.type())) {
      return own.get();
    }
    return checksCasts ? Exprs.cast(fitted(own.get(), fixed.type()), fixed.type()) : fixed;
  }

  /** The cast to an array of those. */
  Expr castArray(Expr value, Coercions coercions) {

    // The elements may have been padded to more places than are left of them.
    met.replaceAll((source, places) -> Math.min(places, DataType.NUMERIC.scale()));
    return cast(
        coercions.cast(value, DataType.array(DataType.NUMERIC)),
        () -> coercions.cast(value, DataType.array(Types.NUMERIC)));
  }

  /**
   * Values that stand side by side, as in CASE or UNION, each of which PostgreSQL leaves as it is.
   */
  List<Expr> beside(List<Expr> values, Coercions coercions) {
    if (values.stream().anyMatch(value -> value.type().element() != null)) {
      return besideArrays(values, coercions);
    }
    return typeBeside(values, coercions)
        .map(type -> values.stream().map(value -> coercions.cast(value, type)).toList())
        .orElse(values);
  }

  /** The same for arrays, and for the elements that are joined to them. */
  private List<Expr> besideArrays(List<Expr> values, Coercions coercions) {
    List<DataType> elements =
        values.stream()
            .filter(value -> !Coercions.isUntyped(value))
            .map(value -> Objects.requireNonNullElse(value.type().element(), value.type()))
            .toList();
    DataType finest = Collections.max(elements, Comparator.comparingInt(DataType::scale));
    if (!elements.stream().allMatch(type -> type.kind().isExact())
        || elements.stream().allMatch(type -> type.scale() == finest.scale())
        || !keeps(Source.MIXTURE, finest)) {
      return values;
    }
    return values.stream()
        .map(
            value ->
                Coercions.isUntyped(value)
                    ? value
                    : coercions.cast(
                        value,
                        value.type().element() == null
                            ? Types.NUMERIC
                            : DataType.array(Types.NUMERIC)))
        .toList();
  }

  /** The type of such values, unless it is the one that they have in common anyway. */
  private Optional<DataType> typeBeside(List<Expr> values, Coercions coercions) {
    List<Expr> present = values.stream().filter(value -> !Literals.isNull(value)).toList();
    List<DataType> types =
        Exprs.types(present.stream().filter(value -> !Coercions.isUntyped(value)).toList());
    if (types.isEmpty()
        || !types.stream().allMatch(type -> type.kind().isExact() || type.equals(DataType.REAL))) {
      return Optional.empty();
    }
    DataType common = coercions.commonType(values, "a choice");
    if (types.contains(DataType.REAL)) {
      return Optional.of(DataType.REAL)
          .filter(real -> !real.equals(common) && keeps(Source.CAST, Coercions.ANY_SCALE));
    }
    boolean pads =
        common.scale() > 0
            && (types.size() < present.size()
                || types.stream().anyMatch(type -> type.scale() != common.scale()));
    padsNumbers |=
        pads
            && present.stream()
                .anyMatch(
                    value ->
                        value.type().scale() != common.scale() && !Literals.isNumber(value, 0));
    return Optional.of(Types.NUMERIC).filter(numeric -> pads && keeps(Source.MIXTURE, common));
  }

  /**
   * Binds a query, and makes its types plain.
   *
   * @param wanted whether the client is given each value's own digits
   */
  BoundQuery bind(Supplier<BoundQuery> binder, SqlQuery.Use use, boolean wanted) {
    UnaryOperator<BoundQuery> erasure = wanted ? BoundQuery::exact : query -> plain(query, use);
    BoundQuery fixed;
    try {
      fixed = binder.get();
    } catch (LaraException e) {
      if (met.isEmpty() || e.kind() != ErrorKind.BAD_VALUE) {
        throw e;
      }
      kept.addAll(EnumSet.allOf(Source.class));
      return erasure.apply(binder.get());
    }
    met.forEach(
        (source, places) -> {
          if (source == Source.BLANKS) {
            if (Plans.containsExpr(fixed.plan(), OwnDigits::mayShowBlanks)) {
              kept.addAll(EnumSet.of(Source.BLANKS, Source.COLUMN));
            }
          } else if (source == Source.CAST
              || (source == Source.COLUMN && use == SqlQuery.Use.OVERFLOWED)
              || ((source == Source.COLUMN || padsNumbers || addsOtherScales(fixed.plan()))
                  && divides(fixed.plan(), places))
              || showsDigits(fixed.plan(), places, wanted)) {
            kept.add(source);
          }
        });
    if (kept.isEmpty()) {
      return erasure.apply(fixed);
    }
    Supplier<BoundQuery> again =
        () -> wanted ? binder.get().exact() : asFixed(binder.get(), fixed.plan().types(), use);
    try {
      return again.get();
    } catch (LaraException e) {
      if (e.kind() != ErrorKind.UNSUPPORTED && e.kind() != ErrorKind.TYPE_MISMATCH) {
        throw e;
      }
      // A few places take only decimals, such as random bounds of generate_series.
      kept.removeIf(
          source ->
              source != Source.BLANKS
                  && (source != Source.COLUMN || use != SqlQuery.Use.OVERFLOWED));
      checksCasts = true;
      return again.get();
    }
  }

  /** Whatever is computed from a decimal has at least its places, or else is a {@code numeric}. */
  private static boolean showsDigits(Plan plan, int places, boolean wanted) {
    Predicate<DataType> isPadded =
        type -> Types.holdsNumerics(type) || Types.innermost(type).scale() >= places;
    return (wanted && plan.types().stream().anyMatch(isPadded))
        || Plans.containsExpr(
            plan,
            expr -> writesDigits(expr) && Exprs.types(expr.children()).stream().anyMatch(isPadded));
  }

  /**
   * A quotient, a root or an average has at least its operands' places, so padding could change its
   * digits.
   */
  private static boolean divides(Plan plan, int places) {
    Predicate<Expr> isPadded = value -> Erasure.fixed(value).type().scale() >= places;
    Predicate<Aggregation> averages =
        call -> call.type().equals(Types.NUMERIC) && call.arguments().stream().anyMatch(isPadded);
    return Plans.find(plan, Plan.Aggregate.class).stream()
            .flatMap(groups -> groups.calls().stream())
            .anyMatch(averages)
        || Plans.containsExpr(
            plan,
            expr ->
                expr instanceof Expr.Over over
                    ? averages.test(over.call())
                    : expr.type().equals(Types.NUMERIC)
                        && Exprs.is(expr, ScalarFunction.BUILTIN)
                        && expr.children().stream().anyMatch(isPadded));
  }

  /** A padded zero passes its places on to a number that has fewer. */
  private static boolean addsOtherScales(Plan plan) {
    return Plans.containsExpr(
        plan,
        expr ->
            (Exprs.is(expr, ScalarFunction.ADD) || Exprs.is(expr, ScalarFunction.SUBTRACT))
                && expr.children().stream()
                    .anyMatch(
                        term ->
                            !Literals.isConstant(term)
                                && term.type().scale() < expr.type().scale()));
  }

  /** Blanks show only once a value is given another type, or is written as a field of a row. */
  private static boolean mayShowBlanks(Expr expr) {
    return (Exprs.is(expr, ScalarFunction.CAST) || Overloads.calls(expr, "$record"))
        && expr.children().stream()
            .anyMatch(part -> NamedType.PADDED.equals(Types.innermost(part.type()).named()));
  }

  private static boolean writesDigits(Expr expr) {
    return Overloads.calls(expr, "scale")
        || (expr instanceof Expr.Call && Types.innermost(expr.type()).kind() == TypeKind.VARCHAR);
  }

  /**
   * Gives the columns the types that they had at first, except where a client would lose digits.
   */
  private BoundQuery asFixed(BoundQuery own, List<DataType> types, SqlQuery.Use use) {
    List<DataType> found = own.plan().types();
    IntPredicate wasDecimal =
        i ->
            Types.holdsNumerics(found.get(i))
                && Types.innermost(types.get(i)).kind() == TypeKind.DECIMAL;
    if (use == SqlQuery.Use.OVERFLOWED) {
      return own.exactWhere(wasDecimal);
    }
    IntPredicate isUnbounded =
        wasDecimal.and(i -> use == SqlQuery.Use.SHOWN && mayRound(types.get(i)));
    BoundQuery typed =
        own.mapOutputs(
            (i, value) -> {
              DataType type = types.get(i);
              if (isUnbounded.test(i)) {
                return type.element() == null ? padded(value, type) : value;
              } else if (wasDecimal.test(i)) {
                boolean checked =
                    kept.contains(Source.COLUMN)
                        || use == SqlQuery.Use.UNROUNDED
                        || use == SqlQuery.Use.EVERY_DIGIT;
                return Exprs.cast(checked ? fitted(value, type) : value, type);
              }
              return value.type().equals(DataType.REAL) ? Exprs.cast(value, type) : value;
            });
    return IntStream.range(0, types.size()).anyMatch(isUnbounded)
        ? typed.exactWhere(isUnbounded)
        : plain(typed, use);
  }

  private static BoundQuery plain(BoundQuery query, SqlQuery.Use use) {
    return query
        .mapOutputs(
            (i, value) ->
                use == SqlQuery.Use.EVERY_DIGIT && value.type().equals(Types.NUMERIC)
                    ? Overloads.exactly("$same_double", value)
                    : value)
        .plain();
  }

  private boolean mayRound(DataType type) {
    return type.element() == null
        ? type.scale() >= met.getOrDefault(Source.CAST, Integer.MAX_VALUE)
        : kept.contains(Source.CAST) || kept.contains(Source.COLUMN);
  }

  /** The same numbers, or an error if a decimal would round one. */
  private static Expr fitted(Expr numeric, DataType decimal) {
    return Overloads.exactly(
        decimal.element() == null ? "$fitted" : "$all_fitted",
        numeric,
        Literals.integer(Types.innermost(decimal).scale()));
  }

  /** With at least the places of a decimal, so that a value that fits it is just the same. */
  private static Expr padded(Expr numeric, DataType decimal) {
    return Overloads.exactly(
        "+",
        numeric,
        Exprs.cast(Literals.decimal(BigDecimal.ZERO.setScale(decimal.scale())), Types.NUMERIC));
  }
}
