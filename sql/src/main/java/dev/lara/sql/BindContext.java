package dev.lara.sql;

import dev.lara.algebra.scalar.Coercions;
import dev.lara.algebra.scalar.Scalars;
import dev.lara.catalog.Namespace;
import dev.lara.plan.Expr;
import dev.lara.sql.system.ObjectCasts;
import dev.lara.sql.system.SystemCalls;
import dev.lara.sql.text.SqlText;
import java.util.Iterator;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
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

  /** See {@link OwnDigits#beside}. */
  List<Expr> beside(List<Expr> values) {
    return environment.digits().beside(values, coercions());
  }

  /** The same for those of some arguments that are at certain positions. */
  List<Expr> beside(List<Expr> arguments, IntPredicate position) {
    Iterator<Expr> values =
        beside(
                IntStream.range(0, arguments.size())
                    .filter(position)
                    .mapToObj(arguments::get)
                    .toList())
            .iterator();
    return IntStream.range(0, arguments.size())
        .mapToObj(i -> position.test(i) ? values.next() : arguments.get(i))
        .toList();
  }

  /** An expression on which the shape of the plan depends, with values in place of parameters. */
  Expr withParameterValues(Expr expr) {
    return environment.withParameterValues(expr);
  }

  int parameterIndex(SqlDynamicParam parameter) {
    return firstParameter + text.parameterIndex(parameter.getIndex());
  }
}
