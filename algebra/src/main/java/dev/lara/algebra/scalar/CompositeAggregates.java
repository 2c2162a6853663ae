package dev.lara.algebra.scalar;

import dev.lara.data.DataType;
import dev.lara.data.NamedType;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.AggregateFunction;
import dev.lara.plan.Aggregation;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.ScalarFunction;
import dev.lara.plan.SortKey;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** The aggregates that plans have no name for, each made of ones that they have. */
public final class CompositeAggregates {
  private static final Set<String> NAMES =
      Set.of(
          "json_agg",
          "jsonb_agg",
          "json_object_agg",
          "jsonb_object_agg",
          "mode",
          "bit_and",
          "bit_or",
          "bit_xor",
          "regr_count",
          "regr_avgx",
          "regr_avgy",
          "regr_sxx",
          "regr_syy",
          "regr_sxy",
          "regr_slope",
          "regr_intercept",
          "regr_r2");

  /**
   * How a sum of {@code real} values is made. PostgreSQL rounds after each row, which no sum of a
   * plan does.
   */
  public enum RealSum {
    /** The values are collected and added in turn. */
    IN_TURN,
    /** They are added as doubles, and rounded once. */
    AS_DOUBLES,
    /** The engine chooses by the number of rows. See {@link #sumsReals}. */
    BY_SIZE
  }

  private final Scalars scalars;
  private final String name;
  private final List<Expr> arguments;
  private final List<SortKey> order;
  private final RealSum realSum;
  private final Function<Aggregation, Expr> place;

  /**
   * A call as it is written.
   *
   * @param place adds the call's DISTINCT and FILTER to a part, and gives what stands for its
   *     result
   */
  public CompositeAggregates(
      Scalars scalars,
      String name,
      List<Expr> arguments,
      List<SortKey> order,
      RealSum realSum,
      Function<Aggregation, Expr> place) {
    this.realSum = realSum;
    this.scalars = scalars;
    this.name = name;
    this.arguments = arguments;
    this.order = order;
    this.place = place;
  }

  public static boolean has(String name) {
    return NAMES.contains(name);
  }

  /** The call's value, or nothing if plans have the function for such arguments. */
  public Optional<Expr> bind() {
    return Optional.ofNullable(
        switch (name) {
          case "json_agg", "jsonb_agg" -> {
            Expr value = new RowValues(scalars).forJson(counted(1).get(0));
            Expr shown = new Padding(scalars).restored(value);
            yield call(
                "$" + name,
                collected(shown, Exprs.TRUE),
                Literals.bool(!value.equals(arguments.get(0)) || value.type().element() != null));
          }
          case "json_object_agg", "jsonb_object_agg" ->
              call(
                  "$" + name,
                  collected(
                      pair(counted(2).stream().map(part -> call("to_json", part)).toList()),
                      Exprs.TRUE));
          case "mode" -> {
            counted(0);
            yield call("$mode", present(sorted()));
          }
          case "bit_and", "bit_or", "bit_xor" -> bits(counted(1).get(0));
          case "sum" -> arguments.size() == 1 ? sum(arguments.get(0)) : null;
          case "rank", "dense_rank", "percent_rank", "cume_dist" ->
              order.isEmpty() ? null : hypothetical();
          case "avg" ->
              counted(1).get(0).type().equals(DataType.INTERVAL)
                  ? call(
                      "/",
                      part(AggregateFunction.SUM, Exprs.TRUE, arguments),
                      part(AggregateFunction.COUNT, Exprs.TRUE, arguments))
                  : null;
          case "string_agg" ->
              Literals.valueOf(counted(2).get(1)).isPresent()
                  ? null
                  : call(
                      "$string_agg",
                      collected(pair(texts()), call("is not null", arguments.get(0))));
          case "percentile_cont", "percentile_disc" -> percentile(counted(1).get(0), sorted());
          default -> has(name) ? regression(real(counted(2).get(0)), real(arguments.get(1))) : null;
        });
  }

  private List<Expr> counted(int count) {
    if (arguments.size() != count) {
      throw Scalars.mismatch(name, arguments);
    }
    return arguments;
  }

  private Expr sorted() {
    if (order.size() != 1) {
      throw new LaraException(ErrorKind.SYNTAX, name + " needs WITHIN GROUP (ORDER BY one value)");
    }
    return order.get(0).expr();
  }

  private Expr implicit(Expr value, DataType type) {
    return scalars
        .coercions()
        .implicit(value, type)
        .orElseThrow(() -> Scalars.mismatch(name, arguments));
  }

  private Expr real(Expr value) {
    return implicit(value, DataType.DOUBLE);
  }

  private List<Expr> texts() {
    return arguments.stream().map(argument -> implicit(argument, DataType.VARCHAR)).toList();
  }

  private Expr pair(List<Expr> parts) {
    return scalars.call(
        "array",
        parts.stream().map(part -> scalars.coercions().cast(part, DataType.VARCHAR)).toList());
  }

  private Expr call(String function, Expr... operands) {
    return scalars.call(function, operands);
  }

  private Expr part(AggregateFunction function, Expr filter, List<Expr> operands) {
    Aggregation typed =
        new Aggregates(scalars.coercions())
            .call(function, operands, function == AggregateFunction.ARRAY_AGG ? order : List.of());
    return place.apply(
        new Aggregation(function, typed.arguments(), false, filter, typed.order(), typed.type()));
  }

  private Expr collected(Expr value, Expr filter) {
    return part(AggregateFunction.ARRAY_AGG, filter, List.of(value));
  }

  private Expr present(Expr value) {
    return collected(value, Exprs.test(ScalarFunction.IS_NOT_NULL, value));
  }

  private @Nullable Expr sum(Expr value) {
    if (NamedType.MONEY.equals(value.type().named())) {
      Expr amounts =
          part(AggregateFunction.SUM, Exprs.TRUE, List.of(scalars.coercions().toDecimal(value)));
      return scalars.coercions().cast(amounts, value.type());
    }
    return value.type().equals(DataType.REAL) ? sumOfReals(value) : null;
  }

  /** The rank that a row of the arguments would have among the group's. */
  private Expr hypothetical() {
    counted(order.size());
    Expr before = Literals.bool(name.equals("cume_dist"));
    for (int i = order.size() - 1; i >= 0; i--) {
      SortKey key = order.get(i);
      Expr value = arguments.get(i);
      Expr precedes =
          call(
              "coalesce",
              call(key.descending() ? ">" : "<", key.expr(), value),
              call("is null", key.nullsFirst() ? key.expr() : value));
      before = call("case", call("is not distinct from", key.expr(), value), before, precedes);
    }
    Expr one = Literals.bigint(1);
    if (name.equals("dense_rank")) {
      return call("+", distinctRows(before), one);
    }
    Expr earlier = part(AggregateFunction.COUNT, before, List.of());
    if (name.equals("rank")) {
      return call("+", earlier, one);
    }
    Expr all = part(AggregateFunction.COUNT, Exprs.TRUE, List.of());
    return name.equals("cume_dist")
        ? call("/", real(call("+", earlier, one)), call("+", all, one))
        : call("/", real(earlier), call("greatest", all, one));
  }

  /** Counts the sort keys of some rows, of which NULL is one. */
  private Expr distinctRows(Expr filter) {
    if (order.size() > 1) {
      throw new LaraException(ErrorKind.UNSUPPORTED, "dense_rank WITHIN GROUP takes one sort key");
    }
    Expr key = order.get(0).expr();
    Expr values =
        place.apply(
            new Aggregation(
                AggregateFunction.COUNT, List.of(key), true, filter, List.of(), DataType.BIGINT));
    Expr nulls =
        part(AggregateFunction.COUNT, call("and", filter, call("is null", key)), List.of());
    return call("+", values, call("least", nulls, Literals.bigint(1)));
  }

  /** Whether a call is a sum whose way is left {@linkplain RealSum#BY_SIZE open}. */
  public static boolean sumsReals(Aggregation call) {
    return call.function() == AggregateFunction.SUM && call.type().equals(DataType.REAL);
  }

  private Expr sumOfReals(Expr value) {
    return switch (realSum) {
      case IN_TURN -> Overloads.exactly("$sum_of_reals", present(value));
      case AS_DOUBLES ->
          scalars
              .coercions()
              .cast(part(AggregateFunction.SUM, Exprs.TRUE, arguments), DataType.REAL);
      case BY_SIZE ->
          place.apply(
              new Aggregation(
                  AggregateFunction.SUM, arguments, false, Exprs.TRUE, order, DataType.REAL));
    };
  }

  private Expr bits(Expr value) {
    Expr typed = scalars.coercions().typedLike(value, DataType.INTEGER);
    return scalars
        .coercions()
        .cast(call("$" + name, present(implicit(typed, DataType.BIGINT))), typed.type());
  }

  private @Nullable Expr percentile(Expr fraction, Expr value) {
    boolean discrete = name.equals("percentile_disc");
    boolean keepsType = discrete || value.type().equals(DataType.INTERVAL);
    if (Literals.valueOf(fraction).orElse("") instanceof Number
        && (discrete ? !value.type().isNamed() : !keepsType)) {
      return null;
    }
    boolean listed =
        Literals.valueOf(fraction).orElse(0) instanceof String text && text.startsWith("{");
    return call(
        "$" + name,
        present(keepsType ? value : real(value)),
        listed
            ? implicit(fraction, DataType.array(DataType.DOUBLE))
            : scalars.coercions().typedLike(fraction, DataType.DOUBLE));
  }

  /** The line through the points at which neither y nor x is NULL. */
  private Expr regression(Expr y, Expr x) {
    Expr both = call("and", call("is not null", y), call("is not null", x));
    Supplier<Expr> count = () -> part(AggregateFunction.COUNT, both, List.of());
    Supplier<Expr> covariance = () -> part(AggregateFunction.COVAR_POP, both, List.of(y, x));
    UnaryOperator<Expr> mean = value -> part(AggregateFunction.AVG, both, List.of(value));
    UnaryOperator<Expr> variance = value -> part(AggregateFunction.VAR_POP, both, List.of(value));
    Supplier<Expr> slope =
        () -> call("/", covariance.get(), call("nullif", variance.apply(x), Literals.floating(0)));
    return switch (name) {
      case "regr_count" -> count.get();
      case "regr_avgx" -> mean.apply(x);
      case "regr_avgy" -> mean.apply(y);
      case "regr_sxx" -> call("*", variance.apply(x), count.get());
      case "regr_syy" -> call("*", variance.apply(y), count.get());
      case "regr_sxy" -> call("*", covariance.get(), count.get());
      case "regr_slope" -> slope.get();
      case "regr_intercept" -> call("-", mean.apply(y), call("*", slope.get(), mean.apply(x)));
      default ->
          call(
              "case",
              call(
                  "and",
                  call("=", variance.apply(y), Literals.floating(0)),
                  call("<>", variance.apply(x), Literals.floating(0))),
              Literals.floating(1),
              call(
                  "/",
                  call("*", slope.get(), covariance.get()),
                  call("nullif", variance.apply(y), Literals.floating(0))));
    };
  }
}
