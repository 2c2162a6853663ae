package dev.lara.algebra.scalar;

import dev.lara.data.DataType;
import dev.lara.error.LaraException;
import dev.lara.plan.AggregateFunction;
import dev.lara.plan.Aggregation;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.SortKey;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/** Builds typed calls of aggregate and window functions from their SQL names. */
public final class Aggregates {
  private static final Map<String, AggregateFunction> BY_NAME =
      new HashMap<>(
          Map.of(
              "stddev",
              AggregateFunction.STDDEV_SAMP,
              "variance",
              AggregateFunction.VAR_SAMP,
              "every",
              AggregateFunction.BOOL_AND));

  static {
    for (AggregateFunction function : AggregateFunction.values()) {
      BY_NAME.put(function.name().toLowerCase(Locale.ROOT), function);
    }
  }

  /** The variances and the standard deviations. */
  public static final Set<AggregateFunction> SPREADS =
      Set.of(
          AggregateFunction.STDDEV_POP,
          AggregateFunction.STDDEV_SAMP,
          AggregateFunction.VAR_POP,
          AggregateFunction.VAR_SAMP);

  private final Coercions coercions;

  public Aggregates(Coercions coercions) {
    this.coercions = coercions;
  }

  public static Optional<AggregateFunction> named(String name) {
    return Optional.ofNullable(BY_NAME.get(name));
  }

  public static boolean needsWindow(AggregateFunction function) {
    return function.compareTo(AggregateFunction.ROW_NUMBER) >= 0;
  }

  /** A call without DISTINCT or FILTER, which {@link CompositeAggregates} has left. */
  public Aggregation call(AggregateFunction function, List<Expr> arguments, List<SortKey> order) {
    Call call = new Call(function, arguments, order);
    return switch (function) {
      case COUNT -> call.of(DataType.BIGINT, call.counted(0, 1));
      case GROUPING -> call.of(DataType.INTEGER, call.counted(1, Integer.SIZE - 1));
      case SUM, AVG, PRODUCT -> call.ofNumbers();
      case MIN, MAX, ANY_VALUE, FIRST_VALUE, LAST_VALUE -> call.of(call.only().type(), arguments);
      case ARRAY_AGG -> call.of(DataType.array(call.only().type()), arguments);
      case BOOL_AND, BOOL_OR -> call.taking(DataType.BOOLEAN, DataType.BOOLEAN);
      case STRING_AGG -> call.taking(DataType.VARCHAR, DataType.VARCHAR, DataType.VARCHAR);
      case STDDEV_POP, STDDEV_SAMP, VAR_POP, VAR_SAMP ->
          call.only().type().kind().isExact() || call.only().type().equals(Types.NUMERIC)
              ? call.of(Types.NUMERIC, arguments)
              : call.taking(DataType.DOUBLE, DataType.DOUBLE);
      case COVAR_POP, COVAR_SAMP, CORR ->
          call.taking(DataType.DOUBLE, DataType.DOUBLE, DataType.DOUBLE);
      case PERCENTILE_CONT, PERCENTILE_DISC -> call.percentile();
      case ROW_NUMBER, RANK, DENSE_RANK -> call.taking(DataType.BIGINT);
      case PERCENT_RANK, CUME_DIST -> call.taking(DataType.DOUBLE);
      case NTILE -> call.taking(DataType.INTEGER, DataType.INTEGER);
      case NTH_VALUE ->
          call.taking(call.counted(2, 2).get(0).type(), arguments.get(0).type(), DataType.INTEGER);
      case LAG, LEAD -> call.neighbour();
    };
  }

  /** A call as written, being checked. */
  private final class Call {
    private final AggregateFunction function;
    private final List<Expr> arguments;
    private final List<SortKey> order;

    Call(AggregateFunction function, List<Expr> arguments, List<SortKey> order) {
      this.function = function;
      this.arguments = arguments;
      this.order = order;
    }

    Aggregation of(DataType type, List<Expr> typed) {
      return new Aggregation(function, typed, false, Exprs.TRUE, order, type);
    }

    List<Expr> counted(int fewest, int most) {
      if (arguments.size() < fewest || arguments.size() > most) {
        throw mismatch();
      }
      return arguments;
    }

    Expr only() {
      return counted(1, 1).get(0);
    }

    Aggregation taking(DataType result, DataType... parameters) {
      counted(parameters.length, parameters.length);
      return of(
          result,
          IntStream.range(0, parameters.length)
              .mapToObj(
                  i ->
                      coercions
                          .implicit(arguments.get(i), parameters[i])
                          .orElseThrow(this::mismatch))
              .toList());
    }

    Aggregation ofNumbers() {
      Expr value = coercions.typedLike(only(), DataType.INTEGER);
      DataType type = value.type().equals(DataType.REAL) ? DataType.DOUBLE : value.type();
      if (!type.kind().isNumeric()
          && !(function == AggregateFunction.SUM && type.equals(DataType.INTERVAL))) {
        throw mismatch();
      }
      if (function == AggregateFunction.PRODUCT) {
        DataType factor = type.kind().isWhole() ? DataType.BIGINT : DataType.DOUBLE;
        return taking(factor, factor);
      }
      return of(
          function == AggregateFunction.AVG && type.kind().isExact()
              ? Types.NUMERIC
              : Types.ofSum(type),
          List.of(coercions.cast(value, type)));
    }

    Aggregation percentile() {
      SortKey key = order.get(0);
      Expr value =
          function == AggregateFunction.PERCENTILE_DISC
              ? key.expr()
              : coercions.implicit(key.expr(), DataType.DOUBLE).orElseThrow(this::mismatch);
      return new Call(function, arguments, List.of(key.with(value)))
          .taking(value.type(), DataType.DOUBLE);
    }

    Aggregation neighbour() {
      counted(1, 3);
      DataType type =
          coercions.commonType(
              arguments.size() == 3
                  ? List.of(arguments.get(0), arguments.get(2))
                  : arguments.subList(0, 1),
              name());
      return taking(
          type, Arrays.copyOf(new DataType[] {type, DataType.INTEGER, type}, arguments.size()));
    }

    private String name() {
      return function.name().toLowerCase(Locale.ROOT);
    }

    private LaraException mismatch() {
      return Scalars.mismatch(name(), arguments);
    }
  }
}
