package dev.lara.algebra.scalar;

import dev.lara.data.DataType;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.ScalarFunction;
import java.util.Optional;

/** Making arrays and taking them apart. */
final class ArrayCalls extends Calls {

  ArrayCalls(Scalars scalars) {
    super(scalars);
  }

  @Override
  void defineAll() {
    define(
        "array",
        0,
        ANY_COUNT,
        items ->
            new Expr.Call(
                ScalarFunction.ARRAY,
                coercions.unify(items, "ARRAY"),
                DataType.array(coercions.commonType(items, "ARRAY"))));
    defineIfTypesFit(
        "cardinality",
        1,
        1,
        a ->
            Optional.ofNullable(a.get(0).type().element())
                .map(
                    element -> Exprs.call(ScalarFunction.CARDINALITY, DataType.INTEGER, a.get(0))));
    defineIfTypesFit(
        "[]",
        2,
        2,
        a ->
            Optional.ofNullable(a.get(0).type().element())
                .flatMap(
                    element ->
                        coercions
                            .implicit(a.get(1), DataType.INTEGER)
                            .map(
                                index ->
                                    Exprs.call(
                                        ScalarFunction.ELEMENT_AT, element, a.get(0), index))));
    define(
        "array_length",
        2,
        2,
        a ->
            call(
                "case",
                call("=", a.get(1), Literals.integer(1)),
                call("nullif", call("cardinality", a.get(0)), Literals.integer(0)),
                Literals.NULL));
  }
}
