package dev.lara.algebra.scalar;

import dev.lara.adapter.Table;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import dev.lara.plan.Aggregation;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import dev.lara.plan.ScalarFunction;
import java.util.List;
import java.util.function.Function;

/**
 * Replaces each {@link NamedType} by the plain type that carries it. Whatever compares or
 * aggregates such values must have been spelt out before.
 */
public final class Erasure {
  private Erasure() {}

  private static List<DataType> of(List<DataType> types) {
    return types.stream().map(DataType::plain).toList();
  }

  /** The type that a client is shown, in which a {@code numeric} is a double. */
  public static DataType shown(DataType type) {
    if (type.element() != null) {
      return DataType.array(shown(type.element()));
    }
    return type.equals(Types.NUMERIC) ? DataType.DOUBLE : type.plain();
  }

  public static Plan of(Plan plan) {
    if (plan instanceof Plan.Scan scan) {
      return new Plan.Scan(retyped(scan.table(), column -> column.type().plain()), scan.columns());
    } else if (plan instanceof Plan.Values values) {
      return new Plan.Values(
          of(values.types()),
          values.rows().stream().map(row -> row.stream().map(Erasure::literal).toList()).toList());
    } else if (plan instanceof Plan.Previous previous) {
      return new Plan.Previous(previous.scope(), of(previous.types()));
    }
    Plan erased =
        plan.withInputs(plan.inputs().stream().map(Erasure::of).toList()).mapExprs(Erasure::of);
    return erased instanceof Plan.Aggregate aggregate
        ? new Plan.Aggregate(
            aggregate.input(),
            aggregate.keys(),
            aggregate.calls().stream().map(Erasure::retyped).toList(),
            aggregate.groupingSets())
        : erased;
  }

  /** The table with other types for its columns, or itself if those are the same. */
  public static Table retyped(Table table, Function<Column, DataType> types) {
    Header header = table.header();
    List<Column> columns =
        header.columns().stream()
            .map(column -> new Column(column.name(), types.apply(column), column.nullable()))
            .toList();
    return columns.equals(header.columns())
        ? table
        : new Table(
            table.store(),
            table.name(),
            new Header(columns, header.keys(), header.defaults()),
            table.handle());
  }

  private static Aggregation retyped(Aggregation call) {
    return new Aggregation(
        call.function(),
        call.arguments(),
        call.distinct(),
        call.filter(),
        call.order(),
        call.type().plain());
  }

  private static Expr.Literal literal(Expr.Literal literal) {
    return new Expr.Literal(literal.value(), literal.type().plain());
  }

  public static Expr of(Expr expr) {
    if (expr instanceof Expr.Call call) {
      return call(call);
    } else if (expr instanceof Expr.Literal literal) {
      return literal(literal);
    } else if (expr instanceof Expr.Ref ref) {
      return new Expr.Ref(ref.index(), ref.type().plain());
    } else if (expr instanceof Expr.Outer outer) {
      return new Expr.Outer(outer.scope(), outer.index(), outer.type().plain());
    }
    Expr erased = expr.mapChildren(Erasure::of);
    if (erased instanceof Expr.Over over) {
      return new Expr.Over(retyped(over.call()), over.partition(), over.order(), over.frame());
    }
    return erased instanceof Expr.Subquery subquery ? subquery.with(of(subquery.plan())) : erased;
  }

  private static Expr call(Expr.Call call) {
    List<Expr> arguments = call.arguments().stream().map(Erasure::of).toList();

    DataType type = call.type().plain();
    if (call.function() != ScalarFunction.CAST) {
      return Folding.fold(new Expr.Call(call.function(), arguments, type));
    }
    // The text of a whole number has no point, but that of a decimal is rounded.
    boolean rounds = call.argument(0).type().equals(Types.NUMERIC) && type.kind().isWhole();
    return Coercions.plainCast(
        rounds ? Coercions.plainCast(arguments.get(0), Types.WIDE_WHOLE) : arguments.get(0), type);
  }

  /** Whether a {@code numeric} is only the cast of a whole number or a decimal. */
  public static boolean isFixed(Expr numeric) {
    return Exprs.is(numeric, ScalarFunction.CAST)
        && numeric.children().get(0).type().kind().isExact();
  }

  /** The number under such a cast, or else the expression itself. */
  public static Expr fixed(Expr number) {
    return isFixed(number) ? number.children().get(0) : number;
  }
}
