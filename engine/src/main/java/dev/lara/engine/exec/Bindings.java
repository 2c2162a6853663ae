package dev.lara.engine.exec;

import dev.lara.adapter.Execution;
import dev.lara.algebra.scalar.Coercions;
import dev.lara.algebra.scalar.Scalars;
import dev.lara.data.DataType;
import dev.lara.data.Shipment;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.Expr;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;

/**
 * What a placed plan leaves open until it runs.
 *
 * @param parameters the value of each {@link Expr.Parameter}, by index
 * @param tables the rows of each {@link Plan.Input} that is not one of the plan's fragments, by id
 * @param execution the statement's, which tells the time
 */
public record Bindings(
    IntFunction<Expr.Literal> parameters,
    Map<Integer, Shipment> tables,
    Coercions coercions,
    Execution execution) {
  public static Bindings of(
      List<Expr.Literal> parameters, Coercions coercions, Execution execution) {
    IntFunction<Expr.Literal> given =
        index -> {
          if (index >= parameters.size()) {
            throw new LaraException(
                ErrorKind.BAD_VALUE, "parameter " + (index + 1) + " has no value");
          }
          return parameters.get(index);
        };
    return new Bindings(given, Map.of(), coercions, execution);
  }

  Bindings withTables(Map<Integer, Shipment> replacements) {
    return new Bindings(parameters, replacements, coercions, execution);
  }

  /** A parameter's value, in the type that its place gave it. */
  public Expr valueOf(Expr.Parameter parameter) {
    Expr.Literal value =
        parameter.index() == Scalars.NOW.index()
            ? new Expr.Literal(
                parameter.name().equals(Scalars.STATEMENT_START.name())
                    ? execution.started()
                    : execution.transactionStarted(),
                DataType.TIMESTAMPTZ)
            : parameters.apply(parameter.index());
    return coercions.cast(value, parameter.type());
  }
}
