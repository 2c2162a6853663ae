package dev.lara.optimizer.reuse;

import dev.lara.algebra.SqlAggregate;
import dev.lara.algebra.rows.Nodes;
import dev.lara.algebra.scalar.Arithmetic;
import dev.lara.algebra.scalar.Literals;
import dev.lara.algebra.scalar.Simplifier;
import dev.lara.algebra.scalar.Types;
import dev.lara.data.DataType;
import dev.lara.plan.AggregateFunction;
import dev.lara.plan.Aggregation;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Means;
import dev.lara.plan.Plan;
import dev.lara.plan.ScalarFunction;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/**
 * Computes a query's aggregates from those of a view with finer groups. That is sound because the
 * operators are associative and commutative. The view's groups may be joined to other tables first,
 * which repeats a group exactly as often as it would have repeated each of its rows.
 */
final class RollUp {
  private final Cover cover;
  private final Substitute source;

  /**
   * The view's keys whose equal values can differ, as '1 month' and '30 days' do. A group keeps
   * only one of them, so such a key serves as a key and for nothing else.
   */
  private final Map<Expr, Expr> onlyKeys = new HashMap<>();

  private final Map<Object, Expr> partials = new HashMap<>();
  private final List<Aggregation> merging = new ArrayList<>();
  private final Grouping query;

  private RollUp(Cover cover, Grouping view, Plan stored, Map<Expr, Expr> outputs, Grouping query) {
    this.cover = cover;
    this.query = query;
    List<Expr> columns = Exprs.refs(view.groups().types());
    int keys = view.groups().keys().size();
    Map<Expr, Expr> exposed = new LinkedHashMap<>();
    for (int i = 0; i < columns.size(); i++) {
      Expr column = outputs.get(columns.get(i));
      if (column != null && i < keys && !Types.hasOneSpelling(column.type())) {
        onlyKeys.put(cover.canonical(cover.fromView(view.groups().keys().get(i))), column);
      } else if (column != null && i < keys) {
        exposed.put(view.groups().keys().get(i), column);
      } else if (column != null) {
        partials.put(
            identity(view.groups().calls().get(i - keys).mapExprs(cover::fromView)), column);
      }
    }
    this.source = cover.substitute(stored, exposed);
  }

  /**
   * The query's rows, from the stored ones.
   *
   * @param outputs for some expressions over the view's keys and calls, where they are stored
   */
  static Optional<Plan> of(
      Cover cover, Grouping view, Plan stored, Map<Expr, Expr> outputs, Grouping query) {
    boolean hasEveryGroupOnce =
        view.above().conditions().isEmpty() && view.groups().groupingSets().isEmpty();
    // Without keys there is a row even for no input, which must not count as a group.
    boolean addsNoGroup =
        !view.groups().keys().isEmpty()
            || (query.groups().keys().isEmpty() && !cover.hasOtherLeaves() && readsColumns(query));
    return hasEveryGroupOnce && addsNoGroup
        ? new RollUp(cover, view, stored, outputs, query).plan()
        : Optional.empty();
  }

  private static boolean readsColumns(Grouping query) {
    return query.groups().calls().stream()
        .allMatch(call -> call.arguments().stream().noneMatch(it -> Exprs.columns(it).isEmpty()));
  }

  private Optional<Plan> plan() {
    Plan.Aggregate wanted = query.groups();
    Optional<Plan> rows = source.where(cover.residual());
    Optional<List<Expr>> keys =
        Substitute.all(
            wanted.keys(),
            key ->
                Optional.ofNullable(onlyKeys.get(cover.canonical(key)))
                    .or(() -> source.express(key)));
    Optional<List<Expr>> results = Substitute.all(wanted.calls(), this::result);
    if (rows.isEmpty() || keys.isEmpty() || results.isEmpty()) {
      return Optional.empty();
    }
    return Optional.of(
        query.over(
            Nodes.project(
                new Plan.Aggregate(
                    rows.get(), keys.get(), List.copyOf(merging), wanted.groupingSets()),
                Nodes.concat(Exprs.refs(Exprs.types(keys.get())), results.get()))));
  }

  /** What two calls share if they give the same number, in whatever type. */
  private Object identity(Aggregation call) {
    boolean countsRows =
        call.function() == AggregateFunction.COUNT
            && !call.distinct()
            && call.arguments().stream().allMatch(cover::isNeverNull);
    return List.of(
        call.function(),
        call.distinct(),
        call.order(),
        cover.canonical(call.filter()),
        countsRows
            ? List.of()
            : call.arguments().stream().map(RollUp::narrowest).map(cover::canonical).toList());
  }

  /** An exact number without the casts that only give it more room. */
  static Expr narrowest(Expr number) {
    return number.type().kind().isExact() ? Simplifier.withoutWidening(number) : number;
  }

  private static boolean isIdempotent(Aggregation call) {
    return new SqlAggregate(call.function(), false, call.type()).isIdempotent();
  }

  private Optional<Expr> result(Aggregation call) {
    Optional<Expr> result = Optional.empty();
    if (isIdempotent(call)) {
      result = merged(call, call.function()).or(() -> direct(call));
    } else if (call.function() == AggregateFunction.GROUPING || call.distinct()) {
      result = direct(call);
    } else if (call.function() == AggregateFunction.AVG) {
      DataType summed = Types.ofSum(call.arguments().get(0).type());
      result =
          sum(as(call, AggregateFunction.SUM, summed))
              .flatMap(
                  sum ->
                      sum(as(call, AggregateFunction.COUNT, DataType.BIGINT))
                          .map(count -> Means.of(sum, count)));
    } else if (SqlAggregate.isLinear(call.function())) {
      result = sum(call);
    }
    return result.map(value -> Exprs.cast(value, call.type()));
  }

  private static Aggregation as(Aggregation call, AggregateFunction function, DataType type) {
    return new Aggregation(function, call.arguments(), false, call.filter(), List.of(), type);
  }

  private Optional<Expr> sum(Aggregation call) {
    Optional<Expr> sum = merged(call, AggregateFunction.SUM).or(() -> weighted(call));
    return call.function() == AggregateFunction.COUNT
        ? sum.map(n -> Exprs.call(ScalarFunction.COALESCE, n.type(), n, Literals.bigint(0)))
        : sum;
  }

  /** From the same call of the view. A condition that holds for whole groups picks among those. */
  private Optional<Expr> merged(Aggregation call, AggregateFunction fold) {
    Function<Expr, DataType> type =
        partial -> fold == AggregateFunction.SUM ? call.type() : partial.type();
    Expr same = partials.get(identity(call));
    if (same != null) {
      return Optional.of(add(fold, same, Exprs.TRUE, type.apply(same)));
    }
    Aggregation guarded = withCaseAsFilter(call);
    Expr whole = partials.get(identity(filtered(guarded, guarded.arguments(), Exprs.TRUE)));
    return whole == null
        ? Optional.empty()
        : source
            .express(guarded.filter())
            .map(filter -> add(fold, whole, filter, type.apply(whole)));
  }

  /** The algebra writes FILTER as {@code CASE WHEN filter THEN argument END}. */
  private static Aggregation withCaseAsFilter(Aggregation call) {
    return call.arguments().size() == 1
            && call.arguments().get(0) instanceof Expr.Call choice
            && choice.function() == ScalarFunction.CASE
            && choice.arguments().size() == 3
            && Literals.isNull(choice.argument(2))
        ? filtered(
            call,
            List.of(choice.argument(1)),
            Exprs.and(List.of(call.filter(), choice.argument(0))))
        : call;
  }

  private static Aggregation filtered(Aggregation call, List<Expr> arguments, Expr filter) {
    return new Aggregation(
        call.function(), arguments, call.distinct(), filter, call.order(), call.type());
  }

  /** A sum or a count of a value that is the same for a whole group of the view. */
  private Optional<Expr> weighted(Aggregation call) {
    Expr rows = partials.get(identity(Aggregation.of(AggregateFunction.COUNT, DataType.BIGINT)));
    if (rows == null) {
      return Optional.empty();
    }
    Optional<Expr> value = source.express(SqlAggregate.entry(call));
    if (call.function() == AggregateFunction.COUNT) {
      return value.map(
          counted ->
              add(
                  AggregateFunction.SUM,
                  rows,
                  Exprs.test(ScalarFunction.IS_NOT_NULL, counted),
                  call.type()));
    }
    return value
        .filter(summed -> summed.type().kind().isNumeric())
        .map(summed -> Arithmetic.widened(ScalarFunction.MULTIPLY, summed, rows))
        .map(
            product ->
                add(AggregateFunction.SUM, product, Exprs.TRUE, Types.ofSum(product.type())));
  }

  /** A call that ignores repeated rows, of values that the view's keys give. */
  private Optional<Expr> direct(Aggregation call) {
    return source
        .express(call.exprs())
        .map(unused -> add(call.mapExprs(expr -> source.express(expr).orElseThrow())));
  }

  private Expr add(AggregateFunction fold, Expr value, Expr filter, DataType type) {
    return add(new Aggregation(fold, List.of(value), false, filter, List.of(), type));
  }

  private Expr add(Aggregation call) {
    if (!merging.contains(call)) {
      merging.add(call);
    }
    return new Expr.Ref(query.groups().keys().size() + merging.indexOf(call), call.type());
  }
}
