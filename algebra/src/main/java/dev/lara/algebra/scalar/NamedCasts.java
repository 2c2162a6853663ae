package dev.lara.algebra.scalar;

import dev.lara.builtin.Invocation;
import dev.lara.builtin.Signature;
import dev.lara.data.DataType;
import dev.lara.data.NamedType;
import dev.lara.data.TypeKind;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.ScalarFunction;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Casts to and from a {@link NamedType}. A CAST that remains between two texts only relabels. */
record NamedCasts(Coercions coercions) {
  /** The types whose text must be checked or respelt, each by a function of its name after a $. */
  private static final Set<NamedType> CHECKED =
      Set.of(NamedType.JSON, NamedType.JSONB, NamedType.INET, NamedType.CIDR, NamedType.MONEY);

  Expr cast(Expr value, DataType type) {
    DataType from = value.type();
    if (isOfOids(from) || (isOfOids(type) && !from.isNamed())) {
      Expr plain = relabel(value, from.plain());
      return isOfOids(type)
          ? relabel(coercions.cast(plain, type.plain()), type)
          : coercions.cast(plain, type);
    } else if (Padding.carriesBlanks(from) && (from.element() == null || type.element() != null)) {
      return coercions.cast(Padding.trimmed(value), type);
    } else if (Padding.carriesBlanks(type)) {
      return withOwnBlanks(value, type);
    } else if (from.element() != null || type.element() != null) {
      return array(value, type);
    } else if (Padding.applies(from) && NamedType.PADDED.equals(type.named())) {
      return relabel(value, type);
    } else if (type.equals(Types.NUMERIC)) {
      return toNumeric(value);
    } else if (NamedType.CIDR.equals(type.named()) && NamedType.INET.equals(from.named())) {
      return Overloads.exactly("network", value);
    } else if (type.named() != null) {
      return fromText(coercions.cast(value, DataType.VARCHAR), type.named());
    } else if (from.equals(Types.NUMERIC)) {
      return fromNumeric(value, type);
    } else if (NamedType.JSONB.equals(from.named())
        && (type.kind().isNumeric() || type.equals(DataType.BOOLEAN))) {
      return coercions.cast(
          Overloads.exactly(type.kind().isNumeric() ? "$jsonb_number" : "$jsonb_boolean", value),
          type);
    } else if (NamedType.MONEY.equals(from.named()) && type.kind().isNumeric()) {
      return coercions.cast(Overloads.exactly("$money_amount", value), type);
    }
    return coercions.cast(
        NamedType.INET.equals(from.named())
            ? Overloads.exactly("$inet_text", value)
            : relabel(value, DataType.VARCHAR),
        type);
  }

  private Expr withOwnBlanks(Expr value, DataType type) {
    if (type.element() != null && Exprs.is(value, ScalarFunction.ARRAY)) {
      return elementwise(value.children(), type.element());
    }
    return relabel(
        Padding.applies(Types.innermost(value.type())) && value.type().plain().equals(type.plain())
            ? Padding.withBlanks(value)
            : coercions.cast(value, type.plain()),
        type);
  }

  /** Whether whole numbers carry a named type, or the elements of an array of one. */
  private static boolean isOfOids(DataType type) {
    return type.element() != null
        ? isOfOids(type.element())
        : type.isNamed() && type.kind().isWhole();
  }

  /** The same text as a value of another type. */
  static Expr relabel(Expr value, DataType type) {
    return value instanceof Expr.Literal literal
        ? new Expr.Literal(literal.value(), type)
        : Exprs.cast(value, type);
  }

  private Expr toNumeric(Expr value) {
    DataType from = value.type();
    if (from.kind().isFloating()) {
      return Overloads.exactly("$significant", value);
    } else if (NamedType.JSONB.equals(from.named())) {
      return Overloads.exactly("$jsonb_number", value);
    } else if (from.kind() == TypeKind.VARCHAR
        && !Coercions.isUntyped(value)
        && !NamedType.MONEY.equals(from.named())) {
      return Overloads.exactly("$numeric", coercions.cast(value, DataType.VARCHAR));
    }
    return Exprs.cast(from.kind().isExact() ? value : coercions.toDecimal(value), Types.NUMERIC);
  }

  /** A constant is computed at once, since its place may need a literal. */
  private static Expr fromNumeric(Expr value, DataType type) {
    if (!type.kind().isNumeric() && !type.equals(DataType.VARCHAR)) {
      throw new LaraException(ErrorKind.TYPE_MISMATCH, "cannot cast numeric to " + type);
    }
    Expr cast = Exprs.cast(value, type);
    return Exprs.contains(
                value, part -> !(part instanceof Expr.Call || part instanceof Expr.Literal))
            || !(Erasure.of(cast) instanceof Expr.Literal constant)
        ? cast
        : constant;
  }

  private Expr fromText(Expr text, NamedType type) {
    if (type.isEnum()) {
      Expr labels = new Expr.Literal(type.labels(), DataType.array(DataType.VARCHAR));
      return relabel(
          checked(Overloads.exactly("$enum", text, labels, Literals.text(type.name()))),
          type.type());
    } else if (type.isRange()) {
      return checked(
          Overloads.exactly(
              "$" + type.name(), new Expr.Literal(coercions.zone().getId(), Signature.ZONE), text));
    } else if (CHECKED.contains(type)) {
      return checked(Overloads.exactly("$" + type.name(), text));
    } else if (type.isPadded()) {
      return relabel(
          Folding.fold(Overloads.exactly("rtrim", text, Literals.text(" "))), type.type());
    }
    return relabel(
        type.equals(NamedType.CITEXT) || type.isSystem() || Literals.isNull(text)
            ? text
            : Overloads.exactly("$spelt_by_store", text, Literals.text(type.name())),
        type.type());
  }

  /** A literal that is no value of its type is an error whether or not any row reaches it. */
  private static Expr checked(Expr.Call call) {
    List<Expr> operands = Invocation.operands(call.function(), call.arguments());
    if (!operands.stream().allMatch(Expr.Literal.class::isInstance)) {
      return call;
    }
    List<@Nullable Object> values =
        operands.stream().map(operand -> ((Expr.Literal) operand).value()).toList();
    return new Expr.Literal(
        Invocation.of(call).orElseThrow().apply(values, steps -> {}), call.type());
  }

  private Expr array(Expr value, DataType type) {
    DataType from = value.type();
    DataType element = type.element();
    if (element == null) {
      return coercions.cast(relabel(Padding.withBlanks(value), from.plain()), type);
    } else if (Exprs.is(value, ScalarFunction.ARRAY)) {
      return elementwise(value.children(), element);
    } else if (value instanceof Expr.Literal
        && coercions.cast(relabel(value, from.plain()), type.plain()) instanceof Expr.Literal texts
        && texts.value() instanceof List<?> items) {
      return elementwise(
          items.stream().<Expr>map(item -> new Expr.Literal(item, element.plain())).toList(),
          element);
    } else if (from.element() != null
        && (!type.isNamed()
            || (element.equals(Types.NUMERIC) && from.element().kind().isExact()))) {
      return Exprs.cast(value, type);
    } else if (element.equals(Types.NUMERIC)) {
      return Overloads.exactly(
          "$numerics", from.element() == null ? coercions.cast(value, type.plain()) : value);
    }
    throw new LaraException(
        ErrorKind.UNSUPPORTED,
        "a cast from "
            + from
            + " to "
            + type
            + " is supported only for an array that is written out");
  }

  private Expr elementwise(List<Expr> items, DataType element) {
    return new Expr.Call(
        ScalarFunction.ARRAY,
        items.stream().map(item -> coercions.cast(item, element)).toList(),
        DataType.array(element));
  }
}
