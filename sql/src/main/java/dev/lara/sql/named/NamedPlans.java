package dev.lara.sql.named;

import dev.lara.adapter.Table;
import dev.lara.adapter.scan.NamedColumns;
import dev.lara.algebra.scalar.Coercions;
import dev.lara.algebra.scalar.Erasure;
import dev.lara.algebra.scalar.Padding;
import dev.lara.data.DataType;
import dev.lara.data.NamedType;
import dev.lara.plan.AggregateFunction;
import dev.lara.plan.Aggregation;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Frame;
import dev.lara.plan.JoinKind;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import dev.lara.plan.ScalarFunction;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The way of named types into a query, from its tables, and out of it again. */
public final class NamedPlans {
  private NamedPlans() {}

  /** The table with the named types that its store knows its columns by. */
  public static Table named(Table table) {
    Map<String, NamedType> types = NamedColumns.of(table);
    return types.isEmpty()
        ? table
        : Erasure.retyped(table, column -> named(column.type(), types.get(column.name())));
  }

  private static DataType named(DataType plain, @Nullable NamedType named) {
    return named == null
        ? plain
        : plain.element() != null && named.type().element() == null
            ? DataType.array(named(plain.element(), named))
            : named.type();
  }

  /** Whether a type is plain, or else has one text for all values that are equal. */
  public static boolean equalsAsText(DataType type) {
    return Keys.equalsAsCarried(type);
  }

  /** The plan with plain types, and with the nearest double for each column that is a numeric. */
  public static Plan plain(Plan plan) {
    if (!hasNamedTypes(plan)) {
      return plan;
    }
    return castTo(carried(plan), plan.types().stream().map(Erasure::shown).toList());
  }

  /** The plan with plain types that lose nothing, so that {@link #castTo} can name them again. */
  public static Plan carried(Plan plan) {
    return hasNamedTypes(plan) ? Erasure.of(spellOut(plan)) : plan;
  }

  public static Plan castTo(Plan plan, List<DataType> types) {
    Iterator<DataType> next = types.iterator();
    return mapColumns(plan, column -> Coercions.plainCast(column, next.next()));
  }

  /** Changes the columns in turn. A projection takes the change in, so rows keep their order. */
  static Plan mapColumns(Plan plan, UnaryOperator<Expr> change) {
    List<Expr> before =
        plan instanceof Plan.Project project ? project.exprs() : Exprs.refs(plan.types());
    List<Expr> after = before.stream().map(change).toList();
    return after.equals(before)
        ? plan
        : new Plan.Project(plan instanceof Plan.Project project ? project.input() : plan, after);
  }

  private static boolean hasNamedTypes(Plan plan) {
    return ((plan.inputs().isEmpty() || plan instanceof Plan.Aggregate)
            && plan.types().stream().anyMatch(DataType::isNamed))
        || plan.exprs().stream()
            .anyMatch(expr -> Exprs.contains(expr, part -> part.type().isNamed()))
        || Plans.children(plan).stream().anyMatch(NamedPlans::hasNamedTypes);
  }

  private static Plan spellOut(Plan plan) {
    return Plans.rewrite(
        Plans.rewrite(plan, Ratios::afterSort),
        node ->
            spellOutNode(
                node.mapExprs(
                    expr ->
                        Exprs.rewrite(
                            expr,
                            part ->
                                NamedComparisons.spellOut(
                                    Padding.simplified(Padding.inRow(part)))))));
  }

  private static Plan spellOutNode(Plan node) {
    if (node instanceof Plan.Sort sort) {
      return new Plan.Sort(
          sort.input(),
          sort.keys().stream().map(Keys::order).toList(),
          sort.offset(),
          sort.limit());
    } else if (node instanceof Plan.Aggregate aggregate) {
      boolean named =
          Stream.concat(aggregate.types().stream(), Exprs.types(aggregate.exprs()).stream())
              .anyMatch(DataType::isNamed);
      return named ? NamedAggregates.spellOut(aggregate) : node;
    } else if (!comparesRows(node) || node.types().stream().allMatch(Keys::equalsAsCarried)) {
      return node;
    } else if (node instanceof Plan.SetOperation set && set.kind() == Plan.SetKind.UNION) {
      return NamedAggregates.spellOut(
          new Plan.Aggregate(
              new Plan.SetOperation(set.kind(), true, set.inputs()),
              Exprs.refs(set.types()),
              List.of()));
    } else if (node instanceof Plan.SetOperation set && !set.all()) {
      Plan rows =
          set.inputs().stream()
              .reduce((left, right) -> matched(set.kind(), left, right))
              .orElseThrow();
      return NamedAggregates.spellOut(new Plan.Aggregate(rows, Exprs.refs(set.types()), List.of()));
    } else if (node instanceof Plan.SetOperation set) {
      return set.inputs().stream()
          .reduce(
              (left, right) ->
                  new Plan.Project(
                      matched(set.kind(), numbered(left), numbered(right)),
                      Exprs.refs(set.types())))
          .orElseThrow();
    }
    return DistinctRecursion.spellOut((Plan.Recursion) node);
  }

  /** Numbers the rows that are equal, so that each matches at most one of the other side. */
  private static Plan numbered(Plan rows) {
    List<Expr> columns = Exprs.refs(rows.types());
    Expr number =
        new Expr.Over(
            Aggregation.of(AggregateFunction.ROW_NUMBER, DataType.BIGINT),
            columns.stream().map(Keys::equality).toList(),
            List.of(),
            Frame.DEFAULT);
    return new Plan.Project(rows, Stream.concat(columns.stream(), Stream.of(number)).toList());
  }

  /** The left rows that INTERSECT or EXCEPT keeps, each in its own spelling. */
  private static Plan matched(Plan.SetKind kind, Plan left, Plan right) {
    int width = left.types().size();
    List<Expr> equalities =
        Exprs.refs(left.types()).stream()
            .map(Keys::equality)
            .<Expr>map(
                key ->
                    Exprs.test(
                        ScalarFunction.IS_NOT_DISTINCT, key, Exprs.remap(key, i -> i + width)))
            .toList();
    return new Plan.Join(
        kind == Plan.SetKind.INTERSECT ? JoinKind.SEMI : JoinKind.ANTI,
        left,
        right,
        Exprs.and(equalities));
  }

  private static boolean comparesRows(Plan node) {
    return (node instanceof Plan.SetOperation set
            && !(set.kind() == Plan.SetKind.UNION && set.all()))
        || (node instanceof Plan.Recursion recursion && !recursion.all());
  }
}
