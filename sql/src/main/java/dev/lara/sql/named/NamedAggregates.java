package dev.lara.sql.named;

import dev.lara.algebra.scalar.Aggregates;
import dev.lara.algebra.scalar.Arithmetic;
import dev.lara.algebra.scalar.Coercions;
import dev.lara.algebra.scalar.Erasure;
import dev.lara.algebra.scalar.Folding;
import dev.lara.algebra.scalar.Hazard;
import dev.lara.algebra.scalar.Literals;
import dev.lara.algebra.scalar.Nulls;
import dev.lara.algebra.scalar.Overloads;
import dev.lara.algebra.scalar.Types;
import dev.lara.data.DataType;
import dev.lara.data.NamedType;
import dev.lara.plan.AggregateFunction;
import dev.lara.plan.Aggregation;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Frame;
import dev.lara.plan.Plan;
import dev.lara.plan.ScalarFunction;
import dev.lara.plan.SortKey;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** Spells out aggregates of named types, and the grouping by such values. */
final class NamedAggregates {
  /** The squares of such decimals leave room in 38 digits for their sum. */
  private static final int MOST_DIGITS_SQUARED = 15;

  /** This leaves room for a million values of the greatest size. */
  private static final int MOST_DIGITS_SUMMED = 32;

  private static final long HALF_OF_A_BIGINT = 1_000_000_000;

  private NamedAggregates() {}

  private static boolean isNarrow(DataType type) {
    return type.kind().isExact() && Types.wholeDigits(type) + type.scale() <= MOST_DIGITS_SQUARED;
  }

  /**
   * Groups by each key's {@link Keys#equality}, and shows any one of the values that have it.
   *
   * <pre>GROUP BY mail  →  any_value(mail) ... GROUP BY lower(mail)</pre>
   */
  static Plan spellOut(Plan.Aggregate written) {
    Plan.Aggregate aggregate = withoutDistinct(written);
    List<Expr> keys = aggregate.keys().stream().map(Keys::equality).toList();
    List<Aggregation> calls = new ArrayList<>();
    Function<Aggregation, Expr> place =
        call -> {
          if (!calls.contains(call)) {
            calls.add(call);
          }
          return new Expr.Ref(keys.size() + calls.indexOf(call), call.type());
        };
    List<Expr> columns = new ArrayList<>();
    for (Expr key : aggregate.keys()) {
      Expr own = new Expr.Ref(columns.size(), keys.get(columns.size()).type());
      // A grouping set that leaves the key out shows NULL for it.
      columns.add(
          key.equals(keys.get(columns.size()))
              ? own
              : Nulls.unless(
                  Exprs.test(ScalarFunction.IS_NOT_NULL, own),
                  place.apply(Aggregation.of(AggregateFunction.ANY_VALUE, key.type(), key))));
    }
    aggregate.calls().forEach(call -> columns.add(expand(call, place)));
    Plan groups =
        new Plan.Aggregate(aggregate.input(), keys, List.copyOf(calls), aggregate.groupingSets());
    return columns.equals(Exprs.refs(groups.types())) ? groups : new Plan.Project(groups, columns);
  }

  /** Whether DISTINCT has to go by one value while the call takes, or sorts by, another. */
  static boolean needsFirstRows(Aggregation call) {
    if (!call.distinct()
        || Set.of(AggregateFunction.COUNT, AggregateFunction.MIN, AggregateFunction.MAX)
            .contains(call.function())) {
      return false;
    }
    return (Aggregates.SPREADS.contains(call.function()) && call.type().isNamed())
        || !call.arguments().stream().allMatch(argument -> Keys.equalsAsCarried(argument.type()))
        || !call.order().stream().allMatch(key -> Keys.sortsAsCarried(key.expr().type()));
  }

  /** Numbers the rows of each value in each group, and lets such a call take only the first. */
  private static Plan.Aggregate withoutDistinct(Plan.Aggregate aggregate) {
    List<Expr> columns = new ArrayList<>(Exprs.refs(aggregate.input().types()));
    List<Aggregation> calls = new ArrayList<>();
    for (Aggregation call : aggregate.calls()) {
      if (!needsFirstRows(call)) {
        calls.add(call);
        continue;
      } else if (!aggregate.groupingSets().isEmpty()) {
        throw Keys.incomparable(
            call.arguments().get(0).type(), "find each grouping set's distinct");
      }
      List<Expr> partition =
          Stream.of(aggregate.keys(), call.arguments(), List.of(call.filter()))
              .flatMap(List::stream)
              .filter(part -> !Literals.isConstant(part))
              .map(Keys::equality)
              .toList();
      Expr first =
          Exprs.test(
              ScalarFunction.EQUAL,
              new Expr.Ref(columns.size(), DataType.BIGINT),
              Literals.bigint(1));
      columns.add(
          new Expr.Over(
              Aggregation.of(AggregateFunction.ROW_NUMBER, DataType.BIGINT),
              partition,
              List.of(),
              Frame.DEFAULT));
      calls.add(
          new Aggregation(
              call.function(),
              call.arguments(),
              false,
              Exprs.and(List.of(call.filter(), first)),
              call.order(),
              call.type()));
    }
    return calls.equals(aggregate.calls())
        ? aggregate
        : new Plan.Aggregate(new Plan.Project(aggregate.input(), columns), aggregate.keys(), calls);
  }

  /** The value of a call, from the parts that {@code place} gives the results of. */
  static Expr expand(Aggregation call, Function<Aggregation, Expr> place) {
    Parts parts = new Parts(call, place);
    boolean named = call.arguments().stream().anyMatch(argument -> argument.type().isNamed());
    return switch (call.function()) {
      case SUM -> named ? parts.sum() : parts.whole(call.arguments());
      case AVG ->
          call.type().isNamed()
              ? Overloads.exactly("$mean", parts.sum(), parts.count())
              : parts.whole(call.arguments());
      case STDDEV_POP, STDDEV_SAMP, VAR_POP, VAR_SAMP ->
          call.type().isNamed() ? parts.spread() : parts.whole(call.arguments());
      case MIN, MAX ->
          Keys.sortsAsCarried(call.type()) ? parts.whole(call.arguments()) : parts.extreme();
      case COUNT, GROUPING ->
          parts.whole(
              call.distinct() || call.function() == AggregateFunction.GROUPING
                  ? call.arguments().stream().map(Keys::equality).toList()
                  : call.arguments());
      default -> parts.whole(call.arguments());
    };
  }

  /** Makes other calls over the rows of one call. */
  private record Parts(Aggregation call, Function<Aggregation, Expr> place) {
    Expr whole(List<Expr> arguments) {
      return place.apply(
          new Aggregation(
              call.function(),
              arguments,
              call.distinct(),
              call.filter(),
              call.order().stream().map(Keys::order).toList(),
              call.type()));
    }

    Expr of(AggregateFunction function, Expr argument, DataType type) {
      return place.apply(
          new Aggregation(
              function, List.of(argument), call.distinct(), call.filter(), List.of(), type));
    }

    Expr count() {
      return Exprs.cast(
          of(AggregateFunction.COUNT, call.arguments().get(0), DataType.BIGINT), Types.NUMERIC);
    }

    Expr spread() {
      Expr value = call.arguments().get(0);

      AggregateFunction function = call.function();
      return Overloads.exactly(
          function == AggregateFunction.VAR_POP || function == AggregateFunction.VAR_SAMP
              ? "$variance"
              : "$deviation",
          count(),
          sum(),
          sumOfSquares(value),
          Literals.integer(
              function == AggregateFunction.VAR_SAMP || function == AggregateFunction.STDDEV_SAMP
                  ? 1
                  : 0));
    }

    /** A bigint is cut in two, so that each sum fits a decimal: (h + l)² = h² + 2hl + l². */
    private Expr sumOfSquares(Expr value) {
      DataType type = value.type();
      if (type.equals(DataType.BIGINT)) {
        Expr unit = Literals.bigint(HALF_OF_A_BIGINT);
        Expr high =
            Coercions.plainCast(
                Arithmetic.apply(ScalarFunction.DIVIDE, value, unit), DataType.decimal(10, 0));
        Expr low =
            Coercions.plainCast(
                Arithmetic.apply(ScalarFunction.MODULO, value, unit), DataType.decimal(9, 0));
        return Overloads.exactly(
            "$sum_of_squares",
            sum(product(high, high)),
            sum(product(high, low)),
            sum(product(low, low)),
            Exprs.cast(unit, Types.NUMERIC));
      }
      Expr numeric = Exprs.cast(value, Types.NUMERIC);
      return sum(isNarrow(type) ? product(value, value) : Overloads.exactly("*", numeric, numeric));
    }

    private static Expr product(Expr a, Expr b) {
      return Arithmetic.widened(ScalarFunction.MULTIPLY, a, b);
    }

    Expr sum() {
      return sum(call.arguments().get(0));
    }

    /** A {@code numeric} is summed as three runs of its digits, which any site can add exactly. */
    private Expr sum(Expr value) {
      if (!value.type().isNamed()) {
        return fixedSum(value);
      }
      Optional<Scaled> scaled = Scaled.of(value).filter(own -> own.digits() <= MOST_DIGITS_SUMMED);
      if (scaled.isPresent()) {
        Expr total = fixedSum(scaled.get().number());
        return scaled.get().places() instanceof Expr.Literal
            ? total
            : Overloads.exactly(
                "round",
                total,
                of(
                    AggregateFunction.MAX,
                    Nulls.unless(
                        Exprs.test(ScalarFunction.IS_NOT_NULL, scaled.get().number()),
                        scaled.get().places()),
                    DataType.INTEGER));
      }
      if (addsRatios(value) && Hazard.of(value) != Hazard.VOLATILE) {
        // Each term is summed by itself, over the rows in which the other is not NULL.
        List<Expr> terms = value.children().subList(1, 3);
        return Overloads.exactly(
            Overloads.calls(value, "+") ? "+" : "-",
            where(present(terms.get(1))).sum(terms.get(0)),
            where(present(terms.get(0))).sum(terms.get(1)));
      } else if (Overloads.calls(value, "*")) {
        // A constant factor is exact outside the sum too, and leaves a plain quotient inside.
        for (int side = 1; side <= 2; side++) {
          Expr factor = value.children().get(side);
          if (Erasure.isFixed(factor) && Literals.isConstant(Erasure.fixed(factor))) {
            return Overloads.exactly("*", sum(value.children().get(3 - side)), factor);
          }
        }
      }
      IntFunction<Expr> digits =
          part ->
              fixedSum(
                  within(
                      value, term -> Overloads.exactly("$digits", term, Literals.integer(part))));
      return Overloads.exactly(
          "$from_digits",
          digits.apply(0),
          digits.apply(1),
          digits.apply(2),
          of(
              AggregateFunction.MAX,
              within(value, term -> Overloads.exactly("scale", term)),
              DataType.INTEGER));
    }

    /**
     * Applies a function inside a CASE among plain quotients, where a site has a fast way to it.
     */
    private static Expr within(Expr value, UnaryOperator<Expr> function) {
      Expr whole = function.apply(value);
      boolean choosesRatios =
          Exprs.is(value, ScalarFunction.CASE)
              && value.children().stream()
                  .filter(part -> part.type().isNamed())
                  .allMatch(part -> Ratios.isRatio(part) || Scaled.of(part).isPresent());
      return choosesRatios
          ? new Expr.Call(
              ScalarFunction.CASE,
              value.children().stream()
                  .map(part -> part.type().isNamed() ? function.apply(part) : part)
                  .toList(),
              whole.type())
          : whole;
    }

    private static boolean addsRatios(Expr value) {
      return (Overloads.calls(value, "+") || Overloads.calls(value, "-"))
          && value.children().size() == 3
          && value.children().stream()
              .skip(1)
              .allMatch(
                  term -> Ratios.isRatio(term) || Scaled.of(term).isPresent() || addsRatios(term));
    }

    /** Whether a term is not NULL, which takes no division. */
    private static Expr present(Expr term) {
      return Scaled.of(term)
          .<Expr>map(own -> Folding.fold(Exprs.test(ScalarFunction.IS_NOT_NULL, own.number())))
          .orElseGet(
              () -> Exprs.and(term.children().stream().skip(1).map(Parts::present).toList()));
    }

    private Parts where(Expr condition) {
      return new Parts(
          new Aggregation(
              call.function(),
              call.arguments(),
              false,
              Exprs.and(List.of(call.filter(), condition)),
              List.of(),
              call.type()),
          place);
    }

    private Expr fixedSum(Expr value) {
      return Exprs.cast(of(AggregateFunction.SUM, value, Types.ofSum(value.type())), Types.NUMERIC);
    }

    Expr extreme() {
      Expr value = call.arguments().get(0);
      NamedType named = value.type().named();
      if (named != null && named.isEnum()) {
        return Exprs.call(
            ScalarFunction.ELEMENT_AT,
            value.type(),
            Keys.labels(named.labels()),
            of(call.function(), Keys.order(value), DataType.INTEGER));
      }
      SortKey best =
          new SortKey(Keys.order(value), call.function() == AggregateFunction.MAX, false);
      return place.apply(
          new Aggregation(
              AggregateFunction.ANY_VALUE,
              List.of(value),
              false,
              call.filter(),
              List.of(best),
              value.type()));
    }
  }
}
