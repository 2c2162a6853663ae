package dev.lara.algebra.scalar;

import static java.util.Objects.requireNonNull;

import dev.lara.builtin.Builtins;
import dev.lara.data.DataType;
import dev.lara.data.NamedType;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.ScalarFunction;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * The blanks at the end of a {@code char(n)}. Its values travel without them, since comparisons and
 * most functions ignore them. They are put back for the few that do not.
 */
public record Padding(Scalars scalars) {
  private static final Set<String> LIKES = Set.of("~~", "!~~", "~~*", "!~~*");

  private static final Set<String> OF_FIRST = Set.of("~", "!~", "~*", "!~*", "octet_length");

  /** These write any value as a client would see it. */
  private static final Pattern OF_ALL =
      Pattern.compile(
          "concat|concat_ws|format|array_to_(string|json)|\\$record_json|to_jsonb?|jsonb?_build_(array|object)");

  static boolean applies(DataType type) {
    return type.named() != null && type.named().isPadded();
  }

  /** The arguments as a function sees them. */
  List<Expr> arguments(String function, List<Expr> written) {
    if (written.stream().noneMatch(argument -> applies(Types.innermost(argument.type())))) {
      return written;
    } else if (OF_ALL.matcher(function).matches()) {
      return written.stream().map(this::restored).toList();
    }
    return OF_FIRST.contains(function)
            || (LIKES.contains(function) && !ignoresBlanks(written.get(1)))
        ? Stream.concat(Stream.of(restored(written.get(0))), written.stream().skip(1)).toList()
        : written;
  }

  /** Such a pattern can use the column as it is stored. */
  private static boolean ignoresBlanks(Expr pattern) {
    return Literals.valueOf(pattern).orElse(0) instanceof String text
        && text.matches("[^ _\\\\]*%");
  }

  /** A {@code char(n)} as the text with its blanks, and any other value as it is. */
  public Expr restored(Expr value) {
    if (!applies(value.type())) {
      return applies(Types.innermost(value.type()))
          ? Exprs.cast(withBlanks(value), value.type().plain())
          : value;
    } else if (Exprs.is(value, ScalarFunction.CASE) || Exprs.is(value, ScalarFunction.COALESCE)) {
      // Each branch keeps its own length, and a quoted literal among them has none.
      return new Expr.Call(
          ((Expr.Call) value).function(),
          value.children().stream()
              .map(
                  part ->
                      part instanceof Expr.Literal && applies(part.type())
                          ? NamedCasts.relabel(part, DataType.VARCHAR)
                          : restored(part))
              .toList(),
          DataType.VARCHAR);
    }
    int length = requireNonNull(value.type().named()).length();
    if (length == 0
        && Exprs.is(value, ScalarFunction.CAST)
        && applies(value.children().get(0).type())) {
      return restored(value.children().get(0));
    }
    Expr text = NamedCasts.relabel(value, DataType.VARCHAR);
    Expr missing = scalars.call("-", Literals.integer(length), scalars.call("length", text));
    return length <= 0
        ? text
        : scalars.call("||", text, scalars.call("repeat", Literals.text(" "), missing));
  }

  /**
   * A {@code char(n)} or an array of them with the blanks in its text, but still of its own type.
   * It is only fit to be written out.
   */
  public static Expr withBlanks(Expr value) {
    DataType type = value.type();
    DataType element = Types.innermost(type);
    if (!applies(element) || Literals.isNull(value)) {
      return value;
    } else if (Exprs.is(value, ScalarFunction.ARRAY)
        || Exprs.is(value, ScalarFunction.CASE)
        || Exprs.is(value, ScalarFunction.COALESCE)) {
      return value.mapChildren(
          part -> part instanceof Expr.Literal && type.element() == null ? part : withBlanks(part));
    }
    int length = requireNonNull(element.named()).length();
    if (length > 0 && type.element() == null) {
      Expr text = NamedCasts.relabel(value, DataType.VARCHAR);
      return NamedCasts.relabel(
          Folding.fold(
              Exprs.call(
                  ScalarFunction.RPAD,
                  DataType.VARCHAR,
                  text,
                  Literals.integer(length),
                  Literals.text(" "))),
          type);
    } else if (length > 0) {
      return Builtins.named("$padded").get(0).call(List.of(value, Literals.integer(length)), type);
    }
    return length == 0
            && Exprs.is(value, ScalarFunction.CAST)
            && applies(Types.innermost(value.children().get(0).type()))
        ? value.mapChildren(Padding::withBlanks)
        : value;
  }

  /**
   * A row whose text shows the blanks of its fields. Until then those are compared without them.
   */
  public static Expr inRow(Expr value) {
    return Overloads.calls(value, "$record") ? value.mapChildren(Padding::withBlanks) : value;
  }

  /** A value without the blanks that it carries, if it does. */
  public static Expr trimmed(Expr value) {
    return NamedType.WITH_BLANKS.equals(value.type().named())
        ? NamedCasts.relabel(
            Overloads.exactly(
                "rtrim", NamedCasts.relabel(value, DataType.VARCHAR), Literals.text(" ")),
            NamedType.PADDED.type())
        : value;
  }
}
