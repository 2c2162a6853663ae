package dev.lara.algebra.scalar;

import dev.lara.data.DataType;
import dev.lara.data.TypeKind;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.ScalarFunction;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The functions of text whose types are not fixed, or that are made of others. */
final class TextCalls extends Calls {
  private static final Pattern PLACEHOLDER = Pattern.compile("%%|%s|(%.?)|[^%]+");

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
            concatenation(parts.subList(0, 2))
                .map(start -> chain(start, parts.subList(2, parts.size()))));
    define("concat", 1, ANY_COUNT, parts -> joined(parts.stream().map(this::output).toList()));
    define("concat_ws", 2, ANY_COUNT, a -> separated(a.get(0), a.subList(1, a.size())));
    define(
        "format",
        1,
        ANY_COUNT,
        a -> format(constant(a.get(0), "the template of format"), a.subList(1, a.size())));
    define(
        "bit_length", 1, 1, a -> call("*", call("octet_length", a), Literals.integer(Byte.SIZE)));
    define(
        "overlay",
        3,
        4,
        a ->
            overlay(
                a.get(0), a.get(1), a.get(2), a.size() == 4 ? a.get(3) : call("length", a.get(1))));
    defineIfTypesFit(
        "to_char",
        2,
        2,
        a ->
            Optional.of(a.get(0))
                .filter(value -> value.type().kind().isNumeric())
                .map(
                    number ->
                        Exprs.call(
                            ScalarFunction.FORMAT_NUMBER,
                            DataType.VARCHAR,
                            text(number),
                            text(a.get(1)))));
    defineIfTypesFit("->", 2, 2, a -> member(ScalarFunction.JSON_MEMBER, a.get(0), a.get(1)));
    defineIfTypesFit("->>", 2, 2, a -> member(ScalarFunction.JSON_MEMBER_TEXT, a.get(0), a.get(1)));
    define("position", 2, 2, a -> call("strpos", a.get(1), a.get(0)));
    define(
        "wordcount",
        1,
        1,
        a -> coercions.cast(call("cardinality", call("words", a)), DataType.BIGINT));
  }

  private Optional<Expr> concatenation(List<Expr> sides) {
    List<TypeKind> kinds = sides.stream().map(side -> side.type().kind()).toList();
    if (kinds.contains(TypeKind.BINARY)) {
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

  /** As a cast to text, but for booleans, which these functions write as t and f. */
  private Expr output(Expr value) {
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

  private Expr format(String template, List<Expr> values) {
    List<Expr> parts = new ArrayList<>();
    Iterator<Expr> remaining = values.iterator();
    for (Matcher part = PLACEHOLDER.matcher(template); part.find(); ) {
      if (part.group(1) != null) {
        throw new LaraException(
            ErrorKind.UNSUPPORTED, "format takes %s and %%, but not " + part.group());
      } else if (!part.group().equals("%s")) {
        parts.add(Literals.text(part.group().replace("%%", "%")));
      } else if (remaining.hasNext()) {
        parts.add(output(remaining.next()));
      } else {
        throw new LaraException(
            ErrorKind.BAD_VALUE, "format has fewer values than its template needs");
      }
    }
    return joined(parts);
  }

  private Expr overlay(Expr text, Expr patch, Expr start, Expr count) {
    Expr one = Literals.integer(1);
    return call(
        "||",
        call("substr", text, one, call("-", start, one)),
        patch,
        call("substr", text, call("+", start, count)));
  }

  private Optional<Expr> member(ScalarFunction function, Expr json, Expr key) {
    DataType keyType = key.type().kind().isWhole() ? DataType.INTEGER : DataType.VARCHAR;
    return coercions
        .implicit(List.of(json, key), List.of(DataType.VARCHAR, keyType))
        .map(typed -> new Expr.Call(function, typed, DataType.VARCHAR));
  }
}
