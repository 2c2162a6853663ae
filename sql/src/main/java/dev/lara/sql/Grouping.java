package dev.lara.sql;

import dev.lara.algebra.scalar.Facts;
import dev.lara.algebra.scalar.JoinKeys;
import dev.lara.algebra.scalar.Literals;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.AggregateFunction;
import dev.lara.plan.Aggregation;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNodeList;
import org.jspecify.annotations.Nullable;

/**
 * The keys and aggregates of one SELECT. Expressions are first bound over the columns of FROM, with
 * each aggregate as one more column after those, and then moved over the groups.
 */
final class Grouping {
  private static final int MAX_SETS = 4096;

  private final FromBinder.Rows from;
  private final int width;
  private final List<Expr> keys = new ArrayList<>();
  private final List<Aggregation> calls = new ArrayList<>();
  private List<List<Integer>> sets = List.of(List.of());
  private boolean written;

  Grouping(FromBinder.Rows from) {
    this.from = from;
    this.width = from.plan().types().size();
  }

  boolean isNeeded() {
    return written || !calls.isEmpty();
  }

  /** The stand-in for an aggregate's result. */
  Expr add(Aggregation call) {
    if (!calls.contains(call)) {
      calls.add(call);
    }
    return new Expr.Ref(width + calls.indexOf(call), call.type());
  }

  void groupBy(@Nullable SqlNodeList items, Function<SqlNode, Expr> binder) {
    written = items != null;
    for (SqlNode item : Syntax.list(items)) {
      sets = product(sets, Syntax.at(item, () -> setsOf(item, binder)));
    }
  }

  private List<List<Integer>> setsOf(SqlNode item, Function<SqlNode, Expr> binder) {
    return switch (item.getKind()) {
      case GROUPING_SETS ->
          Syntax.operands(item).stream().flatMap(set -> setsOf(set, binder).stream()).toList();
      case ROLLUP -> {
        List<SqlNode> levels = Syntax.operands(item);
        yield IntStream.rangeClosed(0, levels.size())
            .mapToObj(dropped -> keysOf(levels.subList(0, levels.size() - dropped), binder))
            .toList();
      }
      case CUBE ->
          Syntax.operands(item).stream()
              .map(level -> List.of(keysOf(List.of(level), binder), List.<Integer>of()))
              .reduce(Grouping::product)
              .orElseThrow();
      default -> List.of(keysOf(List.of(item), binder));
    };
  }

  private List<Integer> keysOf(List<SqlNode> items, Function<SqlNode, Expr> binder) {
    return items.stream()
        .flatMap(item -> Syntax.fields(item).stream())
        .map(binder)
        .map(this::key)
        .distinct()
        .toList();
  }

  private int key(Expr expr) {
    if (Exprs.columns(expr).length() > width || Exprs.contains(expr, Expr.Over.class::isInstance)) {
      throw new LaraException(
          ErrorKind.SYNTAX, "GROUP BY cannot hold an aggregate or a window function");
    }
    if (!keys.contains(expr)) {
      keys.add(expr);
    }
    return keys.indexOf(expr);
  }

  private static List<List<Integer>> product(
      List<List<Integer>> first, List<List<Integer>> second) {
    if ((long) first.size() * second.size() > MAX_SETS) {
      throw new LaraException(
          ErrorKind.LIMIT_EXCEEDED, "GROUP BY has more than " + MAX_SETS + " grouping sets");
    }
    return first.stream()
        .flatMap(
            a ->
                second.stream().map(b -> Stream.concat(a.stream(), b.stream()).distinct().toList()))
        .toList();
  }

  /** Grouping by a table's key fixes its other columns, so those that are used become keys too. */
  void admitDependents(List<Expr> exprs) {
    BitSet grouped = JoinKeys.plainColumns(keys);
    BitSet used = Exprs.columns(exprs);
    List<Expr> columns = Exprs.refs(from.plan().types());
    if (sets.size() == 1) {
      fixedColumns(from.plan(), 0, grouped).filter(used::get).forEach(i -> key(columns.get(i)));
    }
  }

  private static IntStream fixedColumns(Plan plan, int offset, BitSet grouped) {
    int end = offset + plan.types().size();
    if (plan instanceof Plan.Join join) {
      return IntStream.concat(
          fixedColumns(join.left(), offset, grouped),
          fixedColumns(join.right(), offset + join.left().types().size(), grouped));
    }
    return plan instanceof Plan.Scan && Facts.isUnique(plan, grouped.get(offset, end))
        ? IntStream.range(offset, end)
        : IntStream.empty();
  }

  Expr overGroups(Expr expr) {
    if (keys.contains(expr) && !Literals.isConstant(expr)) {
      return new Expr.Ref(keys.indexOf(expr), expr.type());
    } else if (!(expr instanceof Expr.Ref ref)) {
      return expr.mapChildren(this::overGroups);
    } else if (ref.index() >= width) {
      return new Expr.Ref(keys.size() + ref.index() - width, ref.type());
    }
    String name =
        from.fields().stream()
            .filter(field -> field.expr().equals(expr))
            .map(Scope.Field::name)
            .findFirst()
            .orElse("?");
    throw new LaraException(
        ErrorKind.SYNTAX, "column \"" + name + "\" must be in GROUP BY or inside an aggregate");
  }

  Plan aggregate(Plan input) {
    if (calls.stream()
        .anyMatch(
            call ->
                call.function() == AggregateFunction.GROUPING
                    && !keys.containsAll(call.arguments()))) {
      throw new LaraException(ErrorKind.SYNTAX, "GROUPING takes only what is in GROUP BY");
    }
    return new Plan.Aggregate(
        input, List.copyOf(keys), List.copyOf(calls), sets.size() == 1 ? List.of() : sets);
  }
}
