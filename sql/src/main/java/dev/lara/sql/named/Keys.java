package dev.lara.sql.named;

import dev.lara.algebra.scalar.Literals;
import dev.lara.algebra.scalar.Overloads;
import dev.lara.algebra.scalar.Padding;
import dev.lara.data.DataType;
import dev.lara.data.NamedType;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.ScalarFunction;
import dev.lara.plan.SortKey;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** The plain values by which those of a named type are equal, and by which they sort. */
final class Keys {
  /** Beyond this many labels, a look-up in Java is better than a CASE that every store can run. */
  private static final int MOST_LABELS_IN_A_CASE = 64;

  /** The types whose stores write their values so that the texts sort as the values do. */
  private static final Set<String> IN_ORDER_OF_TEXT =
      Set.of("bpchar", "macaddr", "macaddr8", "bit", "varbit", "BIT");

  /** The other types whose stores write equal values alike. */
  private static final Set<String> ONE_TEXT_A_VALUE =
      Set.of(
          "inet",
          "cidr",
          "int4range",
          "int8range",
          "daterange",
          "tsrange",
          "int4multirange",
          "int8multirange",
          "datemultirange",
          "tsmultirange",
          "timetz",
          "TIME WITH TIME ZONE",
          "tsvector",
          "ltree",
          "hstore",
          "pg_lsn",
          "tid",
          "xid",
          "xid8",
          "regclass",
          "regtype");

  private Keys() {}

  /** Whether values are equal just when their texts are. */
  static boolean equalsAsCarried(DataType type) {
    NamedType named = type.named();
    return type.element() != null
        ? equalsAsCarried(type.element())
        : named == null
            || named.isEnum()
            || sortsAsCarried(type)
            || ONE_TEXT_A_VALUE.contains(named.name());
  }

  static boolean sortsAsCarried(DataType type) {
    return type.element() != null
        ? sortsAsCarried(type.element())
        : type.named() == null
            || type.named().isSystem()
            || (IN_ORDER_OF_TEXT.contains(type.named().name())
                && !type.named().equals(NamedType.WITH_BLANKS));
  }

  /** A key that is equal for equal values. Of a number or of JSON, it is such a value itself. */
  static Expr equality(Expr value) {
    if (equalsAsCarried(value.type())) {
      return value;
    }
    return switch (value.type().toString()) {
      case "numeric" -> Overloads.exactly("trim_scale", value);
      case "json", "jsonb" -> Overloads.exactly("$jsonb_equality", value);
      default -> common(value);
    };
  }

  /** A key that sorts as the values do. */
  static Expr order(Expr value) {
    NamedType named = value.type().named();
    if (sortsAsCarried(value.type())) {
      return value;
    } else if (named != null && named.isEnum()) {
      return position(Exprs.cast(value, DataType.VARCHAR), named.labels());
    }
    return switch (value.type().toString()) {
      case "numeric" ->
          Scaled.of(value)
              .map(Scaled::number)
              .orElseGet(
                  () -> Overloads.exactly("$numeric_order", Exprs.cast(value, DataType.VARCHAR)));
      case "json" -> order(Overloads.exactly("$jsonb", Exprs.cast(value, DataType.VARCHAR)));
      case "jsonb" -> Overloads.exactly("$jsonb_order", value);
      case "inet", "cidr" -> Overloads.exactly("$inet_order", value);
      default -> common(value);
    };
  }

  static SortKey order(SortKey key) {
    return key.with(order(key.expr()));
  }

  /** The key of a type that has one for both purposes. */
  private static Expr common(Expr value) {
    if (value.type().named() != null && value.type().named().isRange()) {
      return Overloads.exactly("$" + value.type() + "_order", value);
    }
    return switch (value.type().toString()) {
      case "citext" -> Overloads.exactly("lower", Exprs.cast(value, DataType.VARCHAR));
      case "bpchar", "bpchar[]" -> Padding.simplified(Padding.trimmed(value));
      case "money" -> Overloads.exactly("$money_amount", value);
      case "numeric[]" ->
          Overloads.exactly("$numerics_order", Exprs.cast(value, value.type().plain()));
      default -> throw incomparable(value.type(), "compare");
    };
  }

  static LaraException incomparable(DataType type, String verb) {
    return new LaraException(
            ErrorKind.UNSUPPORTED,
            "Lara cannot " + verb + " values of the type " + type + " as their store does")
        .withHint("cast them to text, if it is their text that counts");
  }

  static Expr labels(List<String> labels) {
    return new Expr.Literal(labels, DataType.array(DataType.VARCHAR));
  }

  private static Expr position(Expr label, List<String> labels) {
    Expr source = label.children().get(0);
    if (source instanceof Expr.Literal literal && literal.value() != null) {
      return Literals.integer(labels.indexOf(literal.value()) + 1);
    } else if (labels.size() > MOST_LABELS_IN_A_CASE || !(source instanceof Expr.Ref)) {
      return Overloads.exactly("array_position", labels(labels), label, Literals.integer(1));
    }
    List<Expr> cases = new ArrayList<>();
    for (int i = 0; i < labels.size(); i++) {
      cases.add(Exprs.test(ScalarFunction.EQUAL, label, Literals.text(labels.get(i))));
      cases.add(Literals.integer(i + 1));
    }
    cases.add(Literals.nullOf(DataType.INTEGER));
    return new Expr.Call(ScalarFunction.CASE, cases, DataType.INTEGER);
  }
}
