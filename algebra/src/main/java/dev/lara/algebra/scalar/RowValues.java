package dev.lara.algebra.scalar;

import dev.lara.data.DataType;
import dev.lara.data.NamedType;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.ScalarFunction;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Rows as values. A row is carried as its text, such as {@code (1,"a b")}, which has lost its
 * fields' names and types. So what needs those works only on the call that makes the row.
 */
public record RowValues(Scalars scalars) {
  private static final Set<String> OF_JSON =
      Set.of(
          "to_json",
          "to_jsonb",
          "row_to_json",
          "array_to_json",
          "json_build_array",
          "jsonb_build_array",
          "json_build_object",
          "jsonb_build_object");

  /** The row of these fields, which is NULL unless the condition holds. */
  public Expr of(Expr present, List<String> names, List<Expr> fields) {
    Expr labels = new Expr.Literal(names, DataType.array(DataType.VARCHAR));
    return scalars.call(
        "$record", Stream.concat(Stream.of(present, labels), fields.stream()).toList());
  }

  private static boolean holdsRows(DataType type) {
    return type.element() == null
        ? NamedType.RECORD.equals(type.named())
        : holdsRows(type.element());
  }

  /** The row as JSON, and any other value as it is. */
  Expr forJson(Expr value) {
    if (!holdsRows(value.type())) {
      return value;
    }
    List<Expr> parts = parts(value, "JSON");
    return scalars.call(
        "$record_json",
        Stream.concat(parts.stream().limit(2), parts.stream().skip(2).map(this::forJson)).toList());
  }

  /** The condition, the names and the fields. */
  private static List<Expr> parts(Expr row, String use) {
    if (!Overloads.calls(row, "$record")) {
      throw new LaraException(
          ErrorKind.UNSUPPORTED,
          use + " takes a row only where it is made, not from a column or an array");
    }
    return row.children().subList(2, row.children().size());
  }

  /** A call on a row, if it needs the row's fields. */
  Optional<Expr> call(String name, List<Expr> arguments) {
    if (arguments.stream().noneMatch(argument -> holdsRows(argument.type()))) {
      return Optional.empty();
    } else if (OF_JSON.contains(name)) {
      return Optional.of(
          scalars.call(
              name.equals("row_to_json") ? "to_json" : name,
              arguments.stream().map(this::forJson).toList()));
    } else if (!Set.of("is null", "is not null").contains(name)
        || arguments.get(0).type().element() != null) {
      return Optional.empty();
    }
    ScalarFunction test =
        name.equals("is null") ? ScalarFunction.IS_NULL : ScalarFunction.IS_NOT_NULL;
    return Optional.of(
        Exprs.and(
            parts(arguments.get(0), "a test for NULL").stream()
                .skip(2)
                .<Expr>map(field -> Exprs.test(test, field))
                .toList()));
  }
}
