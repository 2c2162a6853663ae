package dev.lara.engine.exec;

import dev.lara.algebra.scalar.Coercions;
import dev.lara.algebra.scalar.Scalars;
import dev.lara.data.DataType;
import dev.lara.data.Shipment;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.Expr;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;

/**
 * What a placed plan leaves open until it runs.
 *
 * @param parameters the value of each {@link Expr.Parameter}, by index
 * @param tables the rows of each {@link Plan.Input} that is not one of the plan's fragments, by id
 * @param now when the statement began
 */
public record Bindings(
    IntFunction<Expr.Literal> parameters,
    Map<Integer, Shipment> tables,
    Coercions coercions,
    Instant now) {
  /** For a statement that begins now. */
  public static Bindings of(List<Expr.Literal> parameters, Coercions coercions) {
    IntFunction<Expr.Literal> given =
        index -> {
          if (index >= parameters.size()) {
            throw new LaraException(
                ErrorKind.BAD_VALUE, "parameter " + (index + 1) + " has no value");
          }
          return parameters.get(index);
        };
    return new Bindings(given, Map.of(), coercions, Instant.now().truncatedTo(ChronoUnit.MICROS));
  }

  Bindings withTables(Map<Integer, Shipment> replacements) {
    return new Bindings(parameters, replacements, coercions, now);
  }

  /** A parameter's value, in the type that its place gave it. */
  public Expr valueOf(Expr.Parameter parameter) {
    Expr.Literal value =
        parameter.index() == Scalars.NOW.index()
            ? new Expr.Literal(now, DataType.TIMESTAMPTZ)
            : parameters.apply(parameter.index());
    return coercions.cast(value, parameter.type());
  }
}
