package dev.lara.sql;

import dev.lara.algebra.scalar.Coercions;
import dev.lara.algebra.scalar.Folding;
import dev.lara.algebra.scalar.Scalars;
import dev.lara.catalog.Namespace;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.sql.text.SqlText;
import org.apache.calcite.sql.SqlDynamicParam;

/** A text that is being bound, with the place where its names are looked up. */
record BindContext(
    SqlText text,
    int firstParameter,
    Namespace namespace,
    Environment environment,
    NamedQueries named) {
  Scalars scalars() {
    return environment.scalars().forSql();
  }

  Coercions coercions() {
    return scalars().coercions();
  }

  /** An expression on which the shape of the plan depends, with values in place of parameters. */
  Expr withParameterValues(Expr expr) {
    return Exprs.rewrite(
        expr,
        part -> {
          if (part instanceof Expr.Parameter parameter && parameter.index() >= 0) {
            environment.inlines(parameter);
            return coercions().cast(environment.parameterValue(parameter.index()), part.type());
          }
          return Folding.fold(part);
        });
  }

  int parameterIndex(SqlDynamicParam parameter) {
    return firstParameter + text.parameterIndex(parameter.getIndex());
  }
}
