package dev.lara.adapter.relational.duckdb;

import static dev.lara.adapter.relational.duckdb.DuckDbTypes.cast;
import static dev.lara.adapter.relational.duckdb.DuckDbTypes.conform;

import dev.lara.adapter.relational.function.FloatFunctions;
import dev.lara.adapter.relational.sql.AggregateCall;
import dev.lara.adapter.relational.sql.Precedence;
import dev.lara.adapter.relational.sql.Sql;
import dev.lara.data.DataType;
import dev.lara.data.TypeKind;
import dev.lara.plan.AggregateFunction;
import java.util.Locale;

/** Aggregate and window functions in DuckDB. */
final class DuckDbAggregates {
  private DuckDbAggregates() {}

  static Sql write(AggregateCall call) {
    DataType type = call.type();
    return switch (call.function()) {
      case COUNT, GROUPING, ROW_NUMBER, RANK, DENSE_RANK, NTILE ->
          type.equals(DataType.BIGINT) && call.function() != AggregateFunction.GROUPING
              ? call.plain()
              : cast(call.plain(), type);
      case SUM -> DuckDbRatios.sum(call).orElseGet(() -> sum(call));
      case PRODUCT -> product(call);
      case MIN, MAX, ANY_VALUE, LAG, LEAD, FIRST_VALUE, LAST_VALUE, NTH_VALUE ->
          conform(call.plain().as(call.argument(0).type()), type);
      case STDDEV_POP, STDDEV_SAMP, VAR_POP, VAR_SAMP, COVAR_POP, COVAR_SAMP ->
          finite(call, call.plain(), call.plain());
      case CORR -> correlation(call);
      case PERCENTILE_CONT -> percentile(call, DuckDbCasts.cast(call.order().get(0).value(), type));
      case PERCENTILE_DISC -> percentile(call, call.order().get(0).value());
      default -> call.plain();
    };
  }

  /** DuckDB gives NaN where PostgreSQL gives NULL, for a variable that does not vary. */
  private static Sql correlation(AggregateCall call) {
    Sql xx = call.apply("regr_sxx", call.arguments());
    Sql yy = call.apply("regr_syy", call.arguments());
    Sql both =
        Sql.atom(call.type(), "CASE WHEN $0 <> 0 AND $1 <> 0 THEN greatest($0, $1) END", xx, yy);
    return finite(call, call.plain(), both);
  }

  /**
   * A statistic is NaN if any value is not finite. Otherwise an overflow is an error.
   *
   * @param size is NULL if the statistic is, and not finite after an overflow
   */
  private static Sql finite(AggregateCall call, Sql statistic, Sql size) {
    if (!call.arguments().stream()
        .allMatch(value -> value.kind().isFloating() && DuckDbMacros.isStable(value))) {
      return Sql.atom(call.type(), "CASE WHEN $0 IS NOT NULL THEN $1 END", size, statistic);
    }
    Sql zero =
        Sql.atom(
            DataType.DOUBLE,
            call.arguments().size() == 1 ? "(#0 * 0)" : "(#0 * 0 + #1 * 0)",
            call.arguments().toArray(Sql[]::new));
    return Sql.atom(
        call.type(),
        "CASE WHEN $0 IS NULL THEN NULL WHEN isnan($1) THEN 'nan'::DOUBLE WHEN isfinite($0) THEN $2 ELSE error('BAD_VALUE: "
            + FloatFunctions.OUT_OF_RANGE
            + "') END",
        size,
        call.apply("max", zero),
        statistic);
  }

  private static Sql sum(AggregateCall call) {
    Sql value = call.argument(0);
    DataType type = call.type();
    return switch (value.kind()) {
      case DECIMAL ->
          conform(
              call.plain().as(DataType.decimal(DataType.MAX_PRECISION, value.type().scale())),
              type);
      case REAL, DOUBLE -> conform(floatingSum(call), type);
      case INTERVAL ->
          Sql.of(
              Precedence.SUM,
              type,
              "list_reduce($0, lambda total, span: total + span)",
              call.withFilter(Sql.test("#0 IS NOT NULL", value)).apply("list", value));
      default -> cast(call.plain(), type);
    };
  }

  /** DuckDB overflows to infinity, which is right only if a term is not finite either. */
  private static Sql floatingSum(AggregateCall call) {
    Sql value = call.argument(0);
    Sql sum = call.plain().as(DataType.DOUBLE);
    if (value.kind() == TypeKind.REAL
        || value.origin().equals(DuckDbNumbers.MODEST)
        || !DuckDbMacros.isStable(value)) {
      return sum;
    }
    return Sql.atom(
        DataType.DOUBLE,
        "CASE WHEN NOT isfinite($0) AND $1 THEN error('BAD_VALUE: "
            + FloatFunctions.OUT_OF_RANGE
            + "') ELSE $0 END",
        sum,
        call.apply("bool_and", Sql.atom(DataType.BOOLEAN, "isfinite($0)", value)));
  }

  /** DuckDB's own product is a DOUBLE, which would lose digits. */
  private static Sql product(AggregateCall call) {
    if (call.type().kind().isFloating()) {
      return conform(call.plain().as(DataType.DOUBLE), call.type());
    }
    Sql factors = call.apply("string_agg", cast(call.argument(0), DataType.VARCHAR));
    return cast(DuckDbCallbacks.PRODUCT.call(factors), call.type());
  }

  private static Sql percentile(AggregateCall call, Sql values) {
    return call.withinGroup(call.function().name().toLowerCase(Locale.ROOT), values);
  }
}
