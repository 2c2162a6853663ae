package dev.lara.algebra.scalar;

import dev.lara.data.DataType;
import dev.lara.data.TypeKind;
import dev.lara.plan.Expr;
import dev.lara.plan.ScalarFunction;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The functions of text whose types are not fixed, or that are made of others. */
final class TextCalls extends Calls {
  TextCalls(Scalars scalars) {
    super(scalars);
  }

  @Override
  void defineAll() {

    defineIfTypesFit(
        "||",
        2,
        ANY_COUNT,
        parts ->
            parts.size() == 2
                ? concatenation(parts)
                : Optional.of(chain(parts.get(0), parts.subList(1, parts.size()))));
    define("concat", 1, ANY_COUNT, parts -> joined(parts.stream().map(this::output).toList()));
    define("concat_ws", 2, ANY_COUNT, a -> separated(a.get(0), a.subList(1, a.size())));
    define(
        "bit_length", 1, 1, a -> call("*", call("octet_length", a), Literals.integer(Byte.SIZE)));
    define(
        "overlay",
        3,
        4,
        a ->
            overlay(
                a.get(0), a.get(1), a.get(2), a.size() == 4 ? a.get(3) : call("length", a.get(1))));
    Map.of("?", "jsonb_exists", "?|", "jsonb_exists_any", "?&", "jsonb_exists_all")
        .forEach((sign, function) -> define(sign, 2, 2, a -> call(function, a)));
    defineTyped(
        "words",
        a -> new Expr.Call(ScalarFunction.WORDS, a, DataType.array(DataType.VARCHAR)),
        DataType.VARCHAR);
    define(
        "position",
        2,
        2,
        a ->
            call(
                "strpos",
                coercions.implicit(a.get(1), a.get(1).type().plain()).orElseThrow(),
                a.get(0)));
    define(
        "wordcount",
        1,
        1,
        a -> coercions.cast(call("cardinality", call("words", a)), DataType.BIGINT));
  }

  private Optional<Expr> concatenation(List<Expr> sides) {
    List<TypeKind> kinds = sides.stream().map(side -> side.type().kind()).toList();
    if (kinds.contains(TypeKind.BINARY) && !kinds.contains(TypeKind.ARRAY)) {
      return Optional.of(
          new Expr.Call(
              ScalarFunction.CONCAT, coercions.unify(sides, "operator ||"), DataType.BINARY));
    }
    return kinds.contains(TypeKind.VARCHAR) && !kinds.contains(TypeKind.ARRAY)
        ? Optional.of(
            new Expr.Call(
                ScalarFunction.CONCAT, sides.stream().map(this::text).toList(), DataType.VARCHAR))
        : Optional.empty();
  }

  private Expr chain(Expr start, List<Expr> rest) {
    return rest.stream().reduce(start, (left, right) -> call("||", left, right));
  }

  /** As a cast to text, but booleans are t and f, and a named type is as it is shown. */
  private Expr output(Expr value) {
    if (value.type().kind() == TypeKind.VARCHAR) {
      return NamedCasts.relabel(value, DataType.VARCHAR);
    }
    return value.type().equals(DataType.BOOLEAN)
        ? call("left", text(value), Literals.integer(1))
        : text(value);
  }

  /** The texts that are not NULL, one after another. */
  private Expr joined(List<Expr> texts) {
    Expr empty = Literals.text("");
    return texts.stream()
        .map(part -> call("coalesce", part, empty))
        .reduce((a, b) -> call("||", a, b))
        .orElse(empty);
  }

  private Expr separated(Expr separator, List<Expr> values) {
    Expr all = joined(values.stream().map(value -> call("||", separator, output(value))).toList());
    return call("substr", all, call("+", call("length", separator), Literals.integer(1)));
  }

  private Expr overlay(Expr text, Expr patch, Expr start, Expr count) {
    Expr one = Literals.integer(1);
    return call(
        "||",
        call("substr", text, one, call("-", start, one)),
        patch,
        call("substr", text, call("+", start, count)));
  }
}
