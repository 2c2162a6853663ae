package dev.lara.adapter.keyvalue.scan;

import dev.lara.data.DataType;
import dev.lara.data.TypeKind;
import dev.lara.plan.AggregateFunction;
import dev.lara.plan.Aggregation;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * An aggregate that {@link Groups} can compute.
 *
 * @param keys the input's columns by which rows are grouped
 */
public record Fold(List<Expr.Ref> keys, List<Call> calls) {
  /** One aggregate function of an operand, and the type of its result. */
  public record Call(AggregateFunction function, Operand operand, DataType type) {
    private static Optional<Call> of(Aggregation call) {
      if (call.distinct()
          || !call.filter().equals(Exprs.TRUE)
          || !call.order().isEmpty()
          || call.arguments().size() > 1) {
        return Optional.empty();
      }
      return (call.arguments().isEmpty()
              ? Optional.of(Operand.EVERY_ROW)
              : Operand.of(call.arguments().get(0)))
          .map(operand -> new Call(call.function(), operand, call.type()))
          .filter(Call::isSupported);
    }

    private boolean isSupported() {
      DataType from = operand.type();
      return switch (function) {
        case COUNT -> type.kind() == TypeKind.BIGINT;
        case MIN, MAX, BOOL_AND, BOOL_OR, ANY_VALUE -> from.equals(type);
        case SUM ->
            from.kind().isExact()
                ? type.kind().isExact() && type.scale() >= from.scale()
                : from.kind().isFloating() && type.equals(DataType.DOUBLE);
        case AVG -> from.kind().isNumeric();
        default -> false;
      };
    }
  }

  /** Reads an aggregate whose keys are columns, unless it has a call that cannot be folded. */
  static Optional<Fold> of(Plan.Aggregate aggregate) {
    List<Call> calls = aggregate.calls().stream().flatMap(call -> Call.of(call).stream()).toList();
    return calls.size() < aggregate.calls().size()
        ? Optional.empty()
        : Optional.of(
            new Fold(aggregate.keys().stream().map(Expr.Ref.class::cast).toList(), calls));
  }

  List<DataType> types() {
    return Stream.concat(keys.stream().map(Expr::type), calls.stream().map(Call::type)).toList();
  }

  /** Those of its partial rows; see {@link Groups}. */
  public List<DataType> partialTypes() {
    return Stream.concat(
            keys.stream().map(Expr::type),
            calls.stream()
                .flatMap(call -> Stream.of(DataType.BIGINT, Accumulator.of(call).stateType())))
        .toList();
  }
}
