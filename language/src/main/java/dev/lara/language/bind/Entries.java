package dev.lara.language.bind;

import dev.lara.algebra.LaraRel;
import dev.lara.algebra.LaraUnion;
import dev.lara.algebra.Shape;
import dev.lara.algebra.scalar.Coercions;
import dev.lara.data.Column;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Reads and sets single entries of a table. */
final class Entries {
  private Entries() {}

  /** Checks that a table has one value, and as many keys as are given. */
  static void requireEntry(Context context, LaraRel table, int keys) {
    Shape shape = table.shape();
    if (shape.keys().size() != keys || shape.values().size() != 1) {
      boolean keysFit = shape.keys().size() == keys;
      throw new LaraException(
              ErrorKind.ARITY,
              keysFit
                  ? "[...] needs a table with one value, and this has " + shape.values().size()
                  : "[...] gives "
                      + keys
                      + (keys == 1 ? " key" : " keys")
                      + ", but the table has "
                      + shape.keys().size())
          .withDetail("Table: " + Headings.text(shape))
          .withHint(
              keysFit ? "choose a value first: map(A; v)[...]" : "give one for each key, in order");
    }
  }

  /** The scalar that a table has at a constant key. */
  static LaraRel at(Context context, LaraRel table, List<Expr> key) {
    Ext ext = new Ext(table).keepAs(table.shape().valueNames().get(0), "v");
    return (Leaves.isEmpty(table) ? ext : ext.where(isAt(context, ext, key))).build();
  }

  private static Expr isAt(Context context, Ext ext, List<Expr> key) {
    List<String> names = ext.inputShape().keyNames();
    return Exprs.and(
        IntStream.range(0, key.size())
            .mapToObj(
                i ->
                    context
                        .scalars()
                        .call(
                            "=",
                            ext.ref(names.get(i)),
                            context.intermediates().constant(names.get(i), key.get(i))))
            .toList());
  }

  /** The union of a table without one key, and a table with that key alone. */
  static LaraRel with(Context context, LaraRel table, List<Expr> key, Expr value) {
    Shape shape = table.shape();
    Shape.Value old = shape.values().get(0);
    Expr typed = Coercions.isUntyped(value) ? context.coercions().cast(value, old.type()) : value;
    Expr defaultValue =
        Values.cast(
            context, old.defaultValue(), Values.common(old.name(), old.type(), typed.type()));
    Ext entry = new Ext(context.scalarTable("entry", Exprs.TRUE));
    List<Expr> constants = new ArrayList<>();
    for (Column column : shape.keys()) {
      Expr given = key.get(constants.size());
      Expr constant =
          context
              .intermediates()
              .constant(
                  column.name(),
                  Coercions.isUntyped(given) && !Leaves.isEmpty(table)
                      ? context.coercions().cast(given, column.type())
                      : given);
      constants.add(constant);
      entry.key(column.name(), constant);
    }
    LaraRel added =
        entry
            .value(old.name(), context.intermediates().constant(old.name(), typed), defaultValue)
            .build();
    if (Leaves.isEmpty(table)) {
      return added;
    }
    Ext others = new Ext(table).keep(shape.names());
    others.where(context.scalars().call("is not true", isAt(context, others, constants)));
    Sides sides =
        new Sides(others.build(), added)
            .conformed(context, Map.of(old.name(), defaultValue.type()));
    return new LaraUnion(sides.left(), sides.right(), Map.of());
  }
}
