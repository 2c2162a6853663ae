package dev.lara.sql;

import dev.lara.algebra.scalar.RowValues;
import dev.lara.algebra.scalar.Scalars;
import dev.lara.data.Name;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.ScalarFunction;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** Binds a row that stands for a value: fields in brackets, or the name of a table in FROM. */
record WholeRows(Scope scope, Scalars scalars) {
  Expr of(List<Expr> fields) {
    return new RowValues(scalars)
        .of(
            Exprs.TRUE,
            IntStream.rangeClosed(1, fields.size()).mapToObj(i -> "f" + i).toList(),
            fields);
  }

  /**
   * The row of a table, if there is one of this name. Where an outer join found none, it is NULL.
   */
  Optional<Expr> named(List<Name> table) {
    List<Scope.Field> fields = table.isEmpty() ? List.of() : scope.star(table);
    if (fields.isEmpty()) {
      return Optional.empty();
    }
    Expr present =
        fields.get(0).padding() == Scope.Padding.NONE
            ? Exprs.TRUE
            : fields.stream()
                .filter(field -> field.padding() == Scope.Padding.SHOWN)
                .findFirst()
                .<Expr>map(field -> Exprs.test(ScalarFunction.IS_NOT_NULL, field.expr()))
                .orElseThrow(
                    () ->
                        Syntax.unsupported(
                                "the whole row of an outer-joined table that has no NOT NULL column")
                            .withHint("name its columns"));
    return Optional.of(
        new RowValues(scalars)
            .of(
                present,
                fields.stream().map(Scope.Field::name).toList(),
                fields.stream().map(Scope.Field::expr).toList()));
  }
}
