package dev.lara.builtin;

import dev.lara.data.DataType;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.ScalarFunction;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One form of a function.
 *
 * @param form its place among the forms of its name
 * @param planned the function that plans have for it, or else {@link ScalarFunction#BUILTIN}
 * @param strict whether a NULL argument gives NULL, without a call of the body
 * @param mayFail whether ordinary arguments can give an error
 */
public record Builtin(
    Signature signature,
    int form,
    ScalarFunction planned,
    boolean strict,
    boolean mayFail,
    Body body) {

  /** The reference answer, as a value of the result's kind. A {@code numeric} is a BigDecimal. */
  public interface Body {
    @Nullable Object apply(Arguments arguments);
  }

  public String name() {
    return signature.name();
  }

  /** A call on arguments that have been cast to the types of the parameters. */
  public Expr.Call call(List<Expr> arguments, DataType result) {
    if (planned != ScalarFunction.BUILTIN) {
      return new Expr.Call(planned, arguments, result);
    }
    Expr name =
        new Expr.Literal(
            new Invocation(this, Exprs.types(arguments), result).key(), DataType.VARCHAR);
    return new Expr.Call(
        planned, Stream.concat(Stream.of(name), arguments.stream()).toList(), result);
  }
}
