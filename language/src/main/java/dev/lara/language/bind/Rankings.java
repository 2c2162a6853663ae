package dev.lara.language.bind;

import dev.lara.algebra.DerivedTable;
import dev.lara.algebra.LaraExt;
import dev.lara.algebra.LaraRel;
import dev.lara.algebra.Shape;
import dev.lara.algebra.Supports;
import dev.lara.algebra.scalar.Literals;
import dev.lara.data.DataType;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.language.program.TableFunction;
import dev.lara.language.program.TableTerm;
import dev.lara.plan.AggregateFunction;
import dev.lara.plan.Aggregation;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Frame;
import dev.lara.plan.Plan;
import dev.lara.plan.SortKey;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * {@code top}, {@code bottom}, {@code argmax} and {@code argmin}, which keep the best rows of the
 * support for each value of some keys. Ties go to the least key, so every site keeps the same rows.
 */
final class Rankings {
  private final Terms terms;
  private final Context context;

  Rankings(Terms terms) {
    this.terms = terms;
    this.context = terms.context();
  }

  LaraRel best(LaraRel table, TableTerm.Builtin call) {
    Shape shape = table.shape();
    List<String> groups =
        call.keys().stream()
            .map(key -> Names.find(key, "key", shape.keyNames()))
            .distinct()
            .toList();
    List<String> others = Names.except(shape.keyNames(), groups);
    long count = count(call);
    if (others.isEmpty()) {
      throw new LaraException(
              ErrorKind.ARITY, "every key is named, so each group has one row and none is left out")
          .withHint("name only the keys for each of which the best rows are wanted");
    } else if (count == 0 || Leaves.isEmpty(table)) {
      return Leaves.empty(shape);
    }
    boolean greatest =
        call.function() == TableFunction.TOP || call.function() == TableFunction.ARGMAX;
    List<SortKey> order =
        Stream.concat(
                shape.valueNames().stream().map(it -> new SortKey(shape.ref(it), greatest, false)),
                others.stream().map(it -> SortKey.ascending(shape.ref(it))))
            .toList();
    Plan rows = DerivedTable.of(Supports.of(table));
    Plan kept =
        groups.isEmpty()
            ? new Plan.Sort(rows, order, 0, count)
            : count == 1
                ? firsts(rows, shape, groups, order)
                : numbered(rows, shape, groups, order, count);
    return LaraExt.as(context.intermediates().toAlgebra(kept), shape);
  }

  private long count(TableTerm.Builtin call) {
    if (call.numbers().isEmpty()) {
      return 1;
    }
    Expr given = context.intermediates().constant("count", terms.constant(call.numbers().get(0)));
    long count = Values.whole(context, "the number of rows", given).orElse(2L);
    if (count < 0) {
      throw new LaraException(ErrorKind.BAD_VALUE, "the number of rows cannot be " + count);
    }
    return count;
  }

  /** One row of each group takes a single pass, and no sort. */
  private static Plan firsts(Plan rows, Shape shape, List<String> groups, List<SortKey> order) {
    List<String> picked = Names.except(shape.names(), groups);
    Plan grouped =
        new Plan.Aggregate(
            rows,
            groups.stream().<Expr>map(shape::ref).toList(),
            picked.stream().map(name -> first(shape.ref(name), order)).toList());
    List<String> columns = Names.either(groups, picked);
    List<Expr> refs = Exprs.refs(grouped.types());
    return new Plan.Project(
        grouped, shape.names().stream().map(name -> refs.get(columns.indexOf(name))).toList());
  }

  static Aggregation first(Expr value, List<SortKey> order) {
    return new Aggregation(
        AggregateFunction.ANY_VALUE, List.of(value), false, Exprs.TRUE, order, value.type());
  }

  private Plan numbered(
      Plan rows, Shape shape, List<String> groups, List<SortKey> order, long count) {
    List<Expr> columns = new ArrayList<>(shape.refs());
    columns.add(
        new Expr.Over(
            Aggregation.of(AggregateFunction.ROW_NUMBER, DataType.BIGINT),
            groups.stream().<Expr>map(shape::ref).toList(),
            order,
            Frame.DEFAULT));
    Expr number = new Expr.Ref(columns.size() - 1, DataType.BIGINT);
    return new Plan.Project(
        new Plan.Filter(
            new Plan.Project(rows, columns),
            context.scalars().call("<=", number, Literals.bigint(count))),
        shape.refs());
  }
}
