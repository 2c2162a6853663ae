package dev.lara.sql;

import dev.lara.algebra.scalar.Literals;
import dev.lara.algebra.scalar.Scalars;
import dev.lara.data.DataType;
import dev.lara.data.NamedType;
import dev.lara.data.TypeKind;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.ScalarFunction;
import java.util.List;

/**
 * {@code information_schema._pg_expandarray}, by which clients read the columns of a key. It gives
 * each element {@code x} of an array with its number {@code n}. In a select list the two are one
 * value, which an array carries.
 */
final class NumberedElements {
  static final String FUNCTION = "_pg_expandarray";

  private static final List<String> FIELDS = List.of("x", "n");
  private static final DataType PAIR =
      new DataType(TypeKind.ARRAY, 0, 0, DataType.BIGINT, NamedType.of("numbered element"));

  private NumberedElements() {}

  static RowSource of(List<Expr> arguments, Scalars scalars) {
    if (arguments.size() != 1 || arguments.get(0).type().element() == null) {
      throw new LaraException(ErrorKind.TYPE_MISMATCH, FUNCTION + " takes one array");
    }
    return new RowSource(
        FUNCTION,
        Expansion.positions(arguments, scalars),
        FIELDS,
        number -> List.of(scalars.call("[]", arguments.get(0), number), number));
  }

  static RowSource asOneColumn(RowSource rows) {
    return new RowSource(
        FUNCTION,
        rows.array(),
        List.of(FUNCTION),
        rows.values().andThen(row -> List.of(pair(row))));
  }

  private static Expr pair(List<Expr> fields) {
    if (!fields.get(0).type().kind().isWhole()) {
      throw Syntax.unsupported(FUNCTION + " of other than whole numbers in a select list")
          .withHint("move it to FROM");
    }
    return new Expr.Call(
        ScalarFunction.ARRAY,
        fields.stream().map(field -> Exprs.cast(field, DataType.BIGINT)).toList(),
        PAIR);
  }

  /** Whether a value is an element with its number, which only {@link #field} can read. */
  static boolean isPair(DataType type) {
    return type.equals(PAIR);
  }

  static Expr field(Expr row, String name) {
    if (!isPair(row.type())) {
      throw Syntax.unsupported("taking a field from a value of the type " + row.type());
    } else if (!FIELDS.contains(name)) {
      throw new LaraException(
          ErrorKind.UNKNOWN_NAME, "no field \"" + name + "\": " + FUNCTION + " gives x and n");
    }
    Expr value =
        Exprs.call(
            ScalarFunction.ELEMENT_AT,
            DataType.BIGINT,
            row,
            Literals.integer(FIELDS.indexOf(name) + 1));
    return name.equals("n") ? Exprs.cast(value, DataType.INTEGER) : value;
  }

  /** A pair as PostgreSQL writes a row. */
  static Expr text(Expr pair, Scalars scalars) {
    return scalars.call("format", Literals.text("(%s,%s)"), field(pair, "x"), field(pair, "n"));
  }
}
