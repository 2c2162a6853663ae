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
import dev.lara.plan.SortKey;
import dev.lara.sql.named.NamedPlans;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.calcite.sql.SqlKind;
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

  /** For a column that the keys fix but that cannot be a key itself, what stands for it. */
  private final Map<Expr, Expr> dependents = new HashMap<>();

  private List<List<Integer>> sets = List.of(List.of());
  private final List<SortKey> inputOrder;
  private final boolean written;

  /** {@code grouped} tells whether the query has GROUP BY or HAVING. */
  Grouping(FromBinder.Rows from, List<SortKey> inputOrder, boolean grouped) {
    this.from = from;
    this.inputOrder = inputOrder;
    this.written = grouped;
    this.width = from.plan().types().size();
  }

  boolean isNeeded() {
    return written || !calls.isEmpty();
  }

  /** The order of the rows of FROM, if they have one. */
  List<SortKey> inputOrder() {
    return inputOrder;
  }

  /** The same, unless the rows become groups, which have none. */
  List<SortKey> ungroupedOrder() {
    return isNeeded() ? List.of() : inputOrder;
  }

  /** The stand-in for an aggregate's result. */
  Expr add(Aggregation call) {
    if (!calls.contains(call)) {
      calls.add(call);
    }
    return new Expr.Ref(width + calls.indexOf(call), call.type());
  }

  void groupBy(@Nullable SqlNodeList items, Function<SqlNode, Expr> binder) {

    List<SqlNode> all = Syntax.list(items);
    boolean distinct = all.size() == 1 && all.get(0).getKind() == SqlKind.GROUP_BY_DISTINCT;
    for (SqlNode item : distinct ? Syntax.operands(all.get(0)) : all) {
      sets = product(sets, Syntax.at(item, () -> setsOf(item, binder)));
    }
    if (distinct) {
      sets = sets.stream().map(set -> set.stream().sorted().toList()).distinct().toList();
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
      fixedColumns(from.plan(), 0, grouped)
          .filter(used::get)
          .mapToObj(columns::get)
          .forEach(this::admit);
    }
  }

  private void admit(Expr column) {
    if (NamedPlans.equalsAsText(column.type()) || keys.contains(column)) {
      key(column);
    } else {
      dependents.put(
          column, add(Aggregation.of(AggregateFunction.ANY_VALUE, column.type(), column)));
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

  /** A constant that is itself a key, and so is NULL in a grouping set that leaves it out. */
  Expr asKey(Expr constant) {
    return sets.size() == 1 ? constant : new Expr.Ref(keys.indexOf(constant), constant.type());
  }

  Expr overGroups(Expr expr) {
    if (expr instanceof Expr.Over over
        && !written
        && !inputOrder.isEmpty()
        && over.order().equals(inputOrder)) {
      // An aggregate later in the select list has left only one row.
      return overGroups(new Expr.Over(over.call(), over.partition(), List.of(), over.frame()));
    } else if (keys.contains(expr) && !Literals.isConstant(expr)) {
      return new Expr.Ref(keys.indexOf(expr), expr.type());
    } else if (!(expr instanceof Expr.Ref ref)) {
      return expr.mapChildren(this::overGroups);
    } else if (dependents.containsKey(ref)) {
      return overGroups(dependents.get(ref));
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

  /** A function that gives rows runs before the grouping if a key uses it. */
  Plan aggregate(Plan input, Expansion expansion) {
    if (calls.stream()
        .anyMatch(
            call ->
                call.function() == AggregateFunction.GROUPING
                    && !keys.containsAll(call.arguments()))) {
      throw new LaraException(ErrorKind.SYNTAX, "GROUPING takes only what is in GROUP BY");
    }
    boolean expands = keys.stream().anyMatch(Expansion::isUsedBy);
    Plan rows =
        expands
            ? expansion.project(
                input,
                Stream.concat(Exprs.refs(input.types()).stream(), keys.stream()).toList(),
                UnaryOperator.identity())
            : input;
    return new Plan.Aggregate(
        rows,
        List.copyOf(expands ? Exprs.refs(rows.types()).subList(width, width + keys.size()) : keys),
        List.copyOf(calls),
        sets.size() == 1 ? List.of() : sets);
  }
}
