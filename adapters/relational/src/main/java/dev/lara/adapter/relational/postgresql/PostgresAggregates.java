package dev.lara.adapter.relational.postgresql;

import static dev.lara.adapter.relational.postgresql.PostgresDialect.POSTGRES;
import static dev.lara.adapter.relational.postgresql.PostgresDialect.cast;
import static dev.lara.adapter.relational.postgresql.PostgresFunctions.convert;

import dev.lara.adapter.relational.sql.AggregateCall;
import dev.lara.adapter.relational.sql.Lists;
import dev.lara.adapter.relational.sql.OrderTerm;
import dev.lara.adapter.relational.sql.Origin;
import dev.lara.adapter.relational.sql.Sql;
import dev.lara.data.DataType;
import dev.lara.data.TypeKind;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.UUID;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Aggregate and window functions in PostgreSQL. */
final class PostgresAggregates {
  /** An array of the values that a call has collected. */
  private record Collected(AggregateCall call) implements Origin {}

  private PostgresAggregates() {}

  /** The server's own sum in place of one over collected values, if their order is left open. */
  static @Nullable Sql sumOf(Sql array, DataType type) {
    return array.origin() instanceof Collected own && own.call.order().isEmpty()
        ? own.call.apply("sum", own.call.argument(0)).as(type)
        : null;
  }

  static Optional<Sql> write(AggregateCall call) {
    if (call.isWindowed() && (call.distinct() || !call.order().isEmpty())) {
      throw POSTGRES.cannot("use DISTINCT or ORDER BY in a window function");
    }
    DataType type = call.type();
    String name = call.function().name().toLowerCase(Locale.ROOT);
    return Optional.ofNullable(
        switch (call.function()) {
          case SUM -> PostgresBuiltins.sum(call).orElseGet(() -> sum(call));
          case AVG ->
              call.argument(0).kind().isExact()
                  ? cast(call.plain(), type)
                  : call.apply(name, convert(call.argument(0), type));
          case MIN, MAX -> extreme(call, name);
          case ANY_VALUE -> anyValue(call);
          case STRING_AGG -> collect(call, name);
          case ARRAY_AGG -> collect(call, name).from(new Collected(call));
          case GROUPING -> cast(call.plain(), type);
          case NTILE -> cast(call.apply(name, convert(call.argument(0), DataType.INTEGER)), type);
          case LAG, LEAD, NTH_VALUE -> {
            List<Sql> arguments = new ArrayList<>(call.arguments());
            arguments.replaceAll(
                argument ->
                    argument.kind() == TypeKind.VARCHAR
                        ? cast(argument, argument.type())
                        : argument);
            if (arguments.size() > 1) {
              arguments.set(1, convert(arguments.get(1), DataType.INTEGER));
            }
            yield call.apply(name, arguments);
          }
          case PERCENTILE_CONT ->
              call.withinGroup(name, convert(call.order().get(0).value(), type));
          case PERCENTILE_DISC -> call.withinGroup(name, call.order().get(0).value());
          case BOOL_AND,
              BOOL_OR,
              STDDEV_POP,
              STDDEV_SAMP,
              VAR_POP,
              VAR_SAMP,
              COVAR_POP,
              COVAR_SAMP,
              CORR,
              PERCENT_RANK,
              CUME_DIST,
              FIRST_VALUE,
              LAST_VALUE ->
              call.plain();
          default -> null;
        });
  }

  private static Sql sum(AggregateCall call) {
    Sql value = call.argument(0);
    DataType own =
        switch (value.kind()) {
          case SMALLINT, INTEGER -> DataType.BIGINT;
          case BIGINT, DECIMAL -> DataType.decimal(DataType.MAX_PRECISION, value.type().scale());
          case REAL -> DataType.DOUBLE;
          default -> value.type();
        };
    if (value.kind() == TypeKind.REAL && call.isWindowed()) {
      // A window's sum of doubles has its cast in the plan, so this one is SQL's sum of reals.
      return convert(call.apply("sum", value).as(DataType.REAL), call.type());
    }
    Sql summed = value.kind() == TypeKind.REAL ? cast(value, own) : value;
    return convert(call.apply("sum", summed).as(own), call.type());
  }

  private static @Nullable Sql extreme(AggregateCall call, String name) {
    Sql value = call.argument(0);
    return switch (value.kind()) {
      case BOOLEAN -> call.apply(name.equals("min") ? "bool_and" : "bool_or", value);
      case UUID ->
          cast(call.apply(name, POSTGRES.sortable(cast(value, DataType.VARCHAR))), value.type());
      case BINARY -> null;
      default -> call.apply(name, POSTGRES.sortable(value));
    };
  }

  /** The server has its own only from version 16, and that one may give NULL. */
  private static @Nullable Sql anyValue(AggregateCall call) {
    Sql value = call.argument(0);
    if (call.order().isEmpty()) {
      return extreme(call, "min");
    } else if (value.kind() == TypeKind.ARRAY) {
      return null;
    }
    Sql values = collect(call.withFilter(Sql.test("#0 IS NOT NULL", value)), "array_agg");
    return Sql.atom(call.type(), "($0)[1]", values);
  }

  /** With DISTINCT, the sort key must be spelt just like the argument. */
  private static Sql collect(AggregateCall call, String name) {
    if (!call.distinct()) {
      return call.apply(name, call.arguments());
    }
    // A varchar would be cast to text under the argument's COLLATE, but not under the key's.
    UnaryOperator<Sql> spelt =
        value -> value.kind() == TypeKind.VARCHAR ? cast(value, DataType.VARCHAR) : value;
    List<Sql> arguments = new ArrayList<>(call.arguments());
    arguments.set(0, POSTGRES.sortable(spelt.apply(arguments.get(0))));
    List<OrderTerm> order =
        Lists.map(
            call.order(),
            key -> new OrderTerm(spelt.apply(key.value()), key.descending(), key.nullsFirst()));
    return new AggregateCall(
            call.dialect(),
            call.function(),
            arguments,
            true,
            call.filter(),
            order,
            call.over(),
            call.type())
        .apply(name, arguments);
  }
}
