package dev.lara.sql.named;

import dev.lara.algebra.scalar.Literals;
import dev.lara.algebra.scalar.Overloads;
import dev.lara.algebra.scalar.Scalars;
import dev.lara.algebra.scalar.Types;
import dev.lara.data.DataType;
import dev.lara.data.Interval;
import dev.lara.data.NamedType;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/**
 * Spells out a recursive UNION over named types. Its rows must be equal just when their values are,
 * yet 1.0 and 1.00 each keep the places with which they were found first.
 *
 * <p>So a number goes round without the zeros at its end, and beside it goes an interval of as many
 * days as it has places, less 24 hours for each. All those intervals are equal, so they keep no two
 * rows apart. A {@code char(n)} keeps the number of its blanks in the same way.
 */
final class DistinctRecursion {
  private static final Scalars SCALARS = new Scalars(ZoneOffset.UTC);

  private static final Expr ONE_PLACE =
      new Expr.Literal(new Interval(0, 1, -TimeUnit.DAYS.toMicros(1)), DataType.INTERVAL);

  private DistinctRecursion() {}

  static Plan spellOut(Plan.Recursion recursion) {
    List<DataType> types = recursion.types();
    Plan first = packed(recursion.first());
    Plan next =
        Plans.rewrite(
            recursion.next(),
            node ->
                node instanceof Plan.Previous previous && previous.scope() == recursion.scope()
                    ? unpacked(new Plan.Previous(previous.scope(), first.types()), types)
                    : node);
    return unpacked(new Plan.Recursion(first, packed(next), recursion.scope(), false), types);
  }

  private static Plan packed(Plan rows) {
    List<Expr> values = Exprs.refs(rows.types());
    Stream<Expr> places =
        values.stream()
            .filter(value -> value.type().equals(Types.NUMERIC) || hasBlanks(value))
            .map(
                value ->
                    SCALARS.call(
                        "*",
                        ONE_PLACE,
                        hasBlanks(value)
                            ? SCALARS.call("length", text(value))
                            : Overloads.exactly("scale", value)));
    return new Plan.Project(
        rows, Stream.concat(values.stream().map(DistinctRecursion::canonical), places).toList());
  }

  private static Plan unpacked(Plan rows, List<DataType> types) {
    Iterator<Expr> places = Exprs.refs(rows.types()).listIterator(types.size());
    List<Expr> values = new ArrayList<>();
    for (Expr value : Exprs.refs(types)) {
      values.add(
          value.type().equals(Types.NUMERIC)
              ? Overloads.exactly("round", value, days(places.next()))
              : hasBlanks(value)
                  ? Exprs.cast(SCALARS.call("rpad", text(value), days(places.next())), value.type())
                  : value);
    }
    return new Plan.Project(rows, values);
  }

  private static boolean hasBlanks(Expr value) {
    return NamedType.WITH_BLANKS.equals(value.type().named());
  }

  private static Expr text(Expr value) {
    return Exprs.cast(value, DataType.VARCHAR);
  }

  private static Expr days(Expr span) {
    return Exprs.cast(SCALARS.call("extract", Literals.text("day"), span), DataType.INTEGER);
  }

  /** One spelling for all values that are equal. */
  private static Expr canonical(Expr value) {
    if (Keys.equalsAsCarried(value.type())) {
      return value;
    } else if (!value.type().equals(Types.NUMERIC)
        && !Types.isJson(value.type())
        && !hasBlanks(value)) {
      throw Keys.incomparable(value.type(), "recur over");
    }
    return Exprs.cast(Keys.equality(value), value.type());
  }
}
