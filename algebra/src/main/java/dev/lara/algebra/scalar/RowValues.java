package dev.lara.algebra.scalar;

import dev.lara.data.DataType;
import dev.lara.data.NamedType;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.error.Suggestions;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.ScalarFunction;
import dev.lara.plan.SortKey;
import java.util.ArrayList;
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

  /**
   * What a row is made of.
   *
   * @param present whether there is a row at all
   */
  public record Fields(Expr present, List<String> names, List<Expr> values) {
    public Expr named(String name) {
      if (!names.contains(name)) {
        throw new LaraException(
            ErrorKind.UNKNOWN_NAME,
            "no field \"" + name + "\"" + Suggestions.didYouMean(name, names));
      }
      return values.get(names.indexOf(name));
    }
  }

  /** The fields of a value, if it is the call that makes a row. */
  public static Optional<Fields> fieldsOf(Expr row) {
    if (!Overloads.calls(row, "$record")) {
      return Optional.empty();
    }
    List<Expr> parts = parts(row, "a field");
    List<?> names = (List<?>) Literals.valueOf(parts.get(1)).orElseThrow();
    return Optional.of(
        new Fields(
            parts.get(0),
            names.stream().map(String::valueOf).toList(),
            parts.subList(2, parts.size())));
  }

  /** The values by which one is compared: a row's fields, and otherwise the value itself. */
  public static List<Expr> compared(Expr value) {
    return fieldsOf(value)
        .map(
            row ->
                Stream.concat(
                        Stream.of(row.present)
                            .filter(present -> !present.equals(Exprs.TRUE))
                            .map(present -> Nulls.unless(present, Exprs.TRUE)),
                        row.values.stream().flatMap(field -> compared(field).stream()))
                    .toList())
        .orElse(List.of(value));
  }

  /** The keys that sort as one does. Among a row's fields NULL is the greatest. */
  public static List<SortKey> compared(SortKey key) {
    Optional<Fields> row = fieldsOf(key.expr());
    if (row.isEmpty()) {
      return List.of(key);
    }
    List<SortKey> keys = new ArrayList<>();
    for (Expr part : compared(key.expr())) {
      boolean tellsPresence = keys.isEmpty() && !row.get().present.equals(Exprs.TRUE);
      keys.add(
          new SortKey(part, key.descending(), tellsPresence ? key.nullsFirst() : key.descending()));
    }
    return keys;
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
