package dev.lara.sql;

import dev.lara.algebra.scalar.Coercions;
import dev.lara.algebra.scalar.Scalars;
import dev.lara.catalog.Namespace;
import dev.lara.plan.Expr;
import dev.lara.sql.system.ObjectCasts;
import dev.lara.sql.system.SystemCalls;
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

  ObjectCasts casts() {
    return new ObjectCasts(namespace, scalars());
  }

  SystemCalls systemCalls() {
    return new SystemCalls(namespace, scalars(), this::withParameterValues);
  }

  Coercions coercions() {
    return scalars().coercions();
  }

  /** An expression on which the shape of the plan depends, with values in place of parameters. */
  Expr withParameterValues(Expr expr) {
    return environment.withParameterValues(expr);
  }

  int parameterIndex(SqlDynamicParam parameter) {
    return firstParameter + text.parameterIndex(parameter.getIndex());
  }
}
