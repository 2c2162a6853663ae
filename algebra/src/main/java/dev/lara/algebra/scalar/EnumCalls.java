package dev.lara.algebra.scalar;

import dev.lara.data.DataType;
import dev.lara.data.NamedType;
import dev.lara.plan.Expr;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The functions of enums. Their answers lie in the type, so they are made of its labels. */
final class EnumCalls extends Calls {
  EnumCalls(Scalars scalars) {
    super(scalars);
  }

  @Override
  void defineAll() {
    defineIfTypesFit(
        "enum_first",
        1,
        1,
        a -> enumOf(a).map(type -> new Expr.Literal(type.labels().get(0), type.type())));
    defineIfTypesFit(
        "enum_last",
        1,
        1,
        a ->
            enumOf(a)
                .map(
                    type ->
                        new Expr.Literal(
                            type.labels().get(type.labels().size() - 1), type.type())));
    defineIfTypesFit(
        "enum_range",
        1,
        2,
        a ->
            enumOf(a)
                .map(
                    type -> {
                      Expr labels =
                          new Expr.Literal(type.labels(), DataType.array(DataType.VARCHAR));
                      return NamedCasts.relabel(
                          a.size() == 1
                              ? labels
                              : call(
                                  "[:]",
                                  labels,
                                  position(a.get(0), type, labels, 1),
                                  position(a.get(1), type, labels, type.labels().size())),
                          DataType.array(type.type()));
                    }));
  }

  private static Optional<NamedType> enumOf(List<Expr> arguments) {
    return arguments.stream()
        .flatMap(value -> Stream.ofNullable(value.type().named()))
        .filter(NamedType::isEnum)
        .findFirst();
  }

  private Expr position(Expr label, NamedType type, Expr labels, int ifNull) {
    return call(
        "coalesce",
        call("array_position", labels, text(coercions.cast(label, type.type()))),
        Literals.integer(ifNull));
  }
}
