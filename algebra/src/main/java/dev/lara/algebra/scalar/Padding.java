package dev.lara.algebra.scalar;

import static java.util.Objects.requireNonNull;

import dev.lara.builtin.Builtins;
import dev.lara.data.DataType;
import dev.lara.data.NamedType;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.ScalarFunction;
import java.util.List;
import java.util.Optional;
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

  public static boolean applies(DataType type) {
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
    }
    int length = requireNonNull(value.type().named()).length();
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
    } else if (Exprs.is(value, ScalarFunction.ARRAY)) {
      return value.mapChildren(Padding::withBlanks);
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
    }
    return length > 0 ? ofArray("$padded", type, value, Literals.integer(length)) : value;
  }

  private static Expr ofArray(String function, DataType type, Expr... arguments) {
    return Folding.fold(Builtins.named(function).get(0).call(List.of(arguments), type));
  }

  /** The cast of an array of texts to one of {@code char(length)}. */
  public static Expr cut(Expr texts, int length) {
    return ofArray(
        "$unpadded",
        inShapeOf(texts.type(), NamedType.padded(length)),
        ofArray("$cut", texts.type(), texts, Literals.integer(length)));
  }

  /** A type, or an array of it that has the dimensions of another. */
  static DataType inShapeOf(DataType shape, NamedType element) {
    return shape.element() == null
        ? element.type()
        : DataType.array(inShapeOf(shape.element(), element));
  }

  /** Whether a type's texts, or those of its elements, each have their own blanks. */
  public static boolean carriesBlanks(DataType type) {
    return NamedType.WITH_BLANKS.equals(Types.innermost(type).named());
  }

  /**
   * The type of values that stand side by side. In PostgreSQL the first that has a type decides
   * between text and {@code char(n)}, and no value gains or loses a blank.
   *
   * @param common the type that they have in common otherwise
   */
  static DataType beside(List<Expr> values, DataType common) {
    Optional<DataType> first =
        values.stream()
            .filter(value -> !Coercions.isUntyped(value))
            .map(value -> Types.innermost(value.type()))
            .findFirst()
            .filter(Padding::applies);
    boolean mixed =
        first.isPresent()
            && values.stream()
                .anyMatch(
                    value ->
                        !Literals.isNull(value)
                            && !Types.innermost(value.type()).equals(first.get()))
            && Exprs.types(values).stream()
                .map(Types::innermost)
                .allMatch(type -> applies(type) || type.equals(DataType.VARCHAR));
    return mixed ? inShapeOf(common, NamedType.WITH_BLANKS) : common;
  }

  /**
   * A row whose text shows the blanks of its fields. Until then those are compared without them.
   */
  public static Expr inRow(Expr value) {
    return Overloads.calls(value, "$record") ? value.mapChildren(Padding::withBlanks) : value;
  }

  /** A value without the blanks that it carries, if it does. */
  public static Expr trimmed(Expr value) {
    if (!carriesBlanks(value.type())) {
      return value;
    }
    DataType type = inShapeOf(value.type(), NamedType.PADDED);
    return type.element() != null
        ? ofArray("$unpadded", type, value)
        : NamedCasts.relabel(
            Folding.fold(
                Overloads.exactly(
                    "rtrim", NamedCasts.relabel(value, DataType.VARCHAR), Literals.text(" "))),
            type);
  }

  /**
   * Leaves out blanks that are added only to be {@link #trimmed} again. It has to wait until
   * expressions have been matched with those of GROUP BY.
   */
  public static Expr simplified(Expr expr) {
    if (!Exprs.is(expr, ScalarFunction.CAST) || !NamedType.PADDED.equals(expr.type().named())) {
      return expr;
    }
    return expr.children().get(0).children().stream()
        .flatMap(text -> text.children().stream())
        .filter(value -> carriesBlanks(value.type()) && trimmed(value).equals(expr))
        .findFirst()
        .map(Padding::neverPadded)
        .orElse(expr);
  }

  private static Expr neverPadded(Expr value) {
    if (!carriesBlanks(value.type())) {
      return value;
    }
    DataType type = NamedType.PADDED.type();
    return Exprs.is(value, ScalarFunction.CASE) || Exprs.is(value, ScalarFunction.COALESCE)
        ? new Expr.Call(
            ((Expr.Call) value).function(),
            value.children().stream().map(Padding::neverPadded).toList(),
            type)
        : beforePadding(value)
            .map(own -> NamedCasts.relabel(own, type))
            .orElseGet(() -> trimmed(value));
  }

  /** The {@code char(n)} to which {@link #withBlanks} has added blanks that nobody will see. */
  private static Optional<Expr> beforePadding(Expr value) {
    if (!Exprs.is(value, ScalarFunction.CAST)) {
      return Optional.empty();
    }
    Expr padded = value.children().get(0);
    return Optional.of(padded)
        .filter(cast -> Exprs.is(cast, ScalarFunction.CAST))
        .map(cast -> cast.children().get(0))
        .filter(call -> Exprs.is(call, ScalarFunction.RPAD))
        .map(call -> call.children().get(0))
        .filter(text -> Exprs.is(text, ScalarFunction.CAST))
        .map(text -> text.children().get(0))
        .filter(own -> own.type().equals(padded.type()) && withBlanks(own).equals(padded));
  }
}
