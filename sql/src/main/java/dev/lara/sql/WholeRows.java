package dev.lara.sql;

import dev.lara.algebra.scalar.RowValues;
import dev.lara.algebra.scalar.Scalars;
import dev.lara.data.Name;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.ScalarFunction;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlNode;

/** Binds a row that stands for a value: fields in brackets, or the name of a table in FROM. */
record WholeRows(Scope scope, Scalars scalars) {
  /** The row of some values, among which {@code t.*} stands for all columns of t. */
  Expr of(List<SqlNode> values, ExprBinder exprs) {
    List<String> names = new ArrayList<>();
    List<Expr> fields = new ArrayList<>();
    for (SqlNode value : values) {
      List<Scope.Field> columns =
          value instanceof SqlIdentifier star && star.isStar()
              ? scope.star(Syntax.names(star))
              : List.of();
      for (Expr field :
          columns.isEmpty()
              ? List.of(exprs.bind(value))
              : columns.stream().map(Scope.Field::expr).toList()) {
        fields.add(field);
        names.add("f" + fields.size());
      }
    }
    return new RowValues(scalars).of(Exprs.TRUE, names, fields);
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
